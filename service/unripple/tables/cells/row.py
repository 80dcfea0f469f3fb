"""One row of a text file or a sheet."""

import re
from typing import NamedTuple

import numpy as np

# Cells stay joined, one to a line, because a string for each would cost more than all the parsing.
BREAK = "\n"

_CONTENT = re.compile(r"\S")
_LONG_ROW = 2000  # characters, beyond which NumPy counts faster than str


class Row(NamedTuple):
    number: int  # as the user's editor or spreadsheet shows it
    text: str  # the unquoted cells, joined by BREAK

    @property
    def width(self) -> int:
        if len(self.text) < _LONG_ROW:
            return self.text.count(BREAK) + 1
        return int(np.count_nonzero(np.frombuffer(self.text.encode(), np.uint8) == ord(BREAK))) + 1

    @property
    def filled_width(self) -> int:
        """The width without trailing empty cells."""
        return self.text.rstrip().count(BREAK) + 1

    def cells(self, at_most: int | None = None) -> list[str]:
        return [cell.strip() for cell in self.text.split(BREAK, at_most or -1)[:at_most]]

    def is_blank(self) -> bool:
        return not _CONTENT.search(self.text)


def is_comment(text: str) -> bool:
    return text.startswith("#") and not text.startswith("#N/A")
