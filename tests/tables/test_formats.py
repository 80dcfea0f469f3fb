"""Workbooks, Parquet, .npy, GCT and GEO."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.tables.support import ABC, NAN, assert_table, read, refusal
from tests.tables.workbooks import with_shared_strings, workbook

ROWS = [["sample", "a", "b"], ["x", 1.5, 2], ["y", None, 4]]
EXPECTED = (["a", "b"], ["x", "y"], [[1.5, 2], [NAN, 4]])


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_sheet_with_title_and_margin():
    rows = [[], [None, "Results"], [], *([None, *row] for row in ROWS)]
    assert_table(read(workbook(Data=rows)), *EXPECTED)


def test_sheet_with_shared_strings():
    assert_table(read(with_shared_strings(["a", "b"], n_rows=1)), ["a", "b"], None, [[1, 1]])


def test_error_names_the_cell_as_the_sheet_shows_it():
    rows = [[], [], *([None, None, *row] for row in [*ROWS, ["z", 1, "oops"]])]
    assert "Sheet 'Data': Row 6, column 5 ('b')" in str(refusal(workbook(Data=rows)))


def test_dates_label_samples():
    rows = [[None, "a", "b"], [datetime.datetime(2024, 1, 2, 3, 4), 1, 2]]
    assert read(workbook(Data=rows)).samples == ["2024-01-02 03:04:00"]


@pytest.mark.parametrize("days", [1e300, -1e300])
def test_impossible_duration_is_refused(days):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook(Data=[["a", "b"], [days, 1]]))), io.BytesIO()
    book.active["A2"].number_format = "[h]:mm:ss"
    book.save(file)
    assert "damaged" in str(refusal(file.getvalue()))


def test_choosing_a_sheet():
    data = workbook(Cover=[["Read me"]], First=[["p", "q"], [1, 2]], Second=ROWS, Empty=[])
    assert "Read sheet 'First'. To read 'Cover', 'Second'" in read(data).warnings[0]
    assert_table(read(data, sheet="Second"), *EXPECTED)
    assert_table(read(data, sheet="3"), *EXPECTED)
    assert "'First', 'Second'" in str(refusal(data, sheet="5"))
    assert "empty" in str(refusal(data, sheet="Empty"))
    assert "not an xlsx workbook" in str(refusal("a,b\n1,2", sheet="1"))


def test_formatting_far_away_is_harmless():
    book, file = openpyxl.load_workbook(io.BytesIO(workbook(Data=ROWS))), io.BytesIO()
    book.active["XFD1048576"].number_format = "0.0"
    book.save(file)
    assert_table(read(file.getvalue()), *EXPECTED)


def test_other_zip_is_refused():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("train.csv", "a,b\n1,2")
    assert "zip archive of 'train.csv'" in str(refusal(file.getvalue()))


def test_parquet_column_types():
    columns = {"a": pd.array([1, None], "Int32"), "tag": ["p", "q"], "b": ["2.5", "3"], "list": [[1], [2]]}
    table = read(pd.DataFrame(columns, pd.to_datetime(["2024-01-01", "2024-01-02"])).to_parquet())
    assert_table(table, ["a", "b"], ["2024-01-01 00:00:00", "2024-01-02 00:00:00"], [[1, 2.5], [NAN, 3]])
    assert table.left_out == ["tag", "list"]


def test_parquet_infinity():
    assert "Row 2, column 1 ('a') is infinite" in str(refusal(pd.DataFrame({"a": [1, np.inf]}).to_parquet()))


def test_header_may_begin_like_parquet():
    assert read("PAR1,PAR2\n1,2").units == ["PAR1", "PAR2"]


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "u1"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_npy(dtype, order):
    assert_table(read(npy(np.array([[1, 2, 3], [4, 5, 6]], dtype, order=order))), None, None, [[1, 2, 3], [4, 5, 6]])


def test_npy_vector_is_one_sample():
    assert_table(read(npy(np.arange(3)), ABC), None, None, [[0, 1, 2]])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (npy(np.array([{}], object)), "objects"),
        (npy(np.ones((2, 2), complex)), "not real numbers"),
        (npy(np.ones((2, 2, 2))), "no matrix"),
        (npy(np.ones((0, 2))), "no matrix"),
        (npy(np.array([[1, np.inf]])), "Row 1, column 2 is infinite"),
        (npy(np.ones((2, 2)))[:-1], "cut short"),
    ],
)
def test_bad_npy(data, message):
    assert message in str(refusal(data))


@pytest.mark.parametrize(
    "lines",
    [
        ["#1.2", "2 2", "Name Description x y", "a 7 1.5 NA", "b 8 2 4"],
        ["#1.3", "2 2 2 1", "id entrez kind x y", "dose na na 10 20", "a 7 p 1.5 NaN", "b 8 q 2 4"],
        [
            "!Series_title T",
            "!series_matrix_table_begin",
            '"ID_REF" "x" "y"',
            "a 1.5 null",
            "b 2 4",
            "!series_matrix_table_end",
        ],
    ],
)
def test_genomics_formats(lines):
    table = read("\n".join(lines).replace(" ", "\t"))
    assert_table(table, *EXPECTED)
    assert table.warnings == []


def test_gct_shorter_than_declared():
    assert "declares 9 rows" in read("#1.2\n9\t2\nName\tDescription\tx\ty\na\t\t1\t2").warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("#1.2\nName\tDescription\tx\na\t\t1", "line 2"),
        ("!Series_title\n!series_matrix_table_begin\nID_REF\tx\n!series_matrix_table_end", "no values"),
        ("!Series_title\n!series_matrix_table_begin\nID_REF\tx\na\t1", "cut short"),
    ],
)
def test_bad_genomics_files(content, message):
    assert message in str(refusal(content))
