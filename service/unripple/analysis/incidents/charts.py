"""What the charts of a record show, thinned to a bounded size."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unripple.analysis.incidents.findings import Finding
from unripple.core.arrays import Floats, Ints
from unripple.core.series.before import with_residuals
from unripple.core.series.memory import OWN, RESIDUAL
from unripple.core.series.normal import Normal
from unripple.core.series.record import Record, Span

_OVERVIEW_POINTS = 1200
_CLOSE_UP_POINTS = 300
_TRACES = 6
_ROWS_AROUND = 60
_MOST_CLOSE_UP_ROWS = 1500
_MOST_STRETCHES = 200


def overview(record: Record, labels: Sequence[str], normal_rows: Ints) -> dict[str, Any]:
    rows = _thinned(record.strength, _OVERVIEW_POINTS)
    stretches = np.split(normal_rows, np.flatnonzero(np.diff(normal_rows) > 1) + 1)
    return {
        "n_rows": len(labels),
        "rows": rows,
        "labels": [labels[row] for row in rows],
        "strength": record.strength[rows].round(2),
        "normal": [(stretch[0], stretch[-1]) for stretch in stretches[:_MOST_STRETCHES] if len(stretch)],
    }


def close_up(
    record: Record, span: Span, finding: Finding, normal: Normal, units: Sequence[str], labels: Sequence[str]
) -> dict[str, Any]:
    last = min(len(labels) if span.end is None else span.end, span.onset + _MOST_CLOSE_UP_ROWS)
    margin = max(_ROWS_AROUND, (last - span.onset) // 2)
    start, stop = max(span.onset - margin, 0), min(last + margin, len(labels))
    shown, level = finding.leading[:_TRACES], finding.before.level
    distance = np.nan_to_num(np.abs(record.rows[start:stop, shown[:1]] - level[OWN, shown[:1]])).sum(axis=1)
    rows = np.union1d(start + _thinned(distance, _CLOSE_UP_POINTS), [max(span.onset - 1, 0), span.onset])
    own, residual = with_residuals(record.rows[rows], normal, level[OWN])
    measured, expected = (normal.mean + normal.scale * series for series in (own, own - residual + level[RESIDUAL]))

    def trace(values: Floats, unit: int) -> list[float]:
        return [normal.rounded(unit, value) for value in values[:, unit].tolist()]

    return {
        "onset_row": span.onset,
        "end_row": span.end,
        "rows": rows,
        "labels": [labels[row] for row in rows],
        "traces": [
            {"unit": units[unit], "measured": trace(measured, unit), "expected": trace(expected, unit)}
            for unit in shown
        ],
    }


def _thinned(heights: Floats, most: int) -> Ints:
    """The first and last rows, and the highest and lowest of each run between them, so that no spike is lost."""
    if len(heights) <= most:
        return np.arange(len(heights))
    runs = np.array_split(np.arange(len(heights)), most // 2 - 1)
    extremes = (run[pick(heights[run])] for run in runs for pick in (np.argmin, np.argmax))
    return np.unique([0, *extremes, len(heights) - 1])
