"""One attempt at one job, from its claim to its outcome."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from sqlalchemy import Row

from unripple.errors import StorageError, UnrippleError
from unripple.logs import log
from unripple.settings import Settings
from unripple.store import Store

_RETRY_SECONDS = 1


class _LeaseLostError(Exception):
    """The job was cancelled, handed back or taken over."""


class Attempt:
    def __init__(self, job: Row[Any], store: Store, settings: Settings) -> None:
        self._job, self._store, self._settings = job, store, settings
        self._progress, self._held = 0.0, True

    def renew(self) -> None:
        self._held = self._held and self._store.leases.renew(self._job, self._progress)

    def hand_back(self) -> None:
        self._held = False
        self._store.leases.hand_back(self._job)

    def run(self) -> None:
        job, started = self._job, time.monotonic()
        log("job started", job_id=job.id, kind=job.kind, attempt=job.attempts)
        try:
            outcome = "succeeded" if self._work() else "lease lost"
        except _LeaseLostError:
            outcome = "lease lost"
        except Exception as error:  # noqa: BLE001 - whatever went wrong, the job must end with an answer
            log("job error", logging.ERROR, error, job_id=job.id)
            failed = self._record(partial(self._store.leases.fail, job, _explain(error)))
            outcome = "failed" if failed else "lease lost"
        log("job ended", job_id=job.id, outcome=outcome, seconds=round(time.monotonic() - started, 3))

    def _work(self) -> bool:
        from unripple.worker import tasks  # slow to import; the warm-up has done most of it

        outcome = tasks.perform(self._job, self._store, self._settings, self._report)
        return self._record(partial(self._store.leases.finish, self._job, outcome))

    def _report(self, progress: float) -> None:
        if not self._held:
            raise _LeaseLostError
        # A job is complete only once its outcome is stored.
        self._progress = max(self._progress, min(progress, 0.99))

    def _record(self, write: Callable[[], bool]) -> bool:
        """Store an outcome, waiting out a database that is away."""
        while self._held:
            try:
                return write()
            except StorageError as error:
                if isinstance(error.__cause__, OSError):  # The folder's fault, which the job can report.
                    raise
                time.sleep(_RETRY_SECONDS)
        return False


def _explain(error: Exception) -> str:
    if isinstance(error, UnrippleError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The worker ran out of memory. Give it more, or send a smaller matrix."
    return (
        f"The job failed on a fault in unripple ({type(error).__name__}). "
        "Please report it, with the lines of the worker's log that carry this job's id."
    )
