"""Scores, p-values and reasons against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.core.support import correlated, detector
from unripple.analysis.results import result_rows
from unripple.core.detection.methods import DIRECTIONS, METHODS
from unripple.core.detection.shrinkage import shrink

SCALES = np.geomspace(1e-3, 1e4, 25)
NAMES = [f"x{unit}" for unit in range(25)]


@pytest.fixture(scope="module")
def data():
    values = correlated(90, 25, 0.8) * SCALES + 7 * SCALES
    train, test = values[:80], values[80:]
    test[np.arange(10), np.arange(10)] += 6 * SCALES[:10]
    return train, test, detector(train)


def test_the_plain_methods_equal_their_formulas(data):
    train, test, fitted = data
    centred = test - train.mean(axis=0)
    phi = centred @ (np.eye(25) - fitted.model.network().toarray()).T
    residual_sd = np.sqrt((fitted.model.residuals**2).mean(axis=1)) * train.std(axis=0)
    expected = {"direct": centred, "zscore": centred / train.std(axis=0, ddof=1), "phi": phi}
    for method, scores in (expected | {"residual": phi / residual_sd}).items():
        np.testing.assert_allclose(fitted.scores(test, method), scores, rtol=1e-5)


def test_zscore_p_values_are_prediction_intervals(data):
    train, test, fitted = data
    found = fitted.detect(test[:1], "zscore", top_k=25)
    expected = stats.ttest_ind(train, test[:1]).pvalue[found.ranked[0]]
    np.testing.assert_allclose(found.ranked_p_values[0], expected, rtol=1e-4)


def test_the_combined_tail_equals_a_monte_carlo_one(data):
    baseline, rng = data[2].baseline, np.random.default_rng(0)
    r = baseline.scales.residual[9] / baseline.scales.own[9]
    pairs = stats.multivariate_t(shape=[[1, r], [r, 1]], df=baseline.df, seed=rng).rvs(400_000)
    sizes, levels = np.sqrt((pairs**2).sum(axis=1) / (1 + r) * (1 + 1 / 80)), np.array([0.5, 1.5, 2.5])
    expected = (sizes[:, None] > levels).mean(axis=0)
    np.testing.assert_allclose(data[2].law("combined").of_units(levels, np.full(3, 9)), expected, rtol=0.04)


@pytest.mark.parametrize(("direction", "alternative"), [("up", "less"), ("down", "greater")])
def test_a_direction_gives_one_sided_p_values(data, direction, alternative):
    train, test, fitted = data
    found = fitted.detect(test[:1], "zscore", top_k=25, direction=direction)
    expected = stats.ttest_ind(train, test[:1], alternative=alternative).pvalue[found.ranked[0]]
    np.testing.assert_allclose(found.ranked_p_values[0], expected, rtol=1e-4)


def test_a_direction_passes_over_a_larger_move_the_other_way(data):
    train, _, fitted = data
    sample = train.mean(axis=0, keepdims=True)
    sample[0, [3, 20]] += [12, -6] * SCALES[[3, 20]]
    assert fitted.detect(sample).called == [[3, 20]]
    assert fitted.detect(sample, direction="up").called[0][0] == 3
    assert fitted.detect(sample, direction="down").called[0][0] == 20


def test_priorities_change_the_ranks_alone_and_no_call_is_lost_past_top_k(data):
    _, test, fitted = data
    last_first = fitted.detect(test, top_k=3, priorities=lambda scores, z_scores: np.arange(25.0))
    results, whole = (result_rows(found, NAMES, None, None) for found in (last_first, fitted.detect(test, top_k=25)))
    for result, plain in zip(results, whole, strict=True):
        assert [target["unit"] for target in result["targets"]] == ["x24", "x23", "x22"]
        assert (result["called"], result["p_value"]) == (plain["called"], plain["p_value"])
        [hit] = (target for target in plain["targets"] if target["unit"] == plain["called"][0])
        assert hit | {"rank": 25 - NAMES.index(hit["unit"])} in result["more_called"]
        assert "more_called" not in plain


@given(
    method=st.sampled_from(METHODS),
    alpha=st.floats(1e-12, 0.999),
    top_k=st.integers(1, 40),
    direction=st.sampled_from(DIRECTIONS),
)
def test_rankings_calls_and_p_values_agree(data, method, alpha, top_k, direction):
    _, test, fitted = data
    found = fitted.detect(test, method, top_k, alpha, direction=direction)
    sizes = {"either": np.abs(found.scores), "up": found.scores, "down": -found.scores}[direction]
    np.testing.assert_array_equal(found.ranked, np.argsort(-sizes, axis=1)[:, :top_k])
    assert [bool(called) for called in found.called] == list(found.p_values <= alpha)
    alone = fitted.detect(test[3:4], method, top_k, alpha, direction=direction)
    np.testing.assert_allclose(alone.scores[0], found.scores[3])
    assert alone.called[0] == found.called[3]


def test_reasons_are_the_largest_terms_of_the_prediction(data):
    train, test, fitted = data
    network = fitted.model.network().toarray()
    for sample, result in zip(test, result_rows(fitted.detect(test), NAMES, None, None), strict=True):
        for target in result["targets"]:
            unit = NAMES.index(target["unit"])
            terms = network[unit] * (sample - train.mean(axis=0))
            strongest = [i for i in np.argsort(-np.abs(terms))[:3] if terms[i]]
            assert target["observed"] == sample[unit]
            assert target["predicted"] == pytest.approx(train[:, unit].mean() + terms.sum())
            assert target["neighbours"] == [
                {"unit": NAMES[i], "weight": pytest.approx(network[unit, i]), "contribution": pytest.approx(terms[i])}
                for i in strongest
            ]


def test_shrinkage_recovers_the_prior_and_lowers_the_error():
    rng = np.random.default_rng(0)
    true = 3 * np.sqrt(12 / rng.chisquare(12, 20_000))
    measured = true * np.sqrt(rng.chisquare(6, 20_000) / 6)
    shrunk, prior_df = shrink(measured, np.full(20_000, 6.0))
    assert prior_df == pytest.approx(12, rel=0.1)
    assert np.log(shrunk / true).std() < 0.65 * np.log(measured / true).std()
