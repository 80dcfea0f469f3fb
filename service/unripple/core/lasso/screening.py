"""From a residual's products with all predictors: is the solution optimal, and who may enter next?

`products` is a padded row, and is zero for the target and the active predictors.
"""

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.compiled import routine
from unripple.core.lasso.simd import beyond, count_bits, filled, lanes, load

_BISECTIONS = 60


@routine
def _count_above(products: Floats, threshold: float) -> int:
    level, count = filled(products, threshold), 0
    for i in range(0, len(products), lanes(products)):
        count += count_bits(beyond(load(products, i), level))
    return count


@routine
def _threshold_for(products: Floats, wanted: int, guess: float) -> float:
    """A level that between ¾·wanted and `wanted` products exceed. Counting vectorises; sorting does not."""
    low, high, level = 0.0, np.inf, guess
    for _ in range(_BISECTIONS):
        count = _count_above(products, level)
        if count > wanted:
            low = level
        elif 4 * count < 3 * wanted:
            high = level
        else:
            return level
        level = 1.5 * level if high == np.inf else (low + high) / 2
    return low  # Ties: too many exceed this level, and the caller takes the first of them.


@routine
def screen(products: Floats, bound: float, candidates: Ints) -> tuple[int, bool]:
    """List the predictors with the largest |products|. Returns their count, and whether any exceeds `bound`."""
    violated = _count_above(products, bound) > 0
    wanted = len(candidates)
    threshold = 0.0 if len(products) <= wanted else _threshold_for(products, wanted, 0.75 * bound)
    if threshold < bound and violated and _count_above(products, threshold) > wanted:
        threshold = bound
    level, count, step = filled(products, threshold), 0, lanes(products)
    for start in range(0, len(products), 64):
        bits = 0
        for i in range(start, min(start + 64, len(products)), step):
            bits |= beyond(load(products, i), level) << (i - start)
        while bits and count < wanted:
            candidates[count] = start + count_bits(~bits & (bits - 1))
            bits &= bits - 1
            count += 1
    return count, violated
