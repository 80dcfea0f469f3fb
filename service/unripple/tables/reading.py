"""The ways in: a file's bytes, parsed JSON, and a table of text."""

from unripple.errors import InputError
from unripple.tables.cells.source import Source
from unripple.tables.formats.compression import gunzip
from unripple.tables.formats.json_rows import read_json
from unripple.tables.formats.registry import recognise
from unripple.tables.naming import to_table
from unripple.tables.options import ReadLimits, ReadOptions
from unripple.tables.orientation import Orientation, orient
from unripple.tables.selection import as_asked
from unripple.tables.table import Sheet, Table
from unripple.tables.unit_index import UnitIndex


def read_table(
    data: bytes, options: ReadOptions, limits: ReadLimits, model: UnitIndex | None = None, *, trusted: bool = True
) -> Table:
    """Read a file in any supported format. Give `model` for measurements that are to be judged by it.

    Unless the file is `trusted`, native code reads it in a child process, which takes a moment to start.
    Raises `InputError` for a file that cannot be read with confidence, `LimitError` for one too large.
    """
    content = gunzip(data, limits)
    kind = recognise(content)
    _refuse_stray_sheet(options.sheet, kind.name)
    grid = kind.grid(content, Source(kind.name, options, limits, model), trusted)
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
    _refuse_stray_sheet(options.sheet, "json")
    grid = read_json(data, units, samples, options, limits)
    grid = as_asked(grid, options, model)
    if grid.units_in == "rows":
        return to_table(grid, Orientation("rows", "units_in=rows was given"), options, model)
    return to_table(grid, Orientation("columns", "each JSON row is a sample"), options, model)


def read_sheet(data: bytes, limits: ReadLimits, *, sheet: str | None = None, trusted: bool = True) -> Sheet:
    """Read a table of text, such as a sample sheet or a list of links. Its first row gives the `columns`.

    GCT, GEO and h5ad files give what they say of their samples, with the samples' names first.
    """
    content = gunzip(data, limits)
    kind = recognise(content)
    _refuse_stray_sheet(sheet, kind.name)
    return kind.sheet(content, Source(kind.name, ReadOptions(sheet=sheet), limits, None), trusted)


def _refuse_stray_sheet(sheet: str | None, format_name: str) -> None:
    if sheet is not None and format_name != "xlsx":
        raise InputError("`sheet` was given, but the data is not an xlsx workbook. Leave `sheet` out.")
