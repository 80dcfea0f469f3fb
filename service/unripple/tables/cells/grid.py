"""From rows of cells to a grid: header, labels, notation, then the numbers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, zip_longest

from unripple.tables.cells.body import Layout, read_body
from unripple.tables.cells.decimal_mark import find_decimal
from unripple.tables.cells.head import HEAD_COLUMNS, take_head
from unripple.tables.cells.header import find_header
from unripple.tables.cells.label_column import Column, find_labels
from unripple.tables.cells.long_format import refuse_long_format
from unripple.tables.cells.measurements import Columns, keep_measurements
from unripple.tables.cells.row import Row, is_comment, with_missing_marks
from unripple.tables.cells.source import Source
from unripple.tables.table import Grid


def find_grid(rows: Iterator[Row], source: Source) -> Grid:
    """Read rows whose layout is not known."""
    rows = with_missing_marks(rows, source.options.missing)
    head = take_head(rows)
    header = find_header(head, source.noun, source.model)
    data = head[header.data_start :]
    tops = _tops(data, header.names, header.width)
    labels = find_labels(tops, header.width, source.options.ignored, source.model)
    refuse_long_format(tops, header.width, source.model)
    unwanted = source.options.dropped_columns(header.names) | labels.spare
    columns = Columns(header.width, header.names, labels.position, unwanted, source.noun, labels.spare)
    grid = _read(data, rows, tops, columns, source)
    return replace(grid, warnings=[*header.warnings, *labels.warnings, *grid.warnings])


def read_labelled_grid(header: Row, rows: Iterator[Row], n_annotations: int, source: Source) -> Grid:
    """Read rows that each hold a label, so many annotations, and then numbers."""
    names = header.cells(header.filled_width)
    unwanted = {*range(1, min(n_annotations + 1, len(names))), *source.options.dropped_columns(names)}
    rows = with_missing_marks(rows, source.options.missing)
    data = take_head(rows)
    columns = Columns(len(names), names, 0, unwanted, source.noun)
    return _read(data, rows, _tops(data, names, len(names)), columns, source)


def _tops(data: list[Row], names: list[str] | None, width: int) -> list[Column]:
    cells = [row.cells(min(width, HEAD_COLUMNS)) for row in data if not is_comment(row.text)]
    return [
        Column(position, names[position] if names else None, column)
        for position, column in enumerate(zip_longest(*cells, fillvalue=""))
    ]


def _read(data: list[Row], rest: Iterator[Row], tops: list[Column], columns: Columns, source: Source) -> Grid:
    texts = {top.position for top in tops if top.is_text or top.position in columns.unwanted}
    if columns.label is not None:
        texts.add(columns.label)
    decimal, warnings = find_decimal([top for top in tops if top.position not in texts], source)
    verbatim = {*columns.keys, *([] if columns.label is None else [columns.label])}
    layout = Layout(columns.width, verbatim, [top.position for top in tops if top.is_text], source.noun)
    body = read_body(chain(data, rest), layout, decimal, source.limits)
    grid = keep_measurements(body, columns, source.format, source.model)
    return replace(grid, warnings=[*warnings, *grid.warnings])
