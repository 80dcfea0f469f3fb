"""Skips the settings that an instrument writes above its table."""

from unripple.tables import labels
from unripple.tables.cells.head import DataShape
from unripple.tables.cells.header import is_all_names
from unripple.tables.cells.numbers import is_word
from unripple.tables.cells.row import Row, is_comment


def without_preamble(head: list[Row]) -> list[Row]:
    """Settings with a value for each channel are as wide as the data, and pass for its first rows.

    What gives them away is a later header, above rows that begin with times or numbers where they have words.
    """
    shape = DataShape(head)
    if not shape.rows or any(map(_is_named, shape.rows[-1:])):
        return head
    first_data = next(index for index, row in enumerate(head) if _is_data(row, shape) or row == shape.rows[-1])
    start = first_data
    while start > 0 and is_all_names(head[start - 1], shape) and head[start - 1].width >= shape.filled_width:
        start -= 1
        if start and head[start - 1].number + 1 < head[start].number:
            break
    return head[start:] if start < first_data else head


def _is_data(row: Row, shape: DataShape) -> bool:
    is_wide = row.width == shape.width and not is_comment(row.text)
    return is_wide and not _is_named(row) and not is_all_names(row, shape) and row.filled_width > 1


def _is_named(row: Row) -> bool:
    first = row.cells(row.margin + 1)[-1]
    return is_word(first) and not labels.are_times([first])
