"""How good a fit is, and what its user should know about the training data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.detector import Detections
from unripple.core.model import Model
from unripple.core.standardise import MIN_OBSERVED, varies
from unripple.core.theory import Theory, conditions
from unripple.errors import counted, listing

_FEW_SAMPLES = 20
# Choosing the best of many penalties earns a little out-of-fold R² even on noise, less as n grows.
_R2_OF_NOISE = (0.05, 2.0)
_LEAST_NOISE = 1e-4
_FAR_OUT = 10


@dataclass(frozen=True)
class Quality:
    r2: Floats  # out of fold; NaN for a unit that does not vary
    degrees: Ints
    median_r2: float
    explains_little: bool


def quality(model: Model, baseline: Baseline) -> Quality:
    r2 = np.where(baseline.constant, np.nan, 1 - baseline.unexplained)
    chance = _R2_OF_NOISE[0] + _R2_OF_NOISE[1] / model.n_samples
    return Quality(
        r2=r2,
        degrees=np.diff(model.coefficients.indptr),
        median_r2=float(np.nanmedian(r2)),
        explains_little=bool(np.nanmean(r2.clip(0)) < chance),
    )


def theory_of(model: Model, baseline: Baseline) -> Theory:
    """The paper's conditions for B̂, rescaled to equal noise variances and averaged with its transpose."""
    noise = np.sqrt(np.maximum(baseline.unexplained, _LEAST_NOISE))
    scaled = sparse.diags_array(1 / noise) @ model.coefficients @ sparse.diags_array(noise)
    max_degree = int(np.diff(model.coefficients.indptr).max())
    return conditions(((scaled + scaled.T) / 2).tocsr(), model.n_samples, max_degree)


def about(names: Sequence[str], which: Mask, what: str, consequence: str) -> list[str]:
    """A warning that names the units in `which`, or none if there are none."""
    chosen = [names[unit] for unit in np.flatnonzero(which).tolist()]
    return [f"{counted(len(chosen), 'unit')} {what}: {listing(chosen)}. {consequence}"] if chosen else []


def data_warnings(values: Floats, names: Sequence[str]) -> list[str]:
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
    ]
    if len(values) < _FEW_SAMPLES:
        warnings.append(
            f"With only {len(values)} samples the network is a rough guess, and only large effects are found. "
            f"Train on {_FEW_SAMPLES} or more if you can."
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


def sample_warnings(values: Floats, found: Detections, names: Sequence[str]) -> list[str]:
    """About the measurements that were just judged."""
    warnings = about(
        names,
        np.logical_or.reduce(np.isnan(values)),
        "with missing values",
        "Where a unit is missing it is not ranked, and its neighbours are judged without it.",
    )
    if (
        all(2 * np.count_nonzero(np.abs(row) > _FAR_OUT) > len(names) for row in found.z_scores)
        and len(names) > _FAR_OUT
    ):
        warnings.append(
            f"Most units are over {_FAR_OUT} standard deviations from their training mean. Check that these "
            "samples are on the training data's scale, and in its order of units."
        )
    return warnings
