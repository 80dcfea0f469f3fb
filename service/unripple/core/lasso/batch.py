"""Lasso regressions of a block of units on all others, solved side by side.

Each regression is solved over a few candidates. One matrix product then checks the optimality conditions
of the whole block against every predictor, and names the next candidates. No p × p array is needed.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.compiled import kernel
from unripple.core.lasso import active_set
from unripple.core.lasso.active_set import ActiveSet, Scratch
from unripple.core.lasso.products import dot, residual_of
from unripple.core.lasso.screening import screen

CANDIDATES = 160
_LANES = 16
_FIRST_CAPACITY = 32
_ROUNDING_IN_EPSILONS = 16
_ROUNDS_BEFORE_EASING = 20


def as_design(samples: Floats, dtype: type[np.floating]) -> Floats:
    """Lay out samples × units as the kernels want it: a row for each unit, scaled so that xᵀy is a mean.

    Only inner products matter, so a tall matrix is replaced by a square one that has the same.
    """
    n_samples, n_units = samples.shape
    columns = samples.T
    if n_samples > 2 * n_units:
        eigenvalues, eigenvectors = np.linalg.eigh(columns @ samples)
        varies = columns.any(axis=1, keepdims=True)
        columns = eigenvectors * np.sqrt(eigenvalues.clip(0)) * varies
    width = columns.shape[1]
    design = np.zeros((n_units, -(-width // _LANES) * _LANES), dtype)
    np.divide(columns, np.sqrt(n_samples), out=design[:, :width])
    return design


class _States(NamedTuple):
    """A row for each regression."""

    targets: Ints
    sizes: Ints
    active: ActiveSet
    candidates: Ints
    candidate_counts: Ints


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
    every = states.active
    for i in range(len(rows)):
        row = rows[i]
        states.sizes[row] = active_set.solve(
            design,
            states.targets[row],
            states.candidates[row, : states.candidate_counts[row]],
            penalties[row],
            penalties[row] + slack / 2,
            rounding,
            ActiveSet(every.members[row], every.signs[row], every.weights[row], every.solved[row], every.factor[row]),
            states.sizes[row],
            residuals[i],
            scratch,
        )


@kernel
def _screen_each(products: Floats, states: _States, rows: Ints, bounds: Floats, violated: Mask) -> None:
    for i in range(len(rows)):
        row = rows[i]
        products[i, states.targets[row]] = 0
        for k in range(states.sizes[row]):
            products[i, states.active.members[row, k]] = 0
        states.candidate_counts[row], violated[i] = screen(products[i], bounds[row], states.candidates[row])


@kernel
def _squared_errors(design: Floats, states: _States, rows: Ints, residual: Floats, out: Floats) -> None:
    for i in range(len(rows)):
        row = rows[i]
        members = states.active.members[row, : states.sizes[row]]
        residual_of(design, states.targets[row], members, states.active.weights[row], residual)
        out[i] = dot(residual, residual)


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


class LassoBatch:
    """For each target t, minimises ½‖design[t] − βᵀdesign‖² + penalty·‖β‖₁ with β[t] = 0."""

    def __init__(self, design: Floats, targets: Ints) -> None:
        self._design = design
        self._rounding = _ROUNDING_IN_EPSILONS * float(np.finfo(design.dtype).eps)
        count = len(targets)
        self._states = _States(
            targets=targets.astype(np.int64),
            sizes=np.zeros(count, np.int64),
            active=_empty_active_sets(count, _FIRST_CAPACITY),
            candidates=np.empty((count, CANDIDATES), np.int32),
            candidate_counts=np.zeros(count, np.int64),
        )
        self._screened = False

    def solve(self, rows: Ints, penalties: Floats) -> None:
        """Bring the regressions in `rows` to their optimum at penalties[rows], from where they are."""
        if not self._screened:
            everyone = np.arange(len(penalties))
            self._screen(everyone, self._design[self._states.targets], penalties)
            self._screened = True
        slack, rounds = max(self._rounding, 1e-12), 0
        while len(rows):
            self._make_room()
            capacity = self._states.active.members.shape[1]
            scratch = Scratch(np.empty(capacity), np.empty(CANDIDATES), np.empty(CANDIDATES, np.int32))
            residuals = np.empty((len(rows), self._design.shape[1]), self._design.dtype)
            _solve_each(self._design, self._states, rows, penalties, slack, self._rounding, residuals, scratch)
            rows = rows[self._screen(rows, residuals, penalties + slack)]
            rounds += 1
            # On nearly singular data rounding can exceed the slack, and predictors would swap for ever.
            if rounds > _ROUNDS_BEFORE_EASING + capacity // 16:
                slack *= 2

    def squared_errors(self, design: Floats, rows: Ints) -> Floats:
        """Mean squared error of the current solutions on other samples."""
        errors = np.empty(len(rows))
        _squared_errors(design, self._states, rows, np.empty(design.shape[1], design.dtype), errors)
        return errors

    @property
    def solutions(self) -> Solutions:
        """A view of the current coefficients, valid until the next `solve`."""
        return Solutions(self._states.sizes, self._states.active.members, self._states.active.weights)

    def _screen(self, rows: Ints, residuals: Floats, bounds: Floats) -> Mask:
        violated = np.empty(len(rows), np.bool_)
        _screen_each(residuals @ self._design.T, self._states, rows, bounds, violated)
        return violated

    def _make_room(self) -> None:
        old, largest = self._states.active, int(self._states.sizes.max())
        if largest < 0.75 * old.members.shape[1]:
            return
        new = _empty_active_sets(len(old.members), 2 * old.members.shape[1])
        for source, copy in zip(old, new, strict=True):
            used = largest * (largest + 1) // 2 if source is old.factor else largest
            copy[:, :used] = source[:, :used]
        self._states = self._states._replace(active=new)


def _empty_active_sets(count: int, capacity: int) -> ActiveSet:
    return ActiveSet(
        members=np.empty((count, capacity), np.int32),
        signs=np.empty((count, capacity)),
        weights=np.empty((count, capacity)),
        solved=np.empty((count, capacity)),
        factor=np.empty((count, capacity * (capacity + 1) // 2)),
    )
