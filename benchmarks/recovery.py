"""How soon a job moves on after a kill, a SIGTERM or a cancellation, with default settings.

python -m benchmarks.recovery [--postgres]
"""

import argparse
import os
import signal
import time
from collections.abc import Callable
from functools import partial

from benchmarks.fleet import Place, matrix, throwaway_place
from tests.support.processes import Server, eventually, worker

REPEATS = 3
LONG_FIT = matrix(0, (200, 20_000))


def seconds_until(condition: Callable[[], object]) -> float:
    started = time.monotonic()
    eventually(condition)
    return time.monotonic() - started


def fit_under_way(server: Server) -> str:
    path = f"/jobs/{server.submit(LONG_FIT)['id']}"
    eventually(lambda: server.get(path)["progress"] > 0)
    return path


def time_to_restart(server: Server, path: str, process_id: int, number: signal.Signals) -> float:
    first_start = server.get(path)["started_at"]
    os.kill(process_id, number)
    seconds = seconds_until(lambda: server.get(path)["started_at"] not in (first_start, None))
    server.http.post(f"{path}/cancel")
    return seconds


def with_a_spare_worker(number: signal.Signals, place: Place) -> float:
    with Server(**place, workers=0) as server, worker(**place) as first, worker(**place) as second:
        first.wait_for("kernel ready")
        second.wait_for("kernel ready")
        path = fit_under_way(server)
        return time_to_restart(server, path, (first if first.events("job started") else second).popen.pid, number)


def under_serve(place: Place) -> float:
    with Server(**place) as server:
        return time_to_restart(server, fit_under_way(server), server.children()[0].pid, signal.SIGKILL)


def cancellation(place: Place) -> float:
    with Server(**place) as server:
        server.http.post(f"{fit_under_way(server)}/cancel")
        return seconds_until(lambda: server.events("job ended"))


CASES = {
    "SIGKILL, until another worker runs the job": partial(with_a_spare_worker, signal.SIGKILL),
    "SIGTERM, until another worker runs the job": partial(with_a_spare_worker, signal.SIGTERM),
    "SIGKILL under serve, until its new worker runs the job": under_serve,
    "cancel, until the fit has stopped": cancellation,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true", help="on a throwaway PostgreSQL, in place of SQLite")
    with throwaway_place(parser.parse_args().postgres) as place:
        for name, case in CASES.items():
            seconds = [case(place) for _ in range(REPEATS)]
            print(f"{name}: {min(seconds):.1f} to {max(seconds):.1f} s", flush=True)


if __name__ == "__main__":
    main()
