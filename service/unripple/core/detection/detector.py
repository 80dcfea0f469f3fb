"""Filter, rank and call."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.checks import check_magnitude, number_groups
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.calling import Caller
from unripple.core.detection.gaps import Gaps
from unripple.core.detection.methods import SCORES, Direction, Method, Pair, Statistic, strength
from unripple.core.detection.null import NullLaw
from unripple.core.detection.ranking import Priorities, Ranks, best_first, ranks_of
from unripple.core.detection.reasons import Reasons, strongest_neighbours
from unripple.core.model import Model
from unripple.errors import InputError

# Standardised values are cut here, so that their squares stay finite.
_FARTHEST = 1e60


@dataclass(frozen=True)
class Detections:
    """A row for each sample, or for each group. Values are in the user's units, and NaN where missing."""

    observed: Floats  # rows × units
    phi: Floats
    scores: Floats
    z_scores: Floats
    residual_scores: Floats
    p_values: Floats  # rows
    called: list[list[int]]
    ranked: Ints  # rows × top_k, best first. Missing units come last, and are not ranks.
    ranked_p_values: Floats
    reasons: Reasons
    more_called: list[Ranks | None]  # the called units that rank past top_k
    silent: list[list[int]]  # the units that had a value throughout training, and have none now


class Contrasts(NamedTuple):
    """Conditions × units. `values` is in the user's units, and the rest is on the model's standardised scale."""

    values: Floats
    residuals: Floats
    scales: Pair


class _Evidence(NamedTuple):
    """The rows that lack the same units."""

    rows: Ints
    gaps: Gaps
    deviations: Pair
    scales: Pair  # rows × units


class _Question(NamedTuple):
    method: Method
    top_k: int
    alpha: float
    law: NullLaw
    priorities: Priorities | None


class Detector:
    """A model made ready to judge samples. Building one costs more than using it. Threads may share it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.baseline = Baseline(model)
        self._by_column = model.coefficients.tocsc()
        self._no_gaps = self._gaps(np.zeros(model.n_units, bool))
        self._laws: dict[tuple[Statistic, Direction], NullLaw] = {}

    def scores(self, values: Floats, method: Method) -> Floats:
        scores = np.empty(values.shape)
        for evidence in self._evidence(values, None):
            scores[evidence.rows] = self._score(evidence, method)
        return scores

    def detect(
        self,
        values: Floats,
        method: Method = "combined",
        top_k: int = 10,
        alpha: float = 0.05,
        groups: Sequence[Hashable] | None = None,
        *,
        direction: Direction = "either",
        priorities: Priorities | None = None,
    ) -> Detections:
        """`values` is samples × units, with NaN for missing. Groups come out in order of first appearance.

        `direction` makes ranks, p-values and calls one-sided. `priorities` changes the ranks alone.
        """
        replicates = None
        if groups is not None:
            values, replicates = _group_means(values, number_groups(groups, len(values)))
        question = _Question(method, top_k, alpha, self.law(method, direction), priorities)
        parts = [(part.rows, self._judge(part, values, question)) for part in self._evidence(values, replicates)]
        return parts[0][1] if len(parts) == 1 else _merged(parts)

    def detect_contrasts(
        self,
        contrasts: Contrasts,
        method: Method,
        top_k: int,
        alpha: float,
        *,
        direction: Direction = "either",
        priorities: Priorities | None = None,
    ) -> Detections:
        """`detect`, for an experiment that brings its own residuals and null scales."""
        values, residuals, scales = contrasts
        question, parts = _Question(method, top_k, alpha, self.law(method, direction), priorities), []
        for rows, gaps, deviations, _ in self._evidence(values, None):
            widening = gaps.scales.residual / self.baseline.scales.residual
            measured = Pair(deviations.own, np.where(gaps.missing, 0, residuals[rows]))
            evidence = _Evidence(rows, gaps, measured, Pair(scales.own[rows], scales.residual[rows] * widening))
            parts.append((rows, self._judge(evidence, values, question)))
        return parts[0][1] if len(parts) == 1 else _merged(parts)

    def law(self, method: Method, direction: Direction = "either") -> NullLaw:
        key = SCORES[method].test, direction
        if key not in self._laws:
            self._laws[key] = NullLaw(self.baseline, *key)
        return self._laws[key]

    def _judge(self, evidence: _Evidence, values: Floats, question: _Question) -> Detections:
        method, top_k, alpha, law, priorities = question
        scores = {kind: self._score(evidence, kind) for kind in set[Method](("phi", "zscore", "residual", method))}
        keys = strengths = _missing_last(strength(scores[method], law.direction), evidence.gaps)
        if SCORES[method].unscaled:
            tested = law.statistic.of(evidence.deviations, evidence.scales, self.baseline.copies)
            strengths = _missing_last(strength(tested, law.direction), evidence.gaps)
        if priorities and not evidence.gaps.missing.all():
            keys = _missing_last(np.array(list(map(priorities, scores[method], scores["zscore"]))), evidence.gaps)
        rows, firsts, threshold = np.arange(len(keys)), strengths.argmax(axis=1), law.threshold(alpha)
        largest, ranked = strengths[rows, firsts], best_first(keys, top_k)
        called = [
            self._caller(evidence, at, law, threshold).call(first) if size >= threshold else []
            for at, (first, size) in enumerate(zip(firsts.tolist(), largest.tolist(), strict=True))
        ]

        def past_top_k(at: int) -> Ranks | None:
            if not called[at] or not (unlisted := set(called[at]).difference(ranked[at].tolist())):
                return None
            units, ranks = ranks_of(keys[at], list(unlisted))
            reasons = self._reasons(evidence.deviations.own[at : at + 1], units[None])
            return Ranks(units, ranks, law.of_units(strengths[at, units], units), Reasons(*(of[0] for of in reasons)))

        return Detections(
            observed=values if len(rows) == len(values) else values[evidence.rows],
            phi=scores["phi"],
            scores=scores[method],
            z_scores=scores["zscore"],
            residual_scores=scores["residual"],
            p_values=np.ones(len(rows)) if largest[0] == -np.inf else law.of_samples(largest),
            called=called,
            ranked=ranked,
            ranked_p_values=law.of_units(strengths[rows[:, None], ranked], ranked),
            reasons=self._reasons(evidence.deviations.own, ranked),
            more_called=[past_top_k(at) for at in range(len(rows))],
            silent=[evidence.gaps.silent] * len(rows),
        )

    def _evidence(self, values: Floats, replicates: Ints | None) -> Iterator[_Evidence]:
        check_magnitude(values)
        with np.errstate(over="ignore"):
            standardised = ((values - self.model.mean) / self.model.scale).clip(-_FARTHEST, _FARTHEST)
        for rows, missing in _by_pattern(np.isnan(values) | self.baseline.unobserved):
            gaps = self._no_gaps if missing is None else self._gaps(missing)
            scales = gaps.scales
            if replicates is not None:
                scales = self.baseline.scales_of_means(scales, replicates[rows])
            yield _Evidence(rows, gaps, gaps.deviations(standardised[rows]), scales)

    def _gaps(self, missing: Mask) -> Gaps:
        return Gaps(self.model.coefficients, self._by_column, self.baseline, missing)

    def _score(self, evidence: _Evidence, method: Method) -> Floats:
        test, unscaled = SCORES[method]
        if unscaled:
            scores = unscaled(evidence.deviations) * self.model.scale
        else:
            scores = test.of(evidence.deviations, evidence.scales, self.baseline.copies)
        if evidence.gaps.any:
            scores[:, evidence.gaps.missing] = np.nan
        return scores

    def _caller(self, evidence: _Evidence, at: int, law: NullLaw, threshold: float) -> Caller:
        gaps, scales = evidence.gaps, evidence.scales
        scales = scales if scales is gaps.scales else scales.at(at)
        return Caller(law, threshold, evidence.deviations.at(at), scales, gaps, self.baseline, self._by_column)

    def _reasons(self, filled: Floats, ranked: Ints) -> Reasons:
        """The strongest neighbours of each ranked unit, in the user's units."""
        neighbours, weights, contributions = strongest_neighbours(self.model.coefficients, filled, ranked)
        scale = self.model.scale[ranked][..., None]
        return Reasons(neighbours, weights * scale / self.model.scale[neighbours], contributions * scale)


