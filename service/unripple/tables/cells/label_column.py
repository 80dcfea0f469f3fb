"""Finds the column that names the rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from unripple.errors import quote
from unripple.tables import labels
from unripple.tables.cells.numbers import is_missing, is_number_in_any_notation, parse_cell
from unripple.tables.unit_index import UnitIndex

_COUNTER_BEYOND_CHANCE = 8


@dataclass(frozen=True)
class Column:
    """The top of one column."""

    position: int
    name: str | None
    cells: Sequence[str]

    @cached_property
    def is_text(self) -> bool:
        filled = [cell for cell in self.cells if not is_missing(cell)]
        return sum(map(is_number_in_any_notation, filled)) < len(filled) / 2

    @property
    def is_empty(self) -> bool:
        return not self.name and not any(self.cells)

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) < len(self.cells)


def find_label_column(
    columns: Sequence[Column], width: int, ignore: Sequence[str], model: UnitIndex | None
) -> tuple[int | None, list[str]]:
    """The position of the labels, if there are any, and a warning where numbers were taken for labels."""
    if model is not None:
        columns = [column for column in columns if not (column.name and column.name in model)]
        if model.named and (named := _column_of_unit_names(columns, model)):
            return named.position, []
    first = next((column for column in columns if not column.is_empty or column.name is None), None)
    if first is None:
        return None, []
    is_first = first.position == 0 or first is not columns[0]
    texts = [column for column in columns if column.is_text and column.name not in ignore]
    if is_first and first in texts:
        return first.position, []

    stated = is_first and (first.is_text or _is_headed_as_labels(first))
    if stated and first.name not in ignore and not labels.are_counter(first.cells):
        return first.position, []
    # A row number says nothing, so real names elsewhere come first.
    for column in texts:
        headed = column.name and labels.heads_labels(column.name)
        if headed or (column.position == first.position + 1 and stated and not column.repeats):
            return column.position, []
    if stated:
        return first.position, []
    fits_model = model is not None and first.name is None and width == len(model)
    return _numbers_as_labels(first) if is_first and not fits_model else (None, [])


def _column_of_unit_names(columns: Sequence[Column], model: UnitIndex) -> Column | None:
    """The column that holds the model's names, wherever it stands among the annotations."""
    candidates = [column for column in columns if column.position == 0 or column.is_text]
    best = max(candidates, key=lambda column: model.count_known(column.cells), default=None)
    if best is None or (not best.is_text and len(best.cells) < len(model) / 2):
        return None
    return best if model.count_known(best.cells) > len(best.cells) / 2 else None


def _is_headed_as_labels(column: Column) -> bool:
    """Under 'time' or 'index', fractions in no order are measurements all the same."""
    if column.name is None or not labels.heads_labels(column.name):
        return False
    if not column.name or all(cell.isdecimal() or is_missing(cell) for cell in column.cells):
        return True
    numbers = [parse_cell(cell.replace(",", "."), ".") or 0.0 for cell in column.cells]
    return sorted(numbers) in (numbers, numbers[::-1]) or not labels.heads_samples(column.name)


def _numbers_as_labels(column: Column) -> tuple[int | None, list[str]]:
    if labels.are_times(column.cells):
        what = "times"
    elif len(column.cells) >= _COUNTER_BEYOND_CHANCE and labels.are_counter(column.cells):
        what = "row numbers"
    else:
        return None, []
    name = f" ({quote(column.name)})" if column.name else ""
    return column.position, [
        f"The first column{name} holds {what}, so it labels the rows and is not a unit. "
        "If it is a measurement, move it to another column."
    ]
