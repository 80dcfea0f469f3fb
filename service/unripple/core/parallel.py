"""Spread blocks of regressions over this machine's cores."""

import warnings
from collections.abc import Callable, Iterator, Sequence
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


def single_threaded_blas() -> ThreadpoolController:
    """A context in which BLAS adds no threads to ours, and sums in one order on any number of cores."""
    return _LIBRARIES.limit(limits=1, user_api="blas")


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
