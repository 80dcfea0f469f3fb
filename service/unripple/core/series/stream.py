"""Incidents in rows that come a few at a time. The events do not depend on how the rows are cut."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.series.before import Before
from unripple.core.series.memory import NOBODY, OWN, Memory
from unripple.core.series.normal import FIRST_ROWS, Normal, median_of_first
from unripple.core.series.tracker import Event, Progress, Tracker

# An alarm is explained by this many rows at most. Most come within three, and each row kept makes the state larger.
KEPT_ROWS = 8


class Alarm(NamedTuple):
    event: Event
    rows: Floats  # since the onset, as far as they are kept
    before: Before


@dataclass
class Stream:
    memory: Memory
    progress: Progress
    kept: Floats  # the last rows, standardised; until there are FIRST_ROWS, those that wait to be taken

    def take(self, rows: Floats, steps: Floats, normal: Normal, limit: float) -> Iterator[Alarm]:
        """`steps` is for the rows that are taken now: those that waited, if any, and then `rows`."""
        known = np.vstack([self.kept, rows])
        first_known = max(self.progress.n_rows - len(self.kept), 0)
        self.kept = known[-KEPT_ROWS:]
        if not self.progress.n_rows:
            if len(known) < FIRST_ROWS:
                return
            rows = np.vstack([median_of_first(known, FIRST_ROWS), known[1:]])
        for event in Tracker(normal.habits, limit, self.memory, self.progress).advance(rows, steps):
            start = max(event.episode.onset, event.row + 1 - KEPT_ROWS)
            yield Alarm(event, known[start - first_known : event.row + 1 - first_known], self._before(normal))

    def _before(self, normal: Normal) -> Before:
        """Units that an earlier incident has moved are judged from where they are now."""
        memory = self.memory
        level = np.nan_to_num(np.where(memory.owner == NOBODY, memory.home, memory.level)).astype(float)
        return Before(level, np.fmax(memory.home_spread, normal.habits.noise**2), np.tile(level[OWN], (FIRST_ROWS, 1)))
