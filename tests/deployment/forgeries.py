"""Small files that claim one size and hold another."""

import io

import pyarrow as pa
from pyarrow import parquet

from tests.support.archives import members, zipped
from tests.tables.workbooks import from_xml

_SHEET = "xl/worksheets/sheet1.xml"
_FAR_CELL = '<row r="1"><c r="A1"><v>1</v></c></row><row r="9000"><c r="XFD9000"><v>1</v></c></row>'
_REPEATED_CELL = (
    '<office:document-content><table:table table:name="a"><table:table-row table:number-rows-repeated="5000">'
    '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    "</table:table-row></table:table></office:document-content>"
)


def workbook_with_far_cell():
    return from_xml(_FAR_CELL)


def workbook_with_hidden_tail():
    """The part of the sheet that the zip declares is complete, and empty."""
    parts = members(workbook_with_far_cell())
    return zipped(parts | {_SHEET: b"<a/>" + parts[_SHEET]}, {_SHEET: 4})


def workbook_with_disguised_sheet():
    parts = members(workbook_with_far_cell())
    links = "xl/_rels/workbook.xml.rels"
    parts[links] = parts[links].replace(_SHEET.encode(), b"xl/picture.png")
    parts["xl/picture.png"] = parts.pop(_SHEET)
    return zipped(parts)


def workbook_of_another_format():
    """OpenDocument, which the reader also knows, with enough of an xlsx to be let in."""
    shell = dict.fromkeys(("META-INF/manifest.xml", "xl/workbook.xml"), "<a/>")
    return zipped(shell | {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": _REPEATED_CELL})


def parquet_of_text(n_bytes):
    file = io.BytesIO()
    parquet.write_table(pa.table({"a": ["x" * n_bytes]}), file, compression="zstd", write_statistics=False)
    return file.getvalue()


def parquet_with_false_footer(n_bytes):
    """The footer says that the data takes 10 bytes."""
    content = parquet_of_text(n_bytes)
    true_size = parquet.read_metadata(io.BytesIO(content)).row_group(0).total_byte_size
    length = -(-(2 * true_size).bit_length() // 7)
    return content.replace(_thrift_integer(true_size, length), _thrift_integer(10, length))


def _thrift_integer(number, length):
    digits = [(2 * number >> 7 * place) & 0x7F for place in range(length)]
    return bytes([digit | 0x80 for digit in digits[:-1]] + digits[-1:])
