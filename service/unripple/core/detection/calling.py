"""Tell the units that were hit from those that only followed.

Once the true targets are allowed for, all other units behave as in training. So targets are called one at
a time: the next is the unit that stands out most, given the calls so far.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.dependence import row_products
from unripple.core.detection.gaps import Gaps
from unripple.core.detection.methods import Pair, strength
from unripple.core.detection.null import NullLaw

# Past this many, a list of hits tells a user no more than that everything moved.
MAX_CALLS = 50
# Each call is one more predictor in a regression over the training samples, which needs a few samples for each.
_SAMPLES_PER_CALL = 3
# Keeps that regression solvable when called units are duplicates or constant.
_RIDGE = 1e-6


@dataclass(frozen=True)
class Caller:
    """One sample's evidence. Arrays run over all units."""

    law: NullLaw
    threshold: float
    strengths: Floats
    deviations: Pair
    scales: Pair
    gaps: Gaps
    baseline: Baseline
    by_column: sparse.csc_array

    def call(self, first: int) -> list[int]:
        """All calls, given that `first` passes on its own."""
        called = [first]
        limit = min(MAX_CALLS, self.gaps.reference.own.shape[1] // _SAMPLES_PER_CALL)
        while len(called) < limit and (entrant := self._next(called)) is not None:
            called.append(entrant)
        # An early call may turn out to have followed later ones. It has passed once, so it is dropped only if it
        # falls well short now. The last call has already been tested against all the others.
        for unit in called[:-1]:
            others = [other for other in called if other != unit]
            if self._if_effects_spread(others, np.array([unit]))[0] < self.threshold / 2:
                called = others
        return called

    def _next(self, called: list[int]) -> int | None:
        """A new target must stand out both if the earlier hits spread to their neighbours and if they did not."""
        contained = self._if_effects_stay(called)
        candidates = np.flatnonzero(contained >= self.threshold)
        if not len(candidates):
            return None
        scores = np.minimum(contained[candidates], self._if_effects_spread(called, candidates))
        return int(candidates[scores.argmax()]) if scores.max() >= self.threshold else None

    def _if_effects_stay(self, called: list[int]) -> Floats:
        """Strengths with the called units put back where their neighbours expect them."""
        residual, columns = self.deviations.residual.copy(), self.by_column
        spans = [slice(columns.indptr[unit], columns.indptr[unit + 1]) for unit in called]
        for unit, span in zip(called, spans, strict=True):
            residual[columns.indices[span]] += columns.data[span] * self.deviations.residual[unit]
        # Only the units that a called one predicts can change.
        moved, scores = np.concatenate([columns.indices[span] for span in spans]), self.strengths.copy()
        deviations = Pair(self.deviations.own[moved], residual[moved])
        scores[moved] = self._strengths(deviations, self.scales.at(moved), self.baseline.copies[moved])
        scores[self.gaps.missing] = scores[called] = 0
        return scores

    def _if_effects_spread(self, called: list[int], units: Ints) -> Floats:
        """Strengths of `units` after regressing them on the called units, over the reference samples."""
        predictors = self.gaps.reference.own[called].astype(np.float64)
        n_called, n_samples = predictors.shape
        inverse = np.linalg.inv(predictors @ predictors.T + _RIDGE * n_samples * np.eye(n_called))
        # A unit that never varied has no slope, and says nothing of where others should be.
        observed = self.deviations.own[called] * predictors.any(axis=1)
        direction = inverse @ observed
        leverage = observed @ direction
        deviations, scales = [], []
        for part in range(len(Pair._fields)):
            rows, of_one_sample = self.gaps.reference[part][units], self.gaps.scales[part][units]
            products = rows @ predictors.T
            left = 1 - row_products(products @ inverse, products) / (row_products(rows, rows) + _RIDGE)
            # The called units cannot predict a unit better than all its neighbours do. If they seem to, it is chance.
            least = np.minimum(self.gaps.scales.residual[units] / of_one_sample, 1) ** 2
            share = np.maximum(left * (n_samples - 1) / (n_samples - 1 - n_called), least)
            from_slopes = leverage * self.baseline.slope_redundancy[part][units] * of_one_sample**2
            deviations.append(self.deviations[part][units] - products @ direction)
            scales.append(np.sqrt(share * (self.scales[part][units] ** 2 + from_slopes)))
        return self._strengths(Pair(*deviations), Pair(*scales), self.baseline.copies[units])

    def _strengths(self, deviations: Pair, scales: Pair, copies: Mask) -> Floats:
        return strength(self.law.statistic.of(deviations, scales, copies), self.law.direction)
