"""The two ways in: a file's bytes, and parsed JSON."""

from functools import partial

from unripple.errors import InputError
from unripple.tables.cells.source import Source
from unripple.tables.confinement import confined
from unripple.tables.formats.compression import gunzip
from unripple.tables.formats.json_rows import read_json
from unripple.tables.formats.npy import read_npy
from unripple.tables.formats.signatures import recognise
from unripple.tables.formats.text import read_text
from unripple.tables.formats.workbook import read_workbook
from unripple.tables.naming import to_table
from unripple.tables.options import ReadLimits, ReadOptions
from unripple.tables.orientation import Orientation, orient
from unripple.tables.selection import as_asked
from unripple.tables.table import Grid, Table
from unripple.tables.unit_index import UnitIndex

_READ_NATIVELY = ("xlsx", "parquet")


def read_table(
    data: bytes, options: ReadOptions, limits: ReadLimits, model: UnitIndex | None = None, *, trusted: bool = True
) -> Table:
    """Read a file in any supported format. Give `model` for measurements that are to be judged by it.

    Unless the file is `trusted`, native code reads it in a child process, which takes a moment to start.
    Raises `InputError` for a file that cannot be read with confidence, `LimitError` for one too large.
    """
    content = gunzip(data, limits)
    source = Source(recognise(content), options, limits, model)
    read = partial(_read_grid, content, source)
    grid = confined(read, limits.max_memory) if source.format in _READ_NATIVELY and not trusted else read()
    grid = as_asked(grid, options, model)
    return to_table(grid, orient(grid, options.units_in, model), options, model)


def table_from_json(
    data: object,
    units: object,
    samples: object,
    options: ReadOptions,
    limits: ReadLimits,
    model: UnitIndex | None = None,
) -> Table:
    """Read a list of rows, a list of `{unit: value}` objects, one row or one object. `None` is missing."""
    _refuse_sheet(options)
    grid = read_json(data, units, samples, options, limits)
    grid = as_asked(grid, options, model)
    if grid.units_in == "rows":
        return to_table(grid, Orientation("rows", "units_in=rows was given"), options, model)
    return to_table(grid, Orientation("columns", "each JSON row is a sample"), options, model)


def _read_grid(data: bytes, source: Source) -> Grid:
    if source.format == "xlsx":
        return read_workbook(data, source)
    _refuse_sheet(source.options)
    if source.format == "npy":
        return read_npy(data, source.limits)
    if source.format == "parquet":
        from unripple.tables.formats.parquet import read_parquet  # slow to import, and seldom needed

        return read_parquet(data, source)
    return read_text(data, source)


def _refuse_sheet(options: ReadOptions) -> None:
    if options.sheet is not None:
        raise InputError("`sheet` was given, but the data is not an xlsx workbook. Leave `sheet` out.")
