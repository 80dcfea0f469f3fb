"""How a model's units behave over time when nothing is wrong, found by replaying its training rows."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy import signal, sparse

from unripple.core.arrays import Floats, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.model import Model
from unripple.core.series.following import LEVEL_ROWS, follow
from unripple.core.series.memory import OWN, Habits, blank_memory, blank_scratch
from unripple.core.series.peaks import PeakLaw

# A constant unit has no spread to measure. A move of this share of its value counts as one sd: less is rounding.
_CONSTANT_SHARE = 5e-4
_CONSTANT_AT_ZERO = 1e-9  # Zero has no size, so any move from it counts.
# Standardised values are cut here, so that their squares fit in single precision.
_FARTHEST = 1e12
# A unit that moves in rare steps is not judged more finely than this share of its long-run sd.
_LEAST_LOCAL_SHARE = 0.05
# The slowest unit's rows still count for about a fifth each.
_MOST_ALIKE = 0.95
# A spread measured on few rows is often too small. At this many independent rows it is doubled.
_DOUBTFUL_ROWS, _MOST_DOUBT = 15, 3
# One step of a counted or rounded value is never more than this many sd.
_SD_IN_A_STEP = 1.5
# A switch that flips more often than two faults would make it is in ordinary use.
_FLIPS_OF_TWO_FAULTS = 4
_UNITS_AT_ONCE = 256
# Levels start from the median of this many rows, which two blips cannot move.
FIRST_ROWS = 5


@dataclass(frozen=True)
class Normal:
    mean: Floats  # NaN for a unit that training never saw, whose values then count as missing
    scale: Floats
    network: sparse.csr_array
    habits: Habits
    law: PeakLaw
    reference: Floats  # units × some training rows, standardised

    @classmethod
    def of(
        cls, model: Model, baseline: Baseline, reliable: Mask, breaks: Sequence[int] = (), own_rows: bool = False
    ) -> Self:
        """The training rows are taken to be in order of time, with a jump before each row in `breaks`.

        `own_rows` says that the rows to be judged are the training rows themselves, which fit better than new ones.
        """
        stretches = [slice(*ends) for ends in pairwise((0, *breaks, model.n_samples))]
        still = baseline.constant
        overall = np.where(still, constant_sd(model.mean) / model.scale, np.array(baseline.scales))
        shares, likeness = zip(*(_local(rows, stretches) for rows in (model.training, model.residuals)), strict=True)
        noise = overall * np.where(still, 1, np.maximum(shares, _LEAST_LOCAL_SHARE))
        noise *= np.maximum(rounding_sd(model.training) / noise[OWN], 1)
        network = model.coefficients
        habits = Habits(
            starts=network.indptr.astype(np.int64),
            sources=network.indices.astype(np.int64),
            weights=network.data.astype(np.float64),
            noise=noise,
            wander=2 * np.maximum(overall**2 - noise**2, 0),
            pace=_pace(np.maximum(*likeness)),
            copies=baseline.copies,
            constant=still,
            reliable=reliable & ~baseline.unobserved,
        )
        evidence = np.concatenate([_replay(model, rows, habits, own_rows) for rows in stretches])
        if not own_rows:
            doubt = np.minimum(1 + _DOUBTFUL_ROWS / (model.n_samples * habits.pace**2), _MOST_DOUBT)
            habits = habits._replace(noise=noise * doubt)
        mean = np.where(baseline.unobserved, np.nan, model.mean)
        return cls(mean, model.scale, network, habits, PeakLaw.fit(evidence), baseline.reference.own)

    def standardised(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.ascontiguousarray(((values - self.mean) / self.scale).clip(-_FARTHEST, _FARTHEST), np.float32)

    def rounded(self, unit: int, value: float) -> float:
        """To a thousandth of the unit's noise: further digits come from arithmetic, and would show 0 as -2e-12."""
        noise = max(self.scale[unit] * self.habits.noise[OWN, unit], 1e-300)
        return round(float(value), 3 - int(np.floor(np.log10(noise)))) + 0.0


