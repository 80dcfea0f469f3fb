"""A matrix with names: as its file lays it out, and as the service uses it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unripple.tables.kept import Timing
from unripple.tables.options import Role, UnitsIn

Matrix = NDArray[np.float64]
Mask = NDArray[np.bool_]
Annotations = dict[str, list[str]]  # heading → a text for each row or column

MOST_ANNOTATIONS = 100  # Each costs a string for every row, and `only` may leave out thousands of columns.


class Sheet(NamedTuple):
    """A table of text, such as a sample sheet. Each row is as long as `columns`, and "" is an empty cell."""

    columns: list[str]
    rows: list[list[str]]

    @classmethod
    def of_columns(cls, columns: Sequence[tuple[str, list[str]]]) -> "Sheet":
        rows = zip(*(cells for _, cells in columns), strict=True)
        return cls([name for name, _ in columns], list(map(list, rows)))


@dataclass(frozen=True)
class Grid:
    """The numbers of a file in the file's own layout, before it is known which side holds the units."""

    values: Matrix
    format: str
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    corner: str = ""  # the heading of the row labels
    units_in: UnitsIn | None = None  # where the format fixes it
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    row_annotations: Annotations = field(default_factory=dict)
    column_annotations: Annotations = field(default_factory=dict)
    roles: dict[str, Role] = field(default_factory=dict)  # of the file's columns, where already known
    measures: dict[str, str] = field(default_factory=dict)  # column → 'ms', where its cells said so
    keys: tuple[str, ...] = ()  # the columns of a long table that named the units
    timing: Timing = "rows"

    def warned(self, *warnings: str) -> "Grid":
        return replace(self, warnings=[*self.warnings, *warnings]) if warnings else self

    def oriented(self, units_in: UnitsIn) -> tuple[Matrix, list[str] | None, list[str] | None]:
        """The values as samples × units, the units and the samples, under one reading."""
        if units_in == "columns":
            return self.values, self.column_labels, self.row_labels
        return self.values.T, self.row_labels, self.column_labels

    def with_rows(self, keep: Sequence[bool]) -> "Grid":
        return self if all(keep) else self.transposed().with_columns(keep).transposed()

    def with_columns(self, keep: Sequence[bool]) -> "Grid":
        if all(keep):
            return self
        return replace(
            self,
            values=self.values[:, keep],
            column_labels=self.column_labels and list(compress(self.column_labels, keep)),
            column_annotations={name: list(compress(texts, keep)) for name, texts in self.column_annotations.items()},
        )

    def transposed(self) -> "Grid":
        return replace(
            self,
            values=self.values.T,
            row_labels=self.column_labels,
            column_labels=self.row_labels,
            row_annotations=self.column_annotations,
            column_annotations=self.row_annotations,
        )


@dataclass(frozen=True)
class Table:
    """A samples × units matrix, and how it was understood. NaN is missing; no value is infinite."""

    values: Matrix
    units: list[str] | None
    samples: list[str] | None
    format: str
    units_in: UnitsIn
    orientation_reason: str
    left_out: list[str]
    warnings: list[str]
    annotations: Annotations = field(default_factory=dict)  # what the file says of each sample
    roles: dict[str, Role] = field(default_factory=dict)  # of all that is not a plain measurement
    over_time: bool = False  # a record of moments, and no experiment
    excused: Mask | None = None  # gaps that are not the unit's fault, as a counter's first rate
    reading: dict[str, Any] = field(default_factory=dict)  # for a model to keep: see `KeptReading`


def as_texts(numbers: Matrix) -> list[str]:
    """Numbers as labels: 3 for 3.0, and nothing for NaN."""
    distinct, which = np.unique(numbers, return_inverse=True)
    texts = ["" if number != number else repr(number).removesuffix(".0") for number in distinct.tolist()]
    return np.array(texts, object)[which].tolist()
