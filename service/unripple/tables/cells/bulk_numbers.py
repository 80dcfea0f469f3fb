"""Parses many cells at once, with Arrow's exact conversion from text to floats.

The CSV readers of Arrow and pandas pay for each column, which makes them slow on thousands of units, and
pandas' quick mode is off in the last digit. So the cells are handed over as one array, without a copy.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unripple.tables.cells.numbers import Decimal, parse_cell
from unripple.tables.table import Matrix


def parse_cells(text: str, separator: str, decimal: Decimal) -> Matrix | None:
    """Parse cells that each end with the separator. None if any is a word, or in an unusual notation."""
    import pyarrow as pa  # slow to import, and not needed for JSON
    from pyarrow import compute

    if decimal == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    content = text.encode()
    characters = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero(characters == ord(separator))
    last = characters[ends - 1]
    is_plain = (last >= ord("0")) & (last <= ord("9"))

    # Slots alternate between a cell and its separator. Arrow skips the slots that are marked as null.
    offsets = np.zeros(2 * len(ends) + 1, np.int64)
    offsets[1::2], offsets[2::2] = ends, ends + 1
    cells = _strings(content, offsets, is_plain)
    try:
        numbers = (compute.ascii_trim_whitespace(cells) if " " in text else cells).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    values = np.frombuffer(numbers.buffers()[1], np.float64, len(numbers))[::2]
    if is_plain.all():
        return values
    others = _parse_spellings(_strings(content, offsets, ~is_plain).drop_null())
    if others is None:
        return None
    values = values.copy()
    values[~is_plain] = others
    return values


def _strings(content: bytes, offsets: NDArray[np.int64], wanted: NDArray[np.bool_]) -> Any:
    import pyarrow as pa

    valid = np.zeros(len(offsets) - 1, bool)
    valid[::2] = wanted
    buffers = (np.packbits(valid, bitorder="little"), offsets, content)
    return pa.Array.from_buffers(pa.large_string(), len(valid), list(map(pa.py_buffer, buffers)))


def _parse_spellings(cells: Any) -> Matrix | None:
    """Cells that do not end in a digit are mostly a few spellings of 'missing', so each is parsed once."""
    encoded = cells.dictionary_encode()
    numbers = [parse_cell(spelling.strip(), ".") for spelling in encoded.dictionary.to_pylist()]
    if None in numbers:
        return None
    return np.array(numbers, np.float64)[np.from_dlpack(encoded.indices).astype(np.intp)]
