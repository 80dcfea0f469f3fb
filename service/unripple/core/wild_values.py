"""Find training values so far out that they alone set a scale: sentinels, limits, rows that are no samples."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats

# With fewer, too little is left between the trimmed ends to tell what is ordinary.
_LEAST_SAMPLES = 8
# A unit's span runs from its 10% to its 90% quantile, so that the wild values do not set it.
_TRIMMED = 0.1
# Distances outside the span, in spans. For normal data a span is 2.6 sd, so these are 6 and 27 sd from the mean.
_ODD, _WILD = 2, 10
# Wild values matter once they alone give an sd of this many spans: a hit must then be five times as large to be seen.
_SWAMPED = 2
# "Odd in most units" means nothing for one or two.
_LEAST_UNITS = 3
# Bounds each temporary array at 8 MB.
_CELLS_AT_ONCE = 1_000_000


class Wild(NamedTuple):
    samples: list[int]  # far out in most units
    cells: list[tuple[int, int]]  # (sample, unit): for each unit whose sd is set by wild values, the wildest


def find_wild(values: Floats) -> Wild:
    """`values` is samples × units. A unit that mostly rests at one value has no span, and is not judged."""
    n_samples, n_units = values.shape
    if n_samples < _LEAST_SAMPLES:
        return Wild([], [])
    n_odd, n_judged = np.zeros(n_samples, np.int64), 0
    cells: list[tuple[int, int]] = []
    step = max(1, _CELLS_AT_ONCE // n_samples)
    for start in range(0, n_units, step):
        distances = _distances(values[:, start : start + step].T)
        n_odd += (distances > _ODD).sum(axis=0)
        n_judged += int(distances.any(axis=1).sum())
        swamped = np.flatnonzero(np.where(distances > _WILD, distances**2, 0).mean(axis=1) > _SWAMPED**2)
        cells += zip(distances[swamped].argmax(axis=1).tolist(), (start + swamped).tolist(), strict=True)
    odd = (2 * n_odd > n_judged) & (n_judged >= _LEAST_UNITS)
    return Wild(np.flatnonzero(odd).tolist(), [cell for cell in cells if not odd[cell[0]]])


def _distances(rows: Floats) -> Floats:
    """How far each value lies outside the middle of its row, in spans of that middle; 0 where that is unknown."""
    ordered, last = np.sort(rows, axis=1), np.isfinite(rows).sum(axis=1, keepdims=True) - 1
    trimmed = np.ceil(_TRIMMED * last).astype(int)
    low, high = (np.take_along_axis(ordered, place, axis=1) for place in (trimmed, last - trimmed))
    span = np.where((high > low) & (last + 1 >= _LEAST_SAMPLES), high - low, np.inf)
    with np.errstate(over="ignore"):
        return np.fmax(np.maximum(rows - high, low - rows) / span, 0).clip(max=1e100)
