"""Follow each unit's level from row to row, and pile up evidence that it has left it.

Each unit has two channels: its own standardised value, and its residual from the network's prediction. Each channel
has a level, which follows slow drift. A row's distance from the levels is scored, and a CUSUM adds up the evidence.
Everything here looks only backward. It is one file because numba notices changes only in a kernel's own file.
"""

from typing import Any

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.lasso.compiled import kernel, routine
from unripple.core.series.memory import NOBODY, OWN, RESIDUAL, Habits, Memory, Scratch

Scores = Any  # one number in a kernel, and a whole array when Python calls the same formula

# A level remembers about this many rows: enough to average out noise, few enough to follow a daily cycle.
LEVEL_ROWS = 30
# A level that has not been updated for this many rows knows no more than the unit's long-run spread.
STALE_ROWS = 100
# Moves within this many sd are ordinary. Larger ones pull on a level or a spread no harder than this.
ORDINARY = 3.0
# The network was learnt on ordinary values. Past those, its prediction is trusted only to within this share.
EXTRAPOLATION = 0.15
# A score of this many sd is evidence neither way.
_NEUTRAL = 2.5
# Evidence is the log-likelihood of a t distribution, so that one wild row weighs less than several clear ones.
_TAIL_DF = 9
# The recent spread remembers about this many rows.
_SPREAD_ROWS = 100
# What a row counts for, in sd, if a constant unit has moved or a reliable one has no value. Neither has a measured
# spread, so only persistence can make it an incident.
_UNPRECEDENTED = 4.2
# To count as home again, a unit must work off this much evidence: about ten ordinary rows. A fault that lasts can
# pile up three times as much, so that one which comes and goes stays one incident.
RECOVERY = 15.0
_LONGEST_RECOVERY = 3 * RECOVERY
# Noise hardly ever reaches this many sd, so an incident's end is its last row that does.
_CLEARLY_AWAY = 4.0
# An early all-clear is worse than a late one, so a unit's distance from home counts this much more.
_WARINESS = 1.25
# Fewer missing rows than this are a lost scrape or a counter's restart, and no silence.
SILENT_ROWS = 3
_MOST_ROWS = 2**30  # Counts of rows stop here, short of overflowing.


@routine
def residual_score(own: Scores, residual: Scores, own_sd: Scores, residual_sd: Scores) -> Scores:
    """A hit moves the unit itself. A residual larger than its own move can account for is a neighbour's doing."""
    slack = ORDINARY * own_sd
    return np.maximum(np.minimum(residual, np.maximum(own + slack, 0)), np.minimum(own - slack, 0)) / residual_sd


@routine
def hit_score(own: Scores, residual: Scores, correlation: Scores, copy: Scores) -> Scores:
    """Both channels' scores as one size in sd. Duplicates predict each other, so theirs is at least their own."""
    squared = np.maximum(residual * residual, own * own * copy)
    return np.sqrt((own * own + squared) / (1 + np.maximum(np.minimum(correlation, 1), copy)))


@routine
def evidence_of(score: Scores) -> Scores:
    return (_TAIL_DF + 1) / 2 * np.log((_TAIL_DF + score * score) / (_TAIL_DF + _NEUTRAL**2))


def evidence_of_silence(rows: Floats) -> float:
    """For rows × units that should have values: what the longest silence among them counts for."""
    return float(evidence_of(_UNPRECEDENTED) * np.isnan(rows).sum(axis=0).max(initial=0))


@kernel
def follow(
    rows: Floats,
    residuals: Floats,
    steps: Floats,
    habits: Habits,
    memory: Memory,
    last: Scratch,
    limit: float,
    peaks: Floats,
) -> int:
    """Take rows until a unit's evidence reaches `limit` or a unit has come home, and return how many were taken.

    `steps` is the time before each row, in usual steps. `residuals` may be empty, and is then computed.
    `peaks` receives each row's largest evidence and largest score.
    """
    for row in range(len(rows)):
        _take(rows[row], steps[row], habits, memory, last)
        peak, strength, news = 0.0, 0.0, False
        for unit in range(rows.shape[1]):
            prediction, extrapolated = 0.0, 0.0
            for edge in range(habits.starts[unit], habits.starts[unit + 1]):
                weight, source = habits.weights[edge], habits.sources[edge]
                prediction += weight * last.filled[source]
                extrapolated += (EXTRAPOLATION * weight * last.excess[source]) ** 2
            last.values[RESIDUAL, unit] = residuals[row, unit] if len(residuals) else rows[row, unit] - prediction
            if memory.owner[unit] != NOBODY:
                strength = max(strength, _weigh_absence(unit, extrapolated, habits, memory, last))
                news |= memory.away[unit] == 0
            _weigh(unit, extrapolated, limit, habits, memory, last)
            peak, strength = max(peak, memory.evidence[unit]), max(strength, last.scores[unit])
        peaks[row, 0], peaks[row, 1] = peak, strength
        if news or peak >= limit:
            return row + 1
    return len(rows)


