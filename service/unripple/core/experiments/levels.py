"""The level that a sample is measured from: that of its batch's controls or, with none, of its batch's conditions."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.experiments.layout import Layout, column_quantiles, group_means

# With two conditions, nothing says which of them moved.
MIN_CONDITIONS = 3
# The median of n values is as precise as the mean of this share of them.
_MEDIAN_EFFICIENCY = 2 / np.pi


class Levelled(NamedTuple):
    changes: Floats  # samples × units: each value less its level
    level: Floats  # units: the mean level of the batches
    doubt: Floats  # conditions × units: the variance of a condition's level, as a share of one sample's


def levelled(values: Floats, layout: Layout) -> Levelled:
    """A unit that has no level in a batch is missing in all of that batch."""
    levels, worth = _of_controls(values, layout) if layout.controls.any() else _of_conditions(values, layout)
    in_batch = group_means(np.eye(layout.n_batches)[layout.batches], layout.conditions)[0]
    overall = np.nansum(levels * worth, axis=0) / np.maximum(worth.sum(axis=0), _MEDIAN_EFFICIENCY)
    return Levelled(values - levels[layout.batches], overall, in_batch**2 @ (1 / np.where(worth > 0, worth, 1)))


def _of_controls(values: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """Each batch's level, and how many samples that is worth."""
    return group_means(values[layout.controls], layout.batches[layout.controls])


def _of_conditions(values: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """A median, so that the few conditions that hit a unit do not move its level."""
    levels, worth = np.empty((2, layout.n_batches, values.shape[1]))
    for batch in range(layout.n_batches):
        inside = layout.batches == batch
        means = group_means(values[inside], np.unique(layout.conditions[inside], return_inverse=True)[1])[0]
        levels[batch], worth[batch] = column_quantiles(means, 0.5), _MEDIAN_EFFICIENCY * np.isfinite(means).sum(axis=0)
    return levels, worth
