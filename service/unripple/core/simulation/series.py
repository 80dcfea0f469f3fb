"""A record over time from a random system, with an incident at a known row."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import signal, sparse
from scipy.sparse.csgraph import dijkstra

from unripple.core.arrays import Floats, Ints
from unripple.core.simulation.system import System, SystemSpec
from unripple.errors import InputError

# Rows drawn and thrown away first, so that the noise has forgotten its start.
_RUN_IN_ROWS = 50


@dataclass(frozen=True)
class SeriesSpec:
    """Rows count from 0. Sizes are in each unit's own sd, but for `snr`, which is in the noise's sd."""

    n: int = 600
    onset: int = 400
    duration: int | None = None
    n_targets: int = 1
    snr: float = 10
    lag: int = 3  # rows that the effect takes to cross one edge
    memory: float = 0.5  # the correlation of consecutive rows
    drift: float = 1  # over the whole record
    cycle: float = 1
    period: int = 288  # a day of five-minute rows


class Series(NamedTuple):
    system: System
    record: Floats
    targets: Ints


def simulate_series(system_spec: SystemSpec, spec: SeriesSpec, seed: int = 0) -> Series:
    """A seed fixes the network, and all of the record but the incident."""
    if spec.n_targets > system_spec.p:
        raise InputError(f"n_targets is {spec.n_targets}, but there are only p = {system_spec.p} units. Lower it.")
    for_network, for_noise, for_trends, for_targets = np.random.default_rng(seed).spawn(4)
    system = System(system_spec, for_network)
    fresh = system.noise(spec.n + _RUN_IN_ROWS, for_noise)
    record = signal.lfilter([np.sqrt(1 - spec.memory**2)], [1, -spec.memory], fresh, axis=0)[_RUN_IN_ROWS:]
    record += _trends(spec, fresh.std(axis=0), for_trends)

    targets = np.sort(for_targets.choice(system_spec.p, spec.n_targets, replace=False))
    rows = np.arange(spec.n)[:, None]
    for target in targets:
        effect = system.response(spec.snr * np.eye(1, system_spec.p, target))[0]
        hops = dijkstra(sparse.csr_matrix(abs(system.network).T), unweighted=True, indices=target)
        arrival = spec.onset + spec.lag * np.nan_to_num(hops, posinf=0)
        record += effect * ((rows >= arrival) & (rows < arrival + (spec.duration or spec.n)))
    return Series(system, np.ascontiguousarray(record), targets)


def _trends(spec: SeriesSpec, sd: Floats, rng: np.random.Generator) -> Floats:
    """Each unit drifts at its own pace, and all follow one cycle, as they would a daily load."""
    rows = np.arange(spec.n)[:, None]
    slopes, loads = rng.standard_normal(len(sd)), rng.uniform(0.5, 1.5, len(sd))
    wave = np.sin(2 * np.pi * (rows / spec.period + rng.uniform()))
    return sd * (spec.drift * slopes * (rows / spec.n - 0.5) + spec.cycle * loads * wave)
