"""Finds the column that names the rows."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile, takewhile

from unripple.errors import listing, quote
from unripple.tables import labels
from unripple.tables.cells.head import HEAD_COLUMNS
from unripple.tables.cells.numbers import is_meant_as_number, is_missing, parse_cell
from unripple.tables.cells.quantities import is_reading, split_quantity
from unripple.tables.cells.source import Source
from unripple.tables.cells.words import is_state
from unripple.tables.unit_index import UnitIndex

_TIME_HINT = re.compile("time|date|epoch|zeit")  # a quick test, as there may be thousands of names
_COUNTER_BEYOND_CHANCE = 8
_MOST_LEVELS = 24  # of a factor such as 'batch' or 'hour'


@dataclass(frozen=True)
class Column:
    """The top of one column."""

    position: int
    name: str | None
    cells: Sequence[str]
    is_index: bool = False  # by the file's own word

    @cached_property
    def is_text(self) -> bool:
        filled = [cell for cell in self.cells if not (is_missing(cell) or is_state(cell))]
        return sum(map(is_meant_as_number, filled)) < len(filled) / 2

    @cached_property
    def holds_readings(self) -> bool:
        """'6.2 ms' or 'on', under a heading that is no label's. A series such as 0h, 2h, 6h names its rows."""
        filled = [cell for cell in self.cells if not (is_missing(cell) or is_state(cell))]
        if not self.name or labels.heads_labels(self.name) or sum(map(is_reading, filled)) <= len(filled) / 2:
            return False
        numbers = [found[0] for found in map(split_quantity, filled) if found]
        return not numbers or not all(map(str.isdecimal, numbers)) or numbers != sorted(numbers, key=float)

    @property
    def is_spacer(self) -> bool:
        return self.name == "" and not any(self.cells)

    @property
    def is_clock(self) -> bool:
        if self.is_text:
            return labels.are_times(self.cells)
        return labels.heads_times(self.name or "") and labels.are_dates(self.cells) | labels.are_times(self.cells)

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) < len(self.cells)


@dataclass(frozen=True)
class Labels:
    position: int | None
    spare: set[int] = field(default_factory=set)  # other columns of numbers that only identify rows
    warnings: list[str] = field(default_factory=list)


def columns_to_look_at(names: list[str] | None, width: int, source: Source) -> list[int]:
    """The first columns, and the first beyond them that is headed like a time."""
    first = list(range(min(width, HEAD_COLUMNS)))
    if names is None or not (source.options.roles or _TIME_HINT.search("\n".join(names[HEAD_COLUMNS:]).lower())):
        return first
    further = range(HEAD_COLUMNS, width)
    asked = [column for column in further if source.options.roles.get(names[column]) == "time"]
    headed = (column for column in further if _TIME_HINT.search(names[column].lower()))
    return first + (asked or [column for column in headed if labels.heads_times(names[column])])[:1]


def find_labels(columns: Sequence[Column], width: int, source: Source) -> Labels:
    """Where the rows' labels are, if they have any. A column that is known to be a unit is never that."""
    columns = list(dropwhile(lambda column: column.is_spacer, columns))
    if not columns:
        return Labels(None)
    model, ignore = source.model, source.options.ignored
    candidates = [column for column in columns if not source.is_measured(column.name or "")]
    is_unit = bool(columns[0].name) and source.is_measured(columns[0].name or "")
    first, warnings = (None, []) if is_unit else _first_as_labels(columns[0], width, model)
    wanted = [column for column in candidates if column.name not in ignore]
    keys = _further_keys(first, [column for column in wanted if column.name not in source.kept.left_out], model)
    chosen = (
        next((column for column in wanted if source.options.roles.get(column.name or "") == "time"), None)
        or _column_of_unit_names(candidates, keys, model)
        or _clock(first, wanted)
        or _best_column(first, candidates, keys, ignore)
    )
    if chosen is None:
        return Labels(None)
    spare = {
        column.position
        for column in candidates
        if column is not chosen and not column.is_text and (column is first or column.is_clock or column in keys)
    }
    if names := [column.name or "" for column in keys if column is not chosen and not column.is_clock]:
        warnings.append(
            f"Left out columns that seem to identify the rows: {listing(names)}. "
            "If one is a measurement, say so in `roles`."
        )
    return Labels(chosen.position, spare, warnings)


def _first_as_labels(first: Column, width: int, model: UnitIndex | None) -> tuple[Column | None, list[str]]:
    """The first column if it identifies the rows, and a warning if that is a guess."""
    if first.holds_readings and not first.is_index:
        return None, []
    if first.is_text or first.is_index:
        return first, []
    is_needed_as_unit = model is not None and first.name is None and width == len(model)
    guess = None if is_needed_as_unit else _why_numbers_are_labels(first)
    if guess is None:
        return None, []
    name = f" ({quote(first.name)})" if first.name else ""
    warning = (
        f"The first column{name} seems to hold {guess}, so it is not read as measurements. "
        "If it should be, say so in `roles`."
    )
    return first, [warning] if guess else []


