"""New samples, sorted by which units they lack, and averaged over replicates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints, Mask
from unripple.core.checks import check_magnitude
from unripple.core.detection.gaps import Gaps
from unripple.core.detection.methods import Pair
from unripple.errors import InputError


class Evidence(NamedTuple):
    """The rows that lack the same units, on the model's standardised scale."""

    rows: Ints
    gaps: Gaps
    deviations: Pair  # rows × units
    scales: Pair  # rows × units, or just units if all rows share them

    def scales_at(self, row: int) -> Pair:
        return self.scales if self.scales.own.ndim == 1 else self.scales.at(row)


def by_pattern(missing: Mask) -> Iterator[tuple[Ints, Mask | None]]:
    """The rows that share each pattern of gaps. The pattern is None if no row has a gap."""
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


def group_means(values: Floats, groups: Ints) -> tuple[Floats, Ints]:
    """Each group's mean of each unit, and how many values it rests on."""
    check_magnitude(values)
    members = sparse.csr_array((np.ones(len(groups), np.int64), (groups, np.arange(len(groups)))))
    counts = members @ np.isfinite(values)
    return np.where(counts > 0, members @ np.nan_to_num(values) / np.maximum(counts, 1), np.nan), counts
