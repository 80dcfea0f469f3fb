"""What a cell holds: a number, nothing, or a word."""

import math
import re
from collections.abc import Iterable
from typing import Literal

import numpy as np

from unripple.tables.table import Matrix

Decimal = Literal[".", ","]

_MISSING_SPELLINGS = ["", "NA", "N/A", "NaN", "-NaN", "Null", "None", "#N/A", "#NA", "<NA>"]
_MISSING = frozenset(spelling.lower() for spelling in _MISSING_SPELLINGS)
_SPACING = " '’\u00a0\u202f"


def _notation(decimal: str, grouping: str) -> re.Pattern[str]:
    mark = re.escape(decimal)
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping}{_SPACING}]\d{{3}})+(?:{mark}\d*)?"
    plain = rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:e[-+−]?\d+)?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}|inf|infinity)", re.IGNORECASE | re.ASCII)


_NOTATION = {".": _notation(".", ","), ",": _notation(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _SPACING),
    ",": str.maketrans("−,", "-.", "." + _SPACING),
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number_in_any_notation(cell: str) -> bool:
    return bool(_NOTATION["."].fullmatch(cell) or _NOTATION[","].fullmatch(cell))


def is_word(cell: str) -> bool:
    return not (is_missing(cell) or is_number_in_any_notation(cell))


def parse_cell(cell: str, decimal: Decimal) -> float | None:
    """The cell's number, NaN if it is missing, or None if it is a word."""
    if _NOTATION[decimal].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[decimal]))
    return math.nan if is_missing(cell) else None


def find_decimal(cells: Iterable[str]) -> Decimal | None:
    """The decimal mark of these cells, or None if their commas could as well group thousands."""
    points = commas = doubtful = 0
    for cell in cells:
        as_point, as_comma = _NOTATION["."].fullmatch(cell), _NOTATION[","].fullmatch(cell)
        if as_point and as_comma:
            doubtful += "," in cell
        else:
            points += bool(as_point)
            commas += bool(as_comma)
    if doubtful and not points and not commas:
        return None
    return "," if commas > points else "."


def parse_lines(text: str, count: int, decimal: Decimal) -> Matrix | None:
    """Parse `count` cells, one to a line, at Arrow's speed. None if any of them needs `parse_cell`."""
    import pyarrow as pa
    from pyarrow import csv

    content = text.encode()
    try:
        table = csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(
                column_names=["cell"], use_threads=False, block_size=min(len(content) + 1, 2**30)
            ),
            csv.ParseOptions(delimiter="\t", quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types={"cell": pa.float64()},
                null_values=[*_MISSING_SPELLINGS, *_MISSING, "NULL"],
                decimal_point=decimal,
            ),
        )
    except pa.ArrowInvalid:
        return None
    # The buffers are read directly, because Arrow's own to_numpy() imports pandas.
    cells = table.column(0).combine_chunks()
    if len(cells) != count:
        return None
    validity, data = cells.buffers()
    values = np.frombuffer(data, np.float64, count)
    if not cells.null_count:
        return values
    present = np.unpackbits(np.frombuffer(validity, np.uint8), count=count, bitorder="little")
    return np.where(present, values, np.nan)
