"""Cells as dashboards and historians write them."""

import pandas as pd
import pytest

from tests.tables.records import model_of
from tests.tables.support import ABC, NAN, assert_table, read, refusal
from tests.tables.workbooks import workbook


def record(cells, separator=","):
    rows = [f"2025-03-03 00:0{minute}:00{separator}{cell}{separator}{minute}" for minute, cell in enumerate(cells)]
    return "\n".join([f"Time{separator}a{separator}b", *rows])


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["6.2 ms", "1.1 s", "850 µs", "7ms", "2 min", "0"], [6.2, 1100, 0.85, 7, 120_000, 0]),
        (["848 B", "1.5 KiB", "900 B", "2 kB"], [848, 1536, 900, 2000]),
        (["1.5 MB/s", "800 kB/s", "2 MB/s"], [1.5, 0.8, 2]),
        (["35%", "7.5 %", ""], [35, 7.5, NAN]),
        (["848", "1.14 K", "2 Mil"], [848, 1140, 2e6]),
        (["900 req/s", "1.2K req/s", "950 req/s"], [900, 1200, 950]),
        (["-1.5 °C", "Bad", "3 °C"], [-1.5, NAN, 3]),
        (["12 m3/h", "13 m3/h"], [12, 13]),
        (["250m", "300m", "250m"], [250, 300, 250]),
        (["true", "FALSE", "True"], [1, 0, 1]),
        (["On", "Off", "Comm Fail"], [1, 0, NAN]),
        (["Open", "Closed", "Open"], [1, 0, 1]),
        (["42.5", "Off", "43"], [42.5, NAN, 43]),
        (["1", "#DIV/0!", "Unit Down", "2", "[-11059] No Good Data", "-", "3"], [1, NAN, NAN, 2, NAN, NAN, 3]),
        (["Undetermined", "Undetermined", "31.5"], [NAN, NAN, 31.5]),
    ],
)
def test_readings(cells, values):
    frame = pd.DataFrame({"a": cells, "b": 1.5}, pd.date_range("2025-03-03", periods=len(cells)))
    for content in (record(cells), record([cell.replace(".", ",") for cell in cells], ";"), frame.to_parquet()):
        table = read(content)
        assert table.units == ["a", "b"]
        assert table.values[:, 0] == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    "cell",
    ["1.2.3", "12O", "l2", "O", "4..5", "3x", "<0.1", "5 ms", "12k", "ten", "1 2", "7-", "approx 12.5", "12 (repeat)"],
)
def test_what_may_be_a_mistyped_number_is_refused(cell):
    assert f"Line 3, column 2 ('a') holds {cell!r}" in str(refusal(record(["11", cell, "13"])))


def test_measures_of_different_kinds_are_refused():
    assert "'5 B', which cannot be converted to 'ms'" in str(refusal(record(["6 ms", "7 ms", "5 B"])))


def test_one_warning_lists_all_gaps():
    (warning,) = read("a,b\n1,Bad\nI/O Timeout,2\n3,Bad\n#REF!,4").warnings
    assert all(part in warning for part in ("'Bad' (2)", "'I/O Timeout' (1)", "'#REF!' (1)"))


def test_new_files_are_converted_to_the_measure_of_training():
    model = model_of(read(record(["6 ms", "7 ms", "1 s"])))
    table = read(record(["2 s"]), model)
    assert (table.values[0, 0], table.warnings) == (2000, [])
    assert "'ms' for 'a'" in read(record(["6.5"]), model).warnings[0]


def test_a_table_of_nothing_but_readings():
    assert_table(read("a,b\n6.2 ms,on\n1 s,off\n7 ms,on"), ["a", "b"], None, [[6.2, 1], [1000, 0], [7, 1]])
    assert_table(read(workbook(Data=[["a", "b"], [True, 1.5], [False, 2]])), ["a", "b"], None, [[1, 1.5], [0, 2]])


def test_a_well_that_is_undetermined_in_every_sample_is_a_gap():
    assert_table(read("sample,a,b,c\nx,Undetermined,2,3", ABC), list("abc"), ["x"], [[NAN, 2, 3]])
    assert_table(
        read("gene,x,y\na,Undetermined,Undetermined\nb,2,3\nc,4,5", ABC),
        list("abc"),
        ["x", "y"],
        [[NAN, 2, 4], [NAN, 3, 5]],
    )


def test_doses_and_time_points_are_names():
    assert read("gene,0h,6h,24h\na,1.5,2,3\nb,4,5,6").samples == ["0h", "6h", "24h"]
    assert read("when,a,b\n0h,1.5,2\n6h,3,4", units_in="columns").samples == ["0h", "6h"]
    table = read("sample,dose,a,b,sick\nw,5 uM,1,2,yes\nx,5 uM,3,4,no\ny,10 uM,5,6,no\nz,10 uM,7,8,yes")
    assert (table.units, list(table.annotations)) == (["a", "b"], ["dose", "sick"])
