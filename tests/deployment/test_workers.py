"""An accepted job ends in one model or one clear error, whatever happens to its worker."""

from contextlib import closing

import psutil
import pytest

from tests.deployment.support import ANY_STUDY, MATRIX, detect, files_of, now, refusal, running_study
from tests.support.processes import Server, eventually, worker
from unripple.settings import Settings
from unripple.store import Store


@pytest.fixture(scope="module")
def place(new_place):
    return new_place() | {"lease_seconds": 1}


@pytest.fixture(scope="module")
def lasting_api(place):
    with Server(**place, **ANY_STUDY, workers=0) as server:
        yield server


@pytest.fixture
def api(lasting_api):
    yield lasting_api
    for job in lasting_api.get("/jobs")["items"]:
        lasting_api.http.post(f"/jobs/{job['id']}/cancel")


def test_job_with_no_worker_says_so(api):
    job = api.submit(MATRIX)
    eventually(lambda: any("No worker is alive" in warning for warning in now(api, job)["warnings"]))


def test_retried_request_gets_the_same_job(api):
    def send(data):
        return api.http.post("/train", json={"data": data}, headers={"Idempotency-Key": "retried"})

    first = send(MATRIX).json()
    assert send(MATRIX).json()["id"] == first["id"]
    assert first["id"] in refusal(send(MATRIX[1:]), 409)


def test_killed_workers_job_is_taken_over(api, place, gate):
    job = api.submit(MATRIX, name="taken over")
    with gate.worker(**place) as doomed:
        gate.held()
        doomed.popen.kill()
    with worker(**place):
        job = api.ended(job)
        eventually(lambda: files_of(job, place["store"]) == ["models"])
    assert (job["state"], job["attempts"], job["warnings"]) == (
        "succeeded",
        2,
        api.get("/models/taken over")["warnings"],
    )
    assert detect(api, "taken over").json()["model_id"] == job["model_id"]


def test_worker_that_wakes_after_a_takeover_publishes_nothing(api, place, gate):
    job = api.submit(MATRIX)
    with gate.worker(**place) as stale, closing(Store(Settings(**place))) as store:
        frozen = psutil.Process(*gate.held())
        with store.database.transaction(in_turn=True):  # Frozen in mid-write, it would keep SQLite locked.
            frozen.suspend()
            eventually(lambda: frozen.status() == psutil.STATUS_STOPPED)
        with worker(**place):
            model_id = api.ended(job)["model_id"]
        api.http.delete(f"/models/{model_id}").raise_for_status()
        gate.set("open")
        frozen.resume()
        assert stale.wait_for("job ended")["outcome"] == "lease lost"
    refusal(detect(api, model_id), 404)
    assert "models" not in files_of(job, place["store"])


def test_cancel_frees_the_worker_and_sigterm_hands_its_job_back(api, place):
    with worker(**place) as process:
        cancelled = running_study(api)
        assert api.http.post(f"/jobs/{cancelled['id']}/cancel").json()["state"] == "cancelled"
        interrupted = running_study(api)
        assert process.stop() == 0
    assert now(api, cancelled)["state"] == "cancelled"
    assert (now(api, interrupted)["state"], now(api, interrupted)["attempts"]) == ("queued", 0)
