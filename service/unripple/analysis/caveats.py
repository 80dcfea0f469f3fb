"""What a user should know about the training data, the fit, and the samples just judged."""

from collections.abc import Sequence

import numpy as np

from unripple.core.arrays import Floats, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.detector import Detections
from unripple.core.diagnostics import quality
from unripple.core.model import Model
from unripple.core.standardise import MIN_OBSERVED, varies
from unripple.core.wild_values import find_wild
from unripple.errors import counted, listing, quote

_FEW_SAMPLES = 20
_FAR_OUT = 10
_LEAST_UNITS_FOR_MOST = 5
_SHIFTED, _LEAST_UNITS_FOR_SHIFT = 2, 20


def about(names: Sequence[str], which: Mask, what: str, consequence: str) -> list[str]:
    """A warning that names the units in `which`, or none if there are none."""
    chosen = [names[unit] for unit in np.flatnonzero(which).tolist()]
    return [f"{counted(len(chosen), 'unit')} {what}: {listing(chosen)}. {consequence}"] if chosen else []


def data_warnings(values: Floats, names: Sequence[str], samples: Sequence[str] | None = None) -> list[str]:
    """What can be said before the fit."""
    observed = np.isfinite(values).sum(axis=0)
    usable = observed >= MIN_OBSERVED
    warnings = [
        *about(names, ~usable, f"with fewer than {MIN_OBSERVED} values", "Such a unit is never ranked."),
        *about(
            names,
            usable & (observed < len(values)),
            "with missing values",
            "The fit fills each gap with the unit's mean, and takes scales from the measured values.",
        ),
        *about(
            names,
            usable & ~varies(values),
            "constant in training",
            "Such a unit has no neighbours, and is reported when it moves.",
        ),
        *_wild_warnings(values, names, samples),
    ]
    if len(values) < _FEW_SAMPLES:
        warnings.append(
            f"With only {len(values)} samples the network is a rough guess, and only large effects are found. "
            f"Train on {_FEW_SAMPLES} or more if you can."
        )
    return warnings


def _wild_warnings(values: Floats, names: Sequence[str], samples: Sequence[str] | None) -> list[str]:
    wild = find_wild(values)
    warnings = []
    if wild.samples:
        warnings.append(
            f"{counted(len(wild.samples), 'sample')} unlike the others in most units: {_named(wild.samples, samples)}. "
            "Such a sample widens every scale, and hides real hits. If it is no ordinary measurement, such as a row "
            "of limits or a column of statistics, name it in `ignore`."
        )
    if wild.cells:
        sample, unit = wild.cells[0]
        warnings.append(
            f"{counted(len(wild.cells), 'unit')} with a few wild values, such as {values[sample, unit]:.15g} in sample "
            f"{_named([sample], samples)}: {listing([names[unit] for _, unit in wild.cells])}. Only a far larger "
            "hit than usual can be found on such a unit. If the value marks a gap, name it in `missing`."
        )
    return warnings


def fit_warnings(model: Model, baseline: Baseline, names: Sequence[str], groups_given: bool = False) -> list[str]:
    warnings = about(
        names,
        baseline.copies,
        "duplicated, or collinear with others",
        "A hit on one cannot be told from a hit on its twins, and small differences between them are discounted.",
    )
    if model.grouped and not groups_given:
        warnings.append(
            f"The {model.n_samples:,} samples look like replicates of about {model.groups.max() + 1:,} conditions, "
            "and were treated as such. If you know which are replicates, give groups."
        )
    if quality(model, baseline).explains_little:
        warnings.append(
            "The network explains almost nothing: the units hardly predict each other in these samples. "
            "Rankings are close to plain z-scores. Add samples, and check the table's orientation."
        )
    return warnings


def sample_warnings(found: Detections, names: Sequence[str], labels: Sequence[str], of_counts: bool) -> list[str]:
    """`labels` names the results. `of_counts` says that the values are logarithms of counts."""
    return [
        *_gap_warnings(found, names, labels),
        *_scale_warnings(found.z_scores, labels, of_counts),
        *_tie_warnings(found, names, labels),
    ]


def _gap_warnings(found: Detections, names: Sequence[str], labels: Sequence[str]) -> list[str]:
    missing = np.isnan(found.observed)
    if not missing.any():
        return []
    empty = np.logical_and.reduce(np.isnan(found.scores), axis=1)
    warnings = about(
        names,
        np.logical_or.reduce(missing[~empty]),
        "with missing values",
        "Where a unit is missing it is not ranked, and its neighbours are judged without it.",
    )
    if empty.any():
        warnings.append(f"No values, so no ranking and a p-value of 1, for {_among(labels, empty)}.")
    return warnings


def _scale_warnings(z_scores: Floats, labels: Sequence[str], of_counts: bool) -> list[str]:
    n_units = z_scores.shape[1]
    if n_units >= _LEAST_UNITS_FOR_MOST and (far := _mostly(np.abs(z_scores) > _FAR_OUT)).any():
        return [
            f"Most units are over {_FAR_OUT} standard deviations from their training mean in {_among(labels, far)}. "
            "Check that this is a sample, on the training data's scale and in its order of units."
        ]
    has_depth = of_counts and n_units >= _LEAST_UNITS_FOR_SHIFT
    if has_depth and (shifted := _mostly(z_scores > _SHIFTED) | _mostly(z_scores < -_SHIFTED)).any():
        return [
            f"Most units moved the same way in {_among(labels, shifted)}, as they do when the sequencing depth "
            "differs. That causes false calls: scale the counts to equal depth, in training too."
        ]
    return []


def _tie_warnings(found: Detections, names: Sequence[str], labels: Sequence[str]) -> list[str]:
    for label, called, scores, ranked in zip(labels, found.called, found.scores, found.ranked, strict=True):
        if called and np.count_nonzero(tied := np.abs(scores) == abs(scores[ranked[0]])) > 1:
            return [
                f"{_among(names, tied)} tie for first place in {quote(label)}. "
                "The data cannot tell tied units apart, so they are ranked in the model's order."
            ]
    return []


def _mostly(which: Mask) -> Mask:
    return np.array([2 * np.count_nonzero(row) > len(row) for row in which])


def _among(labels: Sequence[str], which: Mask) -> str:
    return _named(np.flatnonzero(which).tolist(), labels)


def _named(rows: Sequence[int], labels: Sequence[str] | None) -> str:
    return listing([labels[row] if labels else f"#{row + 1}" for row in rows])
