"""How kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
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
    "no_cfunc_wrapper": True,
}
_SOURCES = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))).hexdigest()


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk wherever numba finds a writable folder."""
    # numba names its cache after the function, and would not notice a change in a routine from another file.
    function.__qualname__ += f"_{_SOURCES[:8]}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # The install and the home folder are both read-only.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def routine(function: Function) -> Function:
    """A part of kernels. Python cannot call it, which spares much of the time to compile it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
