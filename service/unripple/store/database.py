"""Connections to SQLite or PostgreSQL, and migrations."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from alembic import command, config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, Row, Select, Table, create_engine, event, exc, make_url, select

from unripple.errors import DiskFullError, InputError, StorageError
from unripple.logs import log

_TAKE_TURN = {"sqlite": "BEGIN IMMEDIATE", "postgresql": "SELECT pg_advisory_xact_lock(1970172521)"}
_START_SECONDS = 30
_BUSY_SECONDS = 30
# A process frozen inside a transaction would otherwise hold its row locks for ever.
_POSTGRESQL_OPTIONS = {
    "connect_timeout": 5,
    "tcp_user_timeout": 15_000,
    "options": "-c idle_in_transaction_session_timeout=15000",
}
_POSTGRESQL_DISK_FULL = "53100"


class Page(NamedTuple):
    rows: list[Row[Any]]
    next: int | None


class Database:
    def __init__(self, location: str | Path) -> None:
        """`location` is a URL, or a SQLite file. Waits a while for a database that is still starting."""
        self._engine = _engine(location)
        self._compiled: dict[Select[Any], str] = {}
        deadline, warned = time.monotonic() + _START_SECONDS, False
        while True:
            try:
                self._migrate()
                return
            except StorageError as error:
                if time.monotonic() > deadline or not isinstance(error.__cause__, exc.OperationalError):
                    self.close()
                    raise
                if not warned:
                    log("waiting for the database", logging.WARNING, reason=str(error))
                warned = True
                time.sleep(0.2)

    @contextmanager
    def transaction(self, *, in_turn: bool = False) -> Iterator[Connection]:
        """Commits on success. Transactions `in_turn` run one at a time, so each sees what the last one wrote.

        Any other that writes must write first: SQLite does not wait to upgrade a read lock.
        """
        try:
            with self._engine.begin() as connection:
                if in_turn:
                    connection.exec_driver_sql(_TAKE_TURN[connection.dialect.name])
                yield connection
        except (exc.IntegrityError, exc.DataError):  # The statement's fault: no retry would mend it.
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise _storage_error(error) from error

    def lookup(self, query: Select[Any], **parameters: str) -> Any:
        """The first value that a query finds. It goes straight to the driver, which takes a fifth of the time."""
        if query not in self._compiled:
            self._compiled[query] = str(query.compile(self._engine))
        try:
            with closing(self._engine.raw_connection()) as raw:
                cursor = raw.cursor()
                values = tuple(parameters.values()) if self._engine.dialect.positional else parameters
                cursor.execute(self._compiled[query], values)
                rows = cursor.fetchall()
        except (self._engine.dialect.loaded_dbapi.Error, exc.SQLAlchemyError):
            with self.transaction() as connection:  # This way reconnects, or explains.
                return connection.scalar(query, parameters)
        return rows[0][0] if rows else None

    def page(self, table: Table, before: int | None, limit: int, *conditions: Any) -> Page:
        """Rows from the newest down."""
        query = select(table).where(*conditions).order_by(table.c.number.desc()).limit(limit + 1)
        with self.transaction() as connection:
            rows = list(connection.execute(query if before is None else query.where(table.c.number < before)))
        return Page(rows[:limit], rows[limit - 1].number if len(rows) > limit else None)

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        with self.transaction(in_turn=True) as connection:
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", "unripple.store:migrations")
            try:
                command.upgrade(settings, "head")
            except CommandError as error:
                raise StorageError(
                    f"The database was written by a newer unripple, or by another program ({error}). "
                    "Upgrade unripple, or give it a database of its own."
                ) from error


def _engine(location: str | Path) -> Engine:
    try:
        url = URL.create("sqlite", database=str(location)) if isinstance(location, Path) else make_url(location)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        engine = create_engine(url, connect_args={"timeout": _BUSY_SECONDS}, max_overflow=-1)
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(
            "UNRIPPLE_DATABASE_URL is not understood. Write postgresql://user:password@host/database or "
            "sqlite:///file, or leave it unset for SQLite in the store's folder."
        )
    options = {name: value for name, value in _POSTGRESQL_OPTIONS.items() if name not in url.query}
    try:
        return create_engine(url.set(drivername="postgresql+psycopg"), connect_args=options, pool_pre_ping=True)
    except ImportError as error:
        raise InputError("PostgreSQL needs its driver. Install unripple with the [postgres] extra.") from error


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # Readers never wait for the writer, and a commit survives a power cut.
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")


def _storage_error(error: exc.SQLAlchemyError) -> StorageError:
    cause = getattr(error, "orig", None)
    full = getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    if full or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL:
        return DiskFullError("The database's disk is full. Free some space and try again.")
    # Only the first line of the driver's message: the rest may quote the statement's values.
    reason = str(cause).partition("\n")[0][:200] if cause else "all connections are busy"
    return StorageError(f"The database is not available ({reason}). Check it, and try again.")
