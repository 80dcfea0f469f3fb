import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unripple.core.simulation import stepwise
from unripple.core.simulation.dataset import simulate
from unripple.core.simulation.graphs import random_edges
from unripple.core.simulation.system import System, SystemSpec
from unripple.errors import InputError

TOPOLOGIES = ("er", "ba", "geometric")


def system(seed=0, **options):
    return System(SystemSpec(**options), np.random.default_rng(seed))


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize(("p", "degree"), [(100, 1), (100, 4), (100, 5.5), (100, 60), (6, 5), (2000, 4)])
def test_graphs_have_the_mean_degree_asked_for(topology, p, degree):
    counts = [len(random_edges(topology, p, degree, np.random.default_rng(seed))) for seed in range(12)]
    assert 2 * np.mean(counts) / p == pytest.approx(degree, rel=0.08)


def test_topologies_have_their_signatures():
    links = {name: (system(topology=name, p=600, mean_degree=8).network != 0).toarray() * 1.0 for name in TOPOLOGIES}
    triangles = {name: np.trace(a @ a @ a) for name, a in links.items()}
    assert links["ba"].sum(axis=0).max() > 2.5 * links["er"].sum(axis=0).max()
    assert triangles["geometric"] > 4 * triangles["er"]


@given(
    topology=st.sampled_from(TOPOLOGIES),
    weights=st.sampled_from(["laplacian", "beta"]),
    coupling=st.floats(0.01, 0.9999),
    p=st.sampled_from([20, 100, 450]),
)
def test_coupling_is_the_largest_eigenvalue(topology, weights, coupling, p):
    network = system(topology=topology, weights=weights, coupling=coupling, p=p).network.toarray()
    np.testing.assert_array_equal(network, network.T)
    assert np.linalg.eigvalsh(network)[-1] == pytest.approx(coupling)


def test_laplacian_weights_follow_the_formula():
    network = system(q=0.7).network.toarray()
    links = network != 0
    root = np.sqrt(np.maximum(links.sum(axis=0), 1))
    np.testing.assert_allclose(network, -0.7 * links / np.outer(root, root))


def test_beta_weights_have_their_distributions_moments():
    drawn = system(weights="beta", beta=(2, 5), p=1000)
    weights = drawn.network.data / drawn.q
    assert (weights.mean(), weights.var()) == pytest.approx((2 / 7, 10 / (49 * 8)), rel=0.06)


@pytest.mark.parametrize("mechanism", ["conditional", "local", "causal"])
def test_samples_have_the_mean_and_covariance_of_the_formulas(mechanism):
    spec = SystemSpec(p=8, mean_degree=3, coupling=0.8, mechanism=mechanism)
    data = simulate(spec, n=60_000, n_test=20_000, snr=6)
    inverse = np.linalg.inv(np.eye(8) - data.system.network.toarray())
    covariance = inverse @ inverse.T if mechanism == "causal" else inverse
    spread = np.sqrt(covariance.diagonal())
    assert np.abs((np.cov(data.train.T) - covariance) / np.outer(spread, spread)).max() < 0.02
    for unit in range(8):
        mean = 6 * (np.eye(8) if mechanism == "local" else inverse)[:, unit]
        assert np.abs((data.test[data.targets[:, 0] == unit].mean(axis=0) - mean) / spread).max() < 0.09


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_the_papers_q_is_mostly_impossible_and_the_named_one_is_the_limit(topology):
    refused = 0
    for seed in range(20):
        try:
            system(seed, topology=topology, q=1.25)
        except InputError as error:
            refused += 1
            assert system(seed, topology=topology, q=error.details["largest_q"]).coupling > 0.9998  # noqa: PT017
    assert refused >= 15


def test_a_seed_fixes_the_training_data_whatever_the_test():
    first, second = simulate(SystemSpec(), seed=5), simulate(SystemSpec(), seed=5, n_test=3, n_targets=0)
    np.testing.assert_array_equal(first.train, second.train)
    assert not np.allclose(first.train, simulate(SystemSpec(), seed=6).train)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"p": 4}, "at most 3 neighbours"),
        ({"q": 0.5, "coupling": 0.9}, "only one of"),
        ({"mechanism": "causal", "q": 1e6, "mean_degree": 50}, "overflow"),
    ],
)
def test_impossible_systems_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(SystemSpec(**options))


def test_stepwise_algebra_equals_the_direct_kind(monkeypatch):
    monkeypatch.setattr(stepwise, "_PANEL", 7)
    monkeypatch.setattr(stepwise, "_PRODUCTS_AT_ONCE", 2000)
    rows = np.random.default_rng(0).standard_normal((40, 30))
    matrix = rows.T @ rows
    root = np.triu(stepwise.cholesky_in_place(matrix.copy(order="F")))
    np.testing.assert_allclose(root, np.linalg.cholesky(matrix).T, atol=1e-10)
    np.testing.assert_allclose(stepwise.in_steps(root.__matmul__, rows), rows @ root.T, atol=1e-10)
