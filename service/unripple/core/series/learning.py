"""Learn what is normal from a record that may hold incidents."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.fit import FitOptions, fit_network
from unripple.core.model import Model
from unripple.core.parallel import BlockRunner
from unripple.core.series.following import LEVEL_ROWS

# More rows hardly improve a sparse network, and the fit's time and the model's size grow with them.
_MOST_ROWS = 5000
_STRETCHES_OF_A_LONG_RECORD = 20
# Each fold holds whole blocks of consecutive rows: a row's neighbours in time would give its value away.
_BLOCKS = 10


class Learnt(NamedTuple):
    model: Model
    rows: Ints  # those of the record that it was trained on
    breaks: list[int]  # training rows that do not follow the one before in the record


def learn(
    values: Floats, usable: Mask, steps: Floats, runner: BlockRunner | None, report: Callable[[float], None]
) -> Learnt:
    rows = _thinned(np.flatnonzero(usable))
    blocks = (np.arange(len(rows)) * min(_BLOCKS, len(rows)) // len(rows)).tolist()
    model = fit_network(values[rows], FitOptions(groups=blocks), runner, report)
    breaks = np.flatnonzero((np.diff(rows) > 1) | (steps[rows[1:]] > LEVEL_ROWS)) + 1
    # The blocks served the folds. They are no replicates.
    return Learnt(replace(model, groups=np.arange(len(rows))), rows, breaks.tolist())


def _thinned(rows: Ints) -> Ints:
    """Evenly spaced stretches, which keep consecutive rows together."""
    if len(rows) <= _MOST_ROWS:
        return rows
    length = _MOST_ROWS // _STRETCHES_OF_A_LONG_RECORD
    starts = np.linspace(0, len(rows) - length, _STRETCHES_OF_A_LONG_RECORD).astype(int)
    return rows[(starts[:, None] + np.arange(length)).ravel()]
