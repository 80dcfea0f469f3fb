import numpy as np

from unripple.core.detection.detector import Detector
from unripple.core.fit import FitOptions, fit_network


def correlated(n, p, rho=0.6, seed=0):
    """Each column follows the one before it."""
    values = np.random.default_rng(seed).standard_normal((n, p))
    for unit in range(1, p):
        values[:, unit] = rho * values[:, unit - 1] + np.sqrt(1 - rho**2) * values[:, unit]
    return values


def standardised(values):
    return (values - values.mean(axis=0)) / values.std(axis=0)


def fit(values, **options):
    return fit_network(values, FitOptions(**options))


def detector(values, **options):
    return Detector(fit(values, **options))
