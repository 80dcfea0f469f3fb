"""Refuses a table with one measurement a row, which would otherwise pass for a very narrow matrix."""

from collections.abc import Sequence

from unripple.errors import InputError, listing
from unripple.tables.cells.label_column import Column
from unripple.tables.labels import heads_samples, heads_units
from unripple.tables.unit_index import UnitIndex

_VALUE_HEADINGS = frozenset({"value", "_value", "val", "reading", "measurement", "expression"})
_MOST_VALUES = 4  # such as a count, its TPM and its logarithm


def refuse_long_format(columns: Sequence[Column], width: int, model: UnitIndex | None) -> None:
    """Such a table has two columns of keys, one of which repeats, and a single column of values."""
    if not 3 <= width <= len(columns):
        return
    if model is not None and any(_lists_units_once(column, model) for column in columns):
        return
    first, *others = columns
    headed = [column for column in others if (column.name or "").lower() in _VALUE_HEADINGS]
    numeric = [column for column in others if not column.is_text and column not in headed]
    keys = [column for column in others if column.is_text and column not in headed]
    if headed:
        most = _MOST_VALUES if first.repeats else 1  # beside the value: its quality, its least and its largest
        is_long = len(numeric) <= most and any(key.repeats for key in (first, *keys) if key.is_text)
    else:
        is_long = len(numeric) == 1 and bool(keys) and any(key.repeats for key in (first, *keys))
    if is_long or (len(numeric) <= _MOST_VALUES and _crosses_samples_with_units(first, keys)):
        names = [column.name for column in columns if column.name]
        raise InputError(
            "The table is in long format, with one measurement a row"
            f"{f' (columns {listing(names)})' if names else ''}. Pivot it to a row for each sample and a "
            "column for each unit, for example with pandas' pivot_table() or tidyr's pivot_wider()."
        )


def _crosses_samples_with_units(first: Column, keys: Sequence[Column]) -> bool:
    has_units = any(key.repeats and heads_units(key.name or "") for key in keys)
    return has_units and first.repeats and heads_samples(first.name or "")


def _lists_units_once(column: Column, model: UnitIndex) -> bool:
    """One annotated sample has a single column of values too."""
    return not column.repeats and model.count_known(column.cells) > len(column.cells) / 2
