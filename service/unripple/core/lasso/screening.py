"""From a residual's products with all predictors: is the solution optimal, and who may enter next?

`products` is a padded row, and is zero for the target and the active predictors.
"""

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.simd import beyond, count_bits, filled, lanes, load

# The most that a screening lists. A longer list slows the solver, and a shorter one misses more violators.
# On expression data the time is about the same from 100 to 250.
CANDIDATES = 160
# Cutoffs are shares of the penalty. These two only start the search for one, and change its speed alone.
FIRST_CUTOFF = 0.75
_LEAST_CUTOFF = 0.01  # The search multiplies its guess, so it could never leave zero.
_FIRST_STRIDE = 0.02  # A cutoff moves by a few percent from one screening to the next.
_TRIES = 60  # Enough halvings to reach the last bit of a double. Only tied products need them all.


@routine
def _count_above(products: Floats, threshold: float) -> int:
    level, count = filled(products, threshold), 0
    for i in range(0, len(products), lanes(products)):
        count += count_bits(beyond(load(products, i), level))
    return count


@routine
def _cutoff_for(products: Floats, wanted: int, guess: float) -> float:
    """A level that between half of `wanted` and `wanted` products exceed. Counting vectorises; sorting does not."""
    low, high, level, stride = 0.0, np.inf, guess, _FIRST_STRIDE
    for _ in range(_TRIES):
        count = _count_above(products, level)
        if count > wanted:
            low = level
        elif 2 * count < wanted:
            high = level
        else:
            return level
        # Move away from the guess in growing strides until the answer is bracketed, and then bisect.
        if high == np.inf:
            level *= 1 + stride
        elif low == 0:
            level /= 1 + stride
        else:
            level = (low + high) / 2
        stride *= 3
    return low  # Tied products leave no such level. Too many exceed this one, and the list takes what fits.


@routine
def _list_above(products: Floats, threshold: float, out: Ints) -> int:
    """Write the positions where |products| > threshold to `out`, as many as fit, and return their count."""
    level, count, step = filled(products, threshold), 0, lanes(products)
    for start in range(0, len(products), 64):
        bits = 0  # one for each of the next 64 products
        for i in range(start, min(start + 64, len(products)), step):
            bits |= beyond(load(products, i), level) << (i - start)
        while bits and count < len(out):
            out[count] = start + count_bits(~bits & (bits - 1))  # the position of the lowest set bit
            bits &= bits - 1
            count += 1
    return count


@routine
def screen(products: Floats, bound: float, guess: float, candidates: Ints) -> tuple[int, float, bool]:
    """List the predictors with the largest |products|.

    Returns their count, their cutoff as a share of `bound`, and whether any exceeds `bound`.
    `guess` is the cutoff that was returned last time.
    """
    wanted = len(candidates)
    cutoff = 0.0 if len(products) <= wanted else _cutoff_for(products, wanted, guess * bound)
    count = _list_above(products, cutoff, candidates)
    if count == wanted and cutoff < bound:  # The list may have overflowed. If there are violators, list just those.
        count = _list_above(products, bound, candidates) or count
    violated = False
    for i in range(count):
        violated |= abs(products[candidates[i]]) > bound
    return count, min(max(cutoff / bound, _LEAST_CUTOFF), 1.0), violated
