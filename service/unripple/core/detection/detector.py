"""Filter, rank and call."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.checks import check_magnitude, number_groups
from unripple.core.detection.baseline import Baseline
from unripple.core.detection.calling import Caller
from unripple.core.detection.gaps import Gaps
from unripple.core.detection.methods import STATISTIC_OF, Method, Pair, Statistic, statistic
from unripple.core.detection.null import NullLaw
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


class _Evidence(NamedTuple):
    """The rows that lack the same units."""

    rows: Ints
    gaps: Gaps
    deviations: Pair
    scales: Pair  # rows × units


class Detector:
    """A model made ready to judge samples. Building one costs more than using it. Threads may share it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.baseline = Baseline(model)
        self._by_column = model.coefficients.tocsc()
        self._no_gaps = self._gaps(np.zeros(model.n_units, bool))
        self._laws: dict[Statistic, NullLaw] = {}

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
    ) -> Detections:
        """`values` is samples × units, with NaN for missing. Groups come out in order of first appearance."""
        replicates = None
        if groups is not None:
            values, replicates = _group_means(values, number_groups(groups, len(values)))
        parts = [
            (evidence.rows, self._judge(evidence, values, method, top_k, alpha))
            for evidence in self._evidence(values, replicates)
        ]
        return parts[0][1] if len(parts) == 1 else _merged(parts)

    def _judge(self, evidence: _Evidence, values: Floats, method: Method, top_k: int, alpha: float) -> Detections:
        name = STATISTIC_OF[method]
        law, wanted = self._law(name), set[Method](("phi", "zscore", "residual", name, method))
        scores = {kind: self._score(evidence, kind) for kind in wanted}
        sizes, threshold = _sizes(scores[name]), law.threshold(alpha)
        rows, firsts = np.arange(len(sizes)), sizes.argmax(axis=1)
        largest = np.maximum(sizes[rows, firsts], 0)
        ranked = _best_first(sizes if method == name else _sizes(scores[method]), top_k)
        return Detections(
            observed=values if len(rows) == len(values) else values[evidence.rows],
            phi=scores["phi"],
            scores=scores[method],
            z_scores=scores["zscore"],
            residual_scores=scores["residual"],
            p_values=law.of_samples(largest),
            called=[
                self._caller(evidence, at, name, threshold).call(first) if size >= threshold else []
                for at, (first, size) in enumerate(zip(firsts.tolist(), largest.tolist(), strict=True))
            ],
            ranked=ranked,
            ranked_p_values=law.of_units(scores[name][rows[:, None], ranked], ranked),
            reasons=self._reasons(evidence.deviations.own, ranked),
        )

    def _law(self, name: Statistic) -> NullLaw:
        if name not in self._laws:
            self._laws[name] = NullLaw(self.baseline, name)
        return self._laws[name]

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
        if method == "direct":
            scores = evidence.deviations.own * self.model.scale
        elif method == "phi":
            scores = evidence.deviations.residual * self.model.scale
        else:
            scores = statistic(method, evidence.deviations, evidence.scales, self.baseline.copies)
        if evidence.gaps.any:
            scores[:, evidence.gaps.missing] = np.nan
        return scores

    def _caller(self, evidence: _Evidence, at: int, name: Statistic, threshold: float) -> Caller:
        gaps, scales = evidence.gaps, evidence.scales
        scales = scales if scales is gaps.scales else scales.at(at)
        return Caller(name, threshold, evidence.deviations.at(at), scales, gaps, self.baseline, self._by_column)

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
    called = list(chain.from_iterable(pieces.pop("called")))
    reasons = Reasons(*(np.concatenate(arrays)[order] for arrays in zip(*pieces.pop("reasons"), strict=True)))
    arrays = {name: np.concatenate(arrays)[order] for name, arrays in pieces.items()}
    return Detections(called=[called[row] for row in order], reasons=reasons, **arrays)


def _sizes(scores: Floats) -> Floats:
    """|Scores|, with missing units below all others."""
    return np.fmax(np.abs(scores), -1)


def _best_first(sizes: Floats, count: int) -> Ints:
    """Units by falling size, equal ones in the model's order."""
    count = min(count, sizes.shape[1])
    ranked = np.empty((len(sizes), count), np.int64)
    for best, row in zip(ranked, sizes, strict=True):
        contenders = (row >= np.partition(row, -count)[-count]).nonzero()[0]
        best[:] = contenders[(-row[contenders]).argsort(kind="stable")[:count]]
    return ranked
