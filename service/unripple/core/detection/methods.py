"""The five scores, as functions of a unit's own deviation and of its residual."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from unripple.core.arrays import Floats, Ints, Mask

Method = Literal["direct", "zscore", "phi", "residual", "combined"]
METHODS: tuple[Method, ...] = get_args(Method)

# The scores that have a null law. `direct` and `phi` are the first two before scaling, and share their tests.
Statistic = Literal["zscore", "residual", "combined"]
STATISTIC_OF: dict[Method, Statistic] = {
    "direct": "zscore",
    "zscore": "zscore",
    "phi": "residual",
    "residual": "residual",
    "combined": "combined",
}

# A unit this many standard deviations on the wrong side of its mean cannot have been pushed the other way.
_ORDINARY_RANGE = 3.0


class Pair(NamedTuple):
    """One quantity for a unit's own deviation and one for its residual. The last axis runs over units."""

    own: Floats
    residual: Floats

    def at(self, index: int | Ints) -> "Pair":
        return Pair(self.own[index], self.residual[index])


def statistic(name: Statistic, deviations: Pair, scales: Pair, copies: Mask) -> Floats:
    """Signed scores, in null standard deviations."""
    if name == "zscore":
        return deviations.own / scales.own
    if name == "residual":
        return deviations.residual / scales.residual
    # A hit moves the unit itself. A residual larger than the unit's own move can account for comes from a
    # predictor that is far out, and is not held against the unit.
    slack = _ORDINARY_RANGE * scales.own
    residual = np.minimum(deviations.residual, np.maximum(deviations.own + slack, 0))
    residual = np.maximum(residual, np.minimum(deviations.own - slack, 0)) / scales.residual
    own = deviations.own / scales.own
    if copies.any():  # Twins that are hit together excuse each other, so a copy never ranks below its z-score.
        residual = np.where(copies & (np.abs(residual) < np.abs(own)), own, residual)
    # Unlike a sum, a sum of squares lets neither part cancel the other. The divisor gives all units one far tail.
    return np.copysign(np.sqrt((own * own + residual * residual) / (1 + correlation(scales, copies))), own + residual)


def correlation(scales: Pair, copies: Mask) -> Floats:
    """Between a unit's own score and its residual score, under the null."""
    return np.maximum(np.minimum(scales.residual / scales.own, 1), copies)
