"""What a caller says about a file, and how large the file may be."""

import fnmatch
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from unripple.errors import LimitError

UnitsIn = Literal["columns", "rows"]

# A row or column costs a name and bookkeeping, about as much memory as this many numbers.
_CELLS_PER_NAME = 20
_SIDE_ALWAYS_ALLOWED = 100_000
_INTERPRETER_BYTES = 2**29
_BYTES_PER_CELL = 100


@dataclass(frozen=True)
class ReadOptions:
    """How to read a table. `sheet` is a name or a number from 1. In `ignore` and `only`, * is any text."""

    units_in: UnitsIn | None = None
    sheet: str | None = None
    ignore: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    decimal: Literal["point", "comma"] | None = None
    duplicates: Literal["error", "mean"] = "error"

    @cached_property
    def ignored(self) -> "NameSet":
        return NameSet(self.ignore)

    @cached_property
    def _kept(self) -> "NameSet":
        return NameSet(self.only)

    @property
    def selects(self) -> bool:
        return bool(self.ignore or self.only)

    def drops_column(self, name: str) -> bool:
        return name in self.ignored or (bool(self.only) and name not in self._kept)

    def dropped_columns(self, names: list[str] | None) -> set[int]:
        if not self.selects:
            return set()
        return {column for column, name in enumerate(names or ()) if self.drops_column(name)}


class NameSet:
    """Names, and patterns in which * is any text. Brackets and question marks are plain: names have them."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._names = set(entries)
        patterns = [fnmatch.translate(re.sub(r"[?[]", r"[\g<0>]", entry)) for entry in self._names if "*" in entry]
        self._pattern = re.compile("|".join(patterns)) if patterns else None

    def __contains__(self, name: object) -> bool:
        return name in self._names or bool(self._pattern and isinstance(name, str) and self._pattern.match(name))


@dataclass(frozen=True)
class ReadLimits:
    """Bounds that each reader checks before it spends the memory."""

    max_unpacked_bytes: int = 2**31
    max_cells: int = 100_000_000

    @property
    def max_side(self) -> int:
        """The most rows, or columns, of one table."""
        return max(self.max_cells // _CELLS_PER_NAME, _SIDE_ALWAYS_ALLOWED)

    @property
    def max_memory(self) -> int:
        """Enough to read an honest workbook or Parquet file that reaches both limits."""
        return _INTERPRETER_BYTES + 3 * self.max_unpacked_bytes + _BYTES_PER_CELL * self.max_cells

    def check_unpacked(self, n_bytes: int) -> None:
        if n_bytes > self.max_unpacked_bytes:
            raise LimitError(
                f"The file unpacks to more than the limit of {self.max_unpacked_bytes:,} bytes. "
                "Send a smaller file, or raise UNRIPPLE_MAX_UNPACKED_BYTES on the server."
            )

    def check_shape(self, n_rows: int, n_columns: int) -> None:
        if n_rows * n_columns > self.max_cells:
            excess = f"{n_rows:,} × {n_columns:,} cells, more than the limit of {self.max_cells:,}"
        elif max(n_rows, n_columns) > self.max_side:
            excess = f"more rows or columns than the limit of {self.max_side:,}"
        else:
            return
        raise LimitError(
            f"The table reaches {excess}. Send a smaller table, or raise UNRIPPLE_MAX_CELLS on the server."
        )
