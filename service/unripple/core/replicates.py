"""Find replicates that nobody declared. Split across folds, they predict each other, and the fit looks too good."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from unripple.core.arrays import Floats, Ints
from unripple.core.checks import MIN_GROUPS

# How many times closer, in squared distance, the samples of a group are to each other than to any other. With 20
# units or more, independent samples do not form such groups by chance. With fewer they do, so more is asked.
_CLOSENESS, _ENOUGH_UNITS = 1.5, 20
# A larger group is a batch or a regime, not a set of replicates.
_LARGEST_GROUP = 500
# The search takes time in the square of the samples. Past this many it would take longer than most fits.
_MAX_SAMPLES_SEARCHED = 20_000
# Distances are worked out for this many samples at a time, and this many are tried before all are searched.
_SAMPLES_AT_ONCE = 250
# Over half of all samples must be in groups. That is out of reach if under this share of those tried are.
_WORTH_SEARCHING = 0.25


def find_replicates(samples: Floats) -> Ints:
    """Group numbers for standardised samples × units. Each stands alone unless most fall into small, tight groups."""
    n = len(samples)
    if not 2 * MIN_GROUPS <= n <= _MAX_SAMPLES_SEARCHED:
        return np.arange(n)
    squares, n_parts = np.einsum("ij,ij->i", samples, samples), -(-n // _SAMPLES_AT_ONCE)
    if n_parts > 1 and _share_in_groups(samples, squares, np.arange(0, n, n_parts)) < _WORTH_SEARCHING:
        return np.arange(n)
    near = sparse.vstack([_companions(samples, squares, rows) for rows in np.array_split(np.arange(n), n_parts)])
    near = near.multiply(near.T)
    groups = connected_components(near)[1].astype(np.int64)
    sizes = np.bincount(groups)[groups]
    # In a true group every pair is near. A slow series makes chains instead, and chance a few pairs at most.
    return groups if ((sizes > 1) & (near.sum(axis=1) == sizes)).mean() > 0.5 else np.arange(n)


def _share_in_groups(samples: Floats, squares: Floats, rows: Ints) -> float:
    """Among `rows`. A sample in a group has the same companions as any one of them has."""
    own = _companions(samples, squares, rows).toarray()
    others = own.copy()
    others[np.arange(len(rows)), rows] = False
    theirs = _companions(samples, squares, others.argmax(axis=1)).toarray()
    return float((others.any(axis=1) & (own == theirs).all(axis=1)).mean())


def _companions(samples: Floats, squares: Floats, rows: Ints) -> sparse.csr_array:
    """For each of `rows`, the samples on its side of the widest gap in distance, if that gap is wide enough."""
    n, n_units = samples.shape
    distances = np.add.outer(squares[rows], squares) - 2 * samples[rows] @ samples.T
    distances = np.maximum(distances, 1e-4 * n_units)  # Smaller distances are rounding error.
    nearest = np.sort(distances, axis=1)[:, 1 : min(n // MIN_GROUPS, _LARGEST_GROUP) + 1]
    gaps = nearest[:, 1:] / nearest[:, :-1]
    closeness = _CLOSENESS ** np.sqrt(max(1, _ENOUGH_UNITS / n_units))
    radius = np.where(gaps.max(axis=1) > closeness, nearest[np.arange(len(rows)), gaps.argmax(axis=1)], 0)
    return sparse.csr_array(distances <= radius[:, None])
