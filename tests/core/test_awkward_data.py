"""Unit 20 is hit in every test sample, whatever else is odd about the data."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from tests.core.support import correlated, detector, fit, standardised
from unripple.analysis.caveats import data_warnings, fit_warnings
from unripple.analysis.results import result_rows
from unripple.analysis.sample_caveats import sample_warnings
from unripple.core.detection.methods import METHODS
from unripple.core.replicates import find_replicates
from unripple.errors import InputError

HIT = 20
NAMES = [f"x{unit}" for unit in range(30)]


@pytest.fixture
def values():
    """100 training samples, then 40 test samples."""
    values = correlated(140, 30, 0.8)
    values[100:, HIT] += 7
    return values


def judge(values, **options):
    return detector(values[:100]).detect(values[100:], **options)


def assert_only_the_target_stands_out(found):
    assert (found.ranked[:, 0] == HIT).all()
    assert np.mean([called == [HIT] for called in found.called]) >= 0.9


def test_scales_and_offsets(values):
    assert_only_the_target_stands_out(judge(values * np.geomspace(1e-9, 1e12, 30)))
    np.testing.assert_allclose(judge(values + 1e9).scores, judge(values).scores, atol=1e-4)


def test_gaps_in_training(values):
    values[:100][np.random.default_rng(0).random((100, 30)) < 0.15] = np.nan
    values[2:100, 3] = np.nan
    found = judge(values, top_k=29)
    assert_only_the_target_stands_out(found)
    assert 3 not in found.ranked
    assert "1 unit with fewer than 3 values: 'x3'" in data_warnings(values[:100], NAMES)[0]


@pytest.mark.parametrize("missing", [[5], [4, 5, 6, 7], list(range(0, 30, 2))])
def test_a_missing_unit_is_not_ranked_and_does_not_accuse_its_neighbours(missing):
    values = correlated(1200, 30, 0.98) + 1000
    fitted, test = detector(values[:200]), values[200:]
    test[:, missing] = np.nan
    found = fitted.detect(test, top_k=30 - len(missing))
    assert not np.isin(found.ranked, missing).any()
    assert np.isnan(found.phi[:, missing]).all()
    assert np.mean([bool(called) for called in found.called]) < 0.08


def test_gaps_in_each_test_sample_of_their_own(values):
    gaps = np.random.default_rng(0).random((40, 30)) < 0.2
    gaps[:, HIT] = False
    values[100:][gaps] = np.nan
    assert_only_the_target_stands_out(judge(values))


@pytest.mark.parametrize(("level", "move"), [(0, 1), (100, -0.5), (1e9, 3), (3e-9, 1e-9), (0, 1e-4)])
def test_a_constant_unit_is_silent_until_it_moves(values, level, move):
    values[:, 9] = level
    assert_only_the_target_stands_out(judge(values))
    values[100:, HIT] -= 7
    values[100:, 9] += move
    found = judge(values)
    assert (found.ranked[:, 0] == 9).all()
    assert all(9 in called for called in found.called)
    assert "constant in training: 'x9'" in data_warnings(values[:100], NAMES)[0]


@pytest.mark.parametrize("steps", [[], [30], [30, 31], [10, 45, 80]])
def test_a_small_step_in_a_flat_unit_is_found_and_does_not_bury_the_target(values, steps):
    values[:, 9] = 512 + 0.01 * (np.isin(np.arange(140), steps).cumsum() % 2)
    values[100:, 9] += 8
    values[100:120, HIT] += 13
    values[120:, HIT] -= 7
    found = judge(values)
    assert (found.ranked[:20, 0] == HIT).all()
    assert (found.ranked[:20] == 9).any(axis=1).all()
    assert all(called[0] == 9 for called in found.called[20:])
    np.testing.assert_allclose(found.phi[:, 9], 8, atol=0.1)


def test_an_error_count_that_seldom_stirs_is_not_outranked_by_a_busier_one_that_moved_less(values):
    values[:, 8:10] = 0
    values[[10, 60], 8], values[3:100:8, 9] = 0.3, 0.3
    values[100:, 8:10] = 30, 20
    assert (judge(values).ranked[:, 0] == 8).all()


@pytest.mark.parametrize("rest", [0, 1])
def test_a_flipped_switch_outranks_what_it_moved(values, rest):
    values[:100, 9], values[100:, 9] = rest, 1 - rest
    values[100:, HIT] += 30
    assert (judge(values).ranked[:, 0] == 9).all()


def test_a_switch_that_sticks_is_found(values):
    values[100:, HIT] -= 7
    values[:, 9] = np.arange(140) // 20 % 2
    values[:, 10:14] = values[:, [9]] + 0.15 * np.random.default_rng(0).standard_normal((140, 4))
    values[100:, 9] = 0
    assert (judge(values).ranked[:20, 0] == 9).all()


def test_a_hit_next_to_a_silent_unit_is_marked_as_doubtful(values):
    values[100:, 5] += 9
    values[100:, HIT + 1] = np.nan
    for result in result_rows(judge(values), NAMES, None, None):
        assert {"x5", "x20"} <= set(result["called"])
        assert (result["silent"], result["near_silent"][:1]) == (["x21"], ["x20"])
        assert "x5" not in result["near_silent"]


@pytest.mark.parametrize("noise", [0, 1e-6, 0.01])
def test_a_small_difference_between_twins_does_not_bury_the_target(values, noise):
    values[:, 3] = 5 * values[:, 2] + 5 * noise * np.random.default_rng(1).standard_normal(140)
    values[100:, 3] += 5 * 0.2
    assert_only_the_target_stands_out(judge(values))
    fitted = detector(values[:100])
    assert "'x2', 'x3'" in fit_warnings(fitted.model, fitted.baseline, NAMES)[0]


def test_a_small_error_in_a_total_does_not_bury_the_target(values):
    values[:, 0] = values[:, [5, 10, 15]].sum(axis=1)
    values[100:, 0] += 0.2
    assert_only_the_target_stands_out(judge(values))


def test_a_hit_on_both_twins_is_found(values):
    values[:, 3] = values[:, HIT]
    assert np.isin(judge(values).ranked[:, 0], [3, HIT]).mean() >= 0.9


def test_a_predictor_far_out_does_not_lift_its_neighbours_above_a_second_fault(values):
    values[100:, 5] += 500
    values[100:, HIT] += 20
    assert (judge(values).ranked[:, :2] == [5, HIT]).all()


def test_undeclared_replicates_are_found_and_pointed_out():
    groups, rng = np.tile(np.arange(20), 3), np.random.default_rng(0)
    replicated = rng.normal(correlated(20, 120)[groups], 0.5)
    fitted = detector(replicated)
    np.testing.assert_array_equal(fitted.model.groups, groups)
    assert "about 20 conditions" in str(fit_warnings(fitted.model, fitted.baseline, NAMES * 4))
    assert "conditions" not in str(fit_warnings(fitted.model, fitted.baseline, NAMES * 4, groups_given=True))
    assert not fit(replicated, groups=range(60)).grouped
    for other in (correlated(60, 120), correlated(60, 120, 0.999), correlated(60, 120).cumsum(axis=0)):
        assert not fit(other).grouped


@pytest.mark.parametrize("n_conditions", [400, 401])
def test_replicates_are_found_in_a_long_table(n_conditions):
    groups = np.tile(np.arange(n_conditions), 5)
    replicated = np.random.default_rng(0).normal(correlated(n_conditions, 40)[groups], 0.2)
    np.testing.assert_array_equal(find_replicates(standardised(replicated)), groups)


def test_a_sample_with_no_values_gets_no_ranking_and_spares_the_others(values):
    whole = judge(values)
    values[102] = np.nan
    found, labels = judge(values), [f"s{row + 1}" for row in range(40)]
    [empty] = [result for result in result_rows(found, NAMES, labels, None) if not result["targets"]]
    assert empty == {"sample": "s3", "p_value": 1, "called": [], "silent": NAMES, "targets": []}
    warnings = sample_warnings(detector(values[:100]), found, NAMES, labels)
    assert warnings == ["No values, so no ranking and a p-value of 1, for 's3'."]
    np.testing.assert_array_equal(np.delete(found.scores, 2, axis=0), np.delete(whole.scores, 2, axis=0))
    values[100:] = np.nan
    with pytest.raises(InputError, match="no value"):
        judge(values)


CELLS = st.sampled_from([0.0, 0.0, 1.0, -2.5, 0.1, 1e-300, 1e-30, 1e9, -1e100, np.nan])


@given(
    table=arrays.arrays(float, st.tuples(st.integers(7, 30), st.integers(2, 7)), elements=CELLS),
    method=st.sampled_from(METHODS),
    grouped=st.booleans(),
)
def test_any_table_gives_finite_answers_or_a_refusal(table, method, grouped):
    try:
        found = detector(table[2:]).detect(table[:2], method, groups="aa" if grouped else None)
    except InputError:
        return
    assert not np.isinf(found.scores).any()
    assert ((found.p_values > 0) & (found.p_values <= 1)).all()
    best = found.scores[np.arange(len(found.ranked)), found.ranked[:, 0]]
    assert (np.isfinite(best) | np.isnan(found.scores).all(axis=1)).all()
