"""Score what each unit did during one incident: how far it moved, when, and how much of that the network explains."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.series.before import Before, with_residuals
from unripple.core.series.following import EXTRAPOLATION, ORDINARY, STALE_ROWS, evidence_of, hit_score, residual_score
from unripple.core.series.memory import OWN
from unripple.core.series.normal import Normal

# The first rows say most about the cause; later the whole system is off. A row this late has half the weight.
_HALF_WEIGHT_ROW = 30
# A constant unit that moves at all has done something unheard of, but how far says little. Its score levels off here.
_CONSTANT_CEILING = 60
# When incidents are compared, it counts as no more than this many sd.
_CONSTANT_SEVERITY = 10
# A unit has clearly moved once its evidence reaches this: one row at 8 sd, or three at 4.
_CLEAR_EVIDENCE = 7.0
# Below this many sd, a unit has not begun to move.
_STIRRING = 2.5
# No noise keeps up a score of this many sd.
_PLAIN_MOVE = 5
# However wild, one row counts no more than this many times the rows beside it.
_SPIKE = 20
# A move is a swing if less than this share of it is one way.
_STEADY = 0.6
# The delay of each unit is counted from the first of those that have at least this share of the largest score.
_STRONG_SHARE = 0.25


@dataclass(frozen=True)
class Movement:
    """What each unit did during an incident. Matrices are rows × units, and all are NaN for a unit with no values."""

    own: Floats  # distance from the level before, on the standardised scale
    residual: Floats
    own_sd: Floats  # units
    residual_sd: Floats
    row_scores: Floats
    scores: Floats  # units: the rows' scores pooled, and signed
    z_scores: Floats  # the unit's own move, pooled and signed
    unexplained: Floats  # its residual, pooled
    severity: float  # how far the first rows went past the units' long-run spread
    steady: Mask  # mostly one way, and no swing
    evidence: Floats  # the highest that its CUSUM climbed
    since: Ints  # the row at which it clearly began to move; -1 if it did not
    delays: Ints  # rows after the first strong move


def movement(rows: Floats, before: Before, normal: Normal, direction: int = 0) -> Movement:
    """`rows` are standardised, and begin at the onset. A `direction` of 1 or -1 counts only moves that way."""
    habits, age = normal.habits, np.arange(len(rows))[:, None]
    own, residual = with_residuals(rows, normal, before.level[OWN]) - before.level[:, None]
    # The longer ago the level was taken, the further it may have wandered.
    wandered = np.minimum(age / STALE_ROWS, 1) * habits.wander[:, None] / 2
    own_sd, residual_sd = np.sqrt(np.maximum(before.variance[:, None], habits.noise[:, None] ** 2 + wandered))
    excess = np.nan_to_num(np.abs(own) - ORDINARY * own_sd).clip(0)
    extrapolated = EXTRAPOLATION**2 * (normal.network.power(2) @ (excess**2).T).T
    filtered = residual_score(own, residual, own_sd, np.sqrt(residual_sd**2 + extrapolated))
    z = own / own_sd
    row_scores = hit_score(z, filtered, residual_sd / own_sd, habits.copies)
    for scores in (z, row_scores):
        scores[:, habits.constant] = _levelled_off(scores[:, habits.constant])

    if direction:
        row_scores = row_scores * (direction * (z + filtered) > 0)

    weights = np.where(np.isnan(rows), 0, 1 / (1 + age / _HALF_WEIGHT_ROW))
    shift, size = (_mean(values, weights) for values in (z, np.abs(z)))
    sign = direction or np.where(_mean(z + filtered * ~habits.constant, weights) < 0, -1, 1)
    z_sizes = _pooled(z, weights)
    # Until a ripple reaches a unit, its residual is off and it is not. A unit that does move is dated by that move.
    waiting = (z_sizes >= ORDINARY) & (np.abs(z) < _STIRRING)
    evidence = _cusum(row_scores, habits.pace).max(axis=0)
    since = _first_moves(np.where(waiting, np.abs(z), row_scores), habits.pace)
    sizes = _below_earlier_moves(_pooled(row_scores, weights), since, habits.constant)
    delays = _delays(sizes, since)
    long_run_sd = np.sqrt(habits.noise[OWN] ** 2 + habits.wander[OWN] / 2)
    return Movement(
        own=own,
        residual=residual,
        own_sd=own_sd[0],
        residual_sd=residual_sd[0],
        row_scores=row_scores,
        scores=sign * sizes / (1 + delays) ** 0.25,  # A cause does not move after its effects: half, at 15 rows.
        z_scores=np.copysign(z_sizes, shift),
        unexplained=_pooled(filtered, weights),
        severity=_severity(row_scores * np.minimum(own_sd / long_run_sd, 1), habits.constant),
        steady=np.abs(shift) >= _STEADY * size,
        evidence=evidence,
        since=since,
        delays=delays,
    )


def _delays(sizes: Floats, since: Ints) -> Ints:
    """How many rows after the first strong move each unit moved. One that never did counts as the last."""
    strong = (since >= 0) & (sizes >= _STRONG_SHARE * np.nanmax(sizes, initial=0))
    return np.maximum(np.where(since >= 0, since, since.max()) - since[strong].min(initial=since.max()), 0)


def _below_earlier_moves(sizes: Floats, since: Ints, constant: Mask) -> Floats:
    """A constant unit's score is no measured size, so an alarm flag must not outrank the move that set it off."""
    measured = np.flatnonzero(~constant & (since >= 0) & (sizes >= _PLAIN_MOVE))
    flags = np.flatnonzero(constant & (since >= 0))
    earlier = np.where(since[measured] < since[flags, None], sizes[measured], 0).max(axis=1, initial=0)
    sizes = sizes.copy()
    sizes[flags] = np.where(earlier > 0, np.minimum(sizes[flags], earlier), sizes[flags])
    return sizes


