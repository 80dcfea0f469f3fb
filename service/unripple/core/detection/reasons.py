"""Which neighbours weigh most in the prediction of a ranked unit."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints

NEIGHBOURS_SHOWN = 3
_CELLS_AT_ONCE = 1_000_000


class Reasons(NamedTuple):
    """samples × ranks × neighbours, strongest first, on the standardised scale. Unused places have weight 0."""

    neighbours: Ints
    weights: Floats
    contributions: Floats


def strongest_neighbours(network: sparse.csr_array, deviations: Floats, ranked: Ints) -> Reasons:
    shape = (*ranked.shape, NEIGHBOURS_SHOWN)
    reasons = Reasons(np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape))
    starts = network.indptr[ranked]
    degrees = network.indptr[ranked + 1] - starts
    if not degrees.any():
        return reasons
    places = np.arange(max(degrees.max(), NEIGHBOURS_SHOWN))
    step = max(1, _CELLS_AT_ONCE // (ranked.shape[1] * len(places)))
    for first in range(0, len(ranked), step):
        rows = slice(first, first + step)
        used = places < degrees[rows, :, None]
        entries = (starts[rows, :, None] + places) * used
        samples = np.arange(len(ranked))[rows, None, None]
        sizes = np.where(used, np.abs(network.data[entries] * deviations[samples, network.indices[entries]]), -1)
        best = np.argsort(-sizes, axis=-1)[..., :NEIGHBOURS_SHOWN]
        used = best < degrees[rows, :, None]
        entries = (starts[rows, :, None] + best) * used
        reasons.neighbours[rows] = network.indices[entries]
        reasons.weights[rows] = network.data[entries] * used
        reasons.contributions[rows] = reasons.weights[rows] * deviations[samples, reasons.neighbours[rows]]
    return reasons
