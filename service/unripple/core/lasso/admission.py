"""Add predictors to an active set. Each entrant x adds a row to the Cholesky factor: L⁻¹X_Aᵀx, and a diagonal entry.

That entry is the root of the "pivot", the part of ‖x‖² that the members do not explain. A pivot within `rounding` of
zero means that x is a combination of the members.
"""

import math
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.active_set import ActiveSet, drop, first_zero
from unripple.core.lasso.cholesky import TOGETHER, row_start, solve_lower, solve_lower_together, solve_upper
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.products import dot, dot_rows, dot_table
from unripple.core.lasso.simd import filled, load, multiply_add, padded_rows, store


class Group(NamedTuple):
    """Work space for `admit_several`, with a column for each entrant x."""

    rows: Floats  # L⁻¹X_Aᵀx
    pivots: Floats
    floors: Floats  # a pivot below this is rounding error
    signs: Floats
    pulls: Floats  # xᵀr − penalty·sign, were the members' weights free to change sign

    @classmethod
    def for_up_to(cls, size: int) -> "Group":
        return cls(padded_rows(size, TOGETHER, np.float64), *padded_rows(4, TOGETHER, np.float64))


@routine
def admit(
    design: Floats,
    target: int,
    entrant: int,
    sign: float,
    penalty: float,
    rounding: float,
    active: ActiveSet,
    size: int,
    space: Floats,
) -> int:
    """Append one predictor, and return the new size."""
    column = design[entrant]
    norm, weight = dot(column, column), 0.0
    while True:
        row = active.factor[row_start(size) : row_start(size) + size]
        dot_rows(design, active.members[:size], column, row)
        solve_lower(active.factor, row)
        pivot = norm - dot(row, row)
        if pivot > rounding * norm:
            break
        # The entrant is a combination of the members, so one of them must leave. Shifting weight from them to it
        # leaves the residual as it is and lowers ‖β‖₁. Shift until a member's weight reaches zero.
        direction = space[:size]
        for i in range(size):
            direction[i] = -sign * row[i]
        solve_upper(active.factor, direction)
        position, step = first_zero(active, direction, 1 / rounding)
        if position < 0:  # Only rounding can cause this. The least pivot keeps the factor invertible.
            pivot = rounding * norm
            break
        for i in range(size):
            active.weights[i] += step * direction[i]
        weight += sign * step
        size = drop(active, size, position)
    reciprocal = active.factor[row_start(size) + size] = 1 / math.sqrt(pivot)
    pull = dot(column, design[target]) - penalty * sign
    active.solved[size] = (pull - dot(row, active.solved)) * reciprocal
    active.members[size], active.signs[size], active.weights[size] = entrant, sign, weight
    return size + 1


@routine
def _fill_rows(design: Floats, entrants: Ints, active: ActiveSet, first: int, size: int, rows: Floats) -> None:
    """rows[first:size] of L⁻¹X_Aᵀx, for every entrant x. The earlier rows are already there."""
    for j in range(first, size):
        store(rows, j * TOGETHER, filled(rows, 0))  # Old numbers in unused columns could grow without bound.
    dot_table(design, active.members[first:size], entrants, rows[first:size])
    solve_lower_together(active.factor, rows, first, size)


@routine
def _strongest(group: Group, count: int, least_excess: float) -> int:
    """The entrant that violates most and is no combination of the members, or −1."""
    best, largest = -1, least_excess
    for i in range(count):
        excess = group.pulls[i] * group.signs[i]
        if excess > largest and group.pivots[i] > group.floors[i]:
            best, largest = i, excess
    return best


@routine
def admit_several(
    design: Floats,
    entrants: Ints,
    products: Floats,
    penalty: float,
    rounding: float,
    active: ActiveSet,
    size: int,
    group: Group,
) -> int:
    """Append up to `TOGETHER` violators to a settled active set, and return the new size. `products` has their xᵀr.

    Reading the members and the factor from memory is most of an admission's cost, and here the entrants share it.
    They enter strongest first. One that the earlier ones make unnecessary stays out.
    """
    _fill_rows(design, entrants, active, 0, size, group.rows)
    explained = filled(group.rows, 0)
    for j in range(size):
        row = load(group.rows, j * TOGETHER)
        explained = multiply_add(row, row, explained)
    store(group.pivots, 0, explained)
    for i in range(len(entrants)):
        norm = dot(design[entrants[i]], design[entrants[i]])
        group.pivots[i], group.floors[i] = norm - group.pivots[i], rounding * norm
        group.signs[i] = math.copysign(1.0, products[i])
        group.pulls[i] = products[i] - penalty * group.signs[i]
    while True:
        # The solver's violators exceed the penalty by half of `rounding`, so a quarter lets them all pass.
        best = _strongest(group, len(entrants), rounding / 4)
        if best < 0:
            return size
        new_row = active.factor[row_start(size) :]
        for j in range(size):
            new_row[j] = group.rows[j, best]
        new_row[size] = 1 / math.sqrt(group.pivots[best])
        active.solved[size] = group.pulls[best] * new_row[size]
        active.members[size], active.signs[size], active.weights[size] = entrants[best], group.signs[best], 0.0
        # Take out of the others what the new member explains.
        _fill_rows(design, entrants, active, size, size + 1, group.rows)
        for i in range(len(entrants)):
            group.pivots[i] -= group.rows[size, i] * group.rows[size, i]
            group.pulls[i] -= group.rows[size, i] * active.solved[size]
        group.pivots[best] = 0  # It must not enter twice, whatever rounding left.
        size += 1
