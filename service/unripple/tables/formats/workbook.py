"""Reads workbook files."""

from unripple.errors import InputError
from unripple.tables.options import ReadLimits, ReadOptions
from unripple.tables.table import Grid
from unripple.tables.unit_index import UnitIndex


def read_workbook(data: bytes, options: ReadOptions, limits: ReadLimits, model: UnitIndex | None) -> Grid:
    raise InputError("This format is not supported. Save the table as CSV.")
