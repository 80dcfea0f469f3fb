"""Rows that go to the server together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

# Enough that the cost of a request vanishes, and few enough that a backlog's events come steadily.
BATCH_ROWS = 500


@dataclass(frozen=True)
class Batch:
    rows: Sequence[Any]  # lines of text if there is a `head`, and otherwise the rows of JSON's `data`
    head: bytes | None = None
    labels: Sequence[Any] | None = None
    units: Sequence[str] | None = None
    place: dict[str, Any] = field(default_factory=dict)  # where its source goes on from, after a restart

    def request(self) -> tuple[Any, dict[str, Any]]:
        """Its `data`, and the options that name it."""
        if self.head is not None:
            return self.head + b"\n".join(self.rows) + b"\n", {}
        names = {"samples": self.labels, "units": self.units}
        return self.rows, {option: given for option, given in names.items() if given is not None}

    def halves(self) -> tuple[Self, Self]:
        middle = len(self.rows) // 2
        return self._part(slice(middle)), self._part(slice(middle, None))

    def _part(self, rows: slice) -> Self:
        return replace(self, rows=self.rows[rows], labels=None if self.labels is None else self.labels[rows])
