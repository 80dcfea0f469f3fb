"""Put every unit on one scale, whatever its size, offset and gaps."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Mask

# Fewer values than this give a unit no usable spread.
MIN_OBSERVED = 3
# A few steps of arithmetic on a constant can leave relative differences this large.
_ROUNDING = 8 * np.finfo(np.float64).eps


class Standardised(NamedTuple):
    values: Floats  # samples × units, 0 where missing
    missing: Mask
    mean: Floats
    scale: Floats


def varies(values: Floats) -> Mask:
    """For each column: do its values differ by more than rounding?"""
    low, high = np.fmin.reduce(values, axis=0), np.fmax.reduce(values, axis=0)
    return high - low > _ROUNDING * np.maximum(np.abs(low), np.abs(high))


def standardise(values: Floats) -> Standardised:
    """Centre and scale the columns on their observed values. A unit with too few becomes wholly missing."""
    missing = np.isnan(values)
    missing[:, (~missing).sum(axis=0) < MIN_OBSERVED] = True
    counts = np.maximum((~missing).sum(axis=0), 1)
    # Subtracting one of the column's own values is exact, so a huge offset costs no precision.
    origin = np.nan_to_num(np.fmin.reduce(values, axis=0))
    centred = np.subtract(values, origin, order="C")
    centred[missing] = 0
    centred[:, ~varies(values)] = 0
    # Dividing by the range first keeps the squares from overflowing or vanishing.
    span = centred.max(axis=0)
    span[span == 0] = 1
    centred /= span
    centre = centred.sum(axis=0) / counts
    centred -= centre
    centred[missing] = 0
    spread = np.sqrt(np.einsum("ij,ij->j", centred, centred) / counts)
    spread[spread == 0] = 1
    centred /= spread
    return Standardised(centred, missing, origin + centre * span, spread * span)
