"""Where rows come from, and on what terms they are read."""

from dataclasses import dataclass

from unripple.tables.options import ReadLimits, ReadOptions
from unripple.tables.unit_index import UnitIndex


@dataclass(frozen=True)
class Source:
    format: str
    options: ReadOptions
    limits: ReadLimits
    model: UnitIndex | None
    delimiter: str | None = None

    @property
    def noun(self) -> str:
        """What the user's own tools call a row of this file."""
        return "row" if self.format in ("xlsx", "parquet") else "line"
