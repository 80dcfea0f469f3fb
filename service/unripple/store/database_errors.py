"""Tells the database's errors apart: what will pass by itself, and what someone must mend."""

import sqlite3

from sqlalchemy import exc

from unripple.errors import DatabaseRefusalError, DiskFullError, InputError, StorageError, UnrippleError

_SQLITE_OUTAGES = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_PROTOCOL,
    sqlite3.SQLITE_NOMEM,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_CANTOPEN,
)
# PostgreSQL's SQLSTATE codes, or the classes that they begin with.
_POSTGRESQL_OUTAGES = (
    "08",  # the connection failed
    "40",  # a deadlock
    "53",  # out of memory or connections
    "55P03",  # a lock was not free in time
    "57",  # cancelled, or the server is starting or stopping
    "58",  # an I/O error
)
_DISK_FULL = "53100"
# The second is "too long": SQL_ASCII counts a name's bytes where UTF8 counts its characters.
_TEXT_DOES_NOT_FIT = ("22P05", "22001")
_REASON_LENGTH = 200


def explained(error: exc.DBAPIError | exc.TimeoutError) -> UnrippleError | None:
    """None if the fault is in the statement, where the caller expects it or it is a bug."""
    cause = getattr(error, "orig", None)
    sqlite_code = getattr(cause, "sqlite_errorcode", 0) & 0xFF  # The higher bits only add detail.
    sqlstate = getattr(cause, "sqlstate", None) or ""
    if sqlite_code == sqlite3.SQLITE_FULL or sqlstate == _DISK_FULL:
        return DiskFullError("The database's disk is full. Free some space and try again.")
    if sqlstate in _TEXT_DOES_NOT_FIT:
        return InputError(
            "The database's encoding cannot hold this text. Use a name in plain ASCII, "
            "or move the store to a UTF8 database with `unripple backup` and `unripple restore`."
        )
    if isinstance(error, exc.IntegrityError | exc.DataError):
        return None
    # Only the first line of the driver's message: the rest may quote the statement's values.
    reason = str(cause).partition("\n")[0][:_REASON_LENGTH] if cause else "all connections are busy"
    answered = bool(sqlite_code or sqlstate) and not getattr(error, "connection_invalidated", False)
    if answered and sqlite_code not in _SQLITE_OUTAGES and not sqlstate.startswith(_POSTGRESQL_OUTAGES):
        return refusal(reason)
    return StorageError(f"The database is not available ({reason}). Check it, and try again.")


def refusal(reason: str) -> DatabaseRefusalError:
    return DatabaseRefusalError(
        f"The database refuses unripple's work ({reason}). Give unripple the right to read and write all its "
        "tables and sequences or, if the database is damaged, use `unripple restore`."
    )
