"""Keeps a number of worker processes running beside the API."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from unripple.errors import StorageError
from unripple.logs import log
from unripple.settings import Settings
from unripple.store import Store
from unripple.store.schema import new_id

_POLL_SECONDS = 0.1
_RESTART_SECONDS = 0.5
_STOP_SECONDS = 10


@contextmanager
def supervised_workers(settings: Settings, store: Store) -> Iterator[None]:
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_one, args=(settings, store, stopping)) for _ in range(settings.workers)]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join()


def _keep_one(settings: Settings, store: Store, stopping: threading.Event) -> None:
    while not stopping.is_set():
        worker_id = new_id("worker")
        # -P keeps the working folder off the import path.
        command = [sys.executable, "-P", "-m", "unripple", "worker", "--supervised-as", worker_id]
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=os.environ | settings.as_environment()) as worker:
            with suppress(StorageError):  # Counted as alive at once, so that no job warns of having no worker.
                store.leases.announce(worker_id)
            while worker.poll() is None and not stopping.wait(_POLL_SECONDS):
                pass
            worker.terminate()
            try:
                worker.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
        with suppress(StorageError):
            store.leases.retire(worker_id)
        if not stopping.wait(_RESTART_SECONDS):
            log("worker died", logging.WARNING, worker_id=worker_id, exit_code=worker.returncode)
