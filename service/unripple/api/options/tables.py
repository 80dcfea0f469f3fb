"""How to read a table."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from unripple.api.options.base import Labels, Options
from unripple.core.transform import Transform
from unripple.tables import ReadOptions

_MOST_PATTERNS = 50


def _few_patterns(names: list[str]) -> list[str]:
    """Each pattern is tried on every name of the table."""
    if sum(name.count("*") for name in names) > _MOST_PATTERNS:
        raise ValueError(f"Use * at most {_MOST_PATTERNS} times")
    return names


Patterns = Annotated[Labels, AfterValidator(_few_patterns)]


class TableOptions(Options):
    units_in: Literal["columns", "rows"] | None = Field(None, description="Where the table has its units.")
    sheet: str | None = Field(None, description="A workbook's sheet, by name or by number from 1.")
    ignore: Patterns = Field([], description="Columns or rows to leave out. `*` stands for any text.")
    only: Patterns = Field([], description="The only columns of numbers to keep. `*` stands for any text.")
    missing: Annotated[Labels, Field(max_length=_MOST_PATTERNS)] = Field(
        [], description="Words or numbers that mark a missing value, such as `Bad` or -9999."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark of a text file.")
    duplicates: Literal["error", "mean"] = Field("error", description="Refuse repeated names, or average them.")

    def for_reader(self) -> ReadOptions:
        return ReadOptions(
            self.units_in,
            self.sheet,
            tuple(self.ignore),
            tuple(self.only),
            tuple(self.missing),
            self.decimal,
            self.duplicates,
        )


class PreviewOptions(TableOptions):
    transform: Transform = Field("none", description="Kept with the model, and applied again in detection.")
    groups: Labels | None = Field(
        None, description="A label for each sample. Replicates share one, and stay in one fold."
    )
