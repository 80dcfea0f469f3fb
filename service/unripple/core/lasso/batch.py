"""Lasso regressions of a block of units on all others, solved side by side.

Each regression is solved over a few candidates. One matrix product then checks the optimality conditions
of the whole block against every predictor, and names the next candidates. No p × p array is needed.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.lasso import active_set
from unripple.core.lasso.active_set import ActiveSet, Scratch
from unripple.core.lasso.compiled import kernel, routine
from unripple.core.lasso.design import Design, aligned, products_with_all
from unripple.core.lasso.products import dot, residual_of
from unripple.core.lasso.screening import screen
from unripple.core.lasso.workspace import Workspace

CANDIDATES = 160
_ROUNDING_IN_EPSILONS = 16
_ROUNDS_BEFORE_EASING = 20


class Solutions(NamedTuple):
    """Coefficients of a block: row i has `sizes[i]` predictors."""

    sizes: Ints
    members: Ints
    weights: Floats

    def to_sparse(self, n_units: int) -> sparse.csr_array:
        used = np.arange(self.members.shape[1]) < self.sizes[:, None]
        starts = np.concatenate([[0], np.cumsum(self.sizes)])
        matrix = sparse.csr_array((self.weights[used], self.members[used], starts), shape=(len(self.sizes), n_units))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix


class _States(NamedTuple):
    """A row for each regression."""

    targets: Ints
    sizes: Ints
    active: ActiveSet
    candidates: Ints
    candidate_counts: Ints
    cutoffs: Floats  # the last screening's, as shares of the penalty


@routine
def _one_of(every: ActiveSet, row: int) -> ActiveSet:
    return ActiveSet(every.members[row], every.signs[row], every.weights[row], every.solved[row], every.factor[row])


@kernel
def _start_each(design: Floats, states: _States, like: Solutions, rounding: float, scratch: Scratch) -> None:
    for row in range(len(like.sizes)):
        members, active = like.members[row, : like.sizes[row]], _one_of(states.active, row)
        states.sizes[row] = active_set.start_at(
            design, states.targets[row], members, like.weights[row], rounding, active, scratch
        )


@kernel
def _solve_each(
    design: Floats,
    states: _States,
    rows: Ints,
    penalties: Floats,
    slack: float,
    rounding: float,
    residuals: Floats,
    scratch: Scratch,
) -> None:
    for i in range(len(rows)):
        row = rows[i]
        states.sizes[row] = active_set.solve(
            design,
            states.targets[row],
            states.candidates[row, : states.candidate_counts[row]],
            penalties[row],
            penalties[row] + slack / 2,
            rounding,
            _one_of(states.active, row),
            states.sizes[row],
            residuals[i],
            scratch,
        )


@kernel
def _screen_each(
    panels: Floats, residuals: Floats, products: Floats, states: _States, rows: Ints, bounds: Floats, violated: Mask
) -> None:
    for i in range(len(rows)):
        row, at = rows[i], i % len(products)
        if at == 0:
            products_with_all(panels, residuals[i : min(i + len(products), len(rows))], products)
        products[at, states.targets[row]] = 0
        for k in range(states.sizes[row]):
            products[at, states.active.members[row, k]] = 0
        states.candidate_counts[row], states.cutoffs[row], violated[i] = screen(
            products[at], bounds[row], states.cutoffs[row], states.candidates[row]
        )


@kernel
def _squared_errors(design: Floats, states: _States, rows: Ints, residual: Floats, out: Floats) -> None:
    for i in range(len(rows)):
        row = rows[i]
        members = states.active.members[row, : states.sizes[row]]
        residual_of(design, states.targets[row], members, states.active.weights[row], residual)
        out[i] = dot(residual, residual)


class LassoBatch:
    """For each target t, minimises ½‖xₜ − Σ βⱼxⱼ‖² + penalty·‖β‖₁ with βₜ = 0, where x is a row of the design."""

    def __init__(self, design: Design, targets: Ints, workspace: Workspace, slot: int = 0) -> None:
        self._design, count = design, len(targets)
        self._rounding = _ROUNDING_IN_EPSILONS * float(np.finfo(design.rows.dtype).eps)
        self._room = partial(workspace.active_sets, slot, count)
        # Products no larger than the design itself are still in the cache when they are screened.
        self._products = workspace.products(design, min(count, 6 * max(1, design.width // 6)))
        self._residuals = aligned(design.rows[targets])
        self._states = _States(
            targets=targets.astype(np.int64),
            sizes=np.zeros(count, np.int64),
            active=self._room(),
            candidates=np.empty((count, CANDIDATES), np.int32),
            candidate_counts=np.zeros(count, np.int64),
            cutoffs=np.full(count, 0.75),
        )
        self._screened = False

    def start_from(self, like: Solutions) -> None:
        """Begin at the solutions of like problems, such as the same regressions on most of the samples."""
        scratch = self._make_room(int(like.sizes.max()))
        _start_each(self._design.rows, self._states, like, self._rounding, scratch)
        self._screened = True

    def solve(self, rows: Ints, penalties: Floats, checkpoint: Callable[[], None]) -> None:
        """Bring the regressions in `rows` to their optimum at penalties[rows], from where they are."""
        slack, rounds = max(self._rounding, 1e-12), 0
        if not self._screened:
            violated = self._screen(np.arange(len(penalties)), penalties + slack)
            rows, self._screened = rows[violated[rows]], True
        while len(rows):
            checkpoint()
            scratch = self._make_room(int(self._states.sizes.max()))
            _solve_each(
                self._design.rows, self._states, rows, penalties, slack, self._rounding, self._residuals, scratch
            )
            rows = rows[self._screen(rows, penalties + slack)]
            rounds += 1
            # On nearly singular data rounding can exceed the slack, and predictors would swap for ever.
            if rounds > _ROUNDS_BEFORE_EASING + self._design.rows.shape[1] // 16:
                slack *= 2

    def squared_errors(self, held_out: Floats, rows: Ints) -> Floats:
        """Mean squared error of the current solutions on other samples, given as `unit_rows`."""
        errors = np.empty(len(rows))
        _squared_errors(held_out, self._states, rows, np.empty(held_out.shape[1], held_out.dtype), errors)
        return errors

    @property
    def solutions(self) -> Solutions:
        """A view of the current coefficients, valid until the next `solve`."""
        return Solutions(self._states.sizes, self._states.active.members, self._states.active.weights)

    def _screen(self, rows: Ints, bounds: Floats) -> Mask:
        violated = np.empty(len(rows), np.bool_)
        _screen_each(self._design.panels, self._residuals, self._products, self._states, rows, bounds, violated)
        return violated

    def _make_room(self, size: int) -> Scratch:
        """Keep space for all that a round can add to `size`, so that no result depends on the space there was."""
        old, needed = self._states.active, size + active_set.MAX_GROWTH
        if needed > old.members.shape[1]:
            new, largest = self._room(needed + size // 4), int(self._states.sizes.max())
            for source, copy in zip(old, new, strict=True):
                used = largest * (largest + 1) // 2 if source is old.factor else largest
                copy[:, :used] = source[:, :used]
            self._states = self._states._replace(active=new)
        return Scratch(np.empty(needed), np.empty(CANDIDATES), np.empty(CANDIDATES, np.int32))
