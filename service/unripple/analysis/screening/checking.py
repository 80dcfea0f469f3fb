"""Refuse an experiment that cannot be judged, and say what is doubtful about one that can, before its job starts."""

import re
from collections import Counter
from dataclasses import asdict, replace
from typing import Literal, NamedTuple

import numpy as np

from unripple.analysis.caveats import data_warnings
from unripple.analysis.matching import matched
from unripple.analysis.model import LoadedModel
from unripple.analysis.screening.joining import Plan
from unripple.analysis.screening.sheet import MOST_SHOWN
from unripple.analysis.training import training_upload
from unripple.core.arrays import Floats
from unripple.core.checks import MIN_GROUPS, MIN_SAMPLES, check_magnitude, check_training
from unripple.core.experiments.designs import folds_of, has_many_controls
from unripple.core.experiments.layout import Layout
from unripple.core.experiments.levels import MIN_CONDITIONS
from unripple.core.transform import Transform
from unripple.errors import InputError, OptionError, counted, listing, quote
from unripple.store.uploads import Upload
from unripple.tables import Table, raw_counts_warning
from unripple.tables.unit_index import fold

LearntFrom = Literal["controls", "model", "all_samples"]

# Depth is read from the units that did not change, and among fewer than this a hit could pass for depth.
_LEAST_UNITS_FOR_DEPTH = 20
# Logs of expression stay below about 25, and the largest is seldom ten times the median.
_LEAST_RAW_PEAK, _LEAST_RAW_SKEW = 1000, 100
_SOUNDS_LIKE_CONTROL = re.compile(r"(control|ctrl|wt|wild[ _-]?type|untreated|vehicle|mock|dmso|non[ _-]?targeting)s?")


class Checked(NamedTuple):
    upload: Upload
    transform: Transform
    warnings: list[str]


def learnt_from(layout: Layout, model: LoadedModel | None) -> LearntFrom:
    return "model" if model else "controls" if has_many_controls(layout) else "all_samples"


def checked_for_screening(table: Table, plan: Plan, asked: Transform | None, model: LoadedModel | None) -> Checked:
    """`table` has its samples' names."""
    layout, samples = plan.layout(), [(table.samples or [])[row] for row in plan.rows]
    table = replace(table, values=table.values[plan.rows], samples=samples)
    _check_comparable(plan, layout, model is not None)
    transform, on_scale = _transform(table.values, asked, model)
    if model:
        values, warnings = matched(table, model)
        check_magnitude(values)
        upload = Upload(values, model.units, model.description.named, None)
    else:
        _check_learnable(layout)
        upload, warnings = training_upload(table, transform, None), list(table.warnings)
        learning = layout.controls if has_many_controls(layout) else np.ones(len(samples), bool)
        check_training(upload.values[learning], None)
        if has_many_controls(layout):
            controls = [name for name, is_control in zip(samples, learning, strict=True) if is_control]
            warnings += data_warnings(upload.values[learning], upload.units, controls)
    upload = replace(upload, samples=samples, extras=asdict(plan))
    return Checked(upload, transform, [*warnings, *_sheet_warnings(plan), *on_scale])


def _check_comparable(plan: Plan, layout: Layout, has_model: bool) -> None:
    treatments, batches = plan.treatments(), list(dict.fromkeys(plan.batches))
    if not treatments:
        raise InputError(f"Every sample is a control, by the column {quote(plan.condition)}. Add treated samples.")
    if plan.control:
        if bare := [batches[batch] for batch in np.setdiff1d(layout.batches, layout.batches[layout.controls])]:
            raise InputError(
                f"There is no control in the batch {listing(bare)}, so a hit there cannot be told from the batch's "
                "own level. Add its controls, take its samples off the sheet, or leave `batch` out."
            )
        return
    sizes = Counter(batch for batch, _ in set(zip(plan.batches, plan.conditions, strict=True)))
    small = next((batch for batch in batches if sizes[batch] < MIN_CONDITIONS), None)
    if small is not None and not (has_model and len(batches) == 1):
        where = f"the batch {quote(small)}" if plan.batch else f"the column {quote(plan.condition)}"
        raise InputError(
            f"With no controls, each condition is judged against the others. That takes {MIN_CONDITIONS} or more, and "
            f"{where} has {sizes[small]}. Name the controls with control=VALUE: the values are {listing(treatments)}.",
            {"option": "control", "values": treatments[:MOST_SHOWN]},
        )


def _check_learnable(layout: Layout) -> None:
    if len(layout.conditions) < MIN_SAMPLES or folds_of(layout).max() + 1 < MIN_GROUPS:
        controls, others = int(layout.controls.sum()), int((~layout.controls).sum())
        raise InputError(
            f"{counted(controls, 'control')} and {counted(others, 'other sample')} are too few to learn a network "
            f"from. That takes {MIN_SAMPLES} samples, and two controls if there is only one condition. "
            "Add samples, or train on a compendium and name it with model=NAME."
        )


def _transform(values: Floats, asked: Transform | None, model: LoadedModel | None) -> tuple[Transform, list[str]]:
    are_counts = raw_counts_warning(values) is not None
    if model:
        kept = model.description.options.transform
        if asked not in (None, kept):
            raise OptionError(f"The model was trained with transform={kept}, and applies that. Leave `transform` out.")
        if kept == "none" and are_counts:
            return kept, [
                "The values look like raw counts, but the model takes values as they are. Put them on the scale of its "
                "training table, or train on raw counts with transform=counts."
            ]
        return kept, []
    if asked:
        return asked, []
    if are_counts and values.shape[1] >= _LEAST_UNITS_FOR_DEPTH:
        return "counts", [
            "The values look like raw counts, so they were evened out for depth and put on a log scale. "
            "If they are something else, set transform=none."
        ]
    if _lack_logs(values[np.isfinite(values)]):
        return "none", [
            "The values do not look like logs, and without logs a fall to zero can pass for a small change. "
            "For estimated counts set transform=counts, and for TPM or intensities transform=log1p."
        ]
    return "none", []


def _lack_logs(measured: Floats) -> bool:
    if not measured.size or measured.min() < 0:
        return False
    return bool(measured.max() > max(_LEAST_RAW_PEAK, _LEAST_RAW_SKEW * np.median(measured)))


def _sheet_warnings(plan: Plan) -> list[str]:
    warnings = []
    if left := plan.only_in_table:
        warnings.append(f"Left out {counted(len(left), 'sample')} with no condition in the sheet: {listing(left)}.")
    if absent := plan.only_in_sheet:
        warnings.append(f"The table lacks {counted(len(absent), 'sample')} of the sheet: {listing(absent)}.")
    values = list(dict.fromkeys(plan.conditions))
    uses = Counter(map(fold, values))
    if alike := [value for value in values if uses[fold(value)] > 1]:
        warnings.append(f"{listing(alike)} were taken as different conditions. If they are one, spell them alike.")
    if not plan.control and (likely := [value for value in values if _SOUNDS_LIKE_CONTROL.fullmatch(fold(value))]):
        warnings.append(f"{listing(likely)} was judged like any condition. If it is the control, name it in `control`.")
    return warnings
