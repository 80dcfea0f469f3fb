"""Error rates on simulated systems, over many networks."""

from functools import cache

import numpy as np
import pytest
from scipy import signal

from benchmarks.synthetic import counts, microservices
from tests.core.support import correlated, detector
from unripple.core.detection.methods import DIRECTIONS
from unripple.core.simulation.dataset import simulate
from unripple.core.simulation.system import SystemSpec
from unripple.core.study import run_study


@cache
def trials(n_targets, n=50, mechanism="conditional", snr=10):
    """(called, targets, top pick, p-value of each unit) for 40 samples on each of 30 networks."""
    rows = []
    for seed in range(30):
        spec = SystemSpec(topology=("er", "ba", "geometric")[seed % 3], mechanism=mechanism)
        data = simulate(spec, n=n, n_test=40, n_targets=n_targets, snr=snr, seed=seed)
        found = detector(data.train).detect(data.test, top_k=100)
        rows += zip(
            map(set, found.called), map(set, data.targets), found.ranked[:, 0], found.ranked_p_values, strict=True
        )
    return rows


def recall_and_false_share(rows):
    true = sum(len(called & targets) for called, targets, *_ in rows)
    return true / sum(len(row[1]) for row in rows), 1 - true / sum(len(row[0]) for row in rows)


def alarms(found):
    return np.mean([bool(called) for called in found.called])


@cache
def null_systems():
    """A detector and 400 samples with no hit, for each of 24 networks. Their mean alarm rate is known to ±0.005."""
    specs = (SystemSpec(topology=("er", "ba", "geometric")[seed % 3]) for seed in range(24))
    data = (simulate(spec, n=50, n_test=400, n_targets=0, seed=seed) for seed, spec in enumerate(specs))
    return [(detector(each.train), each.test) for each in data]


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("method", ["zscore", "residual", "combined"])
def test_alarms_come_at_about_alpha_in_every_direction(method, direction):
    found = [fitted.detect(test, method, 1, alpha=1e-9, direction=direction) for fitted, test in null_systems()]
    p_values = np.concatenate([each.p_values for each in found])
    assert 0.03 < (p_values <= 0.05).mean() < 0.06
    assert 0.004 < (p_values <= 0.01).mean() < 0.013


@pytest.mark.parametrize("direction", ["up", "down"])
def test_each_side_of_skewed_data_is_calibrated_by_itself(direction):
    rates = []
    for seed in range(8):
        values = np.exp(0.4 * correlated(1200, 20, seed=seed))
        rates.append(alarms(detector(values[:300]).detect(values[300:], direction=direction)))
    assert np.mean(rates) < 0.07


@pytest.mark.parametrize("n_units", [12, 19, 20])
def test_undeclared_replicates_do_not_flood_alarms_at_any_width(n_units):
    rates = []
    for seed in range(8):
        conditions, rng = correlated(312, n_units, seed=seed), np.random.default_rng(seed)
        fitted = detector(rng.normal(conditions[:12].repeat(5, axis=0), 0.15))
        assert fitted.model.grouped
        rates.append(alarms(fitted.detect(rng.normal(conditions[12:], 0.15))))
    assert np.mean(rates) < 0.12


def test_null_samples_are_seldom_called_and_their_p_values_are_uniform():
    rows = trials(0)
    assert 0.02 < np.mean([bool(row[0]) for row in rows]) <= 0.07
    p_values = np.concatenate([row[3] for row in rows])
    for level in (0.5, 0.05, 0.01):
        assert (p_values < level).mean() == pytest.approx(level, rel=0.2)


def test_one_target_is_called_without_its_neighbours():
    recall, false_share = recall_and_false_share(trials(1))
    assert recall >= 0.95
    assert false_share <= 0.07
    assert np.mean([top not in targets for _, targets, top, _ in trials(1)]) <= 0.025


def test_three_targets_are_called_together():
    recall, false_share = recall_and_false_share(trials(3, n=150))
    assert recall >= 0.88
    assert false_share <= 0.07


def test_a_fault_that_does_not_spread_leaves_its_neighbours_uncalled():
    recall, false_share = recall_and_false_share(trials(1, mechanism="local", snr=30))
    assert recall >= 0.99
    assert false_share <= 0.03


@pytest.mark.parametrize("generate", [microservices, counts])
def test_heavy_tails_neither_bury_targets_nor_flood_alarms(generate):
    in_top_ten, rates = {"combined": [], "zscore": []}, []
    for seed in range(8):
        data = generate(seed)
        fitted = detector(data.train)
        rates.append(alarms(fitted.detect(data.normal)))
        for method, hits in in_top_ten.items():
            hits.extend((fitted.detect(data.test, method).ranked == data.targets[:, None]).any(axis=1))
    assert np.mean(in_top_ten["combined"]) >= np.mean(in_top_ten["zscore"]) - 0.005
    assert np.mean(rates) < 0.06


def test_replicates_together_find_what_each_alone_misses():
    values = correlated(1400, 40)
    fitted, test, groups = detector(values[:200]), values[200:], np.arange(1200) // 6
    quiet = correlated(18_000, 40, seed=1)
    assert alarms(fitted.detect(quiet, groups=np.arange(18_000) // 6)) < 0.06
    test[:, 7] += 2
    assert np.mean([called == [7] for called in fitted.detect(test).called]) < 0.4
    assert np.mean([called == [7] for called in fitted.detect(test, groups=groups).called]) > 0.85


def test_a_window_of_a_slow_process_is_not_mistaken_for_many_replicates():
    series = signal.lfilter([1], [1, -0.9], correlated(8500, 20), axis=0)[100:]
    assert alarms(detector(series[:400]).detect(series[400:], groups=np.arange(8000) // 20)) < 0.07


@pytest.mark.parametrize(
    ("noise", "grouped"), [(0, False), (0.2, False), (0.7, False), (0.2, True), (0.7, True), (1.5, True)]
)
def test_replicates_in_training_do_not_flood_alarms(noise, grouped):
    rates, groups = [], np.tile(np.arange(20), 3)
    for seed in range(10):
        data, rng = simulate(SystemSpec(), n=20, n_test=250, n_targets=0, seed=seed), np.random.default_rng(seed)
        fitted = detector(rng.normal(data.train[groups], noise), groups=groups if grouped else None)
        rates.append(alarms(fitted.detect(rng.normal(data.test, noise))))
    assert 0.025 < np.mean(rates) < 0.07


def test_the_study_gives_the_papers_picture():
    curves = run_study(SystemSpec(topology="ba"), n=50, snrs=[1, 15], replicates=8, seed=0).misses
    assert all(low > 0.5 for low, _ in curves.values())
    assert curves["true"][1] == 0
    assert curves["combined"][1] <= curves["phi"][1] < curves["direct"][1] / 2
