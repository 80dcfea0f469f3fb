"""Find an incident or a lasting shift among training samples that are in order of time.

Units that shift together predict each other well, so such data earns a high R² while it makes a poor baseline.
"""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints

# The samples are cut into this many stretches, and each is compared with those before it. The one just before is
# left out, since it may hold the beginning of the shift.
_STRETCHES = 20
# An sd from fewer samples than this, or from a small part of the record, is too often small by chance or by drift.
_LEAST_SAMPLES_BEFORE, _LEAST_SHARE_BEFORE = 20, 0.15
# A stretch's mean jumps by this many sd of the earlier samples. A random walk or a cycle seldom does.
_SHIFTED = 5.0
# One unit alone does not raise the others' R².
_LEAST_UNITS, _LEAST_SHARE_OF_UNITS = 2, 0.05


class Disturbance(NamedTuple):
    sample: int  # about where it begins
    units: Ints  # those that shifted, farthest first


def find_disturbance(training: Floats) -> Disturbance | None:
    """`training` is units × samples, standardised, with NaN for missing."""
    n_units, n_samples = training.shape
    starts = np.unique(np.linspace(0, n_samples, _STRETCHES, endpoint=False).astype(int))
    values = np.nan_to_num(training)
    counts, sums, squares = (
        np.add.reduceat(part, starts, axis=1, dtype=np.float64) for part in (np.isfinite(training), values, values**2)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        seen = counts.cumsum(axis=1)[:, :-2]
        mean = sums.cumsum(axis=1)[:, :-2] / seen
        variance = squares.cumsum(axis=1)[:, :-2] / seen - mean**2
        levels = sums / counts
        # Drift and cycles change the level from each stretch to the next. An incident does so once or twice.
        drift = np.median(np.nan_to_num(np.abs(levels[:, 2:] - levels[:, :-2])), axis=1, keepdims=True)
        shifts = np.abs(levels[:, 2:] - levels[:, :-2]) / np.sqrt(variance + drift**2)
    # A unit that had not yet varied, beyond rounding, has no sd to measure a shift by.
    known = (seen >= max(_LEAST_SAMPLES_BEFORE, _LEAST_SHARE_BEFORE * n_samples)) & (variance > 1e-6 * mean**2)
    shifted = known & (shifts > _SHIFTED)
    enough = shifted.sum(axis=0) >= max(_LEAST_UNITS, _LEAST_SHARE_OF_UNITS * n_units)
    if not enough.any():
        return None
    stretch = int(enough.argmax())
    # A shift that begins within a stretch shows in full in the next.
    largest = np.where(shifted, shifts, 0)[:, stretch : stretch + 2].max(axis=1)
    units = np.argsort(-largest)[: np.count_nonzero(largest)]
    start, farthest = starts[stretch + 1], (units[0], stretch)
    far = np.abs(training[units[0], start:] - mean[farthest]) > _SHIFTED * np.sqrt(variance[farthest])
    return Disturbance(int(start + far.argmax()), units)
