"""Several APIs and workers that share nothing but a database and a folder."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

from tests.deployment.support import MATRIX, detect, metric, now, refusal
from tests.support.processes import Server, eventually


def test_hosts_start_together_and_agree_on_every_model(new_place):
    place = new_place()
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        one, other = pool.map(lambda workers: stack.enter_context(Server(**place, workers=workers)), (1, 0))
        old = other.train(MATRIX, name="shared")["model_id"]
        replies, done = [], threading.Event()

        def keep_detecting():
            while not done.is_set():
                replies.append(detect(other, "shared"))

        def wait_until_served(model_id):
            assert detect(other, "shared").json()["model_id"] == model_id
            eventually(lambda: (replies and replies[-1].json().get("model_id") == model_id) or watching.done())

        watching = pool.submit(keep_detecting)
        try:
            wait_until_served(old)
            new = one.train(np.square(MATRIX).tolist(), name="shared")["model_id"]
            wait_until_served(new)
            one.http.delete(f"/models/{new}").raise_for_status()
            refusal(detect(other, new), 404)
            wait_until_served(old)
        finally:
            done.set()
        watching.result()
    assert {reply.status_code for reply in replies} == {200}
    assert len({reply.content for reply in replies}) == 2


@pytest.fixture
def restartable(postgres):
    yield postgres
    postgres.start()


def test_service_outlives_a_crash_of_the_database(restartable, tmp_path, gate):
    postgres, place = restartable, {"store": tmp_path, "database_url": restartable.new_database()}
    with Server(**place, workers=0) as api, gate.worker(**place) as worker, ThreadPoolExecutor() as pool:
        running = api.submit(MATRIX)
        gate.held()
        waiting = pool.submit(api.submit, MATRIX, wait=2)
        eventually(lambda: len(api.get("/jobs")["items"]) == 2 and api.get("/jobs", state="queued")["items"])
        postgres.crash()
        gate.set("open")
        worker.wait_for("store unavailable")

        assert (
            refusal(api.http.get("/readyz"), 503) == "The store's database cannot be used. The server's log says why."
        )
        assert api.get("/healthz")["status"] == "ok"
        assert metric(api, "unripple_database_up") == 0
        refused = api.http.post("/train", json={"data": MATRIX})
        assert "database is not available" in refusal(refused, 503)
        assert "retry-after" in refused.headers
        queued = waiting.result()

        postgres.start()
        assert [api.ended(job)["state"] for job in (running, queued)] == ["succeeded", "succeeded"]
        assert (now(api, running)["attempts"], metric(api, "unripple_database_up")) == (1, 1)
        assert len(api.get("/models")["items"]) == 2
        assert postgres.password not in api.log + worker.log
