import pytest

from unripple.settings import Settings
from unripple.store import Store


@pytest.fixture
def place(new_place):
    return new_place()


@pytest.fixture
def open_store(place):
    """Opens the test's store once more, as another process would."""
    opened = []

    def open_with(**settings):
        opened.append(Store(Settings(**place | settings)))
        return opened[-1]

    yield open_with
    for store in opened:
        store.close()


@pytest.fixture
def store(open_store):
    return open_store(lease_seconds=3600)
