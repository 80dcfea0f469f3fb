import subprocess

import pytest

from tests.support.processes import COMMAND, environment
from unripple import Client


@pytest.fixture(scope="session")
def simulation(server):
    return server.simulate(p=30, n=80, n_test=6, snr=15, coupling=0.9)


@pytest.fixture(scope="session")
def model_id(server, simulation):
    return server.train(simulation["train"], units=simulation["units"])["model_id"]


@pytest.fixture
def unripple(server, tmp_path):
    def run(*arguments, fails=False):
        done = subprocess.run(
            [*COMMAND, *arguments], cwd=tmp_path, env=environment(url=server.url), capture_output=True, text=True
        )
        assert bool(done.returncode) == fails, done.stderr
        return done

    return run


@pytest.fixture
def client(server):
    with Client(server.url) as connected:
        yield connected
