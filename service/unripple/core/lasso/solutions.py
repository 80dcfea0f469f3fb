"""The coefficients of a block of regressions, in the padded form that kernels read and write."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from unripple.core.arrays import Floats, Ints


class Solutions(NamedTuple):
    """Row i has `sizes[i]` predictors. What follows them is padding."""

    sizes: Ints
    members: Ints
    weights: Floats

    @classmethod
    def empty(cls, count: int) -> "Solutions":
        return cls(np.zeros(count, np.int64), np.empty((count, 0), np.int32), np.empty((count, 0)))

    def with_rows_of(self, other: "Solutions", rows: Ints) -> "Solutions":
        """These solutions with `rows` taken from `other`. They are changed in place if they are wide enough."""
        result, width = self, int(other.sizes[rows].max(initial=0))
        if width > self.members.shape[1]:
            growth = ((0, 0), (0, 2 * width - self.members.shape[1]))
            result = Solutions(self.sizes, np.pad(self.members, growth), np.pad(self.weights, growth))
        result.sizes[rows] = other.sizes[rows]
        result.members[rows, :width] = other.members[rows, :width]
        result.weights[rows, :width] = other.weights[rows, :width]
        return result

    def to_sparse(self, n_units: int) -> sparse.csr_array:
        used = np.arange(self.members.shape[1]) < self.sizes[:, None]
        starts = np.concatenate([[0], np.cumsum(self.sizes)])
        matrix = sparse.csr_array((self.weights[used], self.members[used], starts), shape=(len(self.sizes), n_units))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix


def average(matrices: Sequence[sparse.csr_array]) -> Solutions:
    """The mean of several sets of coefficients, with each row's largest weights first."""
    mean = sum(matrices[1:], matrices[0]) / len(matrices)
    sizes = np.diff(mean.indptr).astype(np.int64)
    used = np.arange(sizes.max()) < sizes[:, None]
    members, weights = np.zeros(used.shape, np.int32), np.zeros(used.shape)
    members[used], weights[used] = mean.indices, mean.data
    order = np.argsort(-np.abs(weights), axis=1, kind="stable")
    return Solutions(sizes, np.take_along_axis(members, order, 1), np.take_along_axis(weights, order, 1))
