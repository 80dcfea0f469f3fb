"""Take the regressions of one fold through falling penalties, with few screenings.

Screening every predictor after every step would take a third of a fit, and a fold needs no proof that its solutions
are optimal. So a list of candidates is drawn up before a step, for the residual that the step is heading for, and
serves the next step too. A predictor that it misses is seldom strong, and enters after the next screening.
"""

from collections.abc import Callable

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.batch import LassoBatch
from unripple.core.lasso.screening import CANDIDATES

# A list serves down to this share of the penalty that it was drawn up for: one more step of the grid, which is 0.78.
# Two more would save 4% of the time, but on expression data change the penalty of one unit in six, not one in 25.
_LIST_SERVES_DOWN_TO = 0.7
# A list holds at least half of `CANDIDATES`. If half of those entered, some unlisted ones probably should have too.
_MOST_TRUSTED_GROWTH = CANDIDATES // 4


class LassoPath:
    """`batch` must be new. Each regression keeps its own pace. A step back, to a larger penalty, needs no screening."""

    def __init__(self, batch: LassoBatch) -> None:
        self._batch, count = batch, len(batch.residuals)
        # Where each regression is, and where it was a step ago. It starts empty, as at an infinite penalty.
        self._penalties, self._earlier_penalties = np.full(count, np.inf), np.full(count, np.inf)
        self._earlier_residuals = batch.residuals.copy()
        self._listed_for, self._sizes_when_listed = np.full(count, np.inf), np.zeros(count, np.int64)

    def step(self, rows: Ints, penalties: Floats, checkpoint: Callable[[], None]) -> None:
        """Move the regressions in `rows` to, or very near, their optimum at penalties[rows]."""
        checkpoint()
        batch = self._batch
        stale = rows[penalties[rows] < _LIST_SERVES_DOWN_TO * self._listed_for[rows]]
        if len(stale):
            batch.screen(stale, self._expected_residuals(stale, penalties[stale]), penalties)
            self._note_new_lists(stale, penalties)
        self._earlier_residuals[rows], self._earlier_penalties[rows] = batch.residuals[rows], self._penalties[rows]
        self._penalties[rows] = penalties[rows]

        finished = batch.solve_over_candidates(rows, penalties)
        growth = batch.solutions.sizes[rows] - self._sizes_when_listed[rows]
        doubtful = rows[~finished | (growth > _MOST_TRUSTED_GROWTH)]
        if len(doubtful):
            batch.solve(doubtful, penalties, checkpoint)
            self._note_new_lists(doubtful, penalties)

    def _expected_residuals(self, rows: Ints, penalties: Floats) -> Floats:
        """Continue the last step in a straight line, as a residual does until a member enters or leaves."""
        residuals, now = self._batch.residuals[rows], self._penalties[rows]
        if np.isinf(now).any():  # There is no last step.
            return residuals
        share = ((now - penalties) / (self._earlier_penalties[rows] - now)).astype(residuals.dtype)
        return residuals + share[:, None] * (residuals - self._earlier_residuals[rows])

    def _note_new_lists(self, rows: Ints, penalties: Floats) -> None:
        self._listed_for[rows] = penalties[rows]
        self._sizes_when_listed[rows] = self._batch.solutions.sizes[rows]
