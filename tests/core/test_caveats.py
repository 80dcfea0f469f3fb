"""Warnings about data that would give a wrong answer unnoticed, and silence about ordinary data."""

import numpy as np
import pytest

from benchmarks.synthetic import counts
from tests.core.support import correlated, detector
from unripple.analysis.caveats import data_warnings, sample_warnings
from unripple.core.wild_values import find_wild

NAMES = [f"x{unit}" for unit in range(30)]


def warnings_on(train, test, of_counts=False):
    return sample_warnings(detector(train).detect(test), NAMES, "abc"[: len(test)], of_counts)


@pytest.mark.parametrize("n", [10, 40, 2000])
def test_a_sentinel_is_named(n):
    values = 50 + correlated(n, 30)
    values[3, 7], values[:2, 7] = -9999, np.nan
    assert "-9999 in sample '#4': 'x7'" in str(data_warnings(values, NAMES))


def test_rows_of_limits_are_named_once():
    values = np.vstack([50 + correlated(40, 30), np.zeros(30), np.full(30, 500)])
    [warning] = data_warnings(values, NAMES, [*map(str, range(40)), "Lo Limit", "Hi Limit"])
    assert "in most units: 'Lo Limit', 'Hi Limit'" in warning


def test_ordinary_tables_have_no_wild_values():
    heavy = np.random.default_rng(0).standard_t(4, (300, 200))
    for values in (correlated(20, 500), correlated(60, 8, 0.999), heavy, counts(0).train):
        assert find_wild(values) == ([], [])


def test_only_the_sample_on_another_scale_is_named():
    values = 50 + correlated(63, 30)
    values[61] *= 100
    [warning] = warnings_on(values[:60], values[60:])
    assert "training mean in 'b'." in warning


def test_deeper_sequencing_is_pointed_out():
    reads = np.random.default_rng(0).poisson(np.linspace(15, 40, 30) * np.r_[np.ones(62), 2][:, None])
    [warning] = warnings_on(np.log1p(reads[:60]), np.log1p(reads[60:]), of_counts=True)
    assert "the same way in 'c'" in warning


def test_a_tie_is_pointed_out_and_ranked_in_the_models_order():
    values = correlated(61, 30)
    values[:, 4:28:2] = 100
    values[60, 4:28:2] = 90
    assert "'x4', 'x6'" in warnings_on(values[:60], values[60:])[0]
    assert detector(values[:60]).detect(values[60:], top_k=3).ranked.tolist() == [[4, 6, 8]]
