"""`unripple serve` and the workers that it keeps."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.deployment.support import ANY_STUDY, MATRIX, connection_to, now, post_head, raw_reply, running_study
from tests.support.processes import PATIENCE_SECONDS, Server, eventually, has_exited

# Longer than any test, so that only the supervisor can free a job.
SETTINGS = {"lease_seconds": 3600, **ANY_STUDY}


def test_job_that_keeps_killing_its_worker_fails_and_the_next_one_runs(tmp_path):
    with Server(tmp_path, **SETTINGS, max_attempts=2) as server:
        job = running_study(server)
        for attempt in range(2):
            started = eventually(lambda attempt=attempt: server.events("job started")[attempt:])
            os.kill(started[0]["pid"], signal.SIGKILL)
        job = server.ended(job)
        assert job["state"] == "failed"
        assert "died in each of 2 attempts" in job["error"]
        server.train(MATRIX)
        assert [entry["exit_code"] for entry in server.events("worker died")] == [-signal.SIGKILL] * 2


def test_killed_server_leaves_no_orphan_and_loses_no_job(tmp_path):
    with Server(tmp_path, **SETTINGS) as server:
        study, fit = running_study(server), server.submit(MATRIX)
        [child] = server.children()
        server.popen.kill()
        eventually(lambda: has_exited(child))
    with Server(tmp_path, **SETTINGS) as server:
        eventually(lambda: server.events("job started"))
        assert (now(server, study)["state"], now(server, study)["attempts"]) == ("running", 1)
        server.http.post(f"/jobs/{study['id']}/cancel")
        assert server.ended(fit)["state"] == "succeeded"


WATCHES_ITS_INPUT = """
import os, threading
from unripple.worker.stopping import when_input_closes
closed = threading.Event()
when_input_closes(closed.set)
print(os.read(0, 1), closed.is_set(), flush=True)
closed.wait()
"""


def test_worker_watches_its_supervisor_without_blocking_standard_input():
    """On Windows, a pending read there would keep scipy from loading."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WATCHES_ITS_INPUT], text=True, **pipes) as worker:
        with ThreadPoolExecutor() as pool, worker.stdin:
            assert pool.submit(worker.stdout.readline).result(PATIENCE_SECONDS) == "b'' False\n"
        assert worker.wait(PATIENCE_SECONDS) == 0


def test_sigterm_answers_waiting_clients_and_stops_the_workers(tmp_path):
    with Server(tmp_path, **SETTINGS) as server, connection_to(server) as waiting:
        study, body = running_study(server), json.dumps({"data": MATRIX, "wait": 300}).encode()
        waiting.sendall(post_head(len(body)) + body)
        [queued] = eventually(lambda: server.get("/jobs", state="queued")["items"])
        [child] = server.children()
        assert server.stop() == 0
        assert raw_reply(waiting)["id"] == queued["id"]
        assert has_exited(child)
    with Server(tmp_path, workers=0) as server:
        assert (now(server, study)["state"], now(server, study)["attempts"]) == ("queued", 0)
