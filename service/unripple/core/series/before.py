"""Where each unit was just before an onset."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.series.memory import OWN, RESIDUAL
from unripple.core.series.normal import Normal, about_level

# Enough to show which units moved together at the onset.
_ROWS_KEPT = 30
_FILLING_SWEEPS = 3
# A unit that wanders takes its level from this many rows before the onset.
_NEAREST_ROWS = 20


class Before(NamedTuple):
    """The units just before the onset."""

    level: Floats  # 2 × units
    variance: Floats
    last_rows: Floats


def with_residuals(rows: Floats, normal: Normal, level: Floats) -> Floats:
    """Both channels, as 2 × rows × units. For its neighbours' sake, a missing value moves as they predict."""
    missing = np.isnan(rows)
    moves = np.where(missing, 0, rows - level)
    for _ in range(_FILLING_SWEEPS if missing.any() else 0):
        moves = np.where(missing, (normal.network @ moves.T).T, moves)
    return np.array([rows, rows - (normal.network @ (level + moves).T).T])


def before_onset(rows: Floats, normal: Normal) -> Before:
    """From the standardised rows that precede an onset, oldest first.

    The model's mean has a vote among them: it matters only if they are few, and then the last may be faulty already.
    """
    habits = normal.habits
    wandering = habits.wander / (habits.wander + habits.noise**2)

    def level_of(channel: Floats, weight: Floats) -> Floats:
        """Many rows for a steady unit, and the nearest for one that wanders."""
        return weight * _median_with_zero(channel[-_NEAREST_ROWS:]) + (1 - weight) * _median_with_zero(channel)

    level = level_of(rows, wandering[OWN])
    channels = with_residuals(rows, normal, level)
    levels = np.array([level, level_of(channels[RESIDUAL], wandering[RESIDUAL])])
    squares = (channels[:, :-1] - levels[:, None]) ** 2
    if len(rows) > _NEAREST_ROWS:
        squares = np.array([about_level(channel[:-1].T).T for channel in channels]) ** 2
    recent = np.nansum(squares, axis=1) / np.maximum(np.isfinite(squares).sum(axis=1), 1)
    # With few rows to go by, the level is partly the model's, and as uncertain as the unit's long-run wander.
    variance = np.maximum(habits.noise**2 + habits.wander / (2 + len(rows)), recent)
    return Before(levels, variance, rows[-_ROWS_KEPT:])


def _median_with_zero(rows: Floats) -> Floats:
    voters = np.sort(np.vstack([rows, np.zeros(rows.shape[1])]), axis=0)  # NaN sorts last
    last = np.isfinite(voters).sum(axis=0, keepdims=True) - 1
    return (np.take_along_axis(voters, last // 2, 0)[0] + np.take_along_axis(voters, (last + 1) // 2, 0)[0]) / 2
