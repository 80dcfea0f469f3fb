import pytest

from tests.tables.support import ABC, NAN, assert_table, from_json
from unripple.errors import InputError, LimitError


def test_rows():
    assert_table(from_json([[1, 2.5], [None, 4]], ["a", "b"], ["x", "y"]), ["a", "b"], ["x", "y"], [[1, 2.5], [NAN, 4]])


def test_objects_are_matched_by_key():
    table = from_json([{"a": 1, "b": 2}, {"b": 4, "a": 3}, {"c": 5}])
    assert_table(table, ["a", "b", "c"], None, [[1, 2, NAN], [3, 4, NAN], [NAN, NAN, 5]])


@pytest.mark.parametrize("units_in", [None, "columns", "rows"])
def test_one_row_or_object_is_one_sample(units_in):
    assert_table(from_json([None, 2], units_in=units_in), None, None, [[NAN, 2]])
    assert_table(from_json({"a": 1, "b": 2}, units_in=units_in), ["a", "b"], None, [[1, 2]])


def test_units_in_rows():
    table = from_json([[1, 2, 3], [4, 5, 6]], ["a", "b"], ["x", "y", "z"], units_in="rows")
    assert_table(table, ["a", "b"], ["x", "y", "z"], [[1, 4], [2, 5], [3, 6]])


def test_ignored_key_may_hold_text():
    table = from_json([{"host": "web", "a": 1}], ignore=("host",))
    assert_table(table, ["a"], None, [[1]])
    assert table.left_out == ["host"]


def test_repeated_names():
    assert_table(from_json([1, 3], ["a", "a"], duplicates="mean"), ["a"], None, [[2]])
    assert from_json([[1, 2, 3]] * 2, samples=["x", "x"], model=ABC).samples == ["x", "x"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 2], [3]],), "Row 2 of `data` has 1 value, but row 1 has 2"),
        (([[1, True]],), "Row 1, column 2 of `data` is a boolean"),
        (([[1, 2], [None, "3"]],), "Row 2, column 2 of `data` is the text '3'"),
        (([[1, [2]]],), "column 2 of `data` is a list"),
        (({"a": 1, "b": {}},), "column 2 ('b') of `data` is an object"),
        (([[1, 10**5000]],), "column 2 of `data` is infinite or too large"),
        (([[None, 1], [None, float("inf")]],), "Row 2, column 2 of `data` is infinite"),
        (([[1], 2],), "Row 2 of `data` is a number"),
        (([{"a": 1}, [2]],), "Row 2 of `data` is a list"),
        (([],), "empty"),
        (([[]],), "empty"),
        (([{}],), "empty"),
        ((None,), "`data` is null"),
        (([[1, 2]], ["a"]), "`units` has 1 name, but `data` has 2 units"),
        (([[1, 2]], None, ["x", "y"]), "`samples` has 2 names"),
        (([[1, 2]], ["a", ""]), "Unit 2 has an empty name"),
        (([[1, 2]], ["a", "a"]), "repeated unit name"),
        (([{"a": 1}], ["a"]), "Leave out `units`"),
    ],
)
def test_refusal_names_cause_and_place(arguments, message):
    with pytest.raises(InputError) as caught:
        from_json(*arguments)
    assert message in str(caught.value)


def test_sparse_objects_count_as_the_matrix_they_make():
    with pytest.raises(LimitError, match="11 × 11"):
        from_json([{f"u{unit}": 1} for unit in range(11)])