@routine
def _take(row: Floats, step: float, habits: Habits, memory: Memory, last: Scratch) -> None:
    for unit in range(len(row)):
        value, level = row[unit], memory.level[OWN, unit]
        unwatched = step if np.isnan(value) else step - 1
        for channel in (OWN, RESIDUAL):
            doubt, most = memory.doubt[channel, unit], habits.wander[channel, unit]
            memory.doubt[channel, unit] = max(doubt, min(doubt + unwatched * most / STALE_ROWS, most))
        last.values[OWN, unit] = value
        last.filled[unit] = value if not np.isnan(value) else level if not np.isnan(level) else 0.0
        distance = abs(value - level)
        ordinary = ORDINARY * np.sqrt(_variance(OWN, unit, habits, memory) + memory.doubt[OWN, unit])
        last.excess[unit] = distance - ordinary if distance > ordinary else 0.0


@routine
def _variance(channel: int, unit: int, habits: Habits, memory: Memory) -> float:
    return max(habits.noise[channel, unit] ** 2, memory.spread[channel, unit])


@routine
def _score(
    unit: int, level: Floats, own_variance: float, residual_variance: float, habits: Habits, last: Scratch
) -> float:
    own, residual = last.values[OWN, unit] - level[OWN, unit], last.values[RESIDUAL, unit] - level[RESIDUAL, unit]
    own_sd, residual_sd = np.sqrt(own_variance), np.sqrt(residual_variance)
    correlation = habits.noise[RESIDUAL, unit] / habits.noise[OWN, unit]
    score = hit_score(
        own / own_sd, residual_score(own, residual, own_sd, residual_sd), correlation, habits.copies[unit]
    )
    return min(score, _UNPRECEDENTED) if habits.constant[unit] else score


@routine
def _weigh(unit: int, extrapolated: float, limit: float, habits: Habits, memory: Memory, last: Scratch) -> None:
    """Add this row's evidence against the unit's levels, then move the levels."""
    missing, unseen = np.isnan(last.values[OWN, unit]), np.isnan(memory.level[OWN, unit])
    if memory.evidence[unit] == 0 and memory.owner[unit] == NOBODY:
        for channel in (OWN, RESIDUAL):
            memory.home[channel, unit] = memory.drifted_home[channel, unit] = memory.level[channel, unit]
            memory.home_spread[channel, unit] = _variance(channel, unit, habits, memory)
    if unseen or (missing and (memory.owner[unit] != NOBODY or not habits.reliable[unit])):
        last.scores[unit], gain = 0.0, 0.0
    elif missing:
        last.scores[unit], gain = _UNPRECEDENTED, min(evidence_of(_UNPRECEDENTED), limit / (SILENT_ROWS - 0.5))
    else:
        own_variance = _variance(OWN, unit, habits, memory) + memory.doubt[OWN, unit]
        residual_variance = _variance(RESIDUAL, unit, habits, memory) + memory.doubt[RESIDUAL, unit] + extrapolated
        last.scores[unit] = _score(unit, memory.level, own_variance, residual_variance, habits, last)
        gain = habits.pace[unit] * evidence_of(last.scores[unit])
    memory.evidence[unit] = max(memory.evidence[unit] + gain, 0.0)
    memory.run[unit] = min(memory.run[unit] + 1, _MOST_ROWS) if memory.evidence[unit] > 0 else 0
    if not missing:
        for channel in (OWN, RESIDUAL):
            _move_level(channel, unit, habits, memory, last)


@routine
def _move_level(channel: int, unit: int, habits: Habits, memory: Memory, last: Scratch) -> None:
    """A Kalman filter's update while the level is in doubt, and a running mean's after that."""
    variance, doubt = _variance(channel, unit, habits, memory), memory.doubt[channel, unit]
    if np.isnan(memory.level[channel, unit]):
        memory.level[channel, unit], memory.doubt[channel, unit] = last.values[channel, unit], variance
        return
    reach = ORDINARY * np.sqrt(variance + doubt)
    surprise = min(max(last.values[channel, unit] - memory.level[channel, unit], -reach), reach)
    trust = variance / (variance + doubt)
    memory.level[channel, unit] += max(1 - trust, 1 / LEVEL_ROWS) * surprise
    memory.drifted_home[channel, unit] += trust * surprise / LEVEL_ROWS
    memory.doubt[channel, unit] = trust * doubt
    memory.spread[channel, unit] += (trust * surprise**2 - memory.spread[channel, unit]) / _SPREAD_ROWS


@routine
def _weigh_absence(unit: int, extrapolated: float, habits: Habits, memory: Memory, last: Scratch) -> float:
    """How far the unit is from home: where it was before the incident, or where drift would have taken it since."""
    if np.isnan(last.values[OWN, unit]):
        score = _UNPRECEDENTED if habits.reliable[unit] else 0.0
    else:
        own, residual = memory.home_spread[OWN, unit], memory.home_spread[RESIDUAL, unit] + extrapolated
        score = min(
            _score(unit, memory.home, own, residual, habits, last),
            _score(unit, memory.drifted_home, own, residual, habits, last),
        )
    away = memory.away[unit] + evidence_of(min(score, _CLEARLY_AWAY) * _WARINESS)  # One spike must not prolong it.
    memory.away[unit] = min(max(away, 0.0), _LONGEST_RECOVERY)
    memory.calm[unit] = 0 if score >= _CLEARLY_AWAY else min(memory.calm[unit] + 1, _MOST_ROWS)
    return score
