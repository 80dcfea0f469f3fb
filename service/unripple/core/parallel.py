"""Spread blocks of regressions over this machine's cores."""

import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Protocol

import joblib
from threadpoolctl import ThreadpoolController

from unripple.core.lasso.cross_validation import BlockFit, Problem, fit_block

_LIBRARIES = ThreadpoolController()


class BlockRunner(Protocol):
    def __call__(
        self, problem: Problem, blocks: Sequence[range], checkpoint: Callable[[], None]
    ) -> Iterator[tuple[range, BlockFit]]:
        """Yield each block's fit, in any order. Calls `checkpoint` often, and lets it raise."""


class _SharedLimit:
    """Holds BLAS to one thread from the first of some overlapping fits until the last has ended.

    If each fit restored what it found, a later one would find the limit of an earlier one, and leave it for good.
    The limit has a thread of its own, because in threadpoolctl 3.8 only the thread that set it can lift it.
    """

    def __init__(self) -> None:
        self._lock, self._fits, self._undo = threading.Lock(), 0, ExitStack()

    def acquire(self) -> None:
        with self._lock:
            if not self._fits:
                keeper = self._undo.enter_context(ThreadPoolExecutor(1, "blas-limit"))
                limit = keeper.submit(_LIBRARIES.limit, limits=1, user_api="blas").result()
                self._undo.callback(lambda: keeper.submit(limit.restore_original_limits).result())
            self._fits += 1

    def release(self) -> None:
        with self._lock:
            self._fits -= 1
            if not self._fits:
                self._undo.close()


_SHARED_LIMIT = _SharedLimit()


def single_threaded_blas() -> ExitStack:
    """From this call until its context ends, BLAS adds no threads, and sums in one order on any number of cores."""
    with ExitStack() as undo:
        _SHARED_LIMIT.acquire()
        undo.callback(_SHARED_LIMIT.release)
        # Some builds, such as MKL's, have a limit for each thread, which the shared one does not reach.
        undo.enter_context(_LIBRARIES.limit(limits=1, user_api="blas"))
        return undo.pop_all()


def on_cores(cores: int | None = None) -> BlockRunner:
    """Run on threads, which share the matrix: the kernels and BLAS release the interpreter's lock.

    By default on every core that the process's affinity and its container's quota allow.
    """

    def run(
        problem: Problem, blocks: Sequence[range], checkpoint: Callable[[], None]
    ) -> Iterator[tuple[range, BlockFit]]:
        threads = min(joblib.effective_n_jobs(cores or -1), len(blocks))
        parallel = joblib.Parallel(threads, backend="threading", return_as="generator", batch_size=1)
        fits = parallel(joblib.delayed(fit_block)(problem, block, checkpoint) for block in blocks)
        try:
            yield from zip(blocks, fits, strict=True)
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib warns when a fit is abandoned.
                fits.close()

    return run
