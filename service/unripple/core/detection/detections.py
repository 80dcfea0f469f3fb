"""What a detection finds."""

from dataclasses import dataclass, fields
from itertools import chain
from typing import Any

import numpy as np

from unripple.core.arrays import Floats, Ints
from unripple.core.detection.ranking import Ranks
from unripple.core.detection.reasons import Reasons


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
    near_silent: list[list[int]]  # the called units that are linked to a silent one, and may only have followed it


def merged(parts: list[tuple[Ints, Detections]]) -> Detections:
    """Put rows that were judged apart back in their places."""
    if len(parts) == 1:
        return parts[0][1]
    order = np.concatenate([rows for rows, _ in parts]).argsort()

    def joined(pieces: list[Any]) -> Any:
        if isinstance(pieces[0], Reasons):
            return Reasons(*(joined(list(arrays)) for arrays in zip(*pieces, strict=True)))
        if isinstance(pieces[0], list):
            rows = list(chain.from_iterable(pieces))
            return [rows[row] for row in order]
        return np.concatenate(pieces)[order]

    return Detections(*(joined([getattr(found, field.name) for _, found in parts]) for field in fields(Detections)))
