"""Data with the awkward traits of real tables, which the paper's Gaussian model lacks."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints


class Trial(NamedTuple):
    train: Floats
    test: Floats
    targets: Ints
    normal: Floats


def microservices(seed: int, services: int = 30, n: int = 400, n_test: int = 40) -> Trial:
    """Latency, availability and requests in a call tree.

    Latency has spikes, availability mostly rests at 100, and faults are 20 to 1,000 sd. A fault reaches its
    callers more weakly than everyday variation does, and a fifth of the services have drifted since training.
    """
    rng = np.random.default_rng(seed)
    callers = [int(rng.integers(max(service, 1))) for service in range(services)]
    passed_on = np.where(rng.random(services) < 0.3, 1, rng.uniform(0.1, 1, services))
    usual = rng.lognormal(-3, 1, services)
    jitter = rng.lognormal(-2.3, 0.8, services) * np.where(rng.random(services) < 0.25, 0.02, 1)
    error_rate = np.where(rng.random(services) < 0.5, 0, rng.uniform(0.002, 0.03, services))
    traffic, traffic_noise = rng.lognormal(4.6, 1, services), rng.lognormal(-3.5, 1.5, services)

    def draw(faults: Floats, drift: Floats | float = 0) -> Floats:
        shape = (len(faults), services)
        load = 0.15 * rng.standard_normal((len(faults), 1))
        delay = usual * jitter * (rng.standard_t(3, shape) + 3 * load + drift) + faults[:, :services]
        errors = (rng.random(shape) < error_rate) * rng.exponential(0.3, shape) + faults[:, services:]
        for service in range(services - 1, 0, -1):
            share = passed_on[service] * (rng.uniform(0.2, 1, len(faults)) if faults.any() else 1)
            delay[:, callers[service]] += share * delay[:, service]
            errors[:, callers[service]] += share * errors[:, service]
        requests = traffic * (1 + load) * (1 + traffic_noise * (rng.standard_normal(shape) + drift))
        return np.hstack([usual + delay, 100 - errors, requests])

    train, normal = draw(np.zeros((n, 2 * services))), draw(np.zeros((200, 2 * services)))
    targets, faults = rng.integers(2 * services, size=n_test), np.zeros((n_test, 2 * services))
    slower = train.std(axis=0)[targets] * np.exp(rng.uniform(np.log(20), np.log(1000), n_test))
    faults[np.arange(n_test), targets] = np.where(targets < services, slower, rng.uniform(3, 30, n_test))
    return Trial(train, draw(faults, rng.normal(0, 2, services) * (rng.random(services) < 0.2)), targets, normal)


def counts(seed: int, genes: int = 600, n: int = 60, n_test: int = 60) -> Trial:
    """log1p of Poisson counts driven by five pathways. Many genes are nearly silent; a target drops to 5%."""
    rng = np.random.default_rng(seed)
    level = rng.normal(1, 4, genes)
    pathways = rng.normal(0, 0.25, (5, genes)) * (rng.random((5, genes)) < 0.4)

    def draw(kept: Floats) -> Floats:
        logs = level + rng.standard_normal((len(kept), 5)) @ pathways + rng.normal(0, 0.15, kept.shape)
        return np.log1p(rng.poisson(kept * np.exp(logs)))

    targets = rng.choice(np.flatnonzero(level > 3), n_test)
    test = draw(np.where(np.arange(genes) == targets[:, None], 0.05, 1))
    return Trial(draw(np.ones((n, genes))), test, targets, draw(np.ones((200, genes))))
