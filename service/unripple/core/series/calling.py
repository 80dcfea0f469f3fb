"""Which of an incident's moved units were hit directly, and which cannot be told apart from those."""

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.series.explanation import Movement
from unripple.core.series.following import ORDINARY
from unripple.core.series.normal import Normal

_CANDIDATES = 20
# More units than this that nothing explains are a cascade which the network does not know, and not separate faults.
_MOST_FAULTS = 3
# It takes this many rows to see that two units vary independently.
_ROWS_TO_TELL = 8
# What the network leaves unexplained of a second fault is at least this share of what it leaves of the first.
_LEAST_SHARE = 0.25
# And it has itself moved by this many sd.
_LEAST_OWN = 2.0
# Two units move together if their changes correlate more than this, and by more than chance above the ordinary.
_TOGETHER, _CHANCE = 0.6, 0.2
# How far one unit moves another is known from ordinary rows only to within this share.
_SLOPE_DOUBT = 0.1
# Later, the ripples of two faults have mixed.
_FIRST_ROWS = slice(30)
# Units are alike if their moves, and their ordinary values, correlate at least this much, and their scores are close.
_ALIKE, _ALIKE_SCORE = 0.99, 0.7


def called_units(moved: Movement, ranked: Ints, normal: Normal) -> list[int]:
    """The first of `ranked`, and any other that was hit at the same time on its own account."""
    called = [int(ranked[0])]
    if len(moved.own) < _ROWS_TO_TELL:
        return called
    first, candidates = called[0], ranked[1:_CANDIDATES]
    least = max(ORDINARY, _LEAST_SHARE * moved.unexplained[first])
    for unit in candidates[np.argsort(-moved.unexplained[candidates], kind="stable")].tolist():
        at_once = moved.since[unit] == max(moved.since[first], 0)
        # Two units that both swing may echo each other with a delay, which the checks below would not see.
        can_tell = moved.steady[unit] or moved.steady[first]
        # Nothing is known of what a constant unit follows.
        suspect = at_once and can_tell and moved.unexplained[unit] >= least and not normal.habits.constant[unit]
        if suspect and _moved_by_itself(unit, called, moved, normal) and _varies_by_itself(unit, called, moved, normal):
            called.append(unit)
    return called if len(called) <= _MOST_FAULTS else called[:1]


def _moved_by_itself(unit: int, called: list[int], moved: Movement, normal: Normal) -> bool:
    """It must stand out both if the called units' hits spread as ordinary changes do, and if they did not spread."""
    own, residual = (np.nan_to_num(rows[_FIRST_ROWS][:, [unit, *called]]) for rows in (moved.own, moved.residual))
    ordinary = _ordinary_changes([unit, *called], normal)
    slopes = np.linalg.lstsq(ordinary[1:].T, ordinary[0])[0]
    share_left = np.sqrt(np.mean((ordinary[0] - slopes @ ordinary[1:]) ** 2) / np.mean(ordinary[0] ** 2))
    brought_about = own[:, 1:] @ slopes
    doubt = np.hypot(share_left * moved.own_sd[unit], _SLOPE_DOUBT * _size(brought_about))
    if_spread = _size(own[:, 0] - brought_about) / doubt
    if_not = _size(residual[:, 0] + residual[:, 1:] @ normal.network[[unit]][:, called].toarray()[0])
    has_moved = _size(own[:, 0]) >= _LEAST_OWN * moved.own_sd[unit]
    return bool(has_moved and min(if_spread, if_not / moved.residual_sd[unit]) >= ORDINARY)


def _varies_by_itself(unit: int, called: list[int], moved: Movement, normal: Normal) -> bool:
    """Two steps look alike whatever their causes, so only the rows after the steps are compared."""
    units = [unit, *called]
    settled = np.nan_to_num(moved.own[moved.since[units].max() + 1 :, units])
    if len(settled) < _ROWS_TO_TELL / 2:
        return False
    changes = np.diff(settled, axis=0)
    usual = ORDINARY * np.median(np.abs(changes), axis=0)  # A ripple that arrives later must not count.
    allowed = np.maximum(_TOGETHER, np.abs(_cosines(_ordinary_changes(units, normal).T)) + _CHANCE)
    return bool((np.abs(_cosines(changes.clip(-usual, usual))) <= allowed).all())


def _ordinary_changes(units: list[int], normal: Normal) -> Floats:
    """From row to row, so that a shared drift or daily cycle is not taken for a link."""
    return np.diff(normal.reference[units].astype(np.float64), axis=1)


def _size(series: Floats) -> float:
    return float(np.sqrt(np.mean(series**2)))


def alike_units(moved: Movement, ranked: Ints, called: list[int], normal: Normal) -> list[int]:
    """Units that move as one with a called unit, both now and in ordinary times."""
    others = np.array([unit for unit in ranked[:_CANDIDATES].tolist() if unit not in called], int)
    alike = np.zeros(len(others), bool)
    for unit in called:
        units, constant = [unit, *others], normal.habits.constant
        always = (np.abs(_cosines(normal.reference[units].T)) >= _ALIKE) | (constant[others] & constant[unit])
        now = np.abs(_cosines(np.nan_to_num(moved.own[:, units]))) >= _ALIKE
        alike |= always & now & (np.abs(moved.scores[others]) >= _ALIKE_SCORE * abs(moved.scores[unit]))
    return list(others[alike].tolist())


def _cosines(columns: Floats) -> Floats:
    """Between the first column and each other."""
    columns = columns.astype(np.float64)
    lengths = np.linalg.norm(columns, axis=0).clip(1e-150)
    return columns[:, 0] @ columns[:, 1:] / (lengths[0] * lengths[1:])
