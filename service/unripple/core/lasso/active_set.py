"""An exact active-set solver for one Lasso regression, over a short list of candidate predictors.

It minimises ½‖y − Xβ‖² + penalty·‖β‖₁. With the active predictors A and their signs s fixed, the minimum
solves X_AᵀX_A β = X_Aᵀy − penalty·s. So: walk toward that point, drop any coefficient that reaches zero on
the way, then admit the candidate that most exceeds |xᵀr| ≤ penalty, until none does. Every move lowers the
objective, and any earlier solution is a valid start.
"""

import math
from typing import NamedTuple

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.cholesky import delete_variable, row_start, solve_lower, solve_upper
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.products import dot, dot_rows, residual_of

# How far one call of `solve` lets an active set grow.
MAX_GROWTH = 48


class ActiveSet(NamedTuple):
    """One regression's state. The first `size` entries of each array count."""

    members: Ints
    signs: Floats
    weights: Floats
    solved: Floats  # L⁻¹(X_Aᵀy − penalty·s)
    factor: Floats  # L, with LLᵀ = X_AᵀX_A


class Scratch(NamedTuple):
    """Work space, shared by the regressions of one thread."""

    direction: Floats
    products: Floats
    shortlist: Ints


@routine
def _drop(active: ActiveSet, size: int, position: int) -> int:
    delete_variable(active.factor, active.solved[:size], position)
    for i in range(position, size - 1):
        active.members[i] = active.members[i + 1]
        active.signs[i] = active.signs[i + 1]
        active.weights[i] = active.weights[i + 1]
    return size - 1


@routine
def _first_zero(active: ActiveSet, direction: Floats, limit: float) -> tuple[int, float]:
    """Which weight reaches zero first along `direction`, and at what step; (−1, limit) if none does."""
    position, step = -1, limit
    for i in range(len(direction)):
        room, speed = active.weights[i] * active.signs[i], -direction[i] * active.signs[i]
        if room < step * speed and speed > 0:
            position, step = i, max(room / speed, 0.0)
    return position, step


@routine
def _settle(active: ActiveSet, size: int, scratch: Scratch) -> int:
    """Move to the minimum over the active predictors, dropping those that would change sign."""
    while True:
        direction = scratch.direction[:size]
        for i in range(size):
            direction[i] = active.solved[i]
        solve_upper(active.factor, direction)
        for i in range(size):
            direction[i] -= active.weights[i]
        position, step = _first_zero(active, direction, 1.0)
        for i in range(size):
            active.weights[i] += step * direction[i]
        if position < 0:
            return size
        size = _drop(active, size, position)


@routine
def _admit(
    design: Floats,
    target: int,
    entrant: int,
    sign: float,
    penalty: float,
    rounding: float,
    active: ActiveSet,
    size: int,
    scratch: Scratch,
) -> int:
    """Append a predictor to the active set, and return the new size."""
    column = design[entrant]
    norm, weight = dot(column, column), 0.0
    while True:
        row = active.factor[row_start(size) : row_start(size) + size]
        dot_rows(design, active.members[:size], column, row)
        solve_lower(active.factor, row)
        pivot = norm - dot(row, row)
        if pivot > rounding * norm:
            break
        # The entrant is a combination of the members. Trading them for it keeps the fit and lowers
        # the penalty, until one of them reaches zero and makes room.
        direction = scratch.direction[:size]
        for i in range(size):
            direction[i] = -sign * row[i]
        solve_upper(active.factor, direction)
        position, step = _first_zero(active, direction, 1 / rounding)
        if position < 0:
            pivot = rounding * norm
            break
        for i in range(size):
            active.weights[i] += step * direction[i]
        weight += sign * step
        size = _drop(active, size, position)
    reciprocal = active.factor[row_start(size) + size] = 1 / math.sqrt(pivot)
    pull = dot(column, design[target]) - penalty * sign
    active.solved[size] = (pull - dot(row, active.solved)) * reciprocal
    active.members[size], active.signs[size], active.weights[size] = entrant, sign, weight
    return size + 1


@routine
def start_at(
    design: Floats, target: int, members: Ints, weights: Floats, rounding: float, active: ActiveSet, scratch: Scratch
) -> int:
    """Fill an empty active set from the solution of a like problem, and return its size."""
    size = 0
    for i in range(len(members)):
        if weights[i] != 0:
            # `solve` works out `solved` anew, so any penalty will do here.
            size = _admit(
                design, target, members[i], math.copysign(1.0, weights[i]), 0.0, rounding, active, size, scratch
            )
            active.weights[size - 1] = weights[i]
    return size


@routine
def _keep_violators(
    design: Floats, listed: Ints, residual: Floats, bound: float, scratch: Scratch
) -> tuple[int, int, float]:
    """Shortlist those with |xᵀr| > bound, except the worst. Returns their count, the worst and its sign."""
    dot_rows(design, listed, residual, scratch.products)
    count, worst, largest = 0, -1, 0.0
    for i in range(len(listed)):
        predictor, product = listed[i], scratch.products[i]
        if abs(product) > bound:
            other = predictor
            if abs(product) > abs(largest):
                other, worst, largest = worst, predictor, product
            if other >= 0:
                scratch.shortlist[count] = other
                count += 1
    return count, worst, math.copysign(1.0, largest)


@routine
def _is_member(members: Ints, predictor: int) -> bool:
    found = False
    for i in range(len(members)):
        found |= members[i] == predictor
    return found


@routine
def solve(
    design: Floats,
    target: int,
    candidates: Ints,
    penalty: float,
    bound: float,
    rounding: float,
    active: ActiveSet,
    size: int,
    residual: Floats,
    scratch: Scratch,
) -> int:
    """Regress design[target] on the members and candidates. Fills `residual` and returns the new size.

    `design` has a row for each unit. `bound` is the penalty plus what rounding may add to xᵀr.
    The caller checks the result against all predictors, so stopping short here is safe.
    """
    dot_rows(design, active.members[:size], design[target], active.solved)
    for i in range(size):
        active.solved[i] -= penalty * active.signs[i]
    solve_lower(active.factor, active.solved[:size])
    waiting, admissions_left, full = 0, 4 * len(candidates), size + MAX_GROWTH
    while True:
        size = _settle(active, size, scratch)
        residual_of(design, target, active.members[:size], active.weights, residual)
        if admissions_left == 0 or size == full:
            return size
        # Most candidates never violate, so the full list is priced only when the shortlist runs dry.
        waiting, entrant, sign = _keep_violators(design, scratch.shortlist[:waiting], residual, bound, scratch)
        if entrant < 0:
            waiting, entrant, sign = _keep_violators(design, candidates, residual, bound, scratch)
        if entrant < 0 or _is_member(active.members[:size], entrant):
            return size
        size = _admit(design, target, entrant, sign, penalty, rounding, active, size, scratch)
        admissions_left -= 1
