"""Put units in order. A key is what a unit is ranked by: larger is better, and a missing unit's is -inf."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.reasons import Reasons

# From one row's signed scores and z-scores, what to rank its units by.
Priorities = Callable[[Floats, Floats], Floats]


class Ranks(NamedTuple):
    """Some units of one row, best first."""

    units: Ints
    ranks: Ints  # from 1
    p_values: Floats
    reasons: Reasons


def best_first(keys: Floats, count: int) -> Ints:
    """For each row, the `count` best units. Equal ones keep the model's order."""
    count = min(count, keys.shape[1])
    ranked = np.empty((len(keys), count), np.int64)
    for best, row in zip(ranked, keys, strict=True):
        contenders = (row >= np.partition(row, -count)[-count]).nonzero()[0]
        best[:] = contenders[(-row[contenders]).argsort(kind="stable")[:count]]
    return ranked


def ranks_of(keys: Floats, units: list[int]) -> tuple[Ints, Ints]:
    """These units of one row, best first, and the places that `best_first` would give them."""
    chosen = np.array(units)
    ranks = np.array([1 + np.count_nonzero(keys > keys[u]) + np.count_nonzero(keys[:u] == keys[u]) for u in units])
    return chosen[ranks.argsort()], np.sort(ranks)
