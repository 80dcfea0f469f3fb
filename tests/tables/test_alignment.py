import numpy as np
import pytest

from tests.tables.support import ABC, NAN
from unripple.errors import InputError
from unripple.tables import ReadLimits, ReadOptions, UnitIndex, align, raw_counts_warning, table_from_json

NAMELESS = UnitIndex(["u1", "u2", "u3"], named=False)


def aligned(data, model):
    return align(table_from_json(data, None, None, ReadOptions(), ReadLimits(), model), model)


@pytest.mark.parametrize(
    ("data", "model", "row", "warnings"),
    [
        ([1, 2, 3], ABC, [1, 2, 3], []),
        ({"c": 3, "a": 1, "b": 2}, ABC, [1, 2, 3], []),
        ({"A": 1, " b ": 2, "c": 3}, ABC, [1, 2, 3], ["2 names apart from case"]),
        ({"a": 1, "c": 3, "z": 9}, ABC, [1, NAN, 3], ["missing: 'b'", "not in the model: 'z'"]),
        ({"A": 9, "a": 1, "b": 2, "c": 3}, ABC, [1, 2, 3], ["not in the model: 'A'"]),
        ({"A": 8, "a ": 9, "b": 2, "c": 3}, ABC, [NAN, 2, 3], ["missing: 'a'", "'A', 'a '"]),
        (
            {"AB": 9, "c": 3, "d": 4},
            UnitIndex(["Ab", "aB", "c", "d"], True),
            [NAN, NAN, 3, 4],
            ["'Ab'", "'AB'"],
        ),
        ({"2-Sep": 1, "b": 2}, UnitIndex(["SEPT2", "b"], True), [1, 2], ["'2-Sep' to 'SEPT2'"]),
        ({"u3": 3, "u2": 2, "u1": 1}, NAMELESS, [1, 2, 3], []),
        ({"x": 1, "y": 2, "z": 3}, NAMELESS, [1, 2, 3], ["by position"]),
    ],
)
def test_align(data, model, row, warnings):
    values, given = aligned(data, model)
    np.testing.assert_array_equal(values, [row])
    assert all(part in warning for part, warning in zip(warnings, given, strict=True))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"a": 1, "y": 2, "z": 3}, "Only 1 of the model's 3 units"),
        ([1, 2], "2 values, but the model has 3 units"),
        ([[1], [2], [3]], "pass units_in=rows"),
    ],
)
def test_mismatch_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        aligned(data, ABC)


def test_only_raw_counts_get_the_warning():
    random = np.random.default_rng(0)
    counts = np.round(random.lognormal(4, 2, (20, 50)))
    counts[0, 0] = NAN
    assert "transform=log1p" in raw_counts_warning(counts)
    percentages = random.integers(0, 101, (20, 50)).astype(float)
    for values in (np.log1p(counts), counts - 5, percentages, np.full((2, 2), NAN)):
        assert raw_counts_warning(values) is None
