"""The one way that kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    # Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    # Kernels never allocate, so a view of an array need not count references.
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk wherever numba finds a writable folder."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # The install and the home folder are both read-only.
        return cast(Function, numba.njit(**_OPTIONS)(function))
