"""One row of a text file or a sheet."""

import re
from typing import NamedTuple

# Cells stay joined, one to a line, because a string for each would cost more than all the parsing.
BREAK = "\n"

_CONTENT = re.compile(r"\S")


class Row(NamedTuple):
    number: int  # as the user's editor or spreadsheet shows it
    text: str  # the unquoted cells, joined by BREAK

    @property
    def width(self) -> int:
        return self.text.count(BREAK) + 1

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
