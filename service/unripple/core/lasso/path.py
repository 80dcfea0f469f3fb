"""Take the regressions of one fold through falling penalties, with few screenings.

A screening costs as much as solving, and a fold needs no proof that its solutions are optimal. So one list of
candidates serves two steps, and is drawn up for the residual that those steps are heading for. A predictor that it
misses is seldom strong, and enters after the next screening.
"""

from collections.abc import Callable

from unripple.core.arrays import Floats, Ints
from unripple.core.lasso.batch import LassoBatch
from unripple.core.lasso.screening import CANDIDATES

# With three, one unit in six of an expression table gets another penalty than the exact path gives; with two, one in 25.
_STEPS_PER_SCREENING = 2
# The residual is taken to move on by this share of its last move. Each step of the grid is 0.78 of the one before.
_LOOK_AHEAD = 0.78
# A list has at least half of `CANDIDATES`. If half of those entered, others that were not listed probably should have.
_MOST_TRUSTED_GROWTH = CANDIDATES // 4


class LassoPath:
    def __init__(self, batch: LassoBatch) -> None:
        self.batch = batch
        self._steps = 0
        self._earlier_residuals = batch.residuals.copy()
        self._sizes_when_screened = batch.solutions.sizes.copy()

    def step(self, rows: Ints, penalties: Floats, checkpoint: Callable[[], None]) -> None:
        """Move the regressions in `rows`, which took every earlier step, to or very near their optimum."""
        checkpoint()
        batch, residuals = self.batch, self.batch.residuals[rows]
        if self._steps % _STEPS_PER_SCREENING == 0:
            batch.screen(rows, residuals + _LOOK_AHEAD * (residuals - self._earlier_residuals[rows]), penalties)
            self._sizes_when_screened[:] = batch.solutions.sizes
        self._earlier_residuals[rows] = residuals
        finished = batch.solve_over_candidates(rows, penalties)
        growth = batch.solutions.sizes[rows] - self._sizes_when_screened[rows]
        doubtful = rows[~finished | (growth > _MOST_TRUSTED_GROWTH)]
        batch.solve(doubtful, penalties, checkpoint)
        self._sizes_when_screened[doubtful] = batch.solutions.sizes[doubtful]
        self._steps += 1
