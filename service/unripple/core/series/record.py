"""The incidents of a whole record."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Mask
from unripple.core.series.before import Before, before_onset
from unripple.core.series.normal import Normal, with_steady_start
from unripple.core.series.tracker import SPREADING_ROWS, Tracker

# Enough rows to know a level and its recent spread well, and few enough that drift does not blur them.
_ROWS_BEFORE = 100
# By then the whole system has had time to follow, and later rows say little of the cause.
_MOST_ROWS_EXPLAINED = 300
# A moment that the user names may come this long before anything shows.
_LONGEST_DELAY = 100


class Span(NamedTuple):
    onset: int
    end: int | None  # its last row, or None if it lasts to the end of the record
    evidence: float = 0.0  # at the alarm


@dataclass(frozen=True)
class Record:
    rows: Floats  # standardised
    spans: list[Span]  # in order of time
    strength: Floats  # each row's largest score

    def before(self, onset: int, normal: Normal) -> Before:
        """An earlier incident must not spoil this: rows within one that has ended are left out, and so are the rows
        before one that has settled and goes on."""
        usable = np.arange(len(self.rows)) < onset
        for span in self.spans:
            if span.end is not None and span.end < onset - 1:
                usable[span.onset : span.end + 1] = False
            elif span.onset < onset - SPREADING_ROWS:
                usable[: span.onset + (onset - span.onset) // 3] = False
        rows = np.flatnonzero(usable) if usable.any() else np.arange(onset)
        return before_onset(self.rows[rows[-_ROWS_BEFORE:]], normal)

    def during(self, span: Span, given: bool = False) -> Floats:
        """The rows that explain an incident. They stop where the next one begins."""
        stop = len(self.rows) if span.end is None else span.end + 1
        later = (other.onset for other in self.spans if other.onset > span.onset + given * _LONGEST_DELAY)
        return self.rows[span.onset : min(stop, span.onset + _MOST_ROWS_EXPLAINED, *later)]

    def span_from(self, onset: int) -> Span:
        """The incident at a moment that the user names: it lasts as long as those found near it, one after another."""
        end, reach = None, onset + _LONGEST_DELAY
        for span in self.spans:
            if onset - SPREADING_ROWS <= span.onset <= reach and (span.end is None or span.end >= onset):
                if span.end is None:
                    return Span(onset, None)
                end, reach = span.end, span.end + SPREADING_ROWS
        return Span(onset, end)

    def quiet(self) -> Mask:
        quiet = np.ones(len(self.rows), bool)
        for span in self.spans:
            quiet[span.onset : None if span.end is None else span.end + 1] = False
        return quiet


def scan(values: Floats, steps: Floats, normal: Normal, alpha: float) -> Record:
    """A record with nothing wrong has any span with probability `alpha`."""
    rows = normal.standardised(values)
    first = rows[0].copy()
    tracker = Tracker(normal.habits, normal.law.limit(len(rows) / -np.log1p(-alpha)))
    peaks, spans = np.zeros((len(rows), 2)), {}
    for kind, _, episode in tracker.advance(with_steady_start(rows), steps, peaks):
        spans[episode.number] = Span(episode.onset, episode.last_away if kind == "ended" else None, episode.evidence)
    rows[0] = first
    for episode in tracker.progress.open:
        spans[episode.number] = spans[episode.number]._replace(end=tracker.settled_at(episode))
    return Record(rows, sorted(spans.values(), key=lambda span: span.onset), peaks[:, 1])
