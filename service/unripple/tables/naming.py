"""Turns an oriented grid into a table in which each name stands for one thing."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from unripple.errors import InputError, counted, listing
from unripple.tables.options import ReadOptions
from unripple.tables.orientation import Orientation
from unripple.tables.selection import only_named_units_and_samples
from unripple.tables.table import Grid, Matrix, Table
from unripple.tables.unit_index import UnitIndex

_STRIP = 256
_SUMMARY = re.compile(r"(?:grand )?totals?|sum|mean|average|avg|median|sd|std|stdev|min|max", re.IGNORECASE)


def to_table(grid: Grid, orientation: Orientation, options: ReadOptions, model: UnitIndex | None) -> Table:
    if orientation.units_in == "rows":
        grid = only_named_units_and_samples(grid, model)
    values, units, samples = grid.oriented(orientation.units_in)
    if not values.size:
        raise InputError("No measurements are left in the table. Check `ignore`, `only` and the table's names.")
    warnings = [*grid.warnings, *orientation.warnings, *_summary_warnings(grid, model)]

    # A model's own names are known to be distinct, and comparing is quicker than hashing.
    if units is not None and (model is None or units != model.units):
        values, units = _merge_repeats(values, units, "unit", options, warnings)
    annotations = grid.row_annotations if orientation.units_in == "columns" else grid.column_annotations
    if samples is not None:
        samples = [label or f"#{position}" for position, label in enumerate(samples, 1)]
        if model is None and options.duplicates == "mean":
            annotations = {
                name: list(dict(zip(samples, texts, strict=True)).values()) for name, texts in annotations.items()
            }
            transposed, samples = _merge_repeats(values.T, samples, "sample", options, warnings)
            values = transposed.T
        elif model is None:
            warnings += _shared_label_warnings(samples)
    return Table(
        values=_row_major(values),
        units=units,
        samples=samples,
        format=grid.format,
        units_in=orientation.units_in,
        orientation_reason=orientation.reason,
        left_out=grid.left_out,
        warnings=warnings,
        annotations=annotations,
    )


def _row_major(values: Matrix) -> Matrix:
    """One layout for every file, so that later sums round alike. Strips keep a transposition in the cache."""
    if values.flags.c_contiguous:
        return values
    copy = np.empty(values.shape)
    for start in range(0, values.shape[1], _STRIP):
        copy[:, start : start + _STRIP] = values[:, start : start + _STRIP]
    return copy


def _shared_label_warnings(samples: list[str]) -> list[str]:
    """Nothing is matched by a sample's label, and averaging replicates would erase the variation to be learnt."""
    repeated = [label for label, count in Counter(samples).items() if count > 1]
    warning = (
        f"Several samples share a label: {listing(repeated)}. Each was kept as a sample of its own. "
        "If they are repeated measurements of one specimen, pass `groups`, or duplicates=mean to average them."
    )
    return [warning] if repeated else []


def _summary_warnings(grid: Grid, model: UnitIndex | None) -> list[str]:
    warnings = []
    for side, names in (("rows", grid.row_labels), ("columns", grid.column_labels)):
        last = list(takewhile(_SUMMARY.fullmatch, reversed(names or ())))[::-1]
        if last := [name for name in last if model is None or name not in model]:
            warnings.append(f"The {side} end with {listing(last)}. Name in `ignore` any that only sum up the others.")
    return warnings


def _merge_repeats(
    values: Matrix, names: list[str], noun: str, options: ReadOptions, warnings: list[str]
) -> tuple[Matrix, list[str]]:
    """Average the columns that share a name, if that is allowed, and add a warning that says so."""
    if len(set(names)) == len(names):
        return values, names
    uses = Counter(names)
    repeated = [name for name, count in uses.items() if count > 1]
    what = f"{counted(len(repeated), f'repeated {noun} name')}: {listing(repeated)}"
    if options.duplicates == "error":
        raise InputError(
            f"The table has {what}. Give each {noun} its own name, or pass duplicates=mean to average them."
        )
    warnings.append(f"Averaged the values under {what}.")

    position = {name: index for index, name in enumerate(uses)}
    groups = np.array([position[name] for name in names])
    present = ~np.isnan(values.T)
    counts, means = np.zeros((2, len(uses), len(values)))
    np.add.at(counts, groups, present)
    # Dividing first keeps the sum of large values finite.
    np.add.at(means, groups, np.divide(values.T, counts[groups], out=np.zeros(present.shape), where=present))
    means[counts == 0] = np.nan
    return means.T, list(uses)
