"""From data to the coordinates of a drawing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from markupsafe import Markup

from unripple.reports.text import digits_to_tell_apart, number

_MARGIN = 0.06
# A range that is a smaller share of its values than this is lost in rounding, and is drawn as flat.
_FLAT = 1e-11


class Tick(NamedTuple):
    at: float
    label: str


@dataclass(frozen=True)
class Axis:
    """Maps `low` to the coordinate `start`, and `high` to `stop`."""

    low: float
    high: float
    start: float
    stop: float

    @classmethod
    def around(cls, values: Iterable[float | None], start: float, stop: float) -> Self:
        known = [value for value in values if value is not None] or [0.0]
        low, high = min(known), max(known)
        size = max(abs(low), abs(high))
        flat = high - low <= _FLAT * size or size < 1e-300
        margin = max(size * _MARGIN, 1) if flat else (high - low) * _MARGIN
        return cls(low - margin, high + margin, start, stop)

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return round(self.start + min(max(share, 0), 1) * (self.stop - self.start), 1)

    def ticks(self, most: int = 5) -> list[Tick]:
        """At round values: multiples of 1, 2 or 5 times a power of ten."""
        least = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(least))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
        digits = digits_to_tell_apart(self.high, self.high - step)
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [Tick(self(multiple * step), number(multiple * step, digits)) for multiple in multiples]


def line(x: Axis, y: Axis, rows: Sequence[int], values: Sequence[float | None]) -> Markup:
    """An SVG path that breaks at each gap. A value between two gaps shows as a dot."""
    steps, pen_down = [], False
    for row, value in zip(rows, values, strict=True):
        if value is not None:
            point = f"{x(row):g} {y(value):g}"
            steps.append(f"L{point}" if pen_down else f"M{point}h0")
        pen_down = value is not None
    return Markup("".join(steps))
