"""Dense linear algebra in short steps.

SciPy keeps the interpreter's lock for a whole call. At 10,000 units that would stop a server, or a worker's
heartbeat, for seconds. NumPy's factorisation releases it, but needs two more copies of the matrix.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from unripple.core.arrays import Floats

_PANEL = 1024
_PRODUCTS_AT_ONCE = 10**10


def cholesky_in_place(matrix: Floats) -> Floats:
    """The factor U in the upper triangle, a panel of rows at a time. The lower triangle means nothing."""
    for start in range(0, len(matrix), _PANEL):
        above, rows = matrix[:start, start:], matrix[start : start + _PANEL, start:]
        size = len(rows)
        rows -= above[:, :size].T @ above
        rows[:, :size] = top = linalg.cholesky(rows[:, :size], check_finite=False)
        rows[:, size:] = linalg.solve_triangular(top, rows[:, size:], trans="T", check_finite=False)
    return matrix


def in_steps(solve: Callable[[Floats], Floats], rows: Floats) -> Floats:
    """Apply `solve`, which takes and gives columns, to `rows`."""
    n_steps = 1 + rows.size * rows.shape[1] // _PRODUCTS_AT_ONCE
    return np.vstack([solve(part.T).T for part in np.array_split(rows, n_steps)])
