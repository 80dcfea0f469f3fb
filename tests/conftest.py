import pytest
from hypothesis import settings

from tests.support.processes import Server

pytest_plugins = ["tests.support.databases"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real server and worker with default settings, shared by the tests that leave it running."""
    with Server(tmp_path_factory.mktemp("store")) as running:
        yield running


def pytest_make_parametrize_id(val, argname):
    """A gzip or zip file holds the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None
