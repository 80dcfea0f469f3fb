"""What the compiled step is given, and what it carries from row to row."""

from typing import NamedTuple

import numpy as np

from unripple.core.arrays import Floats, Ints, Mask

OWN, RESIDUAL = 0, 1  # the two channels
NOBODY = -1


class Habits(NamedTuple):
    """How p units behave when nothing is wrong, on the standardised scale."""

    starts: Ints  # with the next two, the network as a CSR matrix
    sources: Ints
    weights: Floats
    noise: Floats  # 2 × p: the sd about a level
    wander: Floats  # 2 × p: the variance of the difference between two distant levels
    pace: Floats  # p: what a row counts for; less than 1 if consecutive rows say the same
    copies: Mask
    constant: Mask
    reliable: Mask  # had a value in every row


class Memory(NamedTuple):
    """All that is carried from row to row. Single precision, so that storing it loses nothing."""

    level: Floats  # 2 × p; NaN until the unit has had a value
    doubt: Floats  # 2 × p: the level's variance, beyond the usual
    spread: Floats  # 2 × p: the recent variance about the level
    home: Floats  # 2 × p: the level before the evidence began
    drifted_home: Floats  # 2 × p: that level, carried along with the drift since
    home_spread: Floats  # 2 × p
    evidence: Floats  # p: the CUSUM
    run: Ints  # p: for how many rows it has been positive
    away: Floats  # p: for a unit in an incident, the evidence that it is still not home
    calm: Ints  # p: and for how many rows it has not been clearly away
    owner: Ints  # p: the number of the incident that the unit is in, or NOBODY


class Scratch(NamedTuple):
    """The last row that was taken."""

    values: Floats  # 2 × p, NaN where missing
    filled: Floats  # p: own values, with the level where one is missing
    excess: Floats  # p: how far past ordinary each is
    scores: Floats  # p


def blank_memory(n_units: int) -> Memory:
    def floats(*shape: int, value: float = 0) -> Floats:
        return np.full((*shape, n_units), value, np.float32)

    def counts(value: int = 0) -> Ints:
        return np.full(n_units, value, np.int32)

    return Memory(
        level=floats(2, value=np.nan),
        doubt=floats(2),
        spread=floats(2),
        home=floats(2, value=np.nan),
        drifted_home=floats(2, value=np.nan),
        home_spread=floats(2),
        evidence=floats(),
        run=counts(),
        away=floats(),
        calm=counts(),
        owner=counts(NOBODY),
    )


def blank_scratch(n_units: int) -> Scratch:
    return Scratch(np.zeros((2, n_units)), *np.zeros((3, n_units)))
