import numpy as np
import pytest
from scipy import sparse

from tests.core.support import correlated, detector
from unripple.analysis.caveats import fit_warnings
from unripple.core import theory
from unripple.core.diagnostics import quality, theory_of
from unripple.core.simulation.system import System, SystemSpec


def system(seed=0, **options):
    return System(SystemSpec(**options), np.random.default_rng(seed))


def test_the_papers_own_values():
    assert theory.eigenvalue_bound(9, 50) == pytest.approx(6.12, abs=0.005)
    assert theory.rho(9.6e-5, 50, 100) == pytest.approx(1, abs=0.01)
    assert theory.zeta(256) == pytest.approx((256 * (1 - 0.5**0.5), 256 * (1 + 0.5**0.5)))


def test_conditions_equal_dense_formulas():
    network = system(q=0.6, topology="ba").network
    found = theory.conditions(network, 200)
    variances = np.linalg.eigvalsh(np.linalg.inv(np.eye(100) - network.toarray()))
    links = network.toarray() != 0
    degrees = links.sum(axis=0)
    eta_1 = np.mean(links @ (1 / degrees) / degrees)
    spread = (1 + np.sqrt(degrees.max() / 200)) / (1 - np.sqrt(degrees.max() / 200))
    assert found.q == pytest.approx(0.6)
    assert found.eigenvalue_ratio.value == pytest.approx(variances[-1] / variances[0])
    assert found.eta.value == pytest.approx(1 / 1.6**2 + (0.6 / 1.6) ** 2 * eta_1)
    assert found.eta.threshold == pytest.approx((spread / np.sqrt(2)) ** (4 / 100))
    assert found.lemma_1.value == pytest.approx(variances[-1])
    assert found.lemma_1.threshold == pytest.approx(spread**2 / (0.6 / np.sqrt(degrees.max()) + 1))


def test_theorem_2_does_not_imply_the_eigenvalue_condition():
    found = theory.conditions(system(q=0.95).network, 50)
    assert found.eta.holds is True
    assert found.eigenvalue_ratio.holds is False


def test_the_papers_geometric_graph_has_mean_degree_2_not_4():
    points = np.random.default_rng(0).random((50, 100, 2))
    scaled = np.linalg.norm(points[:, :, None] - points[:, None], axis=-1) * np.sqrt(100)
    probabilities = np.exp(-(scaled**2) / 2) / np.sqrt(2 * np.pi) * (1 - np.eye(100))
    assert probabilities.sum(axis=2).mean() == pytest.approx(2.08, abs=0.05)


def test_an_invalid_precision_matrix_gives_no_number():
    found = theory.conditions(sparse.csr_array([[0, 1.2], [1.2, 0]]), 50)
    assert not found.valid_precision
    assert (found.eigenvalue_ratio.value, found.lemma_1.value) == (None, None)
    assert "no valid precision matrix" in found.eigenvalue_ratio.note


def test_theorem_3_by_monte_carlo():
    rng, known = np.random.default_rng(0), system(p=6, mean_degree=3, coupling=0.8)
    network, phi = known.network.toarray(), np.array([0, 4.0, 0, 0, -2, 0])
    estimate = network + rng.normal(0, 0.2, (6, 6)) * (1 - np.eye(6))
    filtered = (known.noise(300_000, rng) + known.response(phi[None])) @ (np.eye(6) - estimate).T
    covariance, error = theory.phi_hat_covariance(network, estimate), network - estimate
    np.testing.assert_allclose(filtered.mean(axis=0), theory.phi_hat_mean(network, estimate, phi), atol=0.015)
    np.testing.assert_allclose(np.cov(filtered.T), covariance, atol=0.025)
    as_in_the_paper = covariance - error.T + error
    assert np.abs(np.cov(filtered.T) - as_in_the_paper).max() > 0.2


def test_a_models_diagnostics_approach_the_truth():
    known = system(p=30, coupling=0.7)
    fitted = detector(known.noise(4000, np.random.default_rng(1)) * np.geomspace(1e-3, 1e3, 30))
    variances = np.linalg.inv(np.eye(30) - known.network.toarray()).diagonal()
    np.testing.assert_allclose(quality(fitted.model, fitted.baseline).r2, 1 - 1 / variances, atol=0.04)
    expected = theory.conditions(known.network, 4000).eigenvalue_ratio.value
    assert theory_of(fitted.model, fitted.baseline).eigenvalue_ratio.value == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(("n", "p"), [(10, 200), (20, 20), (50, 100), (300, 10)])
def test_only_noise_is_said_to_explain_nothing(n, p):
    def warnings(rho):
        fitted = detector(correlated(n, p, rho))
        return " ".join(fit_warnings(fitted.model, fitted.baseline, list(map(str, range(p)))))

    assert "explains almost nothing" in warnings(0)
    assert "explains almost nothing" not in warnings(0.9)
