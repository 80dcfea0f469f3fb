"""Are new samples comparable with the training samples? They may be the very same, or from another batch."""

import numpy as np

from unripple.core.arrays import Floats, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.methods import Pair
from unripple.core.model import Model

# A sample is looked up by the sum of this many units, and then compared in full.
_KEY_UNITS = 16
# In sd. Training values are kept in single precision, and a second export may round them a little differently.
_SAME_VALUE = 1e-3
# Where more training samples than this repeat each other, as with on/off signals, new ones match by chance too.
_MOST_REPEATS = 0.05
# A unit is out of line beyond this many sd, as 5% are when nothing is wrong.
_OUT_OF_LINE = 2.0
# Another batch puts a third of the genes or more out of line. So can one hit, with its neighbours, among few units:
# the limit is 0.27 for 4,000 units, 0.4 for 100 and 0.68 for 12.
_SHARE_IN_A_BATCH, _SHARE_NEAR_A_HIT = 0.25, 1.5


class Familiarity:
    def __init__(self, model: Model, baseline: Baseline) -> None:
        self._model = model
        varying = np.flatnonzero(~baseline.constant)
        self._key_units = varying[np.argsort(~baseline.always_reported[varying], kind="stable")[:_KEY_UNITS]]
        keys = np.nan_to_num(model.training[self._key_units]).astype(np.float64).sum(axis=0)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]
        self._distinct = np.count_nonzero(np.diff(self._keys) == 0) <= _MOST_REPEATS * len(keys)
        least = _SHARE_IN_A_BATCH + _SHARE_NEAR_A_HIT / np.sqrt(model.n_units)
        self._most_out_of_line = [
            max(least, float(np.quantile((np.abs(rows.T) > _OUT_OF_LINE * scale).mean(axis=1), 0.99)))
            for rows, scale in zip(baseline.reference, baseline.scales, strict=True)
        ]

    def trained_on(self, values: Floats) -> Mask:
        """Which rows of `values`, samples × units in the user's units, are training samples."""
        model, units, seen = self._model, self._key_units, np.zeros(len(values), bool)
        if not self._distinct:
            return seen
        with np.errstate(over="ignore", invalid="ignore"):
            keys = np.nansum((values[:, units] - model.mean[units]) / model.scale[units], axis=1)
            firsts, ends = self._keys.searchsorted((keys - _SAME_VALUE, keys + _SAME_VALUE))
            for row in (firsts < ends).nonzero()[0]:
                candidates = model.training[:, self._order[firsts[row] : ends[row]]].T
                distances = np.abs(candidates - (values[row] - model.mean) / model.scale)
                seen[row] = (np.fmax.reduce(distances, axis=1) < _SAME_VALUE).any()
        return seen

    def shifted(self, scores: Pair) -> Mask:
        """Which rows of z-scores and residual scores have more units out of line than one hit or training explains."""
        n_units, own, residual = self._model.n_units, np.abs(scores.own), np.abs(scores.residual)
        largest = np.fmax.reduce(residual, axis=1, keepdims=True)
        # One hit can move every other unit nearly as far as its target. Filtering undoes most of that ripple, and
        # what is left is shared among the units.
        ripples, shifted = (largest, largest / n_units**0.5), np.zeros(len(own), bool)
        for sizes, ripple, most in zip((own, residual), ripples, self._most_out_of_line, strict=True):
            shifted |= (sizes > np.maximum(ripple, _OUT_OF_LINE)).sum(axis=1) > most * n_units
        return shifted
