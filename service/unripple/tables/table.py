"""A matrix with names: as its file lays it out, and as the service uses it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from unripple.tables.options import UnitsIn

Matrix = NDArray[np.float64]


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

    def oriented(self, units_in: UnitsIn) -> tuple[Matrix, list[str] | None, list[str] | None]:
        """The values as samples × units, the units and the samples, under one reading."""
        if units_in == "columns":
            return self.values, self.column_labels, self.row_labels
        return self.values.T, self.row_labels, self.column_labels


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
