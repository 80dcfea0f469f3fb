"""Training and test data from a random system."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.simulation.system import System, SystemSpec
from unripple.errors import InputError


class Dataset(NamedTuple):
    system: System
    train: Floats
    test: Floats
    targets: Ints  # test samples × perturbed units


def simulate(
    spec: SystemSpec, *, n: int = 50, n_test: int = 10, n_targets: int = 1, snr: float = 10, seed: int = 0
) -> Dataset:
    """A seed fixes the network and the training data, whatever is asked of the test data."""
    if n_targets > spec.p:
        raise InputError(f"n_targets is {n_targets}, but there are only p = {spec.p} units. Lower n_targets.")
    for_network, for_train, for_noise, for_targets = np.random.default_rng(seed).spawn(4)
    system = System(spec, for_network)
    targets = np.empty((n_test, n_targets), np.int64)
    for row in targets:
        row[:] = np.sort(for_targets.choice(spec.p, n_targets, replace=False))
    shifts = np.zeros((n_test, spec.p))
    np.put_along_axis(shifts, targets, snr, axis=1)
    test = system.noise(n_test, for_noise) + system.response(shifts)
    return Dataset(system, np.ascontiguousarray(system.noise(n, for_train)), np.ascontiguousarray(test), targets)
