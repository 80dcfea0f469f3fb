"""Cuts a stream of text into batches of whole rows. The server reads each as a small table under the same header."""

import codecs
import json
import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from unripple.client.notices import Notices
from unripple.client.watching.batch import BATCH_ROWS, Batch
from unripple.client.watching.rows import batches_of
from unripple.errors import InputError, quote

_DELIMITER = re.compile(rb"[,;\t]")
_NUMBER_OR_TIME = re.compile(rb"[-+]?\.?\d")
_NO_VALUE = (b"", b"na", b"nan", b"null", b"-")
# gzip, zip (as xlsx is), Parquet, npy and HDF5.
_NOT_TEXT = (b"\x1f\x8b", b"PK\x03\x04", b"PAR1", b"\x93NUMPY", b"\x89HDF")
_LONGEST_HEAD = 100
_LONGEST_LINE = 2**26
_FORMS = "A watch reads lines of text: a header and then rows, as in CSV, or one JSON object a line."


class Lines:
    """One file or pipe. Its head is whatever comes before the first row: titles, comments, names and units."""

    def __init__(self, notices: Notices, skip: int = 0, former_head: Sequence[bytes] = ()) -> None:
        """`former_head` serves a rotated file whose writer does not repeat the header."""
        self._notices, self._skip, self._former_head = notices, skip, former_head
        self.head: list[bytes] = []
        self._unfinished, self._begun = b"", False
        self._utf16: codecs.IncrementalDecoder | None = None
        self.first_row: bytes | None = None
        self.n_rows = 0

    def feed(self, chunk: bytes) -> Iterator[Batch]:
        """The rows that `chunk` completes. At each batch, `n_rows` counts up to its last row."""
        text = self._as_utf8(chunk)
        lines = (self._unfinished + text).splitlines(keepends=True)
        self._unfinished = lines.pop() if lines and not lines[-1].endswith((b"\n", b"\r")) else b""
        if len(self._unfinished) > _LONGEST_LINE:
            raise InputError(f"The input has no line breaks. {_FORMS}")
        rows: list[bytes] = []
        for line in filter(bytes.strip, (line.removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n") for line in lines)):
            if self._is_row(line):
                self.first_row, self.head = self.first_row or line, self.head or list(self._former_head)
                rows.append(line)
            else:
                yield from self._batches(rows)
                rows = []
                self._take_as_head(line)
        yield from self._batches(rows)

    def finish(self) -> Iterator[Batch]:
        """The last row may lack its line break."""
        self._utf16 = None
        return self.feed(b"\n")

    def _as_utf8(self, chunk: bytes) -> bytes:
        """PowerShell writes UTF-16, whose bytes cannot be cut at line breaks. Other encodings are the server's job."""
        if not self._begun:
            self._begun = True
            if chunk.startswith(_NOT_TEXT):
                raise InputError(f"The input is not text. {_FORMS} For a finished file, use `unripple investigate`.")
            if chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                self._utf16 = codecs.getincrementaldecoder("utf-16")("replace")
        text = self._utf16.decode(chunk).encode() if self._utf16 else chunk
        # A log that is truncated under its writer fills with zero bytes.
        return text.replace(b"\0", b"")

    def _is_row(self, line: bytes) -> bool:
        if line.startswith(b"{") and not self.head:
            return True
        if line.startswith(b"#") or line in self.head:
            return False
        cells = _cells(line)
        n_numbers = sum(bool(_NUMBER_OR_TIME.match(cell)) for cell in cells)
        if self.first_row:
            return n_numbers > len(cells) / 2 or (n_numbers > 0 and not self._is_new_header(line))
        # Names may be numbers, so a first line with any word in it is a header.
        if not self.head:
            return 0 < n_numbers == len(cells)
        return n_numbers > len(cells) / 2 or (len(cells) == len(_cells(self.head[-1])) > 2 and n_numbers > 1)

    def _take_as_head(self, line: bytes) -> None:
        if not self.first_row:
            self.head.append(line)
            if len(self.head) > _LONGEST_HEAD:
                raise InputError(f"The first {_LONGEST_HEAD} lines hold no row of numbers. {_FORMS}")
        elif line in self.head:
            return  # as after `tail -F` has moved to a new file
        elif self._is_new_header(line):
            self.head = [line]
        elif _cells(line) and not line.startswith(b"#"):
            self._not_a_row(line)

    def _is_new_header(self, line: bytes) -> bool:
        """Columns were added, dropped or reordered, so most of its names are known."""
        cells, known = _cells(line), {cell for old in self.head for cell in _cells(old)}
        return sum(cell in known for cell in cells) >= max(2, min(len(cells), len(known)) / 2)

    def _batches(self, rows: list[bytes]) -> Iterator[Batch]:
        seen = min(max(self._skip - self.n_rows, 0), len(rows))
        self.n_rows += seen
        for first in range(seen, len(rows), BATCH_ROWS):
            part = rows[first : first + BATCH_ROWS]
            for is_json, alike in groupby(part, lambda line: line.startswith(b"{")):
                lines = list(alike)
                if not is_json:
                    self.n_rows += len(lines)
                    yield Batch(lines, b"".join(line + b"\n" for line in self.head))
                    continue
                objects = [parsed for line in lines if (parsed := self._object(line)) is not None]
                for batch in batches_of(objects):
                    self.n_rows += len(batch.rows)
                    yield batch
                self.n_rows += len(lines) - len(objects)

    def _object(self, line: bytes) -> object:
        try:
            return json.loads(line)  # orjson refuses the NaN that Python's own json writes.
        except (ValueError, RecursionError):
            self._not_a_row(line)
            return None

    def _not_a_row(self, line: bytes) -> None:
        self._notices.once(f"The line {quote(line.decode(errors='replace'))} is not a row, and is skipped.")


def _cells(line: bytes) -> list[bytes]:
    """Only a rough cut, to tell rows from headers. Empty cells are left out."""
    cells = _DELIMITER.split(line)
    bare = (cell.strip(b"\"' ") for cell in (cells if len(cells) > 1 else line.replace(b"|", b" ").split()))
    return [cell for cell in bare if cell.lower() not in _NO_VALUE]
