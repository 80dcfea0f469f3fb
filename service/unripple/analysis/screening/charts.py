"""The values behind each condition's first targets: its replicates beside the controls."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.detector import Detections
from unripple.core.experiments.designs import Comparison
from unripple.core.experiments.layout import Layout

# These bound the charts to about 2 MB.
_TARGETS, _MOST_SAMPLES, _MOST_CONDITIONS = 3, 40, 500


def experiment_charts(
    names: Sequence[str], comparison: Comparison, found: Detections, layout: Layout, units: Sequence[str]
) -> dict[str, Any]:
    charts: list[dict[str, Any]] = [{"condition": name, "units": []} for name in names]
    for row in np.argsort(found.p_values, kind="stable")[:_MOST_CONDITIONS].tolist():
        others = np.flatnonzero(layout.controls if layout.controls.any() else layout.conditions != row)
        controls = others[np.linspace(0, len(others) - 1, min(len(others), _MOST_SAMPLES)).astype(int)]
        targets = [unit for unit in found.ranked[row, :_TARGETS].tolist() if np.isfinite(found.scores[row, unit])]
        neighbours = found.reasons.neighbours[row, 0][found.reasons.weights[row, 0] != 0].tolist() if targets else []
        charts[row]["units"] = [
            {
                "unit": units[unit],
                "neighbour_of": None if unit in targets else units[targets[0]],
                "controls": _values(comparison, controls, unit),
                "replicates": _values(comparison, layout.replicates[row][:_MOST_SAMPLES], unit),
                "predicted": float(found.observed[row, unit] - found.phi[row, unit]) if unit in targets else None,
            }
            for unit in dict.fromkeys([*targets, *neighbours])
        ]
    return {"conditions": charts}


def _values(comparison: Comparison, samples: Ints, unit: int) -> list[float | None]:
    values: Floats = comparison.samples.own[samples, unit] * comparison.detector.model.scale[unit]
    return [None if np.isnan(value) else float(f"{value:.7g}") for value in values + comparison.level[unit]]
