"""Row labels as numbers, for rates and for putting rows in order."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unripple.tables import labels as label_kinds
from unripple.tables.kept import KeptReading
from unripple.tables.table import Matrix

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d.*")
_ZONE_NAME = re.compile(r" (?![AP]M$)[A-Z]{2,5}$")
_HOUR, _DAY = 3600, 86_400
_SPREADSHEET_DAYS, _DAYS_TO_1970 = (40_000, 50_000), 25_569  # 2009 to 2036
_UNIX_SECONDS = (1e9, 3e9)  # 2001 to 2065


class Clock(NamedTuple):
    moments: Matrix  # one for each row
    in_seconds: bool  # or else in the labels' own numbers, or in rows

    @classmethod
    def of(cls, labels: Sequence[str] | None, n_rows: int) -> "Clock":
        if labels is not None and (found := seconds(labels)) is not None:
            return cls(found, True)
        numbers = None if labels is None else _numbers(labels)
        return cls(np.arange(float(n_rows)) if numbers is None else numbers, False)

    @property
    def order(self) -> NDArray[np.intp]:
        """The rows from first to last. A file that runs one way keeps its order where clocks were put back."""
        rows, steps = np.arange(len(self.moments)), np.diff(self.moments)
        if not self.in_seconds:  # Numbers that start again are those of several runs.
            return rows[::-1] if (steps < 0).sum() > (steps > 0).sum() else rows
        for direction in (1, -1):
            against = direction * steps[direction * steps < 0]
            if not against.size or (against.size == 1 < len(steps) - 1 and -_HOUR <= against[0] <= -_HOUR / 2):
                return rows[::direction]
        return np.argsort(self.moments, kind="stable")

    @property
    def step(self) -> float:
        steps = np.abs(np.diff(self.moments[self.order]))
        return float(np.median(steps[steps > 0])) if steps.any() else 1.0

    def like(self, training: KeptReading) -> "Clock":
        """If only one of the two tables has real times, take their rows to be equally far apart."""
        if training.step is None or training.in_seconds == self.in_seconds:
            return self
        return Clock(self.moments * (training.step / self.step), training.in_seconds)


def seconds(labels: Sequence[str]) -> Matrix | None:
    """Seconds since 1970, or since midnight for times of day. None unless every label is a time."""
    if (numbers := _numbers(labels)) is not None:
        for per_second in (1, 1e3, 1e6, 1e9):
            if is_unix_time(numbers / per_second):
                return numbers / per_second
        is_days = _SPREADSHEET_DAYS[0] < numbers.min() <= numbers.max() < _SPREADSHEET_DAYS[1] and (numbers % 1).any()
        return np.round((numbers - _DAYS_TO_1970) * _DAY, 1) if is_days else None
    if not label_kinds.are_times(labels):
        return None
    if all(map(_TIME_OF_DAY.fullmatch, labels)):
        found = _parsed([f"1970-01-01 {label}" for label in labels], day_first=False)
        return None if found is None else np.unwrap(found, period=_DAY)
    texts = [_ZONE_NAME.sub("", label) for label in labels]
    orders = (False,) if texts[0][:4].isdecimal() else (False, True)
    readings = [found for day_first in orders if (found := _parsed(texts, day_first)) is not None]
    # Read the wrong way round, the next day is a month away.
    return min(readings, key=np.ptp, default=None)


def is_unix_time(numbers: Matrix) -> bool:
    return bool(((_UNIX_SECONDS[0] <= numbers) & (numbers < _UNIX_SECONDS[1])).all())


def _numbers(labels: Sequence[str]) -> Matrix | None:
    try:
        numbers = np.array([float(label.replace(",", ".")) for label in labels])
    except ValueError:
        return None
    return numbers if numbers.size and np.isfinite(numbers).all() else None


def _parsed(texts: list[str], day_first: bool) -> Matrix | None:
    import pandas as pd  # slow to import, and seldom needed

    for layout in ("ISO8601", "mixed"):  # The second takes each label by itself, and is slow.
        with suppress(ValueError, OverflowError):
            times = pd.to_datetime(texts, format=layout, dayfirst=day_first, utc=True)
            if not times.hasnans:
                return np.asarray((times - pd.Timestamp(0, tz="UTC")).total_seconds())
    return None
