"""How each unit behaves when nothing is wrong, as far as the training data shows."""

import numpy as np
from scipy import special

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.copies import find_copies
from unripple.core.detection.methods import Pair
from unripple.core.detection.resting import resting_scales
from unripple.core.detection.shrinkage import shrink
from unripple.core.model import Model

# A copy has no noise of its own to measure, so a difference from its twins is judged on this share instead.
_COPY_SCALE = 0.1
_MAX_REFERENCE_SAMPLES = 2000
_SIGNIFICANT_CORRELATION = 3.0
_MIN_EFFECTIVE_SAMPLES = 4
_MAX_LEVERAGE = 0.5


class Baseline:
    """Null scales and reference samples, on the model's standardised scale."""

    def __init__(self, model: Model) -> None:
        samples = Pair(np.nan_to_num(model.training), np.nan_to_num(model.residuals))
        counts = np.isfinite(model.training).sum(axis=1)
        self.n_samples = model.n_samples
        step = -(-self.n_samples // _MAX_REFERENCE_SAMPLES)
        self.reference = Pair(*(np.ascontiguousarray(rows[:, ::step]) for rows in samples))
        self.unobserved = counts == 0
        self.constant = model.constant
        varying = ~self.constant
        counts = np.maximum(counts, 2)

        residual_sd = np.sqrt(_row_products(samples.residual, samples.residual) / counts)
        self.unexplained = np.where(varying, residual_sd**2, 1)
        self.copies = find_copies(model.coefficients, self.reference.own, residual_sd, varying)
        own, residual = np.sqrt(counts / (counts - 1)), np.where(self.copies, _COPY_SCALE, residual_sd)

        resting = resting_scales(model, samples.own, self.constant)
        ordinary, prior_dfs = ~resting.units, []
        for scale, among in ((own, ordinary), (residual, ordinary & ~self.copies)):
            shrunk, prior_df = shrink(scale[among] * model.scale[among], counts[among] - 1.0)
            scale[among] = shrunk / model.scale[among]
            scale[resting.units] = np.maximum(scale * varying, resting.scale)[resting.units]
            prior_dfs.append(prior_df)
        # The prior is itself estimated, from units that are not independent: it counts for at most n more.
        self.df = self.n_samples - 1 + min(*prior_dfs, self.n_samples)

        self.shared = Pair(*(_shared_variance(rows, model.groups) for rows in samples))
        own *= self._doubt(self.shared.own, counts)
        residual *= self._doubt(self.shared.residual, counts) * _overfit(model, self.shared)
        self.scales = Pair(own, residual)

    def scales_of_means(self, scales: Pair, replicates: Ints) -> Pair:
        """Null scales for means of `replicates` samples. What replicates share does not average out."""
        centre = 1 / self.n_samples
        return Pair(
            *(
                scale * np.sqrt((shared + (1 - shared) / np.maximum(replicates, 1) + centre) / (1 + centre))
                for scale, shared in zip(scales, self.shared, strict=True)
            )
        )

    def _doubt(self, shared: Floats, counts: Ints) -> Floats:
        """Widening for units known from fewer independent samples than n, because they drift or have gaps.

        It makes the t distribution of all units agree at the level where calls are decided.
        """
        level = 0.025 / len(counts)
        least = np.minimum(counts, _MIN_EFFECTIVE_SAMPLES)
        for_variance = np.maximum(counts * (1 - shared**2) / (1 + shared**2), least)
        for_mean = np.maximum(counts * (1 - shared) / (1 + shared), least)
        prior_df = self.df - (self.n_samples - 1)
        df = for_variance - 1 + prior_df
        ratio = special.stdtrit(df, level) / special.stdtrit(self.df, level)
        return ratio * np.sqrt((1 + 1 / for_mean) / (1 + 1 / self.n_samples))


def _overfit(model: Model, shared: Pair) -> Floats:
    """How much larger than out-of-fold residuals new ones are, where similar samples fell in different folds."""
    if model.groups.max() + 1 < model.n_samples:  # Replicates were kept together.
        return np.ones(model.n_units)
    # Slopes on drifting predictors vary (1 + ρ)/(1 − ρ) times as much, where ρ multiplies the two correlations.
    rho = np.minimum(shared.own * shared.residual, 0.99)
    leverage = np.minimum(np.diff(model.coefficients.indptr) / model.n_samples * 2 * rho / (1 - rho), _MAX_LEVERAGE)
    return np.sqrt((1 + leverage) / (1 - leverage))


def _row_products(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right, dtype=np.float64)


def _shared_variance(rows: Floats, groups: Ints) -> Floats:
    """Each unit's correlation between replicates, or with none between consecutive samples; 0 if not clear."""
    order = np.argsort(groups, kind="stable")
    together = np.flatnonzero(np.diff(groups[order]) == 0)
    if len(together):
        first, second = rows[:, order[together]], rows[:, order[together + 1]]
    else:
        first, second = rows[:, :-1], rows[:, 1:]
    mean_square = np.maximum(_row_products(rows, rows) / rows.shape[1], np.finfo(float).tiny)
    correlation = _row_products(first, second) / first.shape[1] / mean_square
    clear = correlation > _SIGNIFICANT_CORRELATION / np.sqrt(first.shape[1])
    return np.where(clear, np.minimum(correlation, 1), 0)
