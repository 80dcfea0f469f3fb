"""Allow for far-out values that are no hits, where a condition has too few replicates to outvote one.

A model's own tails do not show them here: a fit on all samples has had its far-out values taken out as hits.
"""

from collections.abc import Callable

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.methods import Pair
from unripple.core.experiments.layout import Layout

# The default alpha.
LEVEL = 0.05

# (deviations, the conditions whose scales apply) → each unit's strength, 0 where missing
Strengths = Callable[[Pair, Ints], Floats]


def widening(samples: Pair, layout: Layout, strengths: Strengths, threshold: float) -> Floats:
    """For each condition, the factor on its scales that keeps stand-ins for "no effect" below `threshold`."""
    sizes = np.array([len(replicates) for replicates in layout.replicates])
    firsts, lasts = (np.array([replicates[end] for replicates in layout.replicates]) for end in (0, -1))
    factors = np.ones(len(sizes))
    if len(pairs := np.flatnonzero(sizes == 2)):
        # Half the difference of two samples is as noisy as their mean, and holds no hit.
        halves = Pair(*((part[firsts[pairs]] - part[lasts[pairs]]) / 2 for part in samples))
        factors[pairs] = _reach(strengths(halves, pairs).max(axis=1)) / threshold
    if len(singles := np.flatnonzero(sizes == 1)):
        # All that a single sample offers is its runner-up, which is seldom hit.
        runners_up = np.partition(strengths(samples.at(firsts[singles]), singles), -2, axis=1)[:, -2]
        factors[singles] = _reach(runners_up) / threshold
    return np.maximum(factors, 1)


def _reach(strongest: Floats) -> float:
    return float(np.quantile(strongest, 1 - LEVEL))
