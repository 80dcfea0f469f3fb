"""The samples that all regressions share, laid out for the kernels."""

from typing import Any

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.lasso.compiled import kernel
from unripple.core.lasso.simd import BYTES, filled, lanes, load, multiply_add, padded_rows, store

# `products_with_all` keeps a sum for each in registers. Six sums take 12 of the 16 that AVX2 has.
RESIDUALS_AT_ONCE = 6


def unit_rows(samples: Floats, dtype: type[np.floating]) -> Floats:
    """From samples × units, a padded row for each unit, scaled so that xᵀy is a mean over the samples.

    The Lasso depends only on the products of units with each other. So a tall matrix is replaced by a square one with
    the same products, if that at least halves the rows' length and so repays the decomposition.
    """
    n_samples, n_units = samples.shape
    columns = samples.T
    if n_samples > 2 * n_units:
        eigenvalues, eigenvectors = np.linalg.eigh(columns @ samples)
        # A constant unit's row must stay exactly zero, which rounding in the eigenvectors would spoil.
        columns = eigenvectors * np.sqrt(eigenvalues.clip(0)) * columns.any(axis=1, keepdims=True)
    rows = padded_rows(n_units, columns.shape[1], dtype)
    np.divide(columns, np.sqrt(n_samples), out=rows[:, : columns.shape[1]])
    return rows


def aligned(rows: Floats) -> Floats:
    """A writable copy whose rows start on cache lines."""
    copy = padded_rows(len(rows), rows.shape[1], rows.dtype)
    copy[:] = rows
    return copy


class Design:
    """`unit_rows`, and a second layout for the products of residuals with every unit.

    Those products are most of a fit's arithmetic. BLAS would copy the rows into such a layout in every call.
    """

    def __init__(self, rows: Floats) -> None:
        self.rows = rows
        count = BYTES // rows.itemsize
        self.width = int(np.flatnonzero(rows.any(axis=0)).max(initial=0)) + 1  # a row's length without its padding
        # A panel holds one vector's worth of units: their first sample, then their second, and so on.
        self.panels = padded_rows(-(-len(rows) // count), self.width * count, rows.dtype)
        for lane in range(count):
            units = rows[lane::count, : self.width]
            self.panels[: len(units), lane::count] = units

    def __reduce__(self) -> tuple[Any, ...]:
        """Send only the rows to another machine, which rebuilds the panels. That halves the traffic."""
        return _received, (self.rows,)


def _received(rows: Floats) -> Design:
    return Design(aligned(rows))


@kernel
def products_with_all(panels: Floats, residuals: Floats, out: Floats) -> None:
    """out[i, unit] = residuals[i] · rows[unit], for a design's panels. `out` has padded rows."""
    last, step = len(residuals) - 1, lanes(panels)
    for number in range(len(panels)):
        panel = panels[number]
        for a in range(0, len(residuals), RESIDUALS_AT_ONCE):
            b, c, d, e, f = min(a + 1, last), min(a + 2, last), min(a + 3, last), min(a + 4, last), min(a + 5, last)
            ra, rb, rc, rd, re, rf = residuals[a], residuals[b], residuals[c], residuals[d], residuals[e], residuals[f]
            sum_a = sum_b = sum_c = sum_d = sum_e = sum_f = filled(panels, 0)
            for k in range(len(panel) // step):
                part = load(panel, k * step)
                sum_a = multiply_add(filled(panels, ra[k]), part, sum_a)
                sum_b = multiply_add(filled(panels, rb[k]), part, sum_b)
                sum_c = multiply_add(filled(panels, rc[k]), part, sum_c)
                sum_d = multiply_add(filled(panels, rd[k]), part, sum_d)
                sum_e = multiply_add(filled(panels, re[k]), part, sum_e)
                sum_f = multiply_add(filled(panels, rf[k]), part, sum_f)
            for row, sums in ((a, sum_a), (b, sum_b), (c, sum_c), (d, sum_d), (e, sum_e), (f, sum_f)):
                store(out[row], number * step, sums)
