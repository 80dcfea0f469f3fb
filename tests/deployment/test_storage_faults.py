"""A full disk or a damaged file gives a clear error, and harms nothing else."""

import io
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

from tests.deployment.support import MATRIX, detect, linux_only, refusal
from tests.support.processes import Server, eventually

# Above SQLite's log, which is reused from 4 MB on, and below the large matrix.
ROOM_BYTES = 5_000_000


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def server(store):
    with Server(store) as running:
        running.train(MATRIX, name="bystander")
        yield running


@contextmanager
def little_room(process):
    """A cap on file size fails a write in the middle as a full disk does, and needs no privileges."""
    before = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (ROOM_BYTES, before[1]))
    yield
    process.rlimit(psutil.RLIMIT_FSIZE, before)


def train_large(server):
    file = io.BytesIO()
    np.save(file, np.random.default_rng(0).standard_normal((35_000, 20)))
    return server.http.post("/train?wait=180&penalty=1&units_in=columns", content=file.getvalue())


def assert_unharmed(server, store):
    eventually(lambda: not [*store.glob("tmp/*"), *store.glob("uploads/*")])
    assert len(list(store.glob("models/*"))) == len(server.get("/models")["items"])
    assert detect(server, "bystander").status_code == 200
    server.train(MATRIX)


@linux_only
def test_upload_that_does_not_fit_is_refused(server, store):
    with little_room(psutil.Process(server.popen.pid)):
        assert "disk is full" in refusal(train_large(server), 507)
    assert_unharmed(server, store)


@linux_only
def test_model_that_does_not_fit_fails_its_job(server, store):
    with little_room(*server.children()):
        job = train_large(server).json()
    assert (job["state"], job["model_id"]) == ("failed", None)
    assert "disk is full" in job["error"]
    assert_unharmed(server, store)


def test_corrupt_model_is_refused_and_can_be_deleted(server, store):
    model_id = server.train(MATRIX)["model_id"]
    with (store / "models" / f"{model_id}.zip").open("r+b") as file:
        file.seek(200)
        file.write(b"rot")
    for reply in (detect(server, model_id), server.http.get(f"/models/{model_id}/archive")):
        assert f"{model_id} is missing or damaged" in refusal(reply, 409)
    assert server.http.delete(f"/models/{model_id}").status_code == 204
    assert_unharmed(server, store)


def test_readiness_follows_the_folder(server, store):
    (store / "tmp").rename(store / "away")
    assert "folder cannot be used" in refusal(server.http.get("/readyz"), 503)
    assert "UNRIPPLE_STORE" in refusal(server.http.post("/train", json={"data": MATRIX}), 503)
    (store / "away").rename(store / "tmp")
    assert server.get("/readyz")["status"] == "ok"
    assert_unharmed(server, store)
