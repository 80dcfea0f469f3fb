"""GCT and GEO series matrix files: tab-separated tables in a wrapper, with their units in rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from unripple.errors import InputError, counted
from unripple.tables.cells.grid import read_labelled_grid
from unripple.tables.cells.row import Row
from unripple.tables.cells.source import Source
from unripple.tables.formats.delimited import Line, split_lines
from unripple.tables.table import Grid

_GCT_VERSION = re.compile(r"#1\.[23]\s*")
_GCT_SIZES = re.compile(r"\s*(\d{1,9})\s+(\d{1,9})(?:\s+(\d{1,9})\s+(\d{1,9}))?\s*")
_TABLE_BEGIN = "!series_matrix_table_begin"
_TABLE_END = "!series_matrix_table_end"


def is_gct(first_line: str) -> bool:
    return bool(_GCT_VERSION.fullmatch(first_line))


def is_series_matrix(first_line: str) -> bool:
    return first_line.lower().startswith(("!series_", "!sample_"))


def read_gct(rows: Iterator[Row], source: Source) -> Grid:
    opening = list(islice(rows, 3))
    sizes = _GCT_SIZES.fullmatch(opening[1].with_breaks().text) if len(opening) == 3 else None
    if sizes is None:
        raise InputError(
            "The file begins as GCT, but line 2 does not give its numbers of rows and columns, "
            "or no header follows. Export it again."
        )
    declared = int(sizes[1]), int(sizes[2])
    # Version 1.2 gives no counts of annotations: it has one Description column.
    n_annotation_columns, n_annotation_rows = int(sizes[3] or 1), int(sizes[4] or 0)
    grid = read_labelled_grid(opening[2], islice(rows, n_annotation_rows, None), n_annotation_columns, source)
    warnings = list(grid.warnings)
    n_rows, n_columns = grid.values.shape
    if n_rows != declared[0] or (n_columns != declared[1] and not source.options.selects):
        warnings.append(
            f"Line 2 declares {counted(declared[0], 'row')} and {counted(declared[1], 'sample')}, but the "
            f"file has {n_rows:,} and {n_columns:,}. Check that it is complete."
        )
    return replace(grid, units_in="rows", warnings=warnings)


def read_series_matrix(lines: Iterator[Line], source: Source) -> Grid:
    rows = split_lines(_between_markers(lines), "\t")
    opening = list(islice(rows, 2))
    if len(opening) < 2:
        raise InputError(
            "This GEO series matrix describes its samples but holds no values, as is usual for sequencing "
            "studies. Send the table of counts or expression from the series' supplementary files."
        )
    return replace(read_labelled_grid(opening[0], chain(opening[1:], rows), 0, source), units_in="rows")


def _between_markers(lines: Iterator[Line]) -> Iterator[Line]:
    inside = False
    for line in lines:
        if line.text.startswith(_TABLE_END):
            return
        if inside:
            yield line
        inside = inside or line.text.startswith(_TABLE_BEGIN)
    raise InputError(f"The GEO series matrix is cut short: it has no line {_TABLE_END}. Download it again.")
