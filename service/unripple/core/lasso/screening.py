"""From a residual's products with all predictors: is the solution optimal, and who may enter next?"""

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.compiled import kernel

_BISECTIONS = 60


@kernel
def _count_above(products: Floats, threshold: float) -> int:
    level = products.dtype.type(threshold)
    count = np.int32(0)
    for i in range(len(products)):
        count = np.int32(count + np.int32(abs(products[i]) > level))
    return count  # type: ignore[return-value]


@kernel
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


@kernel
def screen(products: Floats, bound: float, candidates: Ints) -> tuple[int, bool]:
    """List the predictors with the largest |products|. Returns their count, and whether any exceeds `bound`.

    `products` must be zero for the target and the active predictors.
    """
    violated = _count_above(products, bound) > 0
    wanted = len(candidates)
    threshold = 0.0 if len(products) <= wanted else _threshold_for(products, wanted, 0.75 * bound)
    if threshold < bound and violated and _count_above(products, threshold) > wanted:
        threshold = bound
    level = products.dtype.type(threshold)
    count = 0
    for i in range(len(products)):
        candidates[count] = i
        count += abs(products[i]) > level
        if count == wanted:
            break
    return count, violated
