"""Fixtures that run a test on each database."""

import os

import pytest


def require_full_run(what):
    if not os.environ.get("CI_FULL"):
        pytest.skip(f"needs {what}; set CI_FULL=1 to run it")


@pytest.fixture(scope="session")
def postgres():
    require_full_run("PostgreSQL and the [dev] extra")
    from tests.support.postgres import Postgres

    with Postgres() as running:
        yield running


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def new_place(request, tmp_path_factory):
    """Makes the settings of an empty store."""
    postgres = request.getfixturevalue("postgres") if request.param == "postgresql" else None

    def make():
        database = {"database_url": postgres.new_database()} if postgres else {}
        return {"store": tmp_path_factory.mktemp("store"), **database}

    return make
