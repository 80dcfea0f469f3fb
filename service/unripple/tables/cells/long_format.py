"""Refuses a table with one measurement a row, which would otherwise pass for a very narrow matrix."""

from collections.abc import Sequence

from unripple.errors import InputError, listing
from unripple.tables.cells.label_column import Column
from unripple.tables.unit_index import UnitIndex

_VALUE_HEADINGS = frozenset({"value", "_value", "val", "reading", "measurement", "expression"})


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
        is_long = len(numeric) <= 1 and any(key.repeats for key in (first, *keys) if key.is_text)
    else:
        is_long = len(numeric) == 1 and bool(keys) and any(key.repeats for key in (first, *keys))
    if is_long:
        names = [column.name for column in columns if column.name]
        raise InputError(
            "The table is in long format, with one measurement a row"
            f"{f' (columns {listing(names)})' if names else ''}. Pivot it to a row for each sample and a "
            "column for each unit, for example with pandas' pivot_table() or tidyr's pivot_wider()."
        )


def _lists_units_once(column: Column, model: UnitIndex) -> bool:
    """One annotated sample has a single column of values too."""
    return not column.repeats and model.count_known(column.cells) > len(column.cells) / 2
