import pytest

from tests.support.gate import Gate


@pytest.fixture
def gate(tmp_path_factory):
    gate = Gate(tmp_path_factory.mktemp("gate"))
    gate.set("hold")
    return gate
