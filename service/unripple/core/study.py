"""The paper's simulation study: how often each method misses the target, against the SNR."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.checks import MAX_STUDY_TARGETS
from unripple.core.detection.detector import Detector
from unripple.core.detection.methods import METHODS
from unripple.core.fit import FitOptions, fit_network
from unripple.core.simulation.system import System, SystemSpec

# `true` filters with the known B.
COMPARED = (*METHODS, "true")


@dataclass(frozen=True)
class Curves:
    """For each method, at each SNR: the share of trials whose top pick is not the target."""

    misses: dict[str, list[float]]
    standard_errors: dict[str, list[float]]


def run_study(
    spec: SystemSpec,
    n: int,
    snrs: Sequence[float],
    replicates: int,
    seed: int,
    report: Callable[[float], None] = lambda progress: None,
) -> Curves:
    """Each replicate draws a network and training data, fits, and perturbs each unit in turn (100 at most)."""
    misses = np.empty((replicates, len(COMPARED), len(snrs)))
    for done, rng in enumerate(np.random.default_rng(seed).spawn(replicates)):

        def report_fit(share: float, done: int = done) -> None:
            report((done + share) / replicates)

        misses[done] = _replicate(spec, n, snrs, rng, report_fit)
    errors = misses.std(axis=0, ddof=min(1, replicates - 1)) / np.sqrt(replicates)
    return Curves(*(dict(zip(COMPARED, rows.tolist(), strict=True)) for rows in (misses.mean(axis=0), errors)))


def _replicate(
    spec: SystemSpec, n: int, snrs: Sequence[float], rng: np.random.Generator, report: Callable[[float], None]
) -> Floats:
    system = System(spec, rng)
    detector = Detector(fit_network(system.noise(n, rng), FitOptions(), report=report))
    targets = rng.permutation(spec.p)[:MAX_STUDY_TARGETS]
    ripple = system.response((targets[:, None] == np.arange(spec.p)).astype(float))
    noise = system.noise(len(targets), rng)
    misses = np.empty((len(COMPARED), len(snrs)))
    for column, snr in enumerate(snrs):
        report(1.0)
        test = noise + snr * ripple
        scores = [*(detector.scores(test, method) for method in METHODS), system.filter(test)]
        misses[:, column] = (np.abs(scores).argmax(axis=2) != targets).mean(axis=1)
    return misses
