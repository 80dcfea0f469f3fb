"""Parses the rows below the header, a block at a time, so that memory follows the matrix."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from unripple.errors import InputError, counted
from unripple.tables.cells.bulk_numbers import parse_cells
from unripple.tables.cells.numbers import Decimal, is_doubtfully_grouped, parse_cell
from unripple.tables.cells.row import Row, is_comment
from unripple.tables.options import ReadLimits
from unripple.tables.table import Matrix

_BLOCK_CHARACTERS = 2**18  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class Layout:
    width: int
    label_column: int | None
    n_leading: int  # this many columns, from the left, may hold text
    n_trailing: int  # and this many from the right
    decimal: Decimal
    noun: str  # what a row is called in messages


@dataclass
class Body:
    """Every column as numbers, with NaN for words, and a tally of those words."""

    blocks: list[Matrix] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    n_words: Counter[int] = field(default_factory=Counter)
    first_word: dict[int, tuple[int, str]] = field(default_factory=dict)  # column → row number, word
    first_doubtful: tuple[int, str] | None = None  # row number, a cell such as 1,234

    @cached_property
    def n_numbers(self) -> NDArray[np.intp]:
        """For each column, once all rows are in."""
        return sum((np.count_nonzero(~np.isnan(block), axis=0) for block in self.blocks), np.zeros(1, np.intp))

    def parse(self, cell: str, row_number: int, column: int, decimal: Decimal) -> float:
        number = parse_cell(cell, decimal)
        if number is not None:
            if self.first_doubtful is None and is_doubtfully_grouped(cell, decimal):
                self.first_doubtful = row_number, cell
            return number
        self.n_words[column] += 1
        self.first_word.setdefault(column, (row_number, cell))
        return np.nan


def read_body(rows: Iterable[Row], layout: Layout, limits: ReadLimits) -> Body:
    body = Body()
    for block in _blocks(_of_full_width(rows, layout)):
        limits.check_shape(len(body.row_numbers) + len(block), layout.width - (layout.label_column is not None))
        body.row_numbers += [row.number for row in block]
        body.blocks.append(_parse_block(block, layout, body))
    return body


def _of_full_width(rows: Iterable[Row], layout: Layout) -> Iterator[Row]:
    for row in rows:
        width = row.width
        if is_comment(row.text) and (width != layout.width or row.filled_width == 1):
            continue
        if width == layout.width:
            yield row
        elif row.filled_width <= layout.width < width:
            yield row._replace(text=row.text.rsplit(row.separator, width - layout.width)[0])
        else:
            raise _ragged(row, layout)


def _ragged(row: Row, layout: Layout) -> InputError:
    if row.width < layout.width:
        width, remedy = row.width, "Fill it up, with NA for missing values, or remove it."
    else:
        width, remedy = row.filled_width, "Name every column, and quote cells that contain the separator."
    return InputError(
        f"{layout.noun.capitalize()} {row.number} has {counted(width, 'cell')}, but the table has "
        f"{counted(layout.width, 'column')}. {remedy}",
        {"row": row.number},
    )


def _blocks(rows: Iterable[Row]) -> Iterator[list[Row]]:
    block, size = [], 0
    for row in rows:
        block.append(row)
        size += len(row.text)
        if size >= _BLOCK_CHARACTERS:
            yield block
            block, size = [], 0
    if block:
        yield block


def _parse_block(rows: list[Row], layout: Layout, body: Body) -> Matrix:
    """The numeric middle of the rows in one go where that works, and the rest cell by cell."""
    if rows[0].separator == layout.decimal or len({row.separator for row in rows}) > 1:
        rows = [row.with_breaks() for row in rows]
    separator = rows[0].separator
    values = np.empty((len(rows), layout.width))
    start, stop = layout.n_leading, layout.width - layout.n_trailing
    numbers = None
    if start < stop:
        pieces = [_cut(row, layout) for row in rows]
        middles = separator.join([*(piece[start] for piece in pieces), ""])
        numbers = parse_cells(middles, separator, layout.decimal)
    if numbers is None:
        columns = list(range(layout.width))
        loose = [row.text.split(separator) for row in rows]
    else:
        values[:, start:stop] = numbers.reshape(len(rows), -1)
        columns = [*range(start), *range(stop, layout.width)]
        loose = [piece[:start] + piece[start + 1 :] for piece in pieces]

    for column, cells in zip(columns, zip(*loose, strict=True), strict=True):
        if column == layout.label_column:
            body.labels += map(str.strip, cells)
            values[:, column] = np.nan
        else:
            values[:, column] = [
                body.parse(cell.strip(), row.number, column, layout.decimal)
                for row, cell in zip(rows, cells, strict=True)
            ]
    return values


def _cut(row: Row, layout: Layout) -> list[str]:
    """The leading cells, the middle as one piece, and the trailing cells."""
    *leading, rest = row.text.split(row.separator, layout.n_leading)
    return leading + rest.rsplit(row.separator, layout.n_trailing)
