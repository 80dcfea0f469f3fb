"""Shorthands for the tests of `unripple.tables`."""

import numpy as np
import pytest

from unripple.errors import InputError
from unripple.tables import ReadLimits, ReadOptions, Table, UnitIndex, read_table, table_from_json

NAN = float("nan")
ABC = UnitIndex(["a", "b", "c"], named=True)
LONGEST_MESSAGE = 1000


def read(content: str | bytes, model=None, limits=None, **options) -> Table:
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, ReadOptions(**options), limits or ReadLimits(), model)


def from_json(data, units=None, samples=None, model=None, **options):
    return table_from_json(data, units, samples, ReadOptions(**options), ReadLimits(max_cells=100), model)


def refusal(content: str | bytes, model=None, limits=None, **options) -> InputError:
    with pytest.raises(InputError) as caught:
        read(content, model, limits, **options)
    assert len(str(caught.value)) <= LONGEST_MESSAGE
    return caught.value


def assert_table(table: Table, units, samples, values) -> None:
    assert (table.units, table.samples) == (units, samples)
    assert table.values.dtype == np.float64
    assert table.values.flags.c_contiguous
    np.testing.assert_array_equal(table.values, np.array(values, float), strict=True)
