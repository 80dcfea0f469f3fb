"""How far a condition's mean strays when it is not hit, judged from the other conditions of the same table."""

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.experiments.layout import Layout, column_quantiles, group_means
from unripple.core.experiments.levels import Levelled

# The weight of the typical unit's variance in each unit's own. A few conditions tell little of how a gene can
# vary, and on logs genes are much alike. From 0.5 to 0.8 ranks about equally well; 0.2 is clearly worse.
_POOLING = 0.7
# The upper quartile of the units' sds over the lower. On logs it is about 2, and on raw intensities above 10.
# Pooling fades out between these two ratios, as units of different sizes say nothing of each other.
_ALIKE, _UNLIKE = 4.0, 10.0
# Units are sorted by level into bands that are large enough for a steady median.
_UNITS_PER_BAND, _MOST_BANDS = 50, 20
# A unit may be hit in up to a fifth of the conditions before that widens its first scale.
_ORDINARY_SHARE = 0.8


def beyond_ordinary(changes: Floats, layout: Layout) -> Floats:
    """Conditions × units: by how much a condition's mean lies outside those of most conditions."""
    means = group_means(changes, layout.conditions)[0]
    means -= column_quantiles(means, 0.5)
    reach = column_quantiles(np.abs(means), _ORDINARY_SHARE)
    return np.nan_to_num(means - means.clip(-reach, reach))


def scales_among_others(changes: Floats, hits: Floats, table: Levelled, layout: Layout, least: Floats) -> Floats:
    """Conditions × units: null sds of the means. `hits` is taken off the means first, and `least` is a floor."""
    means, counts = group_means(changes, layout.conditions)
    noise = layout.replicate_noise(changes)[0]
    of_mean = noise / np.maximum(counts, 1)
    between = np.maximum(_variance_of_others(means - hits) - of_mean.mean(axis=0), 0)
    variances = between * (1 + 1 / layout.n_conditions) + of_mean + noise * table.doubt
    return np.maximum(np.sqrt(_pooled(variances, table.level)), least)


def _variance_of_others(means: Floats) -> Floats:
    """For each cell, the variance of the rest of its column; 0 if that has fewer than two values."""
    measured, means = np.isfinite(means), np.nan_to_num(means - column_quantiles(means, 0.5))
    count, total, squares = (part.sum(axis=0) - part for part in (measured, means, means**2))
    return np.where(count > 1, (squares - total**2 / np.maximum(count, 1)) / np.maximum(count - 1, 1), 0)


def _pooled(variances: Floats, level: Floats) -> Floats:
    """Each variance, drawn toward the median of the units at a like level: a rare gene is noisier than a common one."""
    varying = np.flatnonzero(variances.any(axis=0))
    if not len(varying):
        return variances
    bands = np.array_split(
        varying[np.argsort(level[varying])], np.clip(len(varying) // _UNITS_PER_BAND, 1, _MOST_BANDS)
    )
    middles = [np.median(level[band]) for band in bands]
    medians = np.array([np.median(variances[:, band], axis=1) for band in bands])
    typical = np.array([np.interp(level, middles, of_condition) for of_condition in medians.T])
    low, high = np.quantile(variances.mean(axis=0)[varying] / typical.mean(axis=0)[varying].clip(1e-300), [0.25, 0.75])
    weight = np.interp(np.log(high / low) / 2, np.log([_ALIKE, _UNLIKE]), [_POOLING, 0])
    return (1 - weight) * variances + weight * typical
