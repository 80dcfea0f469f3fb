"""Copies a database, as it is at one instant, to or from a SQLite file."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import JSON, Connection, MetaData, Table, func, select, tuple_

from unripple.store.database import Database

_VERSION_TABLE = "alembic_version"
# A job's result may take megabytes, so few rows are held at once.
_ROWS_AT_ONCE = 50


def save(database: Database, file: Path) -> None:
    """The copy keeps the database's schema version, so the release that wrote the one can open the other."""
    file.unlink(missing_ok=True)
    if database.sqlite_file:
        with closing(sqlite3.connect(database.sqlite_file)) as source, closing(sqlite3.connect(file)) as copy:
            source.backup(copy)
    else:
        with database.transaction() as connection:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            version = connection.exec_driver_sql(f"SELECT version_num FROM {_VERSION_TABLE}").scalar_one()
            with closing(Database(file, version)) as target, target.transaction() as writing:
                _copy_rows(connection, writing, _tables(writing))
    # Without a write-ahead log the copy is a single file, which can be opened on a read-only disk too.
    with closing(sqlite3.connect(file)) as copy:
        copy.execute("PRAGMA journal_mode=DELETE")


def load(file: Path, connection: Connection) -> None:
    """Replace the rows of a PostgreSQL database, within the caller's transaction. Both must have the latest schema."""
    with closing(Database(file)) as source, source.transaction() as reading:
        tables = _tables(reading)
        for table in reversed(tables):
            connection.execute(table.delete())
        _copy_rows(reading, connection, tables)
    for table in tables:
        if (numbered := table.autoincrement_column) is not None:  # New rows must be numbered after these.
            sequence = func.pg_get_serial_sequence(table.name, numbered.name)
            connection.execute(select(func.setval(sequence, func.coalesce(func.max(numbered), 1))))


def _tables(sqlite: Connection) -> list[Table]:
    """Unripple's own tables: the PostgreSQL database may hold others."""
    found = MetaData()
    found.reflect(sqlite, only=lambda name, _: name != _VERSION_TABLE)
    for table in found.tables.values():
        for column in table.columns:
            if isinstance(column.type, JSON):  # Or an empty cell would be written as JSON's null.
                column.type = JSON(none_as_null=bool(column.nullable))
    return found.sorted_tables


def _copy_rows(source: Connection, target: Connection, tables: list[Table]) -> None:
    """Each batch is a query of its own, so that no single statement takes long enough to pass for a hang."""
    for table in tables:
        key = tuple_(*table.primary_key)
        query = select(table).order_by(*table.primary_key).limit(_ROWS_AT_ONCE)
        batch = source.execute(query).mappings().all()
        while batch:
            target.execute(table.insert(), [dict(row) for row in batch])
            last = tuple(batch[-1][column] for column in table.primary_key)
            batch = source.execute(query.where(key > last)).mappings().all()