def _further_keys(first: Column | None, columns: Sequence[Column], model: UnitIndex | None) -> list[Column]:
    """Numbers between the first labels and the measurements, such as 'replicate' or an index saved twice."""
    if first is None:
        return []
    # Beside the names of units, 'case' heads a sample.
    lists_units = labels.heads_units(first.name or "") or (
        model is not None and first.is_text and model.count_known(first.cells) > len(first.cells) / 2
    )
    numeric = (column for column in columns if column is not first and not column.is_text)
    return list(takewhile(lambda column: column.is_index or (not lists_units and _is_key(column, first)), numeric))


def _is_key(column: Column, first: Column) -> bool:
    name, cells = column.name or "", column.cells
    if not name or not any(cells) or (why := _why_numbers_are_labels(column)) is None:
        return False
    follows_counter = labels.are_counter(first.cells)
    if labels.heads_units(name):  # 'signal' may head whole measurements
        return follows_counter and labels.heads_identifiers(name)
    if not labels.heads_labels(name):
        return follows_counter and labels.are_counter(cells)
    is_in_order, has_few_levels = not why, len(set(cells)) <= min(len(cells) / 2, _MOST_LEVELS)
    return is_in_order or has_few_levels or labels.heads_identifiers(name)


def _clock(first: Column | None, columns: Sequence[Column]) -> Column | None:
    """The times, wherever they stand. But a date only describes rows that have names of their own."""
    clocks = [column for column in columns if column.is_clock or (column is first and labels.are_times(column.cells))]
    clock = max(clocks, key=lambda column: len(set(column.cells)), default=None)
    if clock is None or first is None or first in clocks:
        return clock
    name, cells = first.name or "", list(clock.cells)
    if labels.heads_units(name) and not first.repeats:
        return None
    if first.repeats or not first.is_text:
        return None if clock.repeats and not first.repeats and labels.heads_samples(name) else clock
    names_samples = labels.heads_samples(name) or labels.are_sample_ids(first.cells)
    is_in_order = sorted(cells) in (cells, cells[::-1])
    return clock if is_in_order and not (names_samples or clock.repeats) else None


def _best_column(
    first: Column | None, columns: Sequence[Column], keys: Sequence[Column], ignore: Container[object]
) -> Column | None:
    """The first column, unless it only counts the rows or is ignored, and another has real names."""
    if first and first.name not in ignore and not labels.are_counter(first.cells):
        return first
    numbers_samples = first is not None and first.name not in ignore and labels.heads_samples(first.name or "")
    for column in columns:
        if column.is_text and column.name not in ignore and not (numbers_samples and column.repeats):
            is_headed = bool(column.name) and labels.heads_labels(column.name or "")
            is_next = first is not None and column.position == first.position + 1
            is_next = is_next and not (column.repeats or column.holds_readings)
            if is_headed or is_next:
                return column
    named = (column for column in keys if not column.repeats and not labels.are_counter(column.cells))
    return next(named, None) or first


def _column_of_unit_names(columns: Sequence[Column], keys: Sequence[Column], model: UnitIndex | None) -> Column | None:
    """The column that holds the model's names, wherever it stands among the annotations."""
    if model is None:
        return None
    candidates = [column for column in columns if column.position == 0 or column.is_text or column in keys]
    best = max(candidates, key=lambda column: model.count_known(column.cells), default=None)
    if best is None or (not best.is_text and len(best.cells) < len(model) / 2):
        return None
    return best if model.count_known(best.cells) > len(best.cells) / 2 else None


def _why_numbers_are_labels(column: Column) -> str | None:
    """None if they are measurements; else what they seem to be, or '' where the heading leaves no doubt."""
    cells = [cell for cell in column.cells if not is_missing(cell)]
    if column.name is not None and labels.heads_labels(column.name):
        # 'time' or 'signal' may head measurements too. Labels are whole, or else in order.
        numbers = [parse_cell(cell.replace(",", "."), ".") or 0.0 for cell in cells]
        is_whole, is_sorted = all(map(str.isdecimal, cells)), sorted(numbers) in (numbers, numbers[::-1])
        if is_whole:
            return "" if is_sorted or not column.name else "identifiers"
        if is_sorted and not labels.heads_units(column.name):
            return ""
    if labels.are_times(cells):
        return "times"
    if len(cells) < _COUNTER_BEYOND_CHANCE:
        return None
    return "row numbers" if labels.are_counter(cells) else "times" if labels.are_evenly_rising(cells) else None
