"""One incident with names on it, as a reply gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unripple.analysis.incidents.wording import reason, verdict
from unripple.analysis.knowledge import Guide
from unripple.analysis.knowledge.guide import SIGNS
from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.series.before import Before
from unripple.core.series.calling import alike_units, called_units
from unripple.core.series.explanation import Movement, movement
from unripple.core.series.following import SILENT_ROWS, evidence_of_silence
from unripple.core.series.memory import OWN
from unripple.core.series.normal import Normal
from unripple.core.series.tracker import SPREADING_ROWS

_MOST_FOLLOWERS = 50
# A unit that stops reporting is as grave as one that is 10 sd out for three rows.
_SILENT_SEVERITY = 10


class Finding(NamedTuple):
    fields: dict[str, Any]
    moves: Floats  # each unit's, in sd
    severity: float
    before: Before
    leading: list[int]  # the called and silent units, then the other targets


@dataclass(frozen=True)
class Narrator:
    normal: Normal
    units: Sequence[str]
    guide: Guide
    top_k: int
    alpha: float

    def finding(
        self, rows: Floats, before: Before, labels: Sequence[str], end: str | None, evidence: float, n_searched: int
    ) -> Finding:
        """`rows` are standardised, and begin at the onset. The p-value is for a search over `n_searched` rows."""
        normal = self.normal
        moved = movement(rows, before, normal, SIGNS[self.guide.direction])
        guide = self.guide.tied(np.vstack([before.last_rows, rows])).timed(moved.delays)
        priorities = guide.priorities(moved.scores, moved.z_scores) if guide.reorders else np.abs(moved.scores)
        ranked = np.argsort(-np.nan_to_num(priorities, nan=-np.inf), kind="stable")[: np.isfinite(moved.scores).sum()]
        silent = np.flatnonzero(self._silent(rows))
        p_value = normal.law.p_value(
            max(evidence, moved.evidence.max(), evidence_of_silence(rows[:, silent])), n_searched
        )
        clear = (moved.since >= 0) & (moved.evidence >= normal.law.limit(len(rows) / self.alpha))
        # If a silence raised the alarm, that is no evidence against any other unit.
        of_moves = normal.law.p_value(moved.evidence.max(), n_searched) if len(silent) else p_value
        called = self._called(moved, ranked, silent) if of_moves <= self.alpha and moved.evidence.any() else []
        ranked = np.array([*called, *ranked[~np.isin(ranked, called)]], int)
        alike = alike_units(moved, ranked, called, normal)
        others = [unit for unit in ranked[clear[ranked]].tolist() if unit not in (*called, *alike)]
        followed = sorted(others[:_MOST_FOLLOWERS], key=lambda unit: moved.since[unit])

        ranks = dict(zip(ranked.tolist(), range(1, len(ranked) + 1), strict=True))
        shown = ranked[: self.top_k].tolist()

        def movers(units: list[int]) -> list[dict[str, Any]]:
            return [
                self._mover(unit, ranks[unit], moved, before, labels)
                | {"reason": reason(unit, called, alike, silent.tolist(), moved, normal, self.units)}
                for unit in units
            ]

        fields = {
            "onset": labels[0],
            "end": end,
            "p_value": p_value,
            "called": self._names(called),
            "silent": self._names(silent.tolist()),
            "alike": self._names(alike),
            "targets": movers(shown),
            "followed": movers(followed),
            **guide.additions(moved.scores, moved.z_scores, self.top_k),
        }
        if beyond := [unit for unit in called if unit not in shown]:
            fields["more_called"] = movers(beyond)
        leading = list(dict.fromkeys([*called, *silent.tolist(), *shown]))
        severity = moved.severity + _SILENT_SEVERITY * bool(len(silent))
        return Finding(
            {"verdict": verdict(fields, guide.direction), **fields}, moved.z_scores, severity, before, leading
        )

    def _silent(self, rows: Floats) -> Mask:
        """Missing for several rows running while the incident spread. A later lapse is no part of it."""
        run = min(SILENT_ROWS, len(rows))
        runs = sliding_window_view(np.isnan(rows[: SPREADING_ROWS + run]), run, axis=0).all(axis=2)
        return self.normal.habits.reliable & np.logical_or.reduce(runs)

    def _called(self, moved: Movement, ranked: Ints, silent: Ints) -> list[int]:
        """A neighbour of a silent unit may only have followed it, so it is not called unless it moved earlier."""
        if not len(ranked) or (moved.since[ranked[0]] < 0 and moved.evidence[ranked[0]] < moved.evidence.max()):
            return []
        called = called_units(moved, ranked, self.normal)
        network = self.normal.network
        linked = (network[called][:, silent].toarray() != 0) | (network[silent][:, called].toarray().T != 0)
        stopped_first = np.isnan(moved.own[:, silent]).argmax(axis=0) <= moved.since[called, None].clip(0)
        return [unit for unit, doubts in zip(called, linked & stopped_first, strict=True) if not doubts.any()]

    def _mover(self, unit: int, rank: int, moved: Movement, before: Before, labels: Sequence[str]) -> dict[str, Any]:
        mean, scale = self.normal.mean[unit], self.normal.scale[unit]
        usual = mean + scale * before.level[OWN, unit]
        swings = not moved.steady[unit] and moved.since[unit] >= 0
        return {
            "rank": rank,
            "unit": self.units[unit],
            "score": float(moved.scores[unit]),
            "z_score": float(moved.z_scores[unit]),
            "change": "swings" if swings else "down" if moved.z_scores[unit] < 0 else "up",
            "since": labels[moved.since[unit]] if moved.since[unit] >= 0 else None,
            "observed": self.normal.rounded(unit, usual + scale * np.nanmean(moved.own[:, unit])),
            "usual": self.normal.rounded(unit, usual),
        }

    def _names(self, units: list[int]) -> list[str]:
        return [self.units[unit] for unit in units]
