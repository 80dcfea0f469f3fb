"""Pool a condition's replicates, and say how well they agree."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Mask
from unripple.core.experiments.layout import Layout, group_means

# Of two replicates that differ, nothing says which is wrong.
_LEAST_TO_OUTVOTE = 3
# In sd of one sample. The highest and the next highest of three normal values differ by more in under 1 in 100.
_WIDEST_GAP = 3.0
# A replicate shows a move if it went at least this share as far as those that went farthest.
_SHOWS = 1 / 3


class Agreement(NamedTuple):
    shows: Mask  # for each replicate: does it show the move?
    correlation: float


def steady_means(changes: Floats, sd: Floats, layout: Layout) -> Floats:
    """Each condition's mean change. A value far from all other replicates' is drawn in, so that it is no hit alone."""
    means, counts = group_means(changes, layout.conditions)
    for mean, count, samples in zip(means, counts, layout.replicates, strict=True):
        units = np.flatnonzero(count >= _LEAST_TO_OUTVOTE)
        if len(units):
            ordered, last = np.sort(changes[samples], axis=0), count[units].astype(int) - 1
            gaps = np.array([ordered[1, units] - ordered[0, units], ordered[last, units] - ordered[last - 1, units]])
            below, above = np.maximum(gaps - _WIDEST_GAP * sd[units], 0)
            mean[units] += (below - above) / count[units]
    return means


def agreement(moves: Floats, changes: Floats) -> Agreement:
    """For each replicate, `moves` says how far its target went the way of the hit, and `changes` has a row in sd."""
    # The upper quartile stands for the full move, even if half the replicates failed.
    shows = moves > max(_SHOWS * np.nanquantile(moves, 0.75), 0)
    rows = np.nan_to_num(changes)
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-300)
    total, pairs = rows.sum(axis=0), len(rows) * (len(rows) - 1)
    return Agreement(shows, float(np.clip((total @ total - (rows * rows).sum()) / pairs, -1, 1)))
