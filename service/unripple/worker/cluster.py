"""Run a fit's blocks on a Dask cluster.

Futures are used directly: joblib's Dask backend hangs on a task that keeps killing its worker.
The client is Dask's asynchronous one, since the blocking one waits for ever on a frozen scheduler.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker

from unripple.core.lasso.cross_validation import BlockFit, Problem, fit_block
from unripple.core.parallel import BlockRunner, single_threaded_blas
from unripple.errors import ClusterError, quote

_POLL_SECONDS = 0.05
_CHECK_SECONDS = 1.0
_CLOSE_SECONDS = 2
_RETRIES = 2
_SENDS = 3
# A transfer that is slower than this counts as hung.
_BYTES_PER_SECOND = 1e6
_SAME_RELEASE = "Check that Dask's scheduler and all its workers have this release of unripple installed."


class _Client(Client):
    def __del__(self) -> None:
        """Dask's finaliser would try again to close a client whose scheduler froze, on a loop that has ended."""


def on_cluster(address: str, timeout: float) -> BlockRunner:
    """`timeout` is how long the scheduler may be silent, or without workers."""

    def run(
        problem: Problem, blocks: Sequence[range], checkpoint: Callable[[], None]
    ) -> Iterator[tuple[range, BlockFit]]:
        async def connect() -> Client:
            return _Client(address, asynchronous=True, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]

        try:
            with asyncio.Runner() as loop:
                client = loop.run(connect())
                try:
                    fits = _Fit(client, timeout, checkpoint).run(problem, blocks)
                    while fit := loop.run(_next(fits)):
                        yield fit
                finally:
                    loop.run(_leave(client))
        except (OSError, ValueError, CancelledError) as error:
            raise ClusterError(
                f"The Dask scheduler at {address} cannot be reached, or stopped answering. "
                "Start it, or correct UNRIPPLE_DASK_SCHEDULER, and train again."
            ) from error

    return run


async def _next(fits: AsyncIterator[tuple[range, BlockFit]]) -> tuple[range, BlockFit] | None:
    return await anext(fits, None)


async def _within(call: Awaitable[Any], seconds: float) -> Any:
    """Unlike `wait_for`, this runs the call in this task, which keeps Dask's errors as they are."""
    async with asyncio.timeout(seconds):
        return await call


async def _leave(client: Client) -> None:
    """This cancels the blocks that have not started."""
    with suppress(OSError, CancelledError):
        await client.close(timeout=_CLOSE_SECONDS)


def _fit_remotely(problem: Problem, start: int, stop: int) -> BlockFit:
    with single_threaded_blas():
        return fit_block(problem, range(start, stop))


class _Fit:
    def __init__(self, client: Client, timeout: float, checkpoint: Callable[[], None]) -> None:
        self._client, self._timeout, self._checkpoint = client, timeout, checkpoint
        self._workers_seen = time.monotonic()
        self._checked = 0.0

    async def run(self, problem: Problem, blocks: Sequence[range]) -> AsyncIterator[tuple[range, BlockFit]]:
        """If every worker that held the matrix dies, it is sent again."""
        # Dask's own timeout does not cover the scheduler's greeting.
        await _within(self._client, self._timeout)
        waiting = list(blocks)
        for _ in range(_SENDS):
            async for block, fit in self._run_until_lost(problem, tuple(waiting)):
                waiting.remove(block)
                yield block, fit
            if not waiting:
                return
        raise _keeps_dying(waiting[0])

    async def _run_until_lost(self, problem: Problem, blocks: Sequence[range]) -> AsyncIterator[tuple[range, BlockFit]]:
        # The matrix can only be sent to a worker, and an adaptive cluster starts none until a task is waiting.
        # Any quick function of ours will do, and shows whether the scheduler has the package.
        wake_up = self._client.submit(quote, "", pure=False)
        while not await self._has_workers() and wake_up.status != "error":
            self._checkpoint()
            await asyncio.sleep(_POLL_SECONDS)
        if wake_up.status == "error":
            raise ClusterError(f"The Dask cluster cannot load unripple's tasks. {_SAME_RELEASE}")
        patience = self._timeout + problem.n_bytes / _BYTES_PER_SECOND
        try:
            # It goes to one worker, and the others fetch it. Dask's broadcast retries for ever if one of them dies.
            [shared] = await _within(self._client.scatter([problem], hash=False), patience)
        except OSError:
            await self._has_workers()  # If the scheduler still answers, it was a worker that went away.
            return
        futures = {
            self._client.submit(_fit_remotely, shared, block.start, block.stop, retries=_RETRIES, pure=False): block
            for block in blocks
        }
        while futures:
            self._checkpoint()
            if time.monotonic() - self._checked > _CHECK_SECONDS:
                await self._has_workers()
            for future in [future for future in futures if future.status in ("finished", "error", "cancelled")]:
                if future.status == "error":
                    raise _failure(futures[future], await future.exception(self._timeout))
                try:
                    fit = await _within(self._client.gather(future), patience)
                except CancelledError:
                    return
                except TimeoutError:  # The result was lost with its worker, and is being computed again.
                    break
                yield futures.pop(future), fit
            await asyncio.sleep(_POLL_SECONDS)

    async def _has_workers(self) -> bool:
        if self._client.status != "running":
            raise ConnectionError(f"the client is {self._client.status}")
        present = bool(await _within(self._client.nthreads(), self._timeout))
        self._checked = time.monotonic()
        if present:
            self._workers_seen = self._checked
        elif self._checked - self._workers_seen > self._timeout:
            raise ClusterError(
                f"The Dask cluster has had no worker for {self._timeout:g} s. Start some and train again or, "
                "if it starts its own slowly, raise UNRIPPLE_DASK_TIMEOUT_SECONDS."
            )
        return present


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
        f"({type(error).__name__}: {str(error)[:200]}). {_SAME_RELEASE}"
    )