def _by_pattern(missing: Mask) -> Iterator[tuple[Ints, Mask | None]]:
    if not missing.any():
        yield np.arange(len(missing)), None
        return
    if missing.all():
        raise InputError("The data has no value for any unit that the model knows. Send samples with values.")
    rows_of_pattern: dict[bytes, list[int]] = {}
    for row, pattern in enumerate(np.packbits(missing, axis=1)):
        rows_of_pattern.setdefault(pattern.tobytes(), []).append(row)
    for rows in rows_of_pattern.values():
        yield np.array(rows), missing[rows[0]]


def _group_means(values: Floats, groups: Ints) -> tuple[Floats, Ints]:
    """Each group's mean of each unit, and how many values it rests on."""
    check_magnitude(values)
    members = sparse.csr_array((np.ones(len(groups), np.int64), (groups, np.arange(len(groups)))))
    counts = members @ np.isfinite(values)
    return np.where(counts > 0, members @ np.nan_to_num(values) / np.maximum(counts, 1), np.nan), counts


def _merged(parts: list[tuple[Ints, Detections]]) -> Detections:
    """Put the rows of each pattern of gaps back in their places."""
    order = np.concatenate([rows for rows, _ in parts]).argsort()
    pieces = {field.name: [getattr(found, field.name) for _, found in parts] for field in fields(Detections)}
    lists = {name: list(chain.from_iterable(pieces.pop(name))) for name in ("called", "more_called", "silent")}
    reasons = Reasons(*(np.concatenate(arrays)[order] for arrays in zip(*pieces.pop("reasons"), strict=True)))
    merged: dict[str, Any] = {name: np.concatenate(arrays)[order] for name, arrays in pieces.items()}
    merged |= {name: [rows[row] for row in order] for name, rows in lists.items()}
    return Detections(reasons=reasons, **merged)


def _missing_last(keys: Floats, gaps: Gaps) -> Floats:
    if gaps.any:
        keys[:, gaps.missing] = -np.inf
    return keys
