"""Turns an oriented grid into a table in which each name stands for one thing."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from unripple.errors import InputError, counted, listing, quote
from unripple.tables.labels import heads_feature_annotation
from unripple.tables.options import ReadOptions
from unripple.tables.orientation import Orientation
from unripple.tables.table import Grid, Matrix, Table
from unripple.tables.unit_index import UnitIndex

_STRIP = 256
_SUMMARY_LABELS = frozenset({"total", "totals", "grand total", "sum", "mean", "average"})


def without_ignored(grid: Grid, ignore: tuple[str, ...], model: UnitIndex | None) -> Grid:
    """Leave out the columns and rows that the caller named."""
    if not ignore:
        return grid
    known = {grid.corner, *grid.left_out, *(grid.column_labels or ()), *(grid.row_labels or ())}
    if unknown := [name for name in ignore if name not in known]:
        problem = f"`ignore` names {listing(unknown)}, but no column or row is called that."
        if model is None:
            raise InputError(f"{problem} Spell each name as the table does.")
        # New measurements often come without the annotations that the training table had.
        grid = replace(grid, warnings=[*grid.warnings, problem])
    unwanted = set(ignore).__contains__
    return _without_rows(_without_columns(grid, unwanted), unwanted)


def to_table(grid: Grid, orientation: Orientation, options: ReadOptions, model: UnitIndex | None) -> Table:
    if orientation.units_in == "rows":
        grid = _only_named_units_and_samples(grid)
    values, units, samples = grid.oriented(orientation.units_in)
    if not values.size:
        raise InputError("No measurements are left in the table. Check `ignore` and the table's names.")
    warnings = [*grid.warnings, *orientation.warnings, *_summary_warnings(grid, model)]

    # A model's own names are known to be distinct, and comparing is quicker than hashing.
    if units is not None and (model is None or units != model.units):
        values, units = _merge_repeats(values, units, "unit", options, warnings)
    if samples is not None:
        samples = [label or f"#{position}" for position, label in enumerate(samples, 1)]
        if model is None:
            transposed, samples = _merge_repeats(values.T, samples, "sample", options, warnings)
            values = transposed.T
    return Table(
        values=_row_major(values),
        units=units,
        samples=samples,
        format=grid.format,
        units_in=orientation.units_in,
        orientation_reason=orientation.reason,
        left_out=grid.left_out,
        warnings=warnings,
    )


def _row_major(values: Matrix) -> Matrix:
    """One layout for every file, so that later sums round alike. Strips keep a transposition in the cache."""
    if values.flags.c_contiguous:
        return values
    copy = np.empty(values.shape)
    for start in range(0, values.shape[1], _STRIP):
        copy[:, start : start + _STRIP] = values[:, start : start + _STRIP]
    return copy


def _without_columns(grid: Grid, unwanted: Callable[[str], bool]) -> Grid:
    names = grid.column_labels or []
    keep = [not unwanted(name) for name in names]
    if all(keep):
        return grid
    left_out = [*grid.left_out, *filter(unwanted, names)]
    return replace(grid, values=grid.values[:, keep], column_labels=list(compress(names, keep)), left_out=left_out)


def _without_rows(grid: Grid, unwanted: Callable[[str], bool]) -> Grid:
    names = grid.row_labels or []
    keep = [not unwanted(name) for name in names]
    if all(keep):
        return grid
    left_out = [*grid.left_out, *(name for name in names if name and unwanted(name))]
    return replace(grid, values=grid.values[keep], row_labels=list(compress(names, keep)), left_out=left_out)


def _only_named_units_and_samples(grid: Grid) -> Grid:
    """With units in rows, drop columns such as 'Length', which would pass for samples, and nameless rows."""
    warnings = list(grid.warnings)
    if annotations := list(filter(heads_feature_annotation, grid.column_labels or ())):
        warnings.append(f"Left out columns that describe the units and are no samples: {listing(annotations)}.")
    if nameless := (grid.row_labels or []).count(""):
        warnings.append(f"Left out {counted(nameless, 'row')} with no unit name.")
    grid = _without_rows(_without_columns(grid, heads_feature_annotation), lambda name: not name)
    return replace(grid, warnings=warnings)


def _summary_warnings(grid: Grid, model: UnitIndex | None) -> list[str]:
    return [
        f"The last {side} is called {quote(names[-1])}. If it only sums up the others, name it in `ignore`."
        for side, names in (("row", grid.row_labels), ("column", grid.column_labels))
        if names and names[-1].lower() in _SUMMARY_LABELS and (model is None or names[-1] not in model)
    ]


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
