"""How a table was read."""

from typing import Literal

from pydantic import BaseModel, Field


class Understood(BaseModel):
    """How a table was read."""

    format: str
    n_samples: int
    n_units: int
    units_in: Literal["columns", "rows"]
    orientation_reason: str
    first_units: list[str]
    first_samples: list[str]
    left_out: list[str] = Field(description="The first 50 at most.")


class Preview(BaseModel):
    input: Understood
    first_values: list[list[float | None]] = Field(description="Rows for the first samples, as in the file.")
    samples: list[str] | None = Field(description="Every sample's name, in the order that `groups` follows.")
    warnings: list[str]
