"""Which sample belongs to which condition and batch, and the averages that follow from that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask

CONTROL = -1


@dataclass(frozen=True)
class Layout:
    conditions: Ints  # for each sample: a number from 0, or CONTROL
    batches: Ints  # for each sample: a number from 0

    @property
    def controls(self) -> Mask:
        return np.equal(self.conditions, CONTROL)

    @property
    def n_conditions(self) -> int:
        return int(self.conditions.max()) + 1

    @property
    def n_batches(self) -> int:
        return int(self.batches.max()) + 1

    @cached_property
    def replicates(self) -> list[Ints]:
        """The samples of each condition."""
        return [np.flatnonzero(self.conditions == condition) for condition in range(self.n_conditions)]

    def replicate_noise(self, values: Floats) -> tuple[Floats, Floats]:
        """Each unit's variance among samples that should be alike, and its degrees of freedom."""
        alike = np.where(self.controls, self.n_conditions + self.batches, self.conditions)
        means, counts = group_means(values, alike)
        df = np.maximum(counts - 1, 0).sum(axis=0)
        return np.nansum((values - means[alike]) ** 2, axis=0) / np.maximum(df, 1), df


def group_means(values: Floats, groups: Ints) -> tuple[Floats, Floats]:
    """Each group's mean of each unit, and how many values it rests on. A negative number is in no group."""
    samples = np.flatnonzero(groups >= 0)
    members = sparse.csr_array((np.ones(len(samples)), (groups[samples], samples)), (groups.max() + 1, len(groups)))
    counts = members @ np.isfinite(values)
    return members @ np.nan_to_num(values) / np.where(counts > 0, counts, np.nan), counts


def column_quantiles(values: Floats, share: float) -> Floats:
    """As `np.nanquantile` down the columns, but fast with gaps, and silent about empty columns."""
    ordered, place = np.sort(values, axis=0), share * np.maximum(np.isfinite(values).sum(axis=0) - 1, 0)
    low, high = (ordered[rounded(place).astype(int), np.arange(len(place))] for rounded in (np.floor, np.ceil))
    return low + (high - low) * (place % 1)
