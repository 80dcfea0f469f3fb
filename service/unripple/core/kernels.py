"""All compiled code, made ready before it is needed."""

import numpy as np

from unripple.core.detection.baseline import Baseline
from unripple.core.fit import FitOptions, fit_network
from unripple.core.series.normal import Normal


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    model = fit_network(np.random.default_rng(0).standard_normal((10, 4)), FitOptions())
    baseline = Baseline(model)
    Normal.of(model, baseline, baseline.always_reported)
