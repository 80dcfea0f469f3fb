"""Transactions on SQLite or PostgreSQL, and migrations."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from alembic import command, config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, Row, Select, Table, create_engine, event, exc, false, make_url, select

from unripple.errors import DatabaseRefusalError, InputError, StorageError
from unripple.logs import log
from unripple.store.database_errors import explained, refusal
from unripple.store.schema import metadata

# The number is arbitrary, but every release must use the same.
_TAKE_TURN = {"sqlite": "BEGIN IMMEDIATE", "postgresql": "SELECT pg_advisory_xact_lock(1970172521)"}
_MAY_NUMBER_ROWS = "SELECT has_sequence_privilege(pg_get_serial_sequence(%s, %s), 'USAGE, UPDATE')"
# Long enough for a database that was started at the same time as unripple.
_START_SECONDS = 30
# How long a SQLite writer waits for another.
_BUSY_SECONDS = 30


class Page(NamedTuple):
    rows: list[Row[Any]]
    next: int | None


class Database:
    def __init__(self, location: str | Path, version: str | None = "head") -> None:
        """`location` is a URL, or a SQLite file. Its schema is migrated up to `version`, or left alone if None."""
        self._engine = _engine(location)
        self._compiled: dict[Select[Any], str] = {}
        try:
            if version:
                self.migrate(version)
        except BaseException:
            self.close()
            raise

    @property
    def sqlite_file(self) -> Path | None:
        return Path(str(self._engine.url.database)) if self._engine.dialect.name == "sqlite" else None

    @contextmanager
    def transaction(self, *, in_turn: bool = False) -> Iterator[Connection]:
        """Commits on success. Transactions `in_turn` run one at a time, so each sees what the last one wrote.

        Any other transaction that writes must begin with a write: one that has read fails at once if SQLite is busy.
        """
        try:
            with self._engine.begin() as connection:
                if in_turn:
                    connection.exec_driver_sql(_TAKE_TURN[connection.dialect.name])
                yield connection
        except (exc.DBAPIError, exc.TimeoutError) as error:
            if explanation := explained(error):
                raise explanation from error
            raise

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
            with self.transaction() as connection:  # The slower way reconnects, or raises a clear error.
                return connection.scalar(query, parameters)
        return rows[0][0] if rows else None

    def page(self, table: Table, before: int | None, limit: int, *conditions: Any) -> Page:
        """Rows from the newest down."""
        query = select(table).where(*conditions).order_by(table.c.number.desc()).limit(limit + 1)
        with self.transaction() as connection:
            rows = list(connection.execute(query if before is None else query.where(table.c.number < before)))
        return Page(rows[:limit], rows[limit - 1].number if len(rows) > limit else None)

    def check(self) -> None:
        """Raise unless every table can be read and written. The statements match no row, so nothing changes."""
        with self.transaction() as connection:
            for table in metadata.sorted_tables:
                *_, column = table.columns
                connection.execute(table.update().where(false()).values({column: column}))
                connection.execute(table.insert().from_select(table.columns.keys(), select(table).where(false())))
                connection.execute(table.delete().where(false()))
                # An insert of no rows draws no number, so the right to draw one is asked for.
                if not self.sqlite_file and (numbered := table.autoincrement_column) is not None:
                    allowed = connection.exec_driver_sql(_MAY_NUMBER_ROWS, (table.name, numbered.name)).scalar()
                    if allowed is False:
                        raise refusal(f"permission denied for the sequence of table {table.name}")

    def close(self) -> None:
        self._engine.dispose()

    def migrate(self, version: str = "head") -> None:
        """Waits a while for a database that is still starting."""
        deadline, warned = time.monotonic() + _START_SECONDS, False
        while True:
            try:
                return self._migrate(version)
            except StorageError as error:
                if isinstance(error, DatabaseRefusalError) or time.monotonic() > deadline:
                    raise
                if not warned:
                    log("waiting for the database", logging.WARNING, reason=str(error))
                warned = True
                time.sleep(0.2)

    def _migrate(self, version: str) -> None:
        with self.transaction(in_turn=True) as connection:
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", "unripple.store:migrations")
            try:
                command.upgrade(settings, version)
            except CommandError as error:
                raise DatabaseRefusalError(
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
    try:
        from unripple.store import postgresql
    except ImportError as error:
        raise InputError("PostgreSQL needs its driver. Install unripple with the [postgres] extra.") from error
    return postgresql.engine(url)


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # Readers never wait for the writer, and a commit survives a power cut.
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")
