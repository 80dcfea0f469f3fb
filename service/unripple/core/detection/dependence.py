"""Training samples are seldom independent: they are replicates, or moments of one slow process."""

import numpy as np

from unripple.core.arrays import Floats, Ints

# In standard errors. Of independent units, about one in a thousand passes by chance.
_SIGNIFICANT_CORRELATION = 3.0
# Keeps `redundancy` finite.
_MAX_CORRELATION = 0.999
# The correction is a first-order one that grows without bound near 1. This limits it to a factor of 1.7.
_MAX_LEVERAGE = 0.5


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
    """How many times as large new residuals are as those of cross-validation, in a slow series.

    Shuffled folds put a sample's near-identical neighbours in time into the fit, so it is predicted too well.
    """
    leverage = np.minimum(degrees / n_samples * (redundancy - 1), _MAX_LEVERAGE)
    return np.sqrt((1 + leverage) / (1 - leverage))


def row_products(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right, dtype=np.float64)
