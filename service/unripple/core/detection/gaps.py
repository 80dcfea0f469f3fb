"""Filtering when some units were not measured."""

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.methods import Pair

# Missing units that predict each other are filled in turn, this many times. Each sweep reaches one link further.
_SWEEPS = 3
# The least standardised weight that makes a link. Weaker ones are mostly noise that the Lasso let in.
_LINKED = 0.1


class Gaps:
    """One pattern of missing units. Each is predicted from its neighbours.

    That adds error to the neighbours' residuals. To measure how much, the same units are blanked and predicted
    in the training samples, and the neighbours' scales grow by as much as their residuals do there.
    """

    def __init__(
        self, network: sparse.csr_array, by_column: sparse.csc_array, baseline: Baseline, missing: Mask
    ) -> None:
        self.missing, self.any = missing, bool(missing.any())
        self.silent: list[int] = np.flatnonzero(missing & baseline.always_reported).tolist()
        self.scales, self.reference = baseline.scales, baseline.reference
        self._network = network
        self._units = np.flatnonzero(missing & ~baseline.constant)
        if len(self._units):
            self._predictors = network[self._units]
            self._replay(by_column[:, self._units].tocsr())

    def deviations(self, standardised: Floats) -> Pair:
        """Own deviations with the gaps filled, and residuals, for rows that all have this pattern."""
        own = np.where(self.missing, 0, standardised) if self.any else standardised
        for _ in range(_SWEEPS if len(self._units) else 0):
            own[:, self._units] = (self._predictors @ own.T).T
        return Pair(own, own - (self._network @ own.T).T)

    def _replay(self, dependants: sparse.csr_array) -> None:
        own, residual = self.reference
        among_missing = dependants[self._units]
        errors = own[self._units]
        for _ in range(_SWEEPS):
            errors = residual[self._units] + among_missing @ errors
        affected = np.flatnonzero(np.diff(dependants.indptr))
        replayed = residual.copy()
        replayed[affected] += dependants[affected] @ errors
        growth = (replayed[affected] ** 2).mean(axis=1) - (residual[affected] ** 2).mean(axis=1)
        scale = self.scales.residual.copy()
        scale[affected] = np.sqrt(scale[affected] ** 2 + np.maximum(growth, 0))
        self.scales, self.reference = Pair(self.scales.own, scale), Pair(own, replayed)


def near_silent(network: sparse.csr_array, called: list[int], silent: list[int]) -> list[int]:
    """The called units that predict a silent unit, or that one predicts. A hit on it would have moved them."""
    if not (called and silent):
        return []
    links = abs(network[called][:, silent]).maximum(abs(network[silent][:, called].T)).max(axis=1).toarray().ravel()
    return [unit for unit, weight in zip(called, links, strict=True) if weight >= _LINKED]
