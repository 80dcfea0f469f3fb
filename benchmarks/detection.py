"""Time /detect against a FastAPI route that only parses the same body.

    python -m benchmarks.detection train.csv.gz test.csv.gz

Needs wrk. Each request is one of the test samples, in turn, as a JSON vector with include_phi=false.
"""

import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import orjson
from fastapi import FastAPI
from pydantic import BaseModel

from benchmarks.common import arguments, print_table, read_samples
from benchmarks.fitting import served_seconds
from tests.support.processes import Server, eventually

_ROUNDS = 15
_SCRIPT = """
local bodies, sent = {}, 0
for line in io.lines("%s") do bodies[#bodies + 1] = line end
request = function()
  sent = sent + 1
  return wrk.format("POST", "/detect", {["Content-Type"] = "application/json"}, bodies[sent %% #bodies + 1])
end
done = function(summary, latency)
  local failed = summary.errors.status + summary.errors.timeout
  print("result", summary.requests * 1e6 / summary.duration, latency:percentile(50), latency:percentile(99), failed)
end
"""

parse_only = FastAPI()


class Body(BaseModel):
    model: str
    data: list[float]
    include_phi: bool


@parse_only.post("/detect")
async def parse(body: Body) -> int:
    return len(body.data)


@contextmanager
def peer() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    command = ["uvicorn", "benchmarks.detection:parse_only", "--port", str(address[1]), "--log-level", "error"]
    with subprocess.Popen([sys.executable, "-m", *command]) as process:

        def answers() -> bool:
            with socket.socket() as connection:
                return connection.connect_ex(address) == 0

        try:
            eventually(answers)
            yield "http://{}:{}".format(*address)
        finally:
            process.terminate()


def load(url: str, script: Path, connections: int) -> list[float]:
    """Requests a second, and the median and 99th percentile in microseconds."""
    report = subprocess.check_output(["wrk", "-t1", f"-c{connections}", "-d2s", "-s", script, url], text=True)
    *figures, failed = map(float, re.findall(r"result\s(.*)", report)[0].split())
    if failed:
        raise RuntimeError(report)
    return figures


def alternating(urls: dict[str, str], script: Path, connections: int) -> Iterator[tuple[object, ...]]:
    """Short rounds in turn, so that a change in the machine's speed touches each route alike."""
    rounds = np.array([[load(url, script, connections) for url in urls.values()] for _ in range(_ROUNDS)])
    costs = rounds[:, 0, 0] / rounds[:, :, 0].T  # The time for a request, over the first route's in the same round.
    for label, (rate, median, p99), cost in zip(urls, np.median(rounds, axis=0), costs, strict=True):
        ratio = f"{np.median(cost):.1f} ({cost.min():.1f} to {cost.max():.1f})" if cost.std() else ""
        yield label, connections, f"{rate:,.0f}", f"{median / 1000:.2f}", f"{p99 / 1000:.1f}", ratio


def measure(server: Server, script: Path, train: bytes) -> Iterator[tuple[object, ...]]:
    with peer() as url:
        for connections in (1, 16):
            yield from alternating({"parse only": url, "`/detect`": server.url}, script, connections)
    fits = [server.http.post("/train", content=train).json()["id"] for _ in range(10)]
    yield from alternating({"`/detect` while a fit runs": server.url}, script, 16)
    if {server.http.post(f"/jobs/{job}/cancel").json()["state"] for job in reversed(fits)} == {"succeeded"}:
        raise RuntimeError("The fits ended before the load did. Use a larger table.")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("train", type=Path)
    parser.add_argument("test", type=Path)
    paths = parser.parse_args()
    train, test = paths.train.read_bytes(), read_samples(paths.test).to_numpy().tolist()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "store")) as server:
        served_seconds(server, train)
        options = {"model": server.http.get("/models").json()["items"][0]["id"], "include_phi": False}
        bodies, script = Path(folder, "bodies"), Path(folder, "script.lua")
        bodies.write_bytes(b"\n".join(orjson.dumps(options | {"data": row}) for row in test))
        script.write_text(_SCRIPT % bodies)
        batch, seconds = orjson.dumps(options | {"data": test}), []
        for _ in range(10):
            started = time.perf_counter()
            server.http.post("/detect", content=batch).raise_for_status()
            seconds.append(time.perf_counter() - started)
        print(f"A batch of {len(test)} samples: {1000 * sorted(seconds)[5] / len(test):.2f} ms a sample")
        print_table(
            ("route", "connections", "requests/s", "median, ms", "p99, ms", "cost"), measure(server, script, train)
        )


if __name__ == "__main__":
    main()
