"""Builds xlsx files."""

import io
import zipfile

import openpyxl


def workbook(**sheets: list[list[object]]) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def from_xml(rows: str, strings: str = "") -> bytes:
    """A workbook whose sheet is given as XML, and declares no size."""
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Data=[]))) as empty, zipfile.ZipFile(file, "w") as archive:
        for name, content in ({name: empty.read(name) for name in empty.namelist()} | parts).items():
            archive.writestr(name, content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def with_shared_strings(names: list[str], n_rows: int, n_headers: int = 1) -> bytes:
    """Names stored as Excel stores them, above rows of ones."""
    header = "".join(f'<c t="s"><v>{index}</v></c>' for index in range(len(names)))
    rows = f"<row>{header}</row>" * n_headers + f"<row>{'<c><v>1</v></c>' * len(names)}</row>" * n_rows
    return from_xml(rows, "".join(f"<si><t>{name}</t></si>" for name in names))
