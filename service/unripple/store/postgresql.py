"""Connections to PostgreSQL, direct or through a pooler such as PgBouncer. No wait on them is endless."""

import socket
import threading
import time
from contextlib import suppress

import psycopg
from sqlalchemy import URL, Engine, create_engine, event, exc
from sqlalchemy.pool import ConnectionPoolEntry

_CONNECT_OPTIONS = {
    "connect_timeout": 5,
    # Without this, a SQL_ASCII database makes the driver return bytes in place of text.
    "client_encoding": "utf8",
}
# A process that freezes inside a transaction would hold its locks for ever, so the server drops it.
# Each transaction asks for this anew: poolers refuse it as a start-up option, and share sessions between clients.
_DROP_IF_IDLE = "SET LOCAL idle_in_transaction_session_timeout = '15s'"
# Longer than that, so that a statement can wait out a frozen process's lock.
_ANSWER_SECONDS = 20


def engine(url: URL) -> Engine:
    options = {name: value for name, value in _CONNECT_OPTIONS.items() if name not in url.query}
    # A pooler may send the next transaction to a session that lacks the statements prepared in this one.
    created = create_engine(
        url.set(drivername="postgresql+psycopg"), connect_args={**options, "prepare_threshold": None}
    )
    watchdog = _Watchdog()
    event.listen(created, "connect", watchdog.watch, insert=True)
    event.listen(created, "checkout", watchdog.watch)
    event.listen(created, "checkout", _begin)
    event.listen(created, "before_cursor_execute", lambda _, cursor, *__: watchdog.watch(cursor.connection))
    event.listen(created, "checkin", watchdog.forget)
    event.listen(created, "close", watchdog.forget)
    event.listen(created, "engine_disposed", watchdog.stop)
    return created


def _begin(connection: psycopg.Connection, entry: ConnectionPoolEntry, *_: object) -> None:
    """This also tests a connection that has been lying in the pool. If it is dead, SQLAlchemy opens another."""
    reused, entry.info["used"] = "used" in entry.info, True
    try:
        connection.execute(_DROP_IF_IDLE)
    except psycopg.OperationalError as error:
        if reused:
            raise exc.InvalidatePoolError from error
        raise


class _Watchdog:
    """Cuts connections that get no answer, which makes the call that waits on them fail.

    The kernel keeps a frozen server's sockets alive, so TCP's timeouts never fire, and the driver has none for queries.
    """

    def __init__(self) -> None:
        self._deadlines: dict[psycopg.Connection, float] = {}
        self._lock, self._stopped = threading.Lock(), threading.Event()
        threading.Thread(target=self._run, daemon=True).start()

    def watch(self, connection: psycopg.Connection, *_: object) -> None:
        with self._lock:
            self._deadlines[connection] = time.monotonic() + _ANSWER_SECONDS

    def forget(self, connection: psycopg.Connection, *_: object) -> None:
        with self._lock:
            self._deadlines.pop(connection, None)

    def stop(self, *_: object) -> None:
        self._stopped.set()

    def _run(self) -> None:
        while not self._stopped.wait(1):
            with self._lock:
                for connection in [each for each, deadline in self._deadlines.items() if deadline < time.monotonic()]:
                    del self._deadlines[connection]
                    with (
                        suppress(OSError, psycopg.Error),
                        socket.socket(fileno=socket.dup(connection.fileno())) as line,
                    ):
                        line.shutdown(socket.SHUT_RDWR)
