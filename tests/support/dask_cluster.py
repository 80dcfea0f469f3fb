"""A real Dask scheduler and its workers, as processes on loopback."""

import json
import sys
from contextlib import contextmanager

from tests.support.processes import Process, eventually

_DASK = (sys.executable, "-m", "dask")
_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def scheduler(folder):
    """The process, with its `address`."""
    file = folder / "scheduler.json"
    with Process("scheduler", *_ON_LOOPBACK, "--port", "0", "--scheduler-file", file, command=_DASK) as process:
        eventually(lambda: (file.exists() and file.read_text().endswith("}")) or process.popen.poll() is not None)
        assert file.exists(), process.log
        process.address = json.loads(file.read_text())["address"]
        yield process


@contextmanager
def workers(address, gate, count):
    """Each is restarted when it dies, and takes every block through `gate`."""
    options = ("--nworkers", str(count), "--nthreads", "1", "--preload", "tests.support.gate")
    with Process("worker", address, *_ON_LOOPBACK, *options, command=_DASK, gate=gate.folder) as process:
        eventually(lambda: process.log.count("Registered to") >= count or process.popen.poll() is not None)
        assert process.popen.poll() is None, process.log
        yield process
