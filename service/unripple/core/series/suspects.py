"""A first look at a record, with no model: which rows should not be learnt as normal?"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.series.following import LEVEL_ROWS
from unripple.core.series.normal import about_level, constant_sd, rounding_sd
from unripple.core.series.tracker import SPREADING_ROWS


class Search(NamedTuple):
    """Each row is taken as the start of a move, whose size is its mean distance from the level before, in sd."""

    n_rows: int
    least_size: float  # Noise stays below this, even among thousands of units and rows.
    by_whole_record: bool = False  # The sd is that of all rows, and not only of those before.


# An incident that lasts may fill most of the record, so it is measured against the rows before it.
_LASTING = Search(3, 5)
_LARGE = Search(3, 8)
_BLIP = Search(3, 4.5, by_whole_record=True)
# A busy system makes many such small moves. They are suspect only in a record where little else happens.
_SMALL = Search(15, 2.3)

MIN_NORMAL_ROWS = 20
_LEAST_NORMAL_SHARE = 0.25
# A move of no more rows than this is a blip.
_BLIP_ROWS = 15
# A unit has shown few of its habits in its first rows, so its variance is taken as larger: twice, at this row.
_YOUNG_ROWS = 100
# A unit that has been constant so far has no sd. If it moves, the move is taken to be this large.
_FIRST_MOVE = 10
# Moves of this share of an incident's largest, shortly before it, are its beginning.
_PRELUDE_SHARE = 0.1
_MARGIN_ROWS = 2
_MOST_SUSPECTS = 50
_CELLS_AT_ONCE = 1_000_000


def unsuspected(values: Floats) -> Mask:
    """The rows outside the record's plain incidents. At least a quarter of the record remains.

    Of the blips only the largest is left out, so that a unit which often has them is judged by that habit.
    """
    usable = _without(np.ones(len(values), bool), _lasting(_silences(values)))
    usable = _without(usable, _lasting(_spans(values, usable, _LASTING)))
    blips = list(islice(_spans(values, usable, _BLIP), 2))
    usable = _without(usable, blips[:1])
    if not usable.all():  # What was just left out may have hidden a fault on the same unit.
        usable = _without(usable, _lasting(_spans(values, usable, _LASTING)))
    if len(blips) < 2 and (~usable).sum() <= _BLIP_ROWS:
        usable = _without(usable, _lasting(_spans(values, usable, _SMALL)))
    return usable


def without_large_incidents(values: Floats) -> Mask:
    """For the rows before a named onset. They are mostly normal, so lesser moves are kept as the system's habits."""
    return _without(np.ones(len(values), bool), _lasting(_spans(values, np.ones(len(values), bool), _LARGE)))


def mostly_reported(values: Floats) -> Mask:
    """The units that report for long, and stop at most twice: one of these that has no value has gone silent."""
    seen = np.isfinite(values)
    return (seen.sum(axis=0) >= min(MIN_NORMAL_ROWS, len(seen) / 2)) & ((seen[:-1] & ~seen[1:]).sum(axis=0) <= 2)


def _lasting(spans: Iterator[range]) -> list[range]:
    return [span for span in spans if len(span) > _BLIP_ROWS]


def _without(usable: Mask, spans: list[range]) -> Mask:
    """Where too little would remain, only the change is left out, and what follows it counts as another normal."""
    least = max(MIN_NORMAL_ROWS, _LEAST_NORMAL_SHARE * len(usable))
    for span in spans:
        for stop in (span.stop, min(span.stop, span.start + LEVEL_ROWS)):
            left = usable.copy()
            left[span.start : stop] = False
            if left.sum() >= least:
                usable = left
                break
    return usable


def _silences(values: Floats) -> Iterator[range]:
    """Where a unit has stopped reporting. The fit would take its mean for all those rows."""
    seen = np.isfinite(values)[:, mostly_reported(values)]
    silent = np.logical_or.reduce(np.logical_or.accumulate(seen, axis=0) & ~seen, axis=1)
    edges = np.flatnonzero(np.diff(silent, prepend=False, append=False))
    return map(range, edges[::2].tolist(), edges[1::2].tolist())


