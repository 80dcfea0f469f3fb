"""Separates the columns of measurements from annotations, and refuses cells that are neither."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from unripple.errors import InputError, counted, listing, quote
from unripple.tables.cells.body import Body
from unripple.tables.cells.numbers import is_meant_as_number
from unripple.tables.labels import heads_feature_annotation, heads_units
from unripple.tables.table import MOST_ANNOTATIONS, Grid, Matrix
from unripple.tables.unit_index import UnitIndex

# Annotations such as gene symbols may hold the odd number. With more, the words are the strays.
_LEAST_WORDS_PER_NUMBER = 9


@dataclass(frozen=True)
class Columns:
    """What is known of a table's columns before their cells are."""

    width: int
    names: list[str] | None
    label: int | None
    unwanted: Collection[int]  # by the caller's or the format's word
    noun: str  # what a row is called in messages
    keys: Collection[int] = ()  # those of the unwanted that identify the rows

    def name(self, column: int) -> str:
        return (self.names[column] if self.names else "") or f"column {column + 1}"

    def refuse(self, row_number: int, column: int, problem: str) -> InputError:
        name = f" ({quote(self.names[column])})" if self.names and self.names[column] else ""
        return InputError(
            f"{self.noun.capitalize()} {row_number}, column {column + 1}{name} {problem}",
            {"row": row_number, "column": column + 1},
        )


def keep_measurements(body: Body, columns: Columns, format_name: str, model: UnitIndex | None) -> Grid:
    if not body.blocks:
        raise InputError("The table has a header but no rows of numbers. Add the measurements.")
    annotations = _annotations(body, columns, model)
    dropped = {columns.label, *columns.unwanted, *annotations}
    dropped.update(_spacers(body, columns, dropped, model))
    kept = [column for column in range(columns.width) if column not in dropped]
    if not kept:
        raise InputError("The table has no column of numbers. Check its separators, `ignore` and `only`.")
    described = [*annotations, *sorted({*columns.unwanted} - {columns.label})][:MOST_ANNOTATIONS]
    texts = {columns.name(column): body.texts(column) for column in sorted(described)}
    values = _gather(body, kept)
    if (infinite := np.isinf(values)).any():
        row, column = divmod(int(infinite.argmax()), len(kept))
        problem = "is infinite, as the logarithm of 0 is. Replace it with a number, or with NA if it is missing."
        raise columns.refuse(body.row_numbers[row], kept[column], problem)

    names, label = columns.names, columns.label
    return Grid(
        values,
        format_name,
        row_labels=None if label is None else body.verbatim[label],
        row_annotations=texts,
        column_labels=None if names is None else [names[column] for column in kept],
        corner=names[label] if names and label is not None else "",
        left_out=[columns.name(column) for column in sorted({*columns.unwanted, *annotations} - {label})],
        warnings=_warnings(body, [columns.name(column) for column in annotations], columns.noun),
    )


def _warnings(body: Body, texts: list[str], noun: str) -> list[str]:
    warnings = [f"Left out {counted(len(texts), 'column')} of text: {listing(texts)}."] if texts else []
    if body.first_doubtful:
        row_number, cell = body.first_doubtful
        whole = cell.replace(",", "").replace(".", "")
        warnings.append(
            f"Read {quote(cell)} in {noun} {row_number} as {whole}, going by the other cells' decimal mark."
        )
    return warnings


def _annotations(body: Body, columns: Columns, model: UnitIndex | None) -> list[int]:
    found = []
    describing = _describing_genes(columns) if body.words else set()
    for column, words in sorted(body.words.items(), key=lambda item: item[1].rows[0]):
        row_number, word = body.row_numbers[words.rows[0]], words.texts[0]
        if column in columns.unwanted:
            continue
        is_unit = model is not None and columns.name(column) in model
        is_numeric = len(words.texts) < _LEAST_WORDS_PER_NUMBER * body.n_numbers[column]
        if is_unit or (column not in describing and (is_numeric or is_meant_as_number(word))):
            problem = (
                f"holds {quote(word)}, which is not a number like the others. Correct it, name it in `missing` "
                "if it marks a gap, or name the column in `ignore`."
            )
            raise columns.refuse(row_number, column, problem)
        found.append(column)
    return sorted(found)


def _describing_genes(columns: Columns) -> set[int]:
    """'Chr' mixes 1 with X, and 'Start' 77 with 1;5. Such a heading on its own may be a unit's name."""
    headed = {column for column, name in enumerate(columns.names or ()) if heads_feature_annotation(name)}
    is_of_genes = columns.label is not None and heads_units(columns.name(columns.label))
    return headed if is_of_genes or len(headed) > 2 else set()


def _spacers(body: Body, columns: Columns, dropped: set[int | None], model: UnitIndex | None) -> list[int]:
    """Columns with neither a name nor a value."""
    remaining = [column for column in range(columns.width) if column not in dropped]
    if columns.names is None:
        # Without names a position is an identity, so only trailing separators go.
        least = 1 if model is None else len(model)
        spacers = []
        while len(remaining) > least and not body.n_numbers[remaining[-1]]:
            spacers.append(remaining.pop())
        return spacers
    nameless = [column for column in remaining if not columns.names[column]]
    for column in nameless:
        if body.n_numbers[column]:
            raise InputError(f"Column {column + 1} has numbers but no name in the header. Name it or remove it.")
    return nameless


def _gather(body: Body, kept: list[int]) -> Matrix:
    """Join the blocks, releasing each as it is copied."""
    contiguous = kept[-1] - kept[0] + 1 == len(kept)
    wanted = slice(kept[0], kept[-1] + 1) if contiguous else np.array(kept)
    values = np.empty((len(body.row_numbers), len(kept)))
    stop = len(values)
    while body.blocks:
        block = body.blocks.pop()
        values[stop - len(block) : stop] = block[:, wanted]
        stop -= len(block)
    return values
