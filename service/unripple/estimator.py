"""The method as a scikit-learn estimator, with no server."""

from collections.abc import Hashable, Sequence
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils._param_validation import Interval, StrOptions
from sklearn.utils.validation import check_is_fitted, validate_data

from unripple.core.arrays import Floats
from unripple.core.checks import MAX_FOLDS, MAX_SEED, MIN_SAMPLES, MIN_UNITS
from unripple.core.detection.detector import Detector
from unripple.core.detection.methods import METHODS, Method
from unripple.core.detection.report import result_rows
from unripple.core.fit import FitOptions, fit_network
from unripple.core.parallel import on_cores
from unripple.errors import InputError


class NetworkFilter(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Learns a sparse network B̂ from ordinary samples, and filters new ones into φ̂ = (I − B̂)(ỹ − mean).

    Rows are samples and columns are units. NaN is a missing value.

    Parameters
    ----------
    penalty : The Lasso's α on standardised data. With None, each unit's is chosen by cross-validation.
    folds : Folds of the cross-validation.
    seed : Shuffles the folds.
    method : The score that `decision_function` and `detect` rank by.
    n_jobs : Threads for the fit; None for every core. The model is the same for any number.

    Attributes
    ----------
    network_ : Sparse B̂ in the data's own units. Row i predicts unit i.
    mean_, scale_ : Each unit's training mean and standard deviation.
    penalties_ : Each unit's α.
    """

    _parameter_constraints: ClassVar[dict[str, list[Any]]] = {
        "penalty": [None, Interval(Real, 0, None, closed="neither")],
        "folds": [Interval(Integral, 2, MAX_FOLDS, closed="both")],
        "seed": [Interval(Integral, 0, MAX_SEED, closed="both")],
        "method": [StrOptions(set(METHODS))],
        "n_jobs": [None, Integral],
    }

    def __init__(
        self,
        *,
        penalty: float | None = None,
        folds: int = 5,
        seed: int = 0,
        method: Method = "combined",
        n_jobs: int | None = None,
    ) -> None:
        self.penalty = penalty
        self.folds = folds
        self.seed = seed
        self.method = method
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None, groups: Sequence[Hashable] | None = None) -> Self:
        """`groups` has a label for each sample, and keeps replicates in one fold. `y` is ignored."""
        self._validate_params()
        values = self._validated(X, ensure_min_samples=MIN_SAMPLES, ensure_min_features=MIN_UNITS)
        model = fit_network(values, FitOptions(self.folds, self.seed, self.penalty, groups), on_cores(self.n_jobs))
        self.network_, self.penalties_ = model.network(), model.penalties
        self.mean_, self.scale_ = model.mean, model.scale
        self._detector = Detector(model)
        return self

    def transform(self, X: Any) -> Floats:
        """φ̂ for each sample, in the data's own units."""
        values = self._new_samples(X)
        return self._detector.scores(values, "phi")

    def decision_function(self, X: Any) -> Floats:
        """Each unit's signed score in each sample. The larger its size, the likelier a hit."""
        values = self._new_samples(X)
        return self._detector.scores(values, self.method)

    def detect(
        self, X: Any, *, top_k: int = 10, alpha: float = 0.05, groups: Sequence[Hashable] | None = None
    ) -> list[dict[str, Any]]:
        """Rankings, p-values and calls, shaped like the `results` of the service's /detect."""
        if top_k < 1 or not 0 < alpha < 1:
            raise InputError(f"top_k is {top_k} and alpha is {alpha}. Give top_k ≥ 1 and 0 < alpha < 1.")
        values = self._new_samples(X)
        found = self._detector.detect(values, self.method, top_k, alpha, groups)
        samples = [str(label) for label in X.index] if hasattr(X, "columns") else None
        return result_rows(found, self.get_feature_names_out().tolist(), samples, groups)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _new_samples(self, X: Any) -> Floats:
        check_is_fitted(self)
        return self._validated(X, reset=False)

    def _validated(self, X: Any, **checks: Any) -> Floats:
        return np.asarray(validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan", **checks))
