"""The exception tree. A message names the cause, the place and the remedy."""

from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any

_NAMES_SHOWN = 8
_CHARACTERS_SHOWN = 60


class UnrippleError(Exception):
    """Base of every error that unripple raises on purpose.

    `details` is a small JSON-ready mapping for programs, which the API adds to its problem reply.
    """

    def __init__(self, message: str, details: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.details = dict(details or {})


class InputError(UnrippleError, ValueError):
    """The data or an option is wrong."""


class LimitError(InputError):
    """The input is larger than a configured limit allows."""


class NotFoundError(UnrippleError):
    """No such job, model or unit."""


class ConflictError(UnrippleError):
    """The request contradicts an earlier one."""


class QueueFullError(UnrippleError):
    """Too many jobs are waiting."""


class StorageError(UnrippleError):
    """The disk or the database cannot do its part."""


class DiskFullError(StorageError):
    """The store's disk has no room left."""


class DamagedError(UnrippleError):
    """A stored file is missing, or no longer what was written."""


class ClusterError(UnrippleError):
    """The Dask cluster could not finish a fit."""


class UnreachableError(UnrippleError):
    """The client got no answer from the server."""


class ProblemError(UnrippleError):
    """The server refused the client's request. `details` is its RFC 9457 problem."""

    @property
    def status(self) -> int:
        return int(self.details["status"])


class JobError(UnrippleError):
    """A job that the client waited for failed, was cancelled or took too long. `details` is the job."""


def quote(text: object) -> str:
    """Show users' text in a message, cut short so that no message grows with its input."""
    whole = str(text)
    return repr(whole if len(whole) <= _CHARACTERS_SHOWN else whole[:_CHARACTERS_SHOWN] + "…")


def listing(names: Collection[object]) -> str:
    """Show the first few names and count the rest."""
    shown = ", ".join(quote(name) for name in islice(names, _NAMES_SHOWN))
    hidden = len(names) - _NAMES_SHOWN
    return f"{shown} and {hidden:,} more" if hidden > 0 else shown


def counted(number: int, noun: str) -> str:
    """'1 unit', '3 units'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
