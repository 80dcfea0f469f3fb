"""Bytes to a named matrix, and results to tables.

Reading goes one way: `formats` finds the `Grid` that a file holds (through `cells` where the file is
loose rows of cells), and `understanding` takes it step by step to a `Table`.
"""

from unripple.tables.alignment import align
from unripple.tables.counters import rates_since
from unripple.tables.counts import raw_counts_warning
from unripple.tables.formats.compression import gunzip
from unripple.tables.formats.prometheus import is_prometheus_result
from unripple.tables.options import ReadLimits, ReadOptions, Role
from unripple.tables.reading import read_sheet, read_table, table_from_json
from unripple.tables.table import Sheet, Table
from unripple.tables.unit_index import UnitIndex
from unripple.tables.writing.csv_file import csv_bytes
from unripple.tables.writing.graphml import network_graphml
from unripple.tables.writing.simulation import simulation_zip

__all__ = [
    "ReadLimits",
    "ReadOptions",
    "Role",
    "Sheet",
    "Table",
    "UnitIndex",
    "align",
    "csv_bytes",
    "gunzip",
    "is_prometheus_result",
    "network_graphml",
    "rates_since",
    "raw_counts_warning",
    "read_sheet",
    "read_table",
    "simulation_zip",
    "table_from_json",
]
