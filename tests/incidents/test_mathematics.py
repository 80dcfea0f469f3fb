"""The compiled step and the law of its peaks, against plain restatements."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.incidents.support import series
from unripple.core.series.following import evidence_of, follow
from unripple.core.series.memory import Habits, blank_memory, blank_scratch
from unripple.core.series.normal import about_level
from unripple.core.series.peaks import PeakLaw


def test_evidence_is_the_log_likelihood_of_a_t_distribution():
    scores = np.array([0, 1, 2.5, 4, 40])
    np.testing.assert_allclose(evidence_of(scores), stats.t(9).logpdf(2.5) - stats.t(9).logpdf(scores), atol=1e-12)


def test_the_running_level_is_an_exponential_mean_of_the_rows_before():
    values = np.random.default_rng(0).standard_normal(200).cumsum()
    level = pd.Series([values[:30].mean(), *values[:-1]]).ewm(alpha=1 / 30, adjust=False).mean()
    np.testing.assert_allclose(about_level(values[None])[0], values - level, atol=1e-12)


def test_the_kernel_is_a_cusum_about_that_level():
    """For a lone unit that stays within three sd, so that nothing is clipped."""
    values = np.float32(np.where(np.arange(120) % 40 < 30, 0.5, 2.9) * np.random.default_rng(0).choice([0.9, 1], 120))
    ones, no = np.ones((2, 1)), np.zeros(1, bool)
    habits = Habits(np.zeros(2, int), np.zeros(0, int), np.zeros(0), ones * 0.9, ones * 0, ones[0], no, no, no)
    memory, peaks = blank_memory(1), np.zeros((120, 2))
    memory.level[:] = 0.2
    follow(values[:, None], np.empty((0, 0), np.float32), np.ones(120), habits, memory, blank_scratch(1), np.inf, peaks)

    level, spread, cusum, expected = 0.2, 0.0, 0.0, []
    for value in values.tolist():
        score = abs(value - level) / max(0.81, spread) ** 0.5
        cusum = max(cusum + stats.t(9).logpdf(2.5) - stats.t(9).logpdf(score), 0)
        spread, level = spread + ((value - level) ** 2 - spread) / 100, level + (value - level) / 30
        expected.append((cusum, score))
    assert max(expected)[0] > 0
    np.testing.assert_allclose(peaks, expected, atol=1e-4)


def test_the_law_of_peaks_predicts_how_often_new_peaks_pass_its_limit():
    rng, passed = np.random.default_rng(0), []
    for _ in range(300):
        evidence = np.zeros(1500)
        evidence[::25] = rng.exponential(3, 60)
        passed.append(stats.expon(scale=3).sf(PeakLaw.fit(evidence).limit(5000)) * 5000 / 25)
    assert np.mean(passed) == pytest.approx(1.5, abs=0.6)


def test_a_limit_and_its_p_value_agree():
    law = PeakLaw(base=2, rate=0.04, scale=1.5, n_peaks=20)
    assert law.p_value(law.limit(10_000), 500) == pytest.approx(1 - np.exp(-500 / 10_000))


def test_a_simulated_incident_reaches_each_unit_after_its_distance_in_edges():
    quiet, (hit, [target]) = series(n_targets=0)[0], series(lag=4, duration=50)
    moved = np.abs(hit - quiet) > 1e-9
    arrivals = moved.argmax(axis=0)[moved.any(axis=0)]
    assert np.flatnonzero(moved[:, int(target[1:])]).tolist() == list(range(400, 450))
    assert sorted(set(arrivals))[:3] == [400, 404, 408]
    assert np.count_nonzero(arrivals == 400) == 1
