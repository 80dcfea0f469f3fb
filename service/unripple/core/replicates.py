"""Find replicates that nobody declared. Split across folds, they predict each other, and the fit looks too good."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from unripple.core.arrays import Floats, Ints
from unripple.core.checks import MIN_GROUPS

# How many times closer, in squared distance, the samples of a group are to each other than to any other. With 20
# units or more, independent samples do not form such groups by chance. With fewer they do, so more is asked.
_CLOSENESS, _ENOUGH_UNITS = 1.5, 20
# All distances between this many samples take 32 MB.
_MAX_SAMPLES_SEARCHED = 2000


def find_replicates(samples: Floats) -> Ints:
    """Group numbers for standardised samples × units. Each stands alone unless most fall into small, tight groups."""
    n, n_units = samples.shape
    if n > _MAX_SAMPLES_SEARCHED or n < 2 * MIN_GROUPS:
        return np.arange(n)
    products = samples @ samples.T
    distances = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    distances = np.maximum(distances, 1e-4 * n_units)  # Smaller distances are rounding error.
    nearest = np.sort(distances, axis=1)[:, 1 : n // MIN_GROUPS + 1]
    gaps = nearest[:, 1:] / nearest[:, :-1]
    closeness = _CLOSENESS ** np.sqrt(max(1, _ENOUGH_UNITS / n_units))
    radius = np.where(gaps.max(axis=1) > closeness, nearest[np.arange(n), gaps.argmax(axis=1)], 0)
    near = distances <= np.minimum.outer(radius, radius)
    groups = connected_components(sparse.csr_array(near))[1].astype(np.int64)
    sizes = np.bincount(groups)[groups]
    # In a true group every pair is near. A slow series makes chains instead, and chance a few pairs at most.
    return groups if ((sizes > 1) & (near.sum(axis=1) == sizes)).mean() > 0.5 else np.arange(n)
