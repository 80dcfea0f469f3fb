"""Judge each sample of a table, or each group of them, by a model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from unripple.analysis.caveats import sample_warnings
from unripple.analysis.knowledge import Guide
from unripple.analysis.matching import always_reported, matched
from unripple.analysis.model import LoadedModel
from unripple.analysis.results import result_rows
from unripple.core.detection.detector import Detections
from unripple.core.detection.methods import Method
from unripple.tables import Table


class Judged(NamedTuple):
    found: Detections
    results: list[dict[str, Any]]
    warnings: list[str]


def judge_samples(
    table: Table,
    loaded: LoadedModel,
    guide: Guide,
    *,
    method: Method,
    top_k: int,
    alpha: float,
    groups: Sequence[str] | None,
) -> Judged:
    values, warnings = matched(table, loaded)
    found = loaded.detector.detect(values, method, top_k, alpha, groups)
    results = result_rows(found, loaded.units, table.samples, groups)
    silent = np.isnan(found.observed) & always_reported(loaded.model)
    for result, row in zip(results, silent, strict=True):
        result["silent"] = [loaded.units[unit] for unit in np.flatnonzero(row)]
    labels, of_counts = [result["sample"] for result in results], loaded.description.options.transform == "log1p"
    return Judged(
        found, results, [*warnings, *guide.warnings, *sample_warnings(found, loaded.units, labels, of_counts)]
    )
