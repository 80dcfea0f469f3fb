"""Give each sample of a table its condition and batch, by its name and never by its position."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unripple.analysis.screening.sheet import MOST_SHOWN, cells_of, column_of
from unripple.core.experiments.layout import CONTROL, Layout
from unripple.errors import InputError, listing, quote
from unripple.tables import Sheet, UnitIndex

# R writes NA for an empty cell.
_NO_VALUE = ("", "NA")


class Choices(NamedTuple):
    """The request's options."""

    condition: str | None
    control: list[str]
    batch: str | None


@dataclass(frozen=True)
class Plan:
    """The samples that are on both sides, in the table's order, so that sorting the sheet changes no answer."""

    rows: list[int]  # in the table
    conditions: list[str]
    batches: list[str]
    distinct: list[str]  # the conditions, controls included, in the sheet's order
    condition: str  # the sheet's own spellings of the choices
    control: list[str]
    batch: str | None
    only_in_table: list[str]
    only_in_sheet: list[str]

    def treatments(self) -> list[str]:
        controls = set(self.control)
        return [name for name in self.distinct if name not in controls]

    def layout(self) -> Layout:
        conditions = {name: number for number, name in enumerate(self.treatments())}
        batches = {name: number for number, name in enumerate(dict.fromkeys(self.batches))}
        return Layout(
            np.array([conditions.get(name, CONTROL) for name in self.conditions]),
            np.array([batches[name] for name in self.batches]),
        )


def count_known(sheet: Sheet, names: Sequence[str] | None) -> int:
    """How many of these names the sheet has in one column."""
    index = UnitIndex(names or [], True)
    return max(map(index.count_known, zip(*sheet.rows, strict=True)), default=0)


def join(samples: Sequence[str], sheet: Sheet, choices: Choices) -> Plan:
    condition = column_of(sheet, "condition", choices.condition)
    batch = None if choices.batch is None else column_of(sheet, "batch", choices.batch)
    names, rows = _matches(samples, sheet)
    batches = [""] * len(rows) if batch is None else cells_of(sheet, batch)
    facts: dict[int, tuple[str, str]] = {}
    for row, *said in zip(rows, cells_of(sheet, condition), batches, strict=True):
        if row is None or (said[0] in _NO_VALUE and said[0] not in choices.control):
            continue
        if batch is not None and not said[1]:
            raise InputError(f"The sample sheet gives {quote(samples[row])} no batch. Fill in its cell.")
        # A sample may have a row for each lane that it was sequenced on.
        if list(known := facts.setdefault(row, (said[0], said[1]))) != said:
            first, second = (" in ".join(filter(None, pair)) for pair in (known, said))
            raise InputError(
                f"The sample sheet lists {quote(samples[row])} twice, as {quote(first)} and as {quote(second)}. "
                "Keep the right row."
            )
    distinct = list(dict.fromkeys(name for name, _ in facts.values()))
    facts = dict(sorted(facts.items()))
    if not facts:
        raise InputError(f"The column {quote(sheet.columns[condition])} is empty for every sample. Choose another.")
    return Plan(
        rows=list(facts),
        conditions=[name for name, _ in facts.values()],
        batches=[name for _, name in facts.values()],
        distinct=distinct,
        condition=sheet.columns[condition],
        control=_controls(choices.control, distinct, sheet.columns[condition]),
        batch=None if batch is None else sheet.columns[batch],
        only_in_table=[name for row, name in enumerate(samples) if row not in facts],
        only_in_sheet=list(dict.fromkeys(name for name, row in zip(names, rows, strict=True) if name and row is None)),
    )


def _matches(samples: Sequence[str], sheet: Sheet) -> tuple[list[str], list[int | None]]:
    """The sheet's column that names most of the samples, and the table's row for each of its cells."""
    index = UnitIndex(samples, True)
    found = [[index.find(row[place]) for row in sheet.rows] for place in range(len(sheet.columns))]
    counts = [len(set(rows) - {None}) for rows in found]
    if not any(counts):
        raise InputError(
            f"No column of the sample sheet has the table's samples, which are named {listing(samples[:3])} and so on. "
            f"The sheet's first row is {listing(sheet.rows[0] if sheet.rows else sheet.columns)}. "
            "Name the samples alike in both: they are never matched by position."
        )
    most = max(counts)
    best = [place for place, count in enumerate(counts) if count == most]
    # R and pandas number the rows in a first column with no heading, which may look like numbered samples.
    numbered = not sheet.columns[best[0]] and all(name.isdigit() for name in cells_of(sheet, best[0]))
    best = best[1:] if numbered and best[1:] else best
    if any(found[place] != found[best[0]] for place in best) and sheet.columns[best[0]]:
        raise InputError(
            f"The sample sheet's columns {listing([sheet.columns[place] for place in best])} could each name the "
            "samples, and they differ. Remove the one that does not."
        )
    names = [row[best[0]] for row in sheet.rows]
    # A name that only resembles a sample's gives way to one that is the sample's.
    exact = {index.exact[name] for name in names if name in index.exact}
    return names, [
        None if row in exact and name not in index.exact else row
        for name, row in zip(names, found[best[0]], strict=True)
    ]


def _controls(asked: list[str], values: list[str], column: str) -> list[str]:
    index = UnitIndex(values, True)
    if len(asked) > 1 and ",".join(asked) in index:  # One value with commas in it was taken for a list.
        asked = [",".join(asked)]
    places = [index.find(name) for name in asked]
    if None in places:
        raise InputError(
            f"No sample of the table has {quote(asked[places.index(None)])} in the column {quote(column)}, whose "
            f"values are {listing(values)}. Name the controls' value with control=VALUE.",
            {"option": "control", "values": values[:MOST_SHOWN]},
        )
    return [value for place, value in enumerate(values) if place in places]
