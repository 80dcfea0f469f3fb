"""Names for the array types that the mathematics passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # single or double precision
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
