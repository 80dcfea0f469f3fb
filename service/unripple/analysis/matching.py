"""A new table on a model's units and scale."""

from typing import NamedTuple

import numpy as np

from unripple.analysis.model import LoadedModel
from unripple.core.arrays import Floats, Mask
from unripple.core.model import Model
from unripple.core.transform import transformed
from unripple.tables import Table, align


class Matched(NamedTuple):
    values: Floats  # samples × the model's units, NaN where missing
    warnings: list[str]


def matched(table: Table, loaded: LoadedModel) -> Matched:
    values, name_warnings = align(table, loaded.index)
    values = transformed(values, loaded.description.options.transform, loaded.units)
    return Matched(values, [*table.warnings, *name_warnings])


def always_reported(model: Model) -> Mask:
    """The units that had a value in every training sample. One of these that has none now is `silent`."""
    return np.logical_and.reduce(np.isfinite(model.training), axis=1)
