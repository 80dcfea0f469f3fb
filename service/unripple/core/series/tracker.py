"""Group the units' alarms into incidents, each of which begins once and ends once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.series.following import RECOVERY, follow
from unripple.core.series.memory import NOBODY, OWN, Habits, Memory, blank_memory, blank_scratch

# Units that move within this many rows of the last one to join an incident are part of it. The longer an incident
# has been spreading, the longer it is given.
SPREADING_ROWS = 30
# A unit that an incident has already moved may swing again long after, as a control loop does.
_SWINGING_ROWS = 100
# During an incident the system is off the ground that the model knows, so an alarm needs this much more evidence.
_SURCHARGE = 10
# When a fault is mended, its unit and their neighbours all move again. Moves that begin this close are that echo,
# unless they are so many sd that the unit would have joined the incident when it began.
_ECHO_ROWS, _LOUDEST_ECHO = 5, 8
# At the end of a record, this many ordinary rows are enough to say that an incident is over.
_LOOKS_SETTLED_ROWS = 10
# Past this many, the oldest open incident is given up as the new normal, so that the state stays bounded.
MOST_OPEN = 8
_NO_RESIDUALS = np.empty((0, 0), np.float32)


@dataclass
class Episode:
    """Rows count from the first that the tracker took."""

    number: int
    onset: int
    spread_at: int  # the last row at which a unit moved away
    last_away: int  # the last row at which one of its units was clearly away
    evidence: float  # at the alarm


class Event(NamedTuple):
    kind: Literal["began", "ended"]
    row: int
    episode: Episode


@dataclass
class Progress:
    """What the tracker knows beside its units' memory."""

    n_rows: int = 0
    n_episodes: int = 0
    returned_at: int = -(10**9)  # the last row at which a unit jumped toward home
    open: list[Episode] = field(default_factory=list)


class Tracker:
    def __init__(
        self, habits: Habits, limit: float, memory: Memory | None = None, progress: Progress | None = None
    ) -> None:
        n_units = len(habits.pace)
        self.habits, self.limit = habits, limit
        self.memory, self.progress = memory or blank_memory(n_units), progress or Progress()
        self._last = blank_scratch(n_units)

    def advance(self, rows: Floats, steps: Floats, peaks: Floats | None = None) -> Iterator[Event]:
        """Take standardised rows. At each event, `memory` is as it was after the event's row."""
        peaks = np.empty((len(rows), 2)) if peaks is None else peaks
        done = 0
        while done < len(rows):
            limit = self.limit + _SURCHARGE * bool(self.progress.open)
            taken = follow(
                rows[done:], _NO_RESIDUALS, steps[done:], self.habits, self.memory, self._last, limit, peaks[done:]
            )
            done += taken
            self.progress.n_rows += taken
            row = self.progress.n_rows - 1
            if len(alarmed := np.flatnonzero(self.memory.evidence >= limit)):
                yield from self._alarm(row, alarmed)
            yield from self._release(row)

    def settled_at(self, episode: Episode) -> int | None:
        """The last row of an open incident whose units all look ordinary by now, though it is too early to be sure."""
        calm = int(self.memory.calm[self.memory.owner == episode.number].min())
        last = max(episode.last_away, self.progress.n_rows - 1 - calm)
        return last if calm >= _LOOKS_SETTLED_ROWS else None

    def _alarm(self, row: int, units: Ints) -> Iterator[Event]:
        memory, progress = self.memory, self.progress
        home_distances = [
            ((values[:, units] - memory.home[:, units]) ** 2 / memory.home_spread[:, units]).sum(axis=0)
            for values in (self._last.values, memory.level)
        ]
        returning = (memory.owner[units] != NOBODY) & np.less(*home_distances)
        if returning[memory.evidence[units].argmax()]:
            progress.returned_at = row
        own_moves = np.abs(self._last.values[OWN, units] - memory.level[OWN, units]) / np.sqrt(
            memory.home_spread[OWN, units]
        )
        echoing = (row + 1 - memory.run[units] <= progress.returned_at + _ECHO_ROWS) & (own_moves < _LOUDEST_ECHO)
        if len(leaving := units[~returning & ~echoing]):
            yield from self._leave(row, leaving)
        self._start_afresh(units)

    def _leave(self, row: int, units: Ints) -> Iterator[Event]:
        """These units join the incident that is spreading, or begin a new one."""
        memory, progress = self.memory, self.progress
        first = units[memory.evidence[units].argmax()]
        onset, joining = row + 1 - int(memory.run[first]), units[memory.owner[units] == NOBODY]
        episode = self._spreading(onset, memory.owner[first])
        if episode is None:
            episode = Episode(progress.n_episodes, onset, row, row, float(memory.evidence[first]))
            progress.n_episodes += 1
            progress.open.append(episode)
            self._move_home(np.setdiff1d(units, joining))
            joining = units
            yield Event("began", row, episode)
        episode.spread_at = row
        memory.owner[joining], memory.drifted_home[:, joining] = episode.number, memory.home[:, joining]
        memory.away[units], memory.calm[units] = np.maximum(memory.away[units], RECOVERY), 0

    def _spreading(self, onset: int, owner: int) -> Episode | None:
        for episode in reversed(self.progress.open):
            patience = _SWINGING_ROWS if episode.number == owner else SPREADING_ROWS
            if onset - episode.spread_at <= max(patience, min(episode.spread_at - episode.onset, _SWINGING_ROWS)):
                return episode
        return None

    def _move_home(self, units: Ints) -> None:
        """Units that an earlier incident had moved, and a new one moves again, are now judged from where they were."""
        memory = self.memory
        memory.home[:, units] = memory.drifted_home[:, units] = memory.level[:, units]

    def _start_afresh(self, units: Ints) -> None:
        """Let the levels jump to where the units are now, so that a further change is seen as one."""
        memory = self.memory
        distances = np.nan_to_num(self._last.values[:, units] - memory.level[:, units])
        memory.doubt[:, units] = np.maximum(memory.doubt[:, units], distances**2)
        memory.evidence[units] = memory.run[units] = 0

    def _release(self, row: int) -> Iterator[Event]:
        memory, progress = self.memory, self.progress
        home = (memory.owner != NOBODY) & (memory.away == 0)
        if len(progress.open) > MOST_OPEN:
            home |= memory.owner == progress.open[0].number
        for episode in progress.open:
            if len(calm := memory.calm[home & (memory.owner == episode.number)]):
                episode.last_away = max(episode.last_away, row - int(calm.min()))
        memory.owner[home] = NOBODY
        # What the incident did to their spread must not hide the next one.
        memory.spread[:, home] = np.minimum(memory.spread[:, home], memory.home_spread[:, home])
        self._start_afresh(np.flatnonzero(home))
        for episode in [episode for episode in progress.open if not (memory.owner == episode.number).any()]:
            progress.open.remove(episode)
            yield Event("ended", row, episode)
