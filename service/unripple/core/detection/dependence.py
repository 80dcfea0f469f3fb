"""Training samples are seldom independent: they are replicates, or moments of one slow process."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from unripple.core.arrays import Floats, Ints
from unripple.core.checks import MIN_GROUPS

# How many times closer, in squared distance, the samples of a group are to each other than to any other.
REPLICATES, REPEATS = 1.5, 8.0

_SIGNIFICANT_CORRELATION = 3.0
_MAX_CORRELATION = 0.999
_MAX_LEVERAGE = 0.5
_MAX_SAMPLES_SEARCHED = 2000
# With fewer units, samples lie close by chance.
_MIN_UNITS_SEARCHED = 20


def find_groups(samples: Floats, closeness: float) -> Ints | None:
    """Group numbers, if most samples fall into small, tight groups. `samples` is units × samples."""
    n_units, n = samples.shape
    if n > _MAX_SAMPLES_SEARCHED or n_units < _MIN_UNITS_SEARCHED or n < 2 * MIN_GROUPS:
        return None
    products = (samples.T @ samples).astype(np.float64)
    distances = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    distances = np.maximum(distances, 1e-4 * n_units)  # Below this lies rounding.
    nearest = np.sort(distances, axis=1)[:, 1 : n // MIN_GROUPS + 1]
    gaps = nearest[:, 1:] / nearest[:, :-1]
    radius = np.where(gaps.max(axis=1) > closeness, nearest[np.arange(n), gaps.argmax(axis=1)], 0)
    near = distances <= np.minimum.outer(radius, radius)
    groups = connected_components(sparse.csr_array(near))[1]
    sizes = np.bincount(groups)[groups]
    # In a group all are near each other. A slow series makes chains instead.
    return groups if ((sizes > 1) & (near.sum(axis=1) == sizes)).mean() > 0.5 else None


class Dependence:
    """How much of each row's variance replicates share or, with none, consecutive samples do."""

    def __init__(self, rows: Floats, groups: Ints) -> None:
        order = np.argsort(groups, kind="stable")
        together = np.flatnonzero(np.diff(groups[order]) == 0)
        if len(together):
            first, second = rows[:, order[together]], rows[:, order[together + 1]]
        else:
            first, second = rows[:, :-1], rows[:, 1:]
        mean_square = np.maximum(row_products(rows, rows) / rows.shape[1], np.finfo(float).tiny)
        correlation = row_products(first, second) / first.shape[1] / mean_square
        # Replicates are known to share something. A series is taken to drift only on clear evidence.
        least = 0 if len(together) else _SIGNIFICANT_CORRELATION / np.sqrt(first.shape[1])
        self.shared = np.where(correlation > least, np.minimum(correlation, _MAX_CORRELATION), 0)
        self._companions = float(np.bincount(groups)[groups].mean()) - 1

    def redundancy(self, correlation: Floats) -> Floats:
        """How many samples of a quantity with this correlation are worth one independent sample."""
        return 1 + self._companions * correlation if self._companions else (1 + correlation) / (1 - correlation)


def overfit_by_drift(degrees: Ints, n_samples: int, redundancy: Floats) -> Floats:
    """How much larger than out-of-fold residuals new ones are, if shuffled folds split a slow series."""
    leverage = np.minimum(degrees / n_samples * (redundancy - 1), _MAX_LEVERAGE)
    return np.sqrt((1 + leverage) / (1 - leverage))


def residual_sd_despite_repeats(residual_sd: Floats, degrees: Ints, n_groups: int) -> Floats:
    """With repeats in other folds, out-of-fold residuals are in-sample ones. This is GCV's correction of those."""
    leverage = degrees / n_groups
    return np.where(leverage < _MAX_LEVERAGE, np.minimum(residual_sd / (1 - leverage.clip(max=_MAX_LEVERAGE)), 1), 1)


def row_products(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right, dtype=np.float64)
