import pytest
from sqlalchemy import Engine, event

from unripple.settings import Settings
from unripple.store import Store


@pytest.fixture(autouse=True)
def only_sql_that_old_sqlite_has(monkeypatch):
    """RHEL 9 has SQLite 3.34, and RETURNING came in 3.35. Libraries go by the version; our own SQL must not use it."""
    monkeypatch.setattr("sqlite3.dbapi2.sqlite_version_info", (3, 34, 1))

    def check(connection, cursor, statement, *_):
        assert connection.dialect.name != "sqlite" or "RETURNING" not in statement

    event.listen(Engine, "before_cursor_execute", check)
    yield
    event.remove(Engine, "before_cursor_execute", check)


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
