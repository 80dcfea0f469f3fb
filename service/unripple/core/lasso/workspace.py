"""Memory that a thread reuses from block to block.

The operating system clears each newly allocated page on first use. Allocating for every block took a third of a fit.
"""

import threading
from typing import Any

import numpy as np

from unripple.core.arrays import Floats
from unripple.core.lasso.active_set import MAX_GROWTH, ActiveSet
from unripple.core.lasso.design import Design
from unripple.core.lasso.simd import padded_rows


class Workspace(threading.local):
    def __init__(self) -> None:
        self._products: dict[np.dtype[Any], Floats] = {}
        self._active_sets: dict[int, ActiveSet] = {}

    def products(self, design: Design, count: int) -> Floats:
        """Room for the products of `count` residuals."""
        rows = design.rows
        if len(self._products.get(rows.dtype, ())) < count:
            self._products[rows.dtype] = padded_rows(count, len(rows), rows.dtype)
        return self._products[rows.dtype][:count]

    def active_sets(self, slot: int, count: int, capacity: int = MAX_GROWTH) -> ActiveSet:
        """Room for `count` active sets of at least `capacity`. Batches that are in use at once need different slots."""
        held = self._active_sets.get(slot)
        if held is None or len(held.members) < count or held.members.shape[1] < capacity:
            held = self._active_sets[slot] = ActiveSet(
                members=np.empty((count, capacity), np.int32),
                signs=np.empty((count, capacity)),
                weights=np.empty((count, capacity)),
                solved=np.empty((count, capacity)),
                factor=np.empty((count, capacity * (capacity + 1) // 2)),
            )
        return ActiveSet(*(array[:count] for array in held))

    def __reduce__(self) -> tuple[Any, ...]:
        """The contents are not worth sending to another machine, which starts with an empty workspace."""
        return Workspace, ()
