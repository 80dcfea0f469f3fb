"""Run a fit's blocks on a Dask cluster.

Futures are used directly: joblib's Dask backend hangs on a task that keeps killing its worker.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker

from unripple.core.lasso.cross_validation import BlockFit, Problem, fit_block
from unripple.core.parallel import BlockRunner, single_threaded_blas
from unripple.errors import ClusterError

_POLL_SECONDS = 0.05
_CHECK_SECONDS = 1.0
_CLOSE_SECONDS = 2
_RETRIES = 2
_SENDS = 3
# The slowest link that a transfer is allowed for before it counts as hung.
_BYTES_PER_SECOND = 1e6


class _ImpatientClient(Client):
    """Waits for nothing without a limit, and leaves no thread behind."""

    def start(self, **options: Any) -> None:
        try:
            # Dask's own timeout does not cover the greeting, which a frozen scheduler never sends.
            super().start(callback_timeout=options["timeout"], **options)  # type: ignore[no-untyped-call]
        except BaseException:
            self.leave()
            raise

    def leave(self) -> None:
        """This cancels the blocks that have not started."""
        with suppress(OSError, CancelledError):
            self.close(timeout=_CLOSE_SECONDS)  # type: ignore[no-untyped-call]
        with suppress(TimeoutError):  # Dask stops its thread only after a clean close.
            self._loop_runner.stop(_CLOSE_SECONDS)

    def __del__(self) -> None:
        """Dask's finaliser takes a lock that a starting client holds, so a collection at that moment deadlocks."""


def on_cluster(address: str, timeout: float) -> BlockRunner:
    """`timeout` is how long the scheduler may be silent, or without workers."""

    def run(
        problem: Problem, blocks: Sequence[range], checkpoint: Callable[[], None]
    ) -> Iterator[tuple[range, BlockFit]]:
        try:
            client = _ImpatientClient(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
            try:
                yield from _Fit(client, timeout, checkpoint).run(problem, blocks)
            finally:
                client.leave()
        except (OSError, ValueError, CancelledError) as error:
            raise ClusterError(
                f"The Dask scheduler at {address} cannot be reached, or stopped answering. "
                "Start it, or correct UNRIPPLE_DASK_SCHEDULER, and train again."
            ) from error

    return run


def _fit_remotely(problem: Problem, start: int, stop: int) -> BlockFit:
    single_threaded_blas()  # Never restored: other blocks may be running in this process.
    return fit_block(problem, range(start, stop))


class _Fit:
    def __init__(self, client: Client, timeout: float, checkpoint: Callable[[], None]) -> None:
        self._client, self._timeout, self._checkpoint = client, timeout, checkpoint
        self._workers_seen = time.monotonic()
        self._checked = 0.0

    def run(self, problem: Problem, blocks: Sequence[range]) -> Iterator[tuple[range, BlockFit]]:
        """If every worker that held the matrix dies, it is sent again."""
        waiting = list(blocks)
        for _ in range(_SENDS):
            for block, fit in self._run_until_lost(problem, tuple(waiting)):
                waiting.remove(block)
                yield block, fit
            if not waiting:
                return
        raise _keeps_dying(waiting[0])

    def _run_until_lost(self, problem: Problem, blocks: Sequence[range]) -> Iterator[tuple[range, BlockFit]]:
        while not self._has_workers():
            self._checkpoint()
            time.sleep(_POLL_SECONDS)
        patience = self._timeout + problem.n_bytes / _BYTES_PER_SECOND
        try:
            # The other workers fetch it from this one. Dask's broadcast retries for ever if one of them dies.
            [shared] = self._within(patience, self._client.scatter, [problem], hash=False)
        except OSError:
            self._has_workers()  # If the scheduler still answers, it was a worker that went away.
            return
        futures = {
            self._client.submit(_fit_remotely, shared, block.start, block.stop, retries=_RETRIES, pure=False): block
            for block in blocks
        }
        while futures:
            self._checkpoint()
            if time.monotonic() - self._checked > _CHECK_SECONDS:
                self._has_workers()
            for future in [future for future in futures if future.status in ("finished", "error", "cancelled")]:
                if future.status == "error":
                    raise _failure(futures[future], future.exception(self._timeout))
                try:
                    fit = self._within(patience, self._client.gather, future)
                except CancelledError:
                    return
                except TimeoutError:  # The result went with its worker, and is being computed again.
                    break
                yield futures.pop(future), fit
            time.sleep(_POLL_SECONDS)

    def _has_workers(self) -> bool:
        if self._client.status != "running":
            raise ConnectionError(f"the client is {self._client.status}")
        present = bool(self._within(self._timeout, self._client.nthreads))
        self._checked = time.monotonic()
        if present:
            self._workers_seen = self._checked
        elif self._checked - self._workers_seen > self._timeout:
            raise ClusterError(
                f"The Dask cluster has had no worker for {self._timeout:g} s. Start some, and train again."
            )
        return present

    def _within(self, seconds: float, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Dask's blocking calls wait for ever on a frozen scheduler."""

        async def call() -> Any:
            return await method(*arguments, **options, asynchronous=True)

        return self._client.sync(call, callback_timeout=seconds)


def _keeps_dying(block: range) -> ClusterError:
    return ClusterError(
        f"Dask's workers kept dying while fitting units {block.start + 1} to {block.stop}. "
        "The usual cause is too little memory: give them more, and train again."
    )


def _failure(block: range, error: BaseException) -> ClusterError:
    if isinstance(error, KilledWorker):
        return _keeps_dying(block)
    return ClusterError(
        f"Units {block.start + 1} to {block.stop} failed {_RETRIES + 1} times on the Dask cluster "
        f"({type(error).__name__}: {str(error)[:200]}). Check that its workers run this release of unripple."
    )