def _levelled_off(scores: Floats) -> Floats:
    """Larger moves still come first, by a hair."""
    return _CONSTANT_CEILING * np.tanh(scores / _CONSTANT_CEILING) + 1e-3 * np.arcsinh(scores)


def _mean(values: Floats, weights: Floats) -> Floats:
    total = weights.sum(axis=0)
    return np.nansum(values * weights, axis=0) / np.where(total > 0, total, np.nan)


def _pooled(scores: Floats, weights: Floats) -> Floats:
    """A mean of square roots, put back in sd. Swings do not cancel in it, and one wild row does not rule it."""
    roots = _mean((1 + (scores / ORDINARY) ** 2) ** 0.25, weights)
    return ORDINARY * np.sqrt(np.maximum(roots**4 - 1, 0))


def _severity(row_scores: Floats, constant: Mask) -> float:
    """The sum over the three strongest units of their worst three rows running, early in the incident."""
    early = np.nan_to_num(row_scores[:_HALF_WEIGHT_ROW])
    early[:, constant] = early[:, constant].clip(max=_CONSTANT_SEVERITY)
    threes = sliding_window_view(np.pad(early, ((1, 1), (0, 0))), 3, axis=0)
    sustained = np.minimum(threes.mean(axis=2), _SPIKE * np.median(threes, axis=2).clip(ORDINARY))
    return float(np.sort(sustained.max(axis=0))[-3:].sum())


def _cusum(row_scores: Floats, pace: Floats) -> Floats:
    totals = np.cumsum(np.nan_to_num(pace * evidence_of(row_scores)), axis=0)
    return totals - np.minimum.accumulate(np.minimum(totals, 0), axis=0)


def _first_moves(row_scores: Floats, pace: Floats) -> Ints:
    """Where each unit's first clear climb of evidence began, or -1."""
    cusum, scores, rows = _cusum(row_scores, pace), np.nan_to_num(row_scores), np.arange(len(row_scores))[:, None]
    clear = cusum >= _CLEAR_EVIDENCE
    crossed = clear.argmax(axis=0)
    began = np.where((cusum <= 0) & (rows <= crossed), rows + 1, 0).max(axis=0)
    # Noise just before a move may have started the climb. The move began with the first row that is like the next few.
    climb = (rows >= began) & (rows <= crossed + 2)
    like_the_move = climb & (scores >= np.minimum((scores * climb).max(axis=0) / 2, 2 * ORDINARY))
    return np.where(clear.any(axis=0), like_the_move.argmax(axis=0), -1)
