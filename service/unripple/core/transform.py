"""The change of scale that a model applies to all data, in training and in detection."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from unripple.core.arrays import Floats
from unripple.errors import InputError, quote

Transform = Literal["none", "log1p"]


def transformed(values: Floats, transform: Transform, names: Sequence[str]) -> Floats:
    if transform == "none":
        return values
    negative = values < 0
    if negative.any():
        sample, unit = np.argwhere(negative)[0]
        raise InputError(
            f"transform=log1p is for counts, but sample {sample + 1} has {values[sample, unit]:g} for unit "
            f"{quote(names[unit])}. Send raw values, or train without the transform if they are already logs."
        )
    return np.log1p(values)
