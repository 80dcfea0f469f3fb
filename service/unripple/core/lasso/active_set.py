"""The members of one Lasso regression, and their best weights.

With the members A and their signs s fixed, the minimum of ½‖y − Xβ‖² + penalty·‖β‖₁ solves
X_AᵀX_A β = X_Aᵀy − penalty·s. A weight that would change sign on the way there is dropped at zero.
"""

from typing import NamedTuple

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.cholesky import delete_variable, solve_lower, solve_upper
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.products import dot_rows

# How many members one call of the solver may add. Memory for them is set aside first, since kernels cannot allocate.
# Few steps between penalties add more, and those just take another call.
MAX_GROWTH = 48


class ActiveSet(NamedTuple):
    """One regression's state. The first `size` entries of each array count."""

    members: Ints
    signs: Floats
    weights: Floats
    solved: Floats  # L⁻¹(X_Aᵀy − penalty·s)
    factor: Floats  # L, with LLᵀ = X_AᵀX_A


@routine
def set_penalty(design: Floats, target: int, penalty: float, active: ActiveSet, size: int) -> None:
    dot_rows(design, active.members[:size], design[target], active.solved)
    for i in range(size):
        active.solved[i] -= penalty * active.signs[i]
    solve_lower(active.factor, active.solved[:size])


@routine
def drop(active: ActiveSet, size: int, position: int) -> int:
    """Remove a member, and return the new size. The caller finds who left at members[new size]."""
    delete_variable(active.factor, active.solved[:size], position)
    dropped = active.members[position]
    for i in range(position, size - 1):
        active.members[i] = active.members[i + 1]
        active.signs[i] = active.signs[i + 1]
        active.weights[i] = active.weights[i + 1]
    active.members[size - 1] = dropped
    return size - 1


@routine
def _next_to_change_sign(active: ActiveSet, direction: Floats, step: float, start: int) -> int:
    """A loop of its own, or the compiler would divide for every weight, and wait for each quotient."""
    for i in range(start, len(direction)):
        if (active.weights[i] + step * direction[i]) * active.signs[i] < 0:
            return i
    return len(direction)


@routine
def first_zero(active: ActiveSet, direction: Floats, limit: float) -> tuple[int, float]:
    """Which weight reaches zero first along `direction`, and at what step; (−1, limit) if none does."""
    position, step, start = -1, limit, 0
    while True:
        i = _next_to_change_sign(active, direction, step, start)
        if i == len(direction):
            return position, step
        if direction[i] * active.signs[i] < 0:  # Otherwise rounding left the weight a hair on the wrong side.
            position, step = i, max(-active.weights[i] / direction[i], 0.0)
        start = i + 1


@routine
def settle(active: ActiveSet, size: int, space: Floats) -> int:
    """Move the weights to their minimum, dropping members that would change sign. Returns the new size."""
    while True:
        direction = space[:size]
        for i in range(size):
            direction[i] = active.solved[i]
        solve_upper(active.factor, direction)
        for i in range(size):
            direction[i] -= active.weights[i]
        position, step = first_zero(active, direction, 1.0)
        for i in range(size):
            active.weights[i] += step * direction[i]
        if position < 0:
            return size
        size = drop(active, size, position)
