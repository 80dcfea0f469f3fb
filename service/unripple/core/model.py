"""A fitted network: the arrays that a fit yields, and that every detection method reads."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Model:
    """For p units and n training samples. All but `mean` and `scale` are on the standardised scale.

    It holds facts about the fit only. Score scales and thresholds are derived from them on loading,
    so a better detection method needs no new fit.
    """

    mean: Floats  # p
    scale: Floats  # p: the standard deviation, or 1 for a unit that does not vary
    coefficients: sparse.csr_array  # p × p: row i predicts unit i
    penalties: Floats  # p
    training: Floats  # p × n, NaN where missing
    residuals: Floats  # p × n, out of fold, NaN where missing
    groups: Ints  # n: replicates share a number

    @property
    def n_units(self) -> int:
        return len(self.mean)

    @property
    def n_samples(self) -> int:
        return len(self.groups)

    @property
    def grouped(self) -> bool:
        return len(np.unique(self.groups)) < self.n_samples

    @property
    def constant(self) -> Mask:
        return np.count_nonzero(np.abs(self.training) > 0, axis=1) == 0

    def network(self) -> sparse.csr_array:
        """B̂ in the user's units."""
        network = self.coefficients.copy()
        network.data *= np.repeat(self.scale, np.diff(network.indptr)) / self.scale[network.indices]
        return network
