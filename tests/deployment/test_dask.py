"""Fits on a real scheduler and two worker processes."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import psutil
import pytest
from distributed import Client

from tests.support import dask_cluster
from tests.support.gate import Gate
from tests.support.processes import PATIENCE_SECONDS, Server, eventually
from unripple.errors import ClusterError
from unripple.worker.cluster import on_cluster

# Enough units for several blocks.
MATRIX = np.random.default_rng(0).standard_normal((20, 600)).cumsum(axis=1).round(3).tolist()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A server whose fits run on the cluster, and the gate that their blocks go through."""
    gate = Gate(tmp_path_factory.mktemp("cluster"))
    with (
        dask_cluster.scheduler(gate.folder) as scheduler,
        dask_cluster.workers(scheduler.address, gate, 2),
        Server(gate.folder / "store", dask_scheduler=scheduler.address, dask_timeout_seconds=PATIENCE_SECONDS) as api,
    ):
        yield api, gate


@pytest.fixture(scope="module")
def local_archive(server):
    return archive_of(server, server.train(MATRIX))


def archive_of(server, job):
    assert job["state"] == "succeeded", job["error"]
    return server.http.get(f"/models/{job['model_id']}/archive").raise_for_status().content


def test_both_workers_fit_the_same_model_as_one_machine(cluster, local_archive):
    api, gate = cluster
    gate.set("hold")
    job = api.submit(MATRIX)
    gate.held(2)
    gate.set("open")
    assert archive_of(api, api.ended(job)) == local_archive


def test_cancel_frees_the_worker_while_blocks_still_run(cluster):
    api, gate = cluster
    gate.set("hold")
    job = api.submit(MATRIX)
    gate.held()
    api.http.post(f"/jobs/{job['id']}/cancel")
    eventually(lambda: any(entry["job_id"] == job["id"] for entry in api.events("job ended")))
    assert api.ended(job)["state"] == "cancelled"
    gate.set("open")


def test_worker_killed_in_mid_fit_is_survived(cluster, local_archive):
    api, gate = cluster
    gate.set("hold")
    job = api.submit(MATRIX)
    os.kill(gate.held()[0], signal.SIGKILL)
    gate.set("open")
    job = api.ended(job)
    assert archive_of(api, job) == local_archive
    assert job["attempts"] == 1


@pytest.mark.parametrize(
    ("order", "error"), [("fail", "failed 3 times on the Dask cluster (ZeroDivision"), ("die", "workers kept dying")]
)
def test_block_that_never_succeeds_ends_the_job(cluster, order, error):
    api, gate = cluster
    gate.set(order)
    job = api.ended(api.submit(MATRIX))
    assert job["state"] == "failed"
    assert error in job["error"]


def error_of(api, job):
    job = api.ended(job)
    assert job["state"] == "failed", api.log
    return job["error"]


def test_idle_frozen_or_absent_scheduler_ends_the_job(tmp_path, gate):
    with (
        dask_cluster.scheduler(tmp_path) as scheduler,
        # The healthy steps must fit in this time too, on a loaded machine.
        Server(tmp_path / "store", dask_scheduler=scheduler.address, dask_timeout_seconds=8) as api,
    ):
        assert "has had no worker for 8 s" in error_of(api, api.submit(MATRIX))
        with dask_cluster.workers(scheduler.address, gate, 1):
            job = api.submit(MATRIX)
            gate.held()
            psutil.Process(scheduler.popen.pid).suspend()
            assert "cannot be reached, or stopped answering" in error_of(api, job)
        assert "cannot be reached, or stopped answering" in error_of(api, api.submit(MATRIX))
        scheduler.popen.kill()
        assert "cannot be reached, or stopped answering" in error_of(api, api.submit(MATRIX))


def test_adaptive_cluster_without_workers_is_asked_for_one(tmp_path, gate, local_archive):
    gate.set("open")
    with (
        dask_cluster.scheduler(tmp_path) as scheduler,
        Server(tmp_path / "store", dask_scheduler=scheduler.address, dask_timeout_seconds=PATIENCE_SECONDS) as api,
        Client(scheduler.address, set_as_default=False) as observer,
    ):
        job = api.submit(MATRIX)
        # The number of workers that an adaptive cluster would start.
        eventually(lambda: observer.sync(observer.scheduler.adaptive_target))
        with dask_cluster.workers(scheduler.address, gate, 1):
            assert archive_of(api, api.ended(job)) == local_archive


def test_scheduler_without_the_package_is_named(tmp_path, monkeypatch):
    (tmp_path / "unripple.py").write_text("raise ImportError")
    with ExitStack() as stack:
        with monkeypatch.context() as patch:
            patch.setenv("PYTHONPATH", str(tmp_path))
            scheduler = stack.enter_context(dask_cluster.scheduler(tmp_path))
        with pytest.raises(ClusterError, match="scheduler and all its workers have this release"):
            next(on_cluster(scheduler.address, PATIENCE_SECONDS)(None, [range(1)], lambda: None))


FAILING_TWICE = """
import gc, socket, threading
from unripple.errors import ClusterError
from unripple.worker.cluster import on_cluster

with socket.create_server(("127.0.0.1", 0)) as silent:
    for _ in range(2):
        try:
            next(on_cluster(f"tcp://127.0.0.1:{silent.getsockname()[1]}", 0.2)(None, [], None))
        except ClusterError:
            print(sum(thread.name == "IO loop" for thread in threading.enumerate()))
        gc.collect()
"""


def test_failed_connection_leaves_no_thread_and_does_not_hinder_the_next():
    threads_left = subprocess.check_output([sys.executable, "-c", FAILING_TWICE], text=True, timeout=PATIENCE_SECONDS)
    assert threads_left.split() == ["0", "0"]
