"""The moments that a record's row labels stand for."""

from typing import Literal

DateOrder = Literal["day-first", "month-first"]
