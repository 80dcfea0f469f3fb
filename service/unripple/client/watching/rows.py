"""Python's rows, as batches."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from datetime import date
from itertools import groupby, islice
from typing import Any

from unripple.client.watching.batch import BATCH_ROWS, Batch
from unripple.errors import InputError, quote

_TIME_KEYS = frozenset({"time", "timestamp", "@timestamp", "datetime", "date", "ts"})


def row_batches(rows: Iterable[Any]) -> Iterator[Batch]:
    """Rows that are all there go in bulk. An iterator's go singly, because its next may be hours away."""
    size = BATCH_ROWS if isinstance(rows, Sized) else 1
    remaining = iter(_frame_rows(rows) if hasattr(rows, "columns") else rows)
    while chunk := list(islice(remaining, size)):
        yield from batches_of(chunk)


def batches_of(rows: list[Any]) -> Iterator[Batch]:
    for (unlabelled, _), alike in groupby(map(_labelled, rows), lambda pair: (pair[0] is None, type(pair[1]))):
        labels, values = zip(*alike, strict=True)
        yield Batch(list(values), labels=None if unlabelled else [_label(label) for label in labels])


def _frame_rows(frame: Any) -> Iterable[Any]:
    if not hasattr(frame, "iloc"):
        import narwhals

        return narwhals.from_native(frame, eager_only=True).iter_rows(named=True)
    records = frame.to_dict("records")
    # A plain index starts from 0 in each new frame, and its rows would be skipped as repeats.
    return records if type(frame.index).__name__ == "RangeIndex" else zip(frame.index, records, strict=True)


def _labelled(row: Any) -> tuple[Any, dict[str, Any] | list[Any]]:
    if isinstance(row, str | bytes) or not isinstance(row, Iterable):
        raise InputError(f"{quote(row)} is not a row. Give {{unit: value}}, a list of values, or a pair (time, row).")
    label = None
    if isinstance(row, tuple) and len(row) == 2 and isinstance(row[1], Iterable) and not isinstance(row[1], str):
        label, row = row
    elif hasattr(row, "iloc"):
        label = getattr(row, "name", None)
    if not hasattr(row, "items"):
        return label, list(row)
    named: Mapping[Any, Any] = row
    values = {"|".join(map(str, unit)) if isinstance(unit, tuple) else str(unit): v for unit, v in named.items()}
    times = [values.pop(key) for key in list(values) if key.lower() in _TIME_KEYS or isinstance(values[key], date)]
    return (" ".join(map(_label, times)) if times else label), values


def _label(label: Any) -> str:
    return label.isoformat() if hasattr(label, "isoformat") else str(label)