def with_steady_start(rows: Floats) -> Floats:
    """Levels start from the first row, so a blip there is replaced by the median of the first few. In place."""
    rows[0] = median_of_first(rows, min(FIRST_ROWS, max(len(rows) // 3, 1)))
    return rows


def median_of_first(rows: Floats, count: int) -> Floats:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # A unit may have no value in them.
        return np.nanmedian(rows[:count], axis=0)


def constant_sd(values: Floats) -> Floats:
    return np.where(values == 0, _CONSTANT_AT_ZERO, _CONSTANT_SHARE * np.abs(values))


def rounding_sd(rows: Floats, for_switches: bool = False) -> Floats:
    """For units × rows: the sd to allow a unit that counts or is rounded, so that one step of it is ordinary.

    A switch has only two values. It gets none, unless `for_switches` and it has been flipped often.
    """
    steps = np.abs(np.diff(rows, axis=1))
    smallest = np.fmin.reduce(np.where(steps > 0, steps, np.nan), axis=1, initial=np.nan)
    n_smallest = (steps <= 1.01 * smallest[:, None]).sum(axis=1) - (steps == 0).sum(axis=1)
    has_levels = np.fmax.reduce(rows, axis=1) - np.fmin.reduce(rows, axis=1) > 1.5 * smallest
    is_stepwise = np.where(has_levels, n_smallest >= 2, for_switches & (n_smallest > _FLIPS_OF_TWO_FAULTS))
    return np.where(is_stepwise, smallest / _SD_IN_A_STEP, 0)


def about_level(rows: Floats) -> Floats:
    """Each value less the running level before it, for units × rows. A gap counts as the value before it."""
    seen = np.isfinite(rows)
    latest = np.maximum.accumulate(np.where(seen, np.arange(rows.shape[1]), seen.argmax(axis=1)[:, None]), axis=1)
    held = np.nan_to_num(np.take_along_axis(rows, latest, axis=1))
    held = held - held[:, :LEVEL_ROWS].mean(axis=1, keepdims=True)
    return np.where(seen, signal.lfilter([1, -1], [1, 1 / LEVEL_ROWS - 1], held), np.nan)


def _local(rows: Floats, stretches: list[slice]) -> tuple[Floats, Floats]:
    """For each unit: its sd about the running level as a share of its whole sd, and how alike consecutive rows are."""
    shares, likeness = np.ones((2, len(rows)))
    for start in range(0, len(rows), _UNITS_AT_ONCE):
        units = slice(start, start + _UNITS_AT_ONCE)
        whole = rows[units].astype(np.float64)
        local = np.nan_to_num(np.hstack([about_level(whole[:, stretch]) for stretch in stretches]))
        squares = np.maximum((local**2).sum(axis=1), 1e-300)
        shares[units] = np.sqrt(squares / np.maximum(np.nansum(whole**2, axis=1), 1e-300))
        likeness[units] = (local[:, 1:] * local[:, :-1]).sum(axis=1) / squares
    return shares, likeness


def _pace(likeness: Floats) -> Floats:
    """A slow unit stays far out for many rows by chance, so each of its rows must count for less."""
    squared = likeness.clip(0, _MOST_ALIKE) ** 2
    return np.sqrt((1 - squared) / (1 + squared))


def _replay(model: Model, stretch: slice, habits: Habits, own_rows: bool) -> Floats:
    own, residuals = (
        with_steady_start(np.array(rows[:, stretch].T, np.float32, order="C"))
        for rows in (model.training, model.residuals)
    )
    evidence, p = np.zeros((len(own), 2)), model.n_units
    follow(
        own,
        residuals[:0] if own_rows else residuals,
        np.ones(len(own)),
        habits,
        blank_memory(p),
        blank_scratch(p),
        np.inf,
        evidence,
    )
    return evidence[:, 0]
