import pytest


@pytest.fixture(scope="session")
def simulation(server):
    return server.simulate(p=30, n=80, n_test=6, snr=15, coupling=0.9)


@pytest.fixture(scope="session")
def model_id(server, simulation):
    return server.train(simulation["train"], units=simulation["units"])["model_id"]
