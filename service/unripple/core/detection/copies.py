"""Find the units that are copies: duplicates, totals, and the parts of a total."""

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Mask

# Others determine a copy to within this share of its sd: about the rounding of a number with two or three digits.
_COPY_RESIDUAL = 0.02
# The Lasso's shrinkage can leave a copy a residual this large. Least squares on its neighbours shows what is real.
_SUSPECT_RESIDUAL = 0.15
# Enough for a total over a few dozen parts. With under four samples for each, least squares would fit anything.
_NEIGHBOURS_TRIED = 24
_SAMPLES_PER_NEIGHBOUR = 4


def find_copies(network: sparse.csr_array, samples: Floats, residual_sd: Floats, varying: Mask) -> Mask:
    """`samples` is units × samples, standardised."""
    copies = varying & (residual_sd < _COPY_RESIDUAL)
    n_samples = samples.shape[1]
    tried = min(_NEIGHBOURS_TRIED, n_samples // _SAMPLES_PER_NEIGHBOUR)
    for unit in np.flatnonzero(varying & ~copies & (residual_sd < _SUSPECT_RESIDUAL)):
        span = slice(network.indptr[unit], network.indptr[unit + 1])
        strongest = network.indices[span][np.argsort(-np.abs(network.data[span]))[:tried]]
        predictors = samples[strongest].astype(np.float64)
        weights = np.linalg.lstsq(predictors @ predictors.T, predictors @ samples[unit])[0]
        left = samples[unit] - weights @ predictors
        copies[unit] = left @ left < _COPY_RESIDUAL**2 * (n_samples - 1 - len(strongest))
    return copies
