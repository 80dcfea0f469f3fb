"""Which of an incident's moved units were hit directly, and which cannot be told apart from those."""

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.series.explanation import Movement
from unripple.core.series.normal import Normal

_CANDIDATES = 20
# More units than this that nothing explains are a cascade which the network does not know, and not separate faults.
_MOST_FAULTS = 3
# It takes this many rows to see that two units vary independently.
_ROWS_TO_TELL = 8
# A second fault begins within this many rows of the first. What moves later has followed.
_AT_ONCE_ROWS = 2
# It is unexplained by this many sd, and by this share of what the first is.
_LEAST_UNEXPLAINED = 3
_LEAST_SHARE = 0.4
# Units whose variations during the incident correlate more than this move together.
_TOGETHER = 0.6
# Units are alike if their moves, and their ordinary values, correlate at least this much, and their scores are close.
_ALIKE, _ALIKE_SCORE = 0.99, 0.7


def called_units(moved: Movement, ranked: Ints, normal: Normal) -> list[int]:
    """The first of `ranked`, and any other that was hit at the same time on its own account."""
    called = [int(ranked[0])]
    if len(moved.own) < _ROWS_TO_TELL:
        return called
    least = max(_LEAST_UNEXPLAINED, _LEAST_SHARE * abs(moved.unexplained[called[0]]))
    for unit in ranked[1:_CANDIDATES].tolist():
        at_once = moved.since[unit] >= 0 and moved.since[unit] - max(moved.since[called[0]], 0) <= _AT_ONCE_ROWS
        if at_once and abs(moved.unexplained[unit]) >= least and _stands_alone(unit, called, moved, normal):
            called.append(unit)
    return called if len(called) <= _MOST_FAULTS else called[:1]


def _stands_alone(unit: int, called: list[int], moved: Movement, normal: Normal) -> bool:
    """Its move is not what the called units' moves would bring about, and it does not vary with them."""
    if normal.habits.constant[unit]:  # It never varied, so nothing is known of what it follows.
        return False
    rows = np.nan_to_num(moved.own[:, [unit, *called]])
    ordinary = normal.reference[[unit, *called]].astype(np.float64)
    slopes = np.linalg.lstsq(ordinary[1:].T, ordinary[0])[0]
    own, left = (np.sqrt(np.mean(series**2)) for series in (rows[:, 0], rows[:, 0] - rows[:, 1:] @ slopes))
    if min(own, left) < max(2 * moved.own_sd[unit], own / 2):
        return False
    # Two steps look alike whatever their causes, so only the rows after the step are compared.
    settled = rows[moved.since[[unit, *called]].max() + 1 :]
    expected = _cosines(ordinary.T)
    return len(settled) > 2 and bool(
        (np.abs(_cosines(settled - settled.mean(axis=0))) <= np.maximum(_TOGETHER, np.abs(expected) + 0.2)).all()
    )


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
