"""A Cholesky factor L that gains and loses one variable at a time.

L is packed by rows: row i starts at i(i + 1)/2. Its diagonal holds reciprocals, so solves never divide.
"""

import math

from unripple.core.arrays import Floats
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.simd import BYTES, add, filled, load, multiply, multiply_add, store

# How many right-hand sides `solve_lower_together` takes: the doubles in one vector.
TOGETHER = BYTES // 8


@routine
def row_start(row: int) -> int:
    return row * (row + 1) >> 1


@routine
def solve_lower(factor: Floats, vector: Floats) -> None:
    """vector ← L⁻¹ vector. Four rows go at a time, since the processor can work on four independent sums at once."""
    size = len(vector)
    for i in range(0, size - size % 4, 4):
        a, b = factor[row_start(i) :], factor[row_start(i + 1) :]
        c, d = factor[row_start(i + 2) :], factor[row_start(i + 3) :]
        sum_a = sum_b = sum_c = sum_d = 0.0
        for j in range(i):
            sum_a += a[j] * vector[j]
            sum_b += b[j] * vector[j]
            sum_c += c[j] * vector[j]
            sum_d += d[j] * vector[j]
        xa = (vector[i] - sum_a) * a[i]
        xb = (vector[i + 1] - sum_b - b[i] * xa) * b[i + 1]
        xc = (vector[i + 2] - sum_c - c[i] * xa - c[i + 1] * xb) * c[i + 2]
        xd = (vector[i + 3] - sum_d - d[i] * xa - d[i + 1] * xb - d[i + 2] * xc) * d[i + 3]
        vector[i], vector[i + 1], vector[i + 2], vector[i + 3] = xa, xb, xc, xd
    for i in range(size - size % 4, size):
        a = factor[row_start(i) :]
        sum_a = 0.0
        for j in range(i):
            sum_a += a[j] * vector[j]
        vector[i] = (vector[i] - sum_a) * a[i]


@routine
def solve_lower_together(factor: Floats, columns: Floats, first: int, size: int) -> None:
    """columns[:size] ← L⁻¹ columns[:size], given that the rows before `first` are done. Each row is one vector."""
    for i in range(first, size):
        row = factor[row_start(i) :]
        # Four sums, so that the processor need not wait for one addition to start the next.
        a = b = c = d = filled(factor, 0)
        for j in range(0, i - i % 4, 4):
            a = multiply_add(filled(factor, row[j]), load(columns, j * TOGETHER), a)
            b = multiply_add(filled(factor, row[j + 1]), load(columns, (j + 1) * TOGETHER), b)
            c = multiply_add(filled(factor, row[j + 2]), load(columns, (j + 2) * TOGETHER), c)
            d = multiply_add(filled(factor, row[j + 3]), load(columns, (j + 3) * TOGETHER), d)
        known = add(add(a, b), add(c, d))
        for j in range(i - i % 4, i):
            known = multiply_add(filled(factor, row[j]), load(columns, j * TOGETHER), known)
        rest = multiply_add(known, filled(factor, -1), load(columns, i * TOGETHER))
        store(columns, i * TOGETHER, multiply(rest, filled(factor, row[i])))


@routine
def solve_upper(factor: Floats, vector: Floats) -> None:
    """vector ← L⁻ᵀ vector, four rows at a time so that they share one pass over the vector."""
    size = len(vector)
    for i in range(size - 1, size - size % 4 - 1, -1):
        a = factor[row_start(i) :]
        xa = vector[i] = vector[i] * a[i]
        for j in range(i):
            vector[j] -= a[j] * xa
    for i in range(size - size % 4 - 4, -1, -4):
        a, b = factor[row_start(i) :], factor[row_start(i + 1) :]
        c, d = factor[row_start(i + 2) :], factor[row_start(i + 3) :]
        xd = vector[i + 3] * d[i + 3]
        xc = (vector[i + 2] - d[i + 2] * xd) * c[i + 2]
        xb = (vector[i + 1] - d[i + 1] * xd - c[i + 1] * xc) * b[i + 1]
        xa = (vector[i] - d[i] * xd - c[i] * xc - b[i] * xb) * a[i]
        vector[i], vector[i + 1], vector[i + 2], vector[i + 3] = xa, xb, xc, xd
        for j in range(i):
            vector[j] -= a[j] * xa + b[j] * xb + c[j] * xc + d[j] * xd


@routine
def _move_up(factor: Floats, start: int, length: int) -> None:
    """Overwrite a row with the beginning of the next."""
    if length < TOGETHER:
        for j in range(start, start + length):
            factor[j] = factor[j + length]
    else:
        for j in range(start, start + length, TOGETHER):
            at = min(j, start + length - TOGETHER)  # The last vector overlaps the one before, and ends with the row.
            store(factor, at, load(factor, at + length))


@routine
def delete_variable(factor: Floats, solved: Floats, position: int) -> None:
    """Remove one variable by Givens rotations. `solved` is L⁻¹b before, and the same for what is left after."""
    size = len(solved)
    # Without the variable's row, each later row has one entry above the diagonal. Rotate those away, column by column.
    for column in range(position, size - 1):
        corner = row_start(column + 1) + column
        left, right = factor[corner], 1.0 / factor[corner + 1]
        reciprocal = 1.0 / math.sqrt(left * left + right * right)
        cos, sin = left * reciprocal, right * reciprocal
        factor[corner] = reciprocal
        at = corner
        for row in range(column + 2, size):
            at += row
            left, right = factor[at], factor[at + 1]
            factor[at], factor[at + 1] = cos * left + sin * right, cos * right - sin * left
        left, right = solved[column], solved[column + 1]
        solved[column], solved[column + 1] = cos * left + sin * right, cos * right - sin * left
    for row in range(position, size - 1):
        _move_up(factor, row_start(row), row + 1)
