"""The options that correct a reading, and the doubts that call for them."""

import numpy as np
import pandas as pd
import pytest

from tests.tables.support import ABC, NAN, assert_table, from_json, read, refusal
from unripple.errors import InputError
from unripple.tables import UnitIndex, align

GAPS = pd.DataFrame({"a": ["1", "Bad", "3"], "b": [4, 5, -9999], "c": [7, 8, 9]})
COUNTS = "gene;s1;s2\nx;774;1.014\ny;1.128;750\n"


@pytest.mark.parametrize("content", [GAPS.to_csv(index=False), GAPS.to_parquet()], ids=["csv", "parquet"])
def test_marks_for_missing_values(content):
    assert "'Bad' (1)" in read(content).warnings[0]
    expected = [[1, 4, 7], [NAN, 5, 8], [3, NAN, 9]]
    assert_table(read(content, missing=("Bad", "-9999")), list("abc"), None, expected)


def test_a_number_that_marks_gaps_spares_labels_and_names():
    table = read(",0,1\n0,5,0\n1,+Inf,6\n2,0.0,7\n", missing=("0", "+Inf"))
    assert_table(table, ["0", "1"], ["0", "1", "2"], [[5, NAN], [NAN, 6], [NAN, 7]])


def test_marks_for_missing_values_in_json():
    assert_table(from_json([[1, "Bad", -9999]], missing=("Bad", "-9999")), None, None, [[1, NAN, NAN]])


def test_a_dated_row_of_words_is_data_and_no_header():
    text = "time,a,b\n2026-01-01,No Data,No Data\n2026-01-02,1,2\n2026-01-03,3,4\n"
    assert "'No Data' (2)" in read(text).warnings[0]
    assert read(text, missing=("No Data",)).units == ["a", "b"]


def test_points_that_may_mark_thousands_are_refused_until_the_caller_says():
    assert "decimal=comma" in str(refusal(COUNTS))
    assert read(COUNTS, decimal="comma").values.tolist() == [[774, 1128], [1014, 750]]
    assert read(COUNTS, decimal="point").values.tolist() == [[774, 1.128], [1.014, 750]]
    assert read(COUNTS.replace("1.128", "1.12")).warnings == []
    assert "decimal=comma" in read("a;b\n965;1.478\n976;1.463\n").warnings[0]


def test_a_comma_that_may_mark_thousands_can_be_settled():
    text = "a\tb\n1,234\t5\n2,345\t6\n"
    assert "decimal=point" in str(refusal(text))
    assert [read(text, decimal=mark).values[0, 0] for mark in ("point", "comma")] == [1234, 1.234]


def test_one_of_several_quantities_must_be_chosen():
    columns = [f"{quantity} s{number}" for quantity in ("Intensity", "LFQ intensity") for number in (1, 2, 3)]
    text = pd.DataFrame([range(7), range(7, 14)], ["P1", "P2"], ["Score", *columns]).to_csv(index_label="Protein IDs")
    assert "only='LFQ intensity *'" in str(refusal(text))
    expected = ["P1", "P2"], columns[3:], [[4, 11], [5, 12], [6, 13]]
    assert_table(read(text, only=("LFQ*",)), *expected)
    assert_table(read(text, ignore=("Score", "Intensity *")), *expected)


def test_patterns_take_brackets_plainly_and_must_match():
    text = "flow [l],flow l,t?\n1.5,2.5,3.5\n4.5,5.5,6.5\n"
    assert read(text, ignore=("*[l]",)).units == ["flow l", "t?"]
    assert read(text, only=("*?", "flow l")).units == ["flow l", "t?"]
    assert "`only` names 'x*'" in str(refusal(text, only=("flow*", "x*")))
    assert from_json([[1, "text"]], ["a", "b"], only=("a",)).units == ["a"]


def test_numbers_in_json_are_names_too():
    assert_table(from_json([[1, 2]], [7157, "b"], [1700000000]), ["7157", "b"], ["1700000000"], [[1, 2]])


@pytest.mark.parametrize("names", ["ab", [True, "b"], [None, "b"], [["a"], "b"], {"a": 1, "b": 2}, 2])
def test_other_things_in_json_are_not(names):
    with pytest.raises(InputError, match="not a list of names"):
        from_json([[1, 2]], names)


def test_an_evenly_rising_first_column_is_a_clock_in_any_language():
    table = read("aika,a\n" + "".join(f"{step / 4},{step % 3}\n" for step in range(12)))
    assert table.units == ["a"]
    assert "seems to hold times" in table.warnings[0]


def test_a_second_header_row_may_be_on_one_side_only():
    with_units = UnitIndex(["a|m3/h", "b|bar", "c|K"], named=True)
    for text, model in (("c,b,a\nK,bar,m3/h\n3,2,1\n", ABC), ("c,b,a\n3,2,1\n", with_units)):
        assert align(read(text, model), model)[0].tolist() == [[1, 2, 3]]
    assert with_units.find("a|l/s") is UnitIndex(["a|x", "a|y"], named=True).find("a") is None


def test_perseus_notes_are_no_header():
    assert read("s1\ts2\tGene names\n#!{Type}E\tE\tT\n1.5\t2.5\tTP53\n3.5\t4.5\tEGFR\n").units == ["TP53", "EGFR"]


def test_a_named_range_index_in_parquet_labels_the_rows():
    assert read(GAPS[["b", "c"]].set_axis(pd.RangeIndex(1, 4, name="gene")).to_parquet()).units == ["1", "2", "3"]


def test_levels_of_their_own_cast_doubt_on_any_reading_as_samples():
    rng = np.random.default_rng(0)
    genes = pd.DataFrame(rng.normal(rng.uniform(0, 50, (20, 1)), 1, (20, 9))).add_prefix("g", axis=0).add_prefix("c")
    assert "units_in=rows" in read(genes.to_csv(index_label="Sample")).warnings[0]
    assert "units_in=rows" in read(genes.to_csv(), units_in="columns").warnings[0]
    assert read(genes.to_csv(), units_in="rows").warnings == []
    assert "Cannot tell" in str(refusal(genes.to_csv(index_label="Sample").replace(",c", ",wt_rep")))


def test_the_reason_quotes_a_name_that_supports_it():
    header = ",".join(["", "score", *(f"wt_{number}" for number in range(9))])
    assert "'wt_0'" in read(f"{header}\nx{',1.5' * 10}\ny{',2.5' * 10}\n").orientation_reason
