"""Where each mark of a chart goes. templates/charts.html draws them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from unripple.reports.analysis import Finding
from unripple.reports.axes import Axis, Tick, line
from unripple.reports.text import number, shortened

_WIDE, _HALF, _THIRD = 720, 350, 230
_TOP, _RIGHT, _BELOW = 18, 6, 22
# The width of a character of an axis's label, on the generous side.
_CHARACTER = 6.2
_LONGEST_LABEL = 25
# Past this many sd, a linear axis would flatten all but the largest peak.
_LINEAR_UP_TO = 100


class Frame(NamedTuple):
    width: int
    height: int
    x: Axis
    y: Axis
    x_ticks: list[Tick]
    y_ticks: list[Tick]


class Band(NamedTuple):
    left: float
    width: float
    label: str = ""


class Timeline(NamedTuple):
    frame: Frame
    strength: str
    normal: list[Band]
    incidents: list[Band]
    logarithmic: bool


class Trace(NamedTuple):
    frame: Frame
    unit: str
    measured: str
    expected: str
    incident: Band


class Dots(NamedTuple):
    frame: Frame
    unit: str
    neighbour_of: str | None
    controls: list[tuple[float, float]]
    replicates: list[tuple[float, float]]
    predicted: tuple[float, float] | None


def timeline(charts: dict[str, Any], most_incidents: int) -> Timeline:
    strength, height = charts["strength"], 170
    peak = max((value for value in strength if value is not None), default=0)
    logarithmic = peak > _LINEAR_UP_TO
    if logarithmic:
        strength = [value and math.log10(max(value, 1)) for value in strength]
    y = Axis.around([0, 1, *strength], height - _BELOW, _TOP)
    y_ticks = _powers_of_ten(y) if logarithmic else y.ticks()
    frame = _over_time(_WIDE, height, y, y_ticks, charts["rows"], charts["labels"])
    bands = [_incident(frame.x, close_up) for close_up in charts["incidents"][:most_incidents]]
    normal = dict.fromkeys(_band(frame.x, first, last) for first, last in charts["normal"])
    return Timeline(frame, line(frame.x, y, charts["rows"], strength), list(normal), _numbered(bands), logarithmic)


def traces(close_up: dict[str, Any], incident: Finding, most: int) -> list[Trace]:
    """Those of the silent units first, then the others in their order."""
    drawn, rows, height = [], close_up["rows"], 140
    for trace in sorted(close_up["traces"], key=lambda trace: trace["unit"] not in incident["silent"])[:most]:
        y = Axis.around([*trace["measured"], *trace["expected"]], height - _BELOW, _BELOW / 4)
        frame = _over_time(_HALF, height, y, y.ticks(), rows, close_up["labels"])
        measured, expected = (line(frame.x, y, rows, trace[name]) for name in ("measured", "expected"))
        drawn.append(Trace(frame, trace["unit"], measured, expected, _incident(frame.x, close_up)))
    return drawn


def dots(readings: dict[str, Any]) -> Dots:
    """One unit's replicates beside its controls."""
    height, predicted = 130, readings["predicted"]
    y = Axis.around([*readings["controls"], *readings["replicates"], predicted], height - _BELOW, _BELOW / 4)
    x = Axis(0, 2, _room_for(y.ticks()), _THIRD - _RIGHT)
    return Dots(
        Frame(_THIRD, height, x, y, [], y.ticks()),
        readings["unit"],
        readings["neighbour_of"],
        _spread(x, y, 0.5, readings["controls"]),
        _spread(x, y, 1.5, readings["replicates"]),
        None if predicted is None else (x(1.5), y(predicted)),
    )


def _spread(x: Axis, y: Axis, centre: float, values: Sequence[float | None]) -> list[tuple[float, float]]:
    """Side by side in their order, so that equal values do not hide each other."""
    known = [value for value in values if value is not None]
    step = min(0.12, 0.7 / max(len(known), 1))
    return [(x(centre + step * (place - (len(known) - 1) / 2)), y(value)) for place, value in enumerate(known)]


def _over_time(width: int, height: int, y: Axis, y_ticks: list[Tick], rows: list[int], labels: list[str]) -> Frame:
    x = Axis(rows[0], rows[-1], _room_for(y_ticks), width - _RIGHT)
    return Frame(width, height, x, y, _moments(x, rows, labels), y_ticks)


def _room_for(ticks: list[Tick]) -> float:
    return round(8 + _CHARACTER * max([4, *(len(tick.label) for tick in ticks)]))


def _moments(x: Axis, rows: list[int], labels: list[str]) -> list[Tick]:
    """The first and last labels, and as many between as fit. Those two are set flush with the axis's ends."""
    ticks = [Tick(x(row), shortened(label, _LONGEST_LABEL)) for row, label in zip(rows, labels, strict=True)]
    room = max(1.5 * _CHARACTER * max(len(tick.label) for tick in ticks) + 10, 80)
    n_steps = max(1, int((x.stop - x.start) / room))
    chosen = [ticks[0]]
    for step in range(1, n_steps):
        aim = x.start + step * (x.stop - x.start) / n_steps
        nearest = min((abs(tick.at - aim), tick) for tick in ticks)[1]
        if min(nearest.at - chosen[-1].at, x.stop - nearest.at) >= room - 10:
            chosen.append(nearest)
    return [*chosen, ticks[-1]] if len(ticks) > 1 else chosen


def _powers_of_ten(y: Axis) -> list[Tick]:
    powers = range(0, math.floor(y.high) + 1, math.ceil(y.high / 5))
    return [Tick(y(power), number(10.0**power)) for power in powers]


def _incident(x: Axis, close_up: dict[str, Any]) -> Band:
    return _band(x, close_up["onset_row"], x.high if close_up["end_row"] is None else close_up["end_row"])


def _band(x: Axis, first: float, last: float) -> Band:
    """Wide enough to see, however short it is."""
    return Band(x(first), round(max(x(last) - x(first), 2), 1))


def _numbered(bands: list[Band]) -> list[Band]:
    """Of incidents too close for both numbers to be read, the stronger keeps its own."""
    taken: list[float] = []
    numbered = []
    for rank, band in enumerate(bands, 1):
        free = all(abs(band.left - other) > 2.5 * _CHARACTER for other in taken)
        taken += [band.left] * free
        numbered.append(band._replace(label=str(rank) if free else ""))
    return numbered
