"""A first look at a record, with no model: which rows should not be learnt as normal?"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from unripple.core.arrays import Floats, Mask
from unripple.core.series.following import LEVEL_ROWS
from unripple.core.series.normal import about_level, constant_sd
from unripple.core.series.tracker import SPREADING_ROWS

MIN_NORMAL_ROWS = 20
# Each row is the start of a move of this many rows, which is measured in sd of all rows before it.
_MOVE_ROWS = 3
# Noise stays below this size of move, even among thousands of units and rows.
_SUSPECT_MOVE = 4.5
# A unit has shown few of its habits in its first rows, so a move there counts for less: by half at this row.
_YOUNG_ROWS = 100
# A unit that has been constant so far has no sd. If it moves, the move is taken to be this large.
_FIRST_MOVE = 10
_BLIP_ROWS = 15
_LASTING_MOVE = 5
# Moves of this share of an incident's largest, shortly before it, are its beginning.
_PRELUDE_SHARE = 0.1
_LEAST_NORMAL_SHARE = 0.25
_MARGIN_ROWS = 2
_MOST_SUSPECTS = 50
_CELLS_AT_ONCE = 1_000_000


def unsuspected(values: Floats) -> Mask:
    """The rows outside the record's plain incidents. At least a quarter of the record remains.

    Lasting moves are measured against the rows before them, as they may fill most of the record. A second search
    finds those that an earlier one on the same unit had hidden. Then the largest short move is left out too.
    Lesser ones stay in, so that a unit which often has blips is judged by that habit.
    """
    usable = np.ones(len(values), bool)
    least = max(MIN_NORMAL_ROWS, _LEAST_NORMAL_SHARE * len(values))
    for start, stop in _silences(values):
        usable = _without(usable, start, stop, least)
    for _ in range(2):
        lasting = [span for span in _spans(values, usable, _LASTING_MOVE, False) if span[1] - span[0] > _BLIP_ROWS]
        for span in lasting:
            usable = _without(usable, *span, least)
        if not lasting:
            break
    for span in islice(_spans(values, usable, _SUSPECT_MOVE, True), 1):
        usable = _without(usable, *span, least)
    return usable


def mostly_reported(values: Floats) -> Mask:
    """The units that stop reporting at most twice: one of these that has no value has gone silent."""
    seen = np.isfinite(values)
    return seen.any(axis=0) & ((seen[:-1] & ~seen[1:]).sum(axis=0) <= 2)


def _silences(values: Floats) -> list[tuple[int, int]]:
    """Where such a unit has stopped for long. The fit would take its mean for all those rows."""
    seen = np.isfinite(values)[:, mostly_reported(values)]
    silent = np.logical_or.reduce(np.logical_or.accumulate(seen, axis=0) & ~seen, axis=1)
    edges = np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(start, stop) for start, stop in edges if stop - start > _BLIP_ROWS]


def _spans(values: Floats, usable: Mask, smallest: float, by_whole_record: bool) -> Iterator[tuple[int, int]]:
    """The first row of each move, and the row after its last; the largest move first."""
    sizes, movers = _largest_moves(values, usable, by_whole_record)
    left = sizes.copy()
    for _ in range(_MOST_SUSPECTS):
        peak = int(left.argmax())
        if left[peak] < smallest:
            return
        onset = _first_of_chain(sizes, peak)
        end = max(peak + _MOVE_ROWS, _end_of_move(values[:, movers[peak]], usable, onset))
        left[onset:end] = 0
        yield max(onset - _MARGIN_ROWS, 0), end + _MARGIN_ROWS


def _without(usable: Mask, start: int, stop: int, least: float) -> Mask:
    """If too little would remain, only the change is left out, and what follows it counts as another normal."""
    for end in (stop, min(stop, start + LEVEL_ROWS)):
        left = usable.copy()
        left[start:end] = False
        if left.sum() >= least:
            return left
    return usable


def _largest_moves(values: Floats, usable: Mask, by_whole_record: bool) -> tuple[Floats, Floats]:
    """For each row: the size of the largest move that starts there, and its unit."""
    n_rows, n_units = values.shape
    sizes, movers = np.zeros(n_rows), np.zeros(n_rows, np.int64)
    at_once = max(_CELLS_AT_ONCE // n_rows, 1)
    for start in range(0, n_units, at_once):
        moves = _moves(np.where(usable, values[:, start : start + at_once].T, np.nan), by_whole_record)
        larger = moves.max(axis=0) > sizes
        sizes[larger], movers[larger] = moves.max(axis=0)[larger], start + moves.argmax(axis=0)[larger]
    return sizes, movers


def _moves(series: Floats, by_whole_record: bool) -> Floats:
    """`series` is units × rows."""
    seen = np.isfinite(series)
    first = np.nan_to_num(np.take_along_axis(series, seen.argmax(axis=1)[:, None], axis=1))
    series = (series - first) / constant_sd(first)
    counts, sums, squares = (
        np.cumsum(terms, axis=1) - terms for terms in (seen, np.nan_to_num(series), np.nan_to_num(series) ** 2)
    )
    known = np.maximum(counts, 1)
    variance = np.maximum(squares / known - (sums / known) ** 2, 0) * (1 + _YOUNG_ROWS / known)
    if by_whole_record:
        variance = np.broadcast_to(
            np.nanvar(np.where(seen.any(axis=1, keepdims=True), series, 0), axis=1)[:, None], seen.shape
        )
    level = np.nan_to_num(series - about_level(series))
    total = np.zeros(series.shape)
    for ahead in range(_MOVE_ROWS):
        rows = np.s_[:, : series.shape[1] - ahead]
        distance = np.nan_to_num(np.abs(series[:, ahead:] - level[rows]))
        size = np.where(
            variance[rows] > 0, distance / np.sqrt(variance[rows].clip(1e-300)), distance.clip(max=_FIRST_MOVE)
        )
        total[rows] += size
    return np.where(seen & (by_whole_record | (counts >= MIN_NORMAL_ROWS)), total / _MOVE_ROWS, 0)


def _first_of_chain(sizes: Floats, peak: int) -> int:
    """An incident's largest move may come after smaller ones."""
    earlier = np.flatnonzero(sizes[: peak + 1] >= max(_SUSPECT_MOVE, _PRELUDE_SHARE * sizes[peak]))
    gaps = np.flatnonzero(np.diff(earlier) > SPREADING_ROWS)
    return int(earlier[gaps[-1] + 1 if len(gaps) else 0])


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
