"""Reads one sheet of an xlsx workbook."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from unripple.errors import InputError, listing, quote
from unripple.tables.cells.grid import find_grid
from unripple.tables.cells.head import DataShape, take_head
from unripple.tables.cells.row import BREAK, Row
from unripple.tables.cells.source import Source
from unripple.tables.formats.workbook_size import DAMAGED, check_workbook
from unripple.tables.table import Grid


def read_workbook(data: bytes, source: Source) -> Grid:
    error_cells = check_workbook(data, source.limits)
    with _damage_refused(), CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        sheet, warnings = _choose_sheet(workbook, source.options.sheet)
    try:
        grid = find_grid(_rows(sheet), source)
    except InputError as error:
        others = " The workbook has other sheets; choose one with `sheet`." if warnings else ""
        raise type(error)(f"Sheet {quote(sheet.name)}: {error}{others}", error.details) from error
    return replace(grid, warnings=[*warnings, *error_cells, *grid.warnings])


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust arrives as a class that cannot be imported and is no Exception.
        if isinstance(error, CalamineError | OverflowError) or type(error).__name__ == "PanicException":
            raise InputError(DAMAGED) from error
        raise


def _choose_sheet(workbook: CalamineWorkbook, wanted: str | None) -> tuple[CalamineSheet, list[str]]:
    """The sheet asked for, else the first visible one with numbers, and a warning if there was a choice."""
    worksheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in worksheets if sheet.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        # Numbers count the tabs that the user sees. A name wins over a number.
        names = {str(number): name for number, name in enumerate(visible, 1)}
        names |= {sheet.name: sheet.name for sheet in worksheets}
        if wanted not in names:
            raise InputError(f"The workbook has no sheet {quote(wanted)}. Name one of {listing(visible)}.")
        return workbook.get_sheet_by_name(names[wanted]), []
    # A cover sheet has no numbers. If no sheet has any, the first with content gets to explain why.
    for is_wanted in (_has_numbers, _has_content):
        for sheet in filter(is_wanted, map(workbook.get_sheet_by_name, visible)):
            others = [name for name in visible if name != sheet.name]
            choice = f"Read sheet {quote(sheet.name)}. To read {listing(others)} instead, pass `sheet`."
            return sheet, [choice] if others else []
    raise InputError("Every visible sheet of the workbook is empty. Send a table of measurements.")


def _has_content(sheet: CalamineSheet) -> bool:
    return sheet.start is not None


def _has_numbers(sheet: CalamineSheet) -> bool:
    return bool(DataShape(take_head(_rows(sheet))).rows)


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """The sheet as text, so that one set of rules finds the table in sheets and in text files."""
    if sheet.start is None:
        return
    margin = BREAK * sheet.start[1]  # calamine skips empty columns on the left, but messages count them
    with _damage_refused():
        for number, cells in enumerate(sheet.iter_rows(), 1):
            row = Row(number, margin + BREAK.join(map(_as_text, cells)))
            if not row.is_blank():
                yield row


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ")
    return str(cell).replace("\r", "").replace(BREAK, " ")
