"""Leaves out of a grid what is no measurement: by the caller's word, or by its name."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from unripple.errors import InputError, counted, listing, quote
from unripple.tables.cells.numbers import parse_cell
from unripple.tables.labels import heads_feature_annotation
from unripple.tables.options import NameSet, ReadOptions
from unripple.tables.table import Grid
from unripple.tables.unit_index import UnitIndex

_FOLD_CHANGE = re.compile(r"log2?_?(?:fc|fold_?change)", re.IGNORECASE)
# The last rows from htseq-count, and the first from STAR.
_UNASSIGNED_READS = re.compile(
    r"__(?:no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)"
    r"|N_(?:unmapped|multimapping|noFeature|ambiguous)"
)
_QUANTITY = r"(?:lfq |maxlfq )?intensity|ibaq|(?:unique )?peptides|(?:ms/ms |spectral |read_)?counts?|tpm|[fr]pkm|cpm"
_QUANTITY_OF_SAMPLE = re.compile(rf"((?:{_QUANTITY})[ ._]).+|.+?([ ._](?:{_QUANTITY}))", re.IGNORECASE)


def as_asked(grid: Grid, options: ReadOptions, model: UnitIndex | None) -> Grid:
    """Apply `ignore`, `only`, and the numbers in `missing`."""
    if marks := [number for mark in options.missing if (number := parse_cell(mark, ".")) is not None]:
        grid = replace(grid, values=np.where(np.isin(grid.values, marks), np.nan, grid.values))
    if not options.selects:
        return grid
    columns = {grid.corner, *grid.left_out, *(grid.column_labels or ())}
    for option, entries, known, what in (
        ("ignore", options.ignore, {*columns, *(grid.row_labels or ())}, "column or row"),
        ("only", options.only, columns, "column"),
    ):
        if unknown := [entry for entry in entries if not _matches_any(entry, known)]:
            problem = f"`{option}` names {listing(unknown)}, but no {what} is called that."
            if model is None:
                raise InputError(f"{problem} Spell each name as the table does.")
            # New measurements often come without the annotations that the training table had.
            grid = replace(grid, warnings=[*grid.warnings, problem])
    return _without_rows(_without_columns(grid, options.drops_column), options.ignored.__contains__)


def _matches_any(entry: str, names: set[str]) -> bool:
    return entry in names or ("*" in entry and any(map(NameSet([entry]).__contains__, names)))


def _without_columns(grid: Grid, unwanted: Callable[[str], bool]) -> Grid:
    names = grid.column_labels or []
    keep = [not unwanted(name) for name in names]
    if all(keep):
        return grid
    left_out = [*grid.left_out, *filter(unwanted, names)]
    return replace(grid.with_columns(keep), left_out=left_out)


def _without_rows(grid: Grid, unwanted: Callable[[str], bool]) -> Grid:
    names = grid.row_labels or []
    keep = [not unwanted(name) for name in names]
    if all(keep):
        return grid
    left_out = [*grid.left_out, *(name for name in names if name and unwanted(name))]
    return replace(grid.with_rows(keep), left_out=left_out)


def only_named_units_and_samples(grid: Grid, model: UnitIndex | None) -> Grid:
    """With units in rows, drop columns such as 'Length', which would pass for samples, and nameless rows."""
    warnings = list(grid.warnings)
    if annotations := _annotations(grid.column_labels or []):
        warnings.append(f"Left out columns that describe the units and are no samples: {listing(annotations)}.")
    if nameless := (grid.row_labels or []).count(""):
        warnings.append(f"Left out {counted(nameless, 'row')} with no unit name.")
    if tallies := list(filter(_UNASSIGNED_READS.fullmatch, grid.row_labels or ())):
        warnings.append(f"Left out rows that count unassigned reads: {listing(tallies)}.")
    grid = _without_rows(_without_columns(grid, set(annotations).__contains__), {"", *tallies}.__contains__)
    if model is None:
        _refuse_mixed_quantities(grid.column_labels or [])
    if model is None and grid.row_labels is None and grid.column_labels and grid.format != "json":
        warnings.append(
            f"The units have no names, and the first column ({quote(grid.column_labels[0])}) was read as a sample. "
            "If it names the units, head it `id`."
        )
    return replace(grid, warnings=warnings)


def _annotations(names: list[str]) -> list[str]:
    """A fold change describes the samples beside it. Where there are none, it is the measurement."""
    annotations = list(filter(heads_feature_annotation, names))
    changes = list(filter(_FOLD_CHANGE.fullmatch, names))
    return annotations + changes if len(annotations) + len(changes) < len(names) else annotations


def _refuse_mixed_quantities(names: list[str]) -> None:
    """A table such as MaxQuant's gives each sample several columns, which would pass for several samples."""
    matches = filter(None, map(_QUANTITY_OF_SAMPLE.fullmatch, names))
    families = Counter(f"{found[1]}*" if found[1] else f"*{found[2]}" for found in matches)
    patterns = [pattern for pattern, size in families.items() if size > 2]
    if len({pattern.lower() for pattern in patterns}) > 1:
        raise InputError(
            f"The columns hold several quantities of each sample: {listing(patterns)}. "
            f"Choose one, as in only={quote(patterns[-1])}."
        )
