"""How high the evidence climbs when nothing is wrong."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage

from unripple.core.arrays import Floats

# Peaks closer together than this many rows are one event.
_APART = 10
# The tail is fitted to the highest peaks: one for this many rows, and no more than _MOST_PEAKS.
_ROWS_PER_PEAK = 25
_MOST_PEAKS = 60
# Rows that were taken for normal may hold an incident, so the highest peaks count only as "at least this high".
_CENSORED = 0.1
# The tail's scale for independent Gaussian rows, and how many peaks that knowledge is worth.
_GAUSSIAN_SCALE = 0.45
_PRIOR_PEAKS = 8
# What normal rows did this many times is a habit. One peak is a noisy measure of the tail, so it counts only in part.
_HABIT, _HABIT_WEIGHT = 3, 0.75
_SMALLEST_P = 1e-300


@dataclass(frozen=True)
class PeakLaw:
    """A CUSUM's peaks have an exponential tail. Its scale is known only from `n_peaks`, which thickens the tail."""

    base: float
    rate: float  # peaks above `base` for each row
    scale: float
    n_peaks: float

    @classmethod
    def fit(cls, evidence: Floats) -> Self:
        """`evidence` is the largest of any unit, in each of some normal rows."""
        tops = ndimage.maximum_filter1d(evidence, 2 * _APART + 1)
        count = int(np.clip(len(evidence) // _ROWS_PER_PEAK, 1, _MOST_PEAKS))
        peaks = np.append(np.unique(evidence[evidence == tops])[::-1], 0.0)[: count + 1]
        base, excess = peaks[-1], peaks[:-1] - peaks[-1]
        censored = min(int(np.ceil(_CENSORED * len(excess))), len(excess) - 1)
        n_peaks = len(excess) - censored + _PRIOR_PEAKS
        total = np.minimum(excess, excess[censored]).sum() + _PRIOR_PEAKS * _GAUSSIAN_SCALE
        of_habit = _HABIT_WEIGHT * excess[_HABIT - 1] / np.log(len(excess) / _HABIT) if len(excess) > 2 * _HABIT else 0
        scale = float(max(total / n_peaks, of_habit, _GAUSSIAN_SCALE))
        return cls(float(base), len(excess) / len(evidence), scale, n_peaks)

    def p_value(self, evidence: float, n_rows: int) -> float:
        """The chance that `n_rows` normal rows reach this much evidence."""
        if evidence <= 0:
            return 1.0
        excess = (evidence - self.base) / self.scale
        log_share = -excess if excess < 0 else -self.n_peaks * np.log1p(excess / self.n_peaks)
        return max(float(-np.expm1(-n_rows * self.rate * np.exp(min(log_share, 50)))), _SMALLEST_P)

    def limit(self, rows_per_alarm: float) -> float:
        """The evidence that normal rows reach once in so many."""
        rarity = np.log(max(rows_per_alarm * self.rate, 1))
        return float(self.base + self.scale * max(self.n_peaks * np.expm1(rarity / self.n_peaks), 1))
