import numpy as np
import pytest

from unripple.core.counts import log_counts, relative_depths, typical_counts
from unripple.core.detection.detector import Detector
from unripple.core.fit import FitOptions, fit_network

MEANS = np.random.default_rng(0).lognormal(3.5, 1.5, 100)


def counts_at(depths, seed=1):
    rng = np.random.default_rng(seed)
    return rng.poisson(np.outer(depths, MEANS) * rng.lognormal(0, 0.1, (len(depths), len(MEANS)))).astype(float)


def test_depth_is_read_from_the_genes_that_did_not_change():
    depths = np.array([0.2, 1, 5])
    counts = counts_at(depths)
    counts[:, MEANS.argmax()] *= 50
    counts[:, :10] = np.nan
    assert relative_depths(counts, MEANS) == pytest.approx(depths, rel=0.06)


def test_a_sample_in_typical_proportions_has_the_same_values_at_any_depth():
    values = log_counts(np.outer([0.01, 1, 100], MEANS), MEANS)
    np.testing.assert_allclose(values, np.tile(np.log(MEANS + 0.5), (3, 1)))


def test_a_sample_with_no_reads_has_no_values_and_leaves_the_reference_alone():
    counts = counts_at([1, 1, 1, 0])
    assert np.isnan(log_counts(counts, MEANS)).all(axis=1).tolist() == [False, False, False, True]
    np.testing.assert_allclose(typical_counts(counts), typical_counts(counts[:3]))


@pytest.mark.parametrize("depth", [1, 10])
def test_deeper_samples_give_no_false_hits_and_a_knockout_is_found(depth):
    train = counts_at(np.random.default_rng(2).lognormal(0, 0.5, 60))
    typical = typical_counts(train)
    detector = Detector(fit_network(log_counts(train, typical), FitOptions()))
    new, target = counts_at(np.full(100, depth), seed=3), int(np.argsort(MEANS)[70])
    new[0, target] = 0
    called = detector.detect(log_counts(new, typical)).called
    assert called[0] == [target]
    assert sum(map(bool, called[1:])) <= 8
