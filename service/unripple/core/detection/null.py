"""p-values: how often an unperturbed system gives a score this large."""

import numpy as np
from scipy import optimize, special

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.methods import Pair, Statistic, correlation, statistic

_ANGLES = np.cos((np.arange(32) + 0.5) * np.pi / 32)
_KINDS_OF_UNIT = 8
_LEVEL = 0.05
_MIN_DF = 1.0
_LEAST_VARIANCE_LEFT = 0.5
_SMALLEST_P = 1e-300


class NullLaw:
    """A t distribution, with fewer degrees of freedom where the training samples show heavier tails."""

    def __init__(self, baseline: Baseline, name: Statistic) -> None:
        self._single = name != "combined"
        self._df = baseline.df
        # The training mean is itself uncertain.
        self._variance = 1 + 1 / baseline.n_samples
        self._correlation = correlation(baseline.scales, baseline.copies)
        tested = np.sort(self._correlation[~baseline.unobserved])
        kinds = np.array_split(tested, min(_KINDS_OF_UNIT, len(tested)))
        self._kinds = np.array([kind.mean() for kind in kinds])
        self._kind_sizes = np.array([len(kind) for kind in kinds])
        self._thresholds: dict[float, float] = {}
        reference = Pair(baseline.reference.own.T, baseline.reference.residual.T)
        largest = np.abs(statistic(name, reference, baseline.scales, baseline.copies)).max(axis=1)
        # A training sample helped to set the scale that it is judged on, which a new sample does not.
        self._fit_tails(largest / np.sqrt(np.maximum(1 - (largest**2 - 1) / self._df, _LEAST_VARIANCE_LEFT)))

    def of_units(self, scores: Floats, units: Ints) -> Floats:
        """Two-sided, and not adjusted for the number of units."""
        return np.maximum(self._tail(np.abs(scores), self._correlation[units]), _SMALLEST_P)

    def of_samples(self, largest: Floats) -> Floats:
        """The chance that any unit's |score| reaches `largest`, by Šidák's bound."""
        tails = np.minimum(self._tail(largest[..., None], self._kinds), 1 - 1e-16)
        return np.maximum(-np.expm1((np.log1p(-tails) * self._kind_sizes).sum(axis=-1)), _SMALLEST_P)

    def threshold(self, alpha: float) -> float:
        """The |score| at which `of_samples` equals `alpha`."""
        known = self._thresholds.get(alpha)
        if known is None:

            def excess(log_score: float) -> float:
                return float(np.log(self.of_samples(np.exp([log_score]))[0] / alpha))

            known = np.inf if excess(100) > 0 else float(np.exp(optimize.brentq(excess, -40, 100)))
            self._thresholds = {alpha: known}
        return known

    def _tail(self, scores: Floats, r: Floats) -> Floats:
        if self._single:
            tail = 2 * special.stdtr(self._df, -scores / np.sqrt(self._variance))
            return np.broadcast_to(tail, np.broadcast_shapes(tail.shape, r.shape))
        # In polar form a² + b² is R²(1 + r·cos θ), with θ uniform and R²/2 distributed as F(2, df).
        spread = self._df * self._variance * (1 + r[..., None] * _ANGLES) / (1 + r[..., None])
        return ((1 + scores[..., None] ** 2 / spread) ** (-self._df / 2)).mean(axis=-1)

    def _fit_tails(self, largest_of_sample: Floats) -> None:
        """If clearly more than 5% of the training samples would raise an alarm, thicken the tails until 5% do."""
        count = len(largest_of_sample)
        alarms = int((self.of_samples(largest_of_sample) < _LEVEL).sum())
        if not alarms or special.bdtrc(alarms - 1, count, _LEVEL) > _LEVEL:
            return
        boundary = np.quantile(largest_of_sample, [1 - _LEVEL], method="lower")

        def excess(df: float) -> float:
            self._df = df
            return float(self.of_samples(boundary)[0] - _LEVEL)

        most = self._df
        if excess(most) < 0 < excess(_MIN_DF):
            self._df = optimize.brentq(excess, _MIN_DF, most)
