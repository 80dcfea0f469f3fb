"""An exact active-set solver for one Lasso regression, over a short list of candidate predictors.

It minimises ½‖y − Xβ‖² + penalty·‖β‖₁ in rounds: settle the members' weights, then admit the candidates that most
exceed |xᵀr| ≤ penalty, until none does. Every round lowers the objective, and any earlier solution is a valid start.
"""

import math
from typing import NamedTuple

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.active_set import MAX_GROWTH, ActiveSet, set_penalty, settle
from unripple.core.lasso.admission import Group, admit, admit_several
from unripple.core.lasso.cholesky import TOGETHER
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.products import dot_rows, residual_of

# A call takes about three rounds. Only predictors that rounding swaps in and out for ever take this many.
_MAX_ROUNDS = 200


class Scratch(NamedTuple):
    """Work space, shared by the regressions of one thread."""

    direction: Floats
    violators: Ints
    products: Floats  # the violators' xᵀr
    group: Group


@routine
def _find_violators(design: Floats, listed: Ints, residual: Floats, bound: float, scratch: Scratch) -> int:
    """Put those with |xᵀr| > bound in `scratch`, the strongest last, and return their count."""
    violators, products, count = scratch.violators, scratch.products, 0
    dot_rows(design, listed, residual, products)
    for i in range(len(listed)):
        predictor, product = listed[i], products[i]
        if abs(product) > bound:
            at = count
            while at > 0 and abs(products[at - 1]) > abs(product):
                violators[at], products[at] = violators[at - 1], products[at - 1]
                at -= 1
            violators[at], products[at] = predictor, product
            count += 1
    return count


@routine
def _remove(listed: Ints, count: int, predictor: int) -> int:
    """Take a predictor out of listed[:count], and return the new count."""
    at = -1
    for i in range(count):  # Without an early exit, this vectorises.
        at = max(at, i if listed[i] == predictor else -1)
    if at < 0:
        return count
    listed[at] = listed[count - 1]
    return count - 1


@routine
def solve(
    design: Floats,
    target: int,
    candidates: Ints,
    count: int,
    penalty: float,
    bound: float,
    rounding: float,
    active: ActiveSet,
    size: int,
    residual: Floats,
    scratch: Scratch,
) -> tuple[int, int, bool]:
    """Regress design[target] on the members and candidates[:count], and fill `residual`.

    Predictors move between those two lists as they enter and leave.
    `design` has a row for each unit. `bound` is the penalty plus what rounding may add to xᵀr.
    Returns the new size, the new count, and whether it finished. If not, call it again.
    """
    set_penalty(design, target, penalty, active, size)
    waiting, full, rounds = 0, size + MAX_GROWTH, 0
    while True:
        before, size = size, settle(active, size, scratch.direction)
        for i in range(size, min(before, size + len(candidates) - count)):  # Those that left may have to return.
            candidates[count] = active.members[i]
            count += 1
        residual_of(design, target, active.members[:size], active.weights, residual)
        if size == full or rounds == _MAX_ROUNDS:
            return size, count, False
        # Most candidates never violate, so all are looked at only when no earlier violator is left.
        waiting = _find_violators(design, scratch.violators[:waiting], residual, bound, scratch)
        if not waiting:
            waiting = _find_violators(design, candidates[:count], residual, bound, scratch)
        if not waiting:
            return size, count, True
        before, first = size, waiting - min(waiting, TOGETHER, full - size)
        entrants, products = scratch.violators[first:waiting], scratch.products[first:waiting]
        if len(entrants) > 1:
            size = admit_several(design, entrants, products, penalty, rounding, active, size, scratch.group)
        if size == before:  # There is one violator, or all are combinations of the members.
            sign = math.copysign(1.0, products[-1])
            size = admit(design, target, entrants[-1], sign, penalty, rounding, active, size, scratch.direction)
            before = size - 1
        for i in range(before, size):
            waiting = _remove(scratch.violators, waiting, active.members[i])
            count = _remove(candidates, count, active.members[i])
        rounds += 1
