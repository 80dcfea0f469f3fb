"""From rows of cells to a grid: header, labels, notation, then the numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from unripple.tables.cells.body import Layout, read_body
from unripple.tables.cells.decimal_mark import find_decimal
from unripple.tables.cells.head import take_head
from unripple.tables.cells.header import find_header
from unripple.tables.cells.label_column import Column, columns_to_look_at, find_labels
from unripple.tables.cells.measurements import Columns, keep_measurements
from unripple.tables.cells.numbers import is_number_in_any_notation
from unripple.tables.cells.preamble import without_preamble
from unripple.tables.cells.row import Row, is_comment, with_missing_marks
from unripple.tables.cells.source import Source
from unripple.tables.table import Grid


def find_grid(rows: Iterator[Row], source: Source) -> Grid:
    """Read rows whose layout is not known."""
    rows = with_missing_marks(rows, source.options.missing)
    head = without_preamble(take_head(rows))
    header = find_header(head, source)
    data = head[header.data_start :]
    if header.names and header.data_start:  # Files that were joined, or paged, repeat their header.
        repeat = head[header.data_start - 1].text
        if not all(map(is_number_in_any_notation, header.names[1:])):
            data, rows = [row for row in data if row.text != repeat], (row for row in rows if row.text != repeat)
    tops = _tops(data, header.names, header.width, source)
    labels = find_labels(tops, header.width, source)
    unwanted = source.unwanted(header.names, labels.position) | labels.spare
    if header.is_last_bare:
        unwanted.add(header.width - 1)
        data, rows = list(_filled_up(data, header.width)), _filled_up(rows, header.width)
    grid = _read(data, rows, tops, Columns(header.width, header.names, labels.position, unwanted, labels.spare), source)
    return replace(grid, warnings=[*header.warnings, *labels.warnings, *grid.warnings])


def read_labelled_grid(header: Row, rows: Iterator[Row], n_annotations: int, source: Source) -> Grid:
    """Read rows that each hold a label, so many annotations, and then numbers."""
    names = header.cells(header.filled_width)
    unwanted = {*range(1, min(n_annotations + 1, len(names))), *source.unwanted(names, 0)}
    rows = with_missing_marks(rows, source.options.missing)
    data = take_head(rows)
    return _read(data, rows, _tops(data, names, len(names), source), Columns(len(names), names, 0, unwanted), source)


def _filled_up(rows: Iterable[Row], width: int) -> Iterator[Row]:
    return (row._replace(text=row.text + row.separator) if row.width == width - 1 else row for row in rows)


def _tops(data: list[Row], names: list[str] | None, width: int, source: Source) -> list[Column]:
    positions = columns_to_look_at(names, width, source)
    cells = [row.cells(positions[-1] + 1) for row in data if not is_comment(row.text)]
    return [
        Column(
            position,
            names[position] if names else None,
            [row[position] if position < len(row) else "" for row in cells],
        )
        for position in (positions if cells else ())
    ]


def _read(data: list[Row], rest: Iterator[Row], tops: list[Column], columns: Columns, source: Source) -> Grid:
    verbatim = {*columns.keys, *([] if columns.label is None else [columns.label])}
    wanted = [top for top in tops if top.position not in verbatim and top.position not in columns.unwanted]
    decimal, warnings = find_decimal([top for top in wanted if not top.is_text or top.holds_readings], source)
    layout = Layout(columns.width, verbatim, [top.position for top in tops if top.is_text], source.noun)
    grid = keep_measurements(read_body(chain(data, rest), layout, decimal, source.limits), columns, source)
    return replace(grid, warnings=[*warnings, *grid.warnings])
