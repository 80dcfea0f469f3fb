"""A fit leaves the caller's BLAS as it found it."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

from tests.core.support import correlated
from unripple.core.fit import FitOptions, fit_network

BLAS = ThreadpoolController().select(user_api="blas")
pytestmark = pytest.mark.skipif(not BLAS.lib_controllers, reason="threadpoolctl cannot control this BLAS")


def blas_threads():
    return {library["num_threads"] for library in BLAS.info()}


@pytest.fixture(autouse=True)
def three_threads():
    """Set from a thread that then ends: while it lived, threadpoolctl would let no other change the limit."""

    def set_threads(counts):
        with ThreadPoolExecutor(1) as pool:
            list(pool.map(lambda library, count: library.set_num_threads(count), BLAS.lib_controllers, counts))

    before = [library.num_threads for library in BLAS.lib_controllers]
    set_threads([3] * len(before))
    yield
    set_threads(before)


class PausedFit:
    """A fit that has started, and waits to be finished."""

    def __init__(self, pool):
        self._started, self._go_on = threading.Event(), threading.Event()
        self._future = pool.submit(fit_network, correlated(10, 4), FitOptions(), report=self._pause)
        assert self._started.wait(120)

    def _pause(self, _):
        self._started.set()
        self._go_on.wait(120)
        self.threads_seen = blas_threads()

    def finish(self):
        self._go_on.set()
        self._future.result()
        return self.threads_seen


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_overlapping_fits_limit_blas_until_the_last_ends(order):
    with ThreadPoolExecutor(2) as pool:
        fits = PausedFit(pool), PausedFit(pool)
        assert [fits[i].finish() for i in order] == [{1}, {1}]
        assert blas_threads() == {3}


def test_an_abandoned_fit_lifts_the_limit():
    def give_up(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        fit_network(correlated(10, 4), FitOptions(), report=give_up)
    assert blas_threads() == {3}


def test_the_callers_own_limit_is_kept():
    seen = set()
    with BLAS.limit(limits=2):
        fit_network(correlated(10, 4), FitOptions(), report=lambda _: seen.update(blas_threads()))
        assert (seen, blas_threads()) == ({1}, {2})
    assert blas_threads() == {3}