def _spans(values: Floats, usable: Mask, search: Search) -> Iterator[range]:
    """The rows of each move, the largest first."""
    sizes, movers = _largest_moves(values, usable, search)
    left = sizes.copy()
    for _ in range(_MOST_SUSPECTS):
        peak = int(left.argmax())
        if left[peak] < search.least_size:
            return
        earlier = np.flatnonzero(sizes[: peak + 1] >= max(search.least_size, _PRELUDE_SHARE * sizes[peak]))
        pauses = np.flatnonzero(np.diff(earlier) > SPREADING_ROWS)
        onset = int(earlier[pauses[-1] + 1 if len(pauses) else 0])
        end = max(peak + _BLIP.n_rows, _end_of_move(values[:, movers[peak]], usable, onset))
        left[onset:end] = 0
        yield range(max(onset - _MARGIN_ROWS, 0), end + _MARGIN_ROWS)


def _largest_moves(values: Floats, usable: Mask, search: Search) -> tuple[Floats, Ints]:
    """For each row: the size of the largest move that starts there, and its unit."""
    n_rows, n_units = values.shape
    sizes, movers = np.zeros(n_rows), np.zeros(n_rows, np.int64)
    at_once = max(_CELLS_AT_ONCE // n_rows, 1)
    for start in range(0, n_units, at_once):
        moves = _moves(np.where(usable, np.ascontiguousarray(values[:, start : start + at_once].T), np.nan), search)
        larger = moves.max(axis=0) > sizes
        sizes[larger], movers[larger] = moves[:, larger].max(axis=0), start + moves[:, larger].argmax(axis=0)
    return sizes, movers


def _moves(series: Floats, search: Search) -> Floats:
    """`series` is units × rows."""
    seen, n_rows = np.isfinite(series), series.shape[1]
    first = np.nan_to_num(np.take_along_axis(series, seen.argmax(axis=1)[:, None], axis=1))
    series = ((series - first) / constant_sd(first)).clip(-1e100, 1e100)
    filled = np.where(seen, series, 0)
    counts, sums, squares = (
        terms.sum(axis=1, keepdims=True) if search.by_whole_record else np.cumsum(terms, axis=1) - terms
        for terms in (seen, filled, filled**2)
    )
    known = np.maximum(counts, 1)
    variance = np.maximum(squares / known - (sums / known) ** 2, 0)
    sd = np.sqrt(variance if search.by_whole_record else variance * (1 + _YOUNG_ROWS / known))
    sd = np.maximum(sd, rounding_sd(series, for_switches=True)[:, None])
    level, total = series - about_level(series), np.zeros(series.shape)
    for ahead in range(min(search.n_rows, n_rows)):
        distance = (filled[:, ahead:] - level[:, : n_rows - ahead]) * seen[:, ahead:]
        total[:, : n_rows - ahead] += np.abs(distance)
    size = total / search.n_rows
    size = np.where(sd > 0, size / np.where(sd > 0, sd, 1), size.clip(max=_FIRST_MOVE))
    return np.where(seen & (counts >= MIN_NORMAL_ROWS), size, 0)


def _end_of_move(series: Floats, usable: Mask, onset: int) -> int:
    """The row after which the unit is mostly within two sd of where it was before."""
    before = series[:onset][usable[:onset] & np.isfinite(series[:onset])]
    if len(before) < 2:
        return onset
    away = ~(np.abs(series[onset:] - np.median(before[-LEVEL_ROWS:])) <= 2 * before.std())
    balance = np.cumsum(np.where(away, 2, -1))
    # Stop at a long calm, so that a later incident is not taken for part of this one.
    calm = np.flatnonzero(np.maximum.accumulate(balance) - balance > SPREADING_ROWS)
    return onset + 1 + int(balance[: calm[0] if len(calm) else None].argmax())
