import io

import numpy as np
import pytest

from tests.tables.support import ABC, NAN, assert_table, read, refusal
from unripple.tables import UnitIndex


def two_by_three(corner, rows=("x", "y"), columns=("p", "q", "r")):
    return f"{corner},{','.join(columns)}\n{rows[0]},1.5,2.5,3.5\n{rows[1]},4.5,5.5,6.5"


def unlabelled(values):
    file = io.BytesIO()
    np.savetxt(file, values)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "units_in"),
    [
        *((two_by_three(corner), "columns") for corner in ("sample", "Sample ID", "patientId", "Time (s)")),
        *((two_by_three(corner), "rows") for corner in ("gene", "Gene Symbol", "ID_REF", "Geneid", "metric")),
        (two_by_three("", rows=("2024-01-01 10:00", "2024-01-01 10:05")), "columns"),
        (two_by_three("", rows=("0", "1")), "columns"),
        (two_by_three("", rows=("ENSG00000141510", "ENSG00000012048")), "rows"),
        (two_by_three("", columns=("GSM1001", "GSM1002", "GSM1003")), "rows"),
        (two_by_three("", columns=("1/1/2024", "2/1/2024", "3/1/2024")), "rows"),
        (two_by_three("gene_id", rows=("1", "2")), "rows"),
        (two_by_three("time", rows=("0", "5"), columns=("s1", "s2", "s3")), "columns"),
    ],
)
def test_labels_settle_it(content, units_in):
    table = read(content)
    assert table.units_in == units_in
    assert table.values.shape == ((2, 3) if units_in == "columns" else (3, 2))


@pytest.mark.parametrize(
    "content",
    [
        *(two_by_three(corner) for corner in ("", "id", "name", "gene\\sample")),
        two_by_three("sample", columns=("s1", "s2", "s3")),
        two_by_three("time", columns=("0", "5", "10")),
        two_by_three("gene", rows=("GSM1001", "GSM1002")),
    ],
)
def test_absent_or_contradictory_evidence_is_refused(content):
    message = str(refusal(content))
    assert "units_in=columns for 2 samples of 3 units" in message
    assert "units_in=rows for 3 samples of 2 units" in message


def test_refusal_gives_programs_both_readings():
    pqr, xy = ["p", "q", "r"], ["x", "y"]
    assert refusal(two_by_three("")).details["readings"] == [
        {"units_in": "columns", "n_samples": 2, "n_units": 3, "first_units": pqr, "first_samples": xy},
        {"units_in": "rows", "n_samples": 3, "n_units": 2, "first_units": xy, "first_samples": pqr},
    ]


def test_option_beats_evidence():
    assert read(two_by_three("sample"), units_in="rows").units == ["x", "y"]


def test_unlabelled_rows_are_samples_unless_each_has_its_own_level():
    noise = np.random.default_rng(0).normal(size=(40, 10))
    far_apart, closer = noise + 1000 * np.arange(10), noise + 10 * np.arange(10)
    for values in (noise, noise.T, far_apart):
        table = read(unlabelled(values))
        assert (table.values.shape, table.warnings) == (values.shape, [])
    assert "level of its own" in str(refusal(unlabelled(far_apart.T)))
    assert "units_in=rows" in read(unlabelled(closer.T)).warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "1,NA,3",
        "1,,3,",
        "1\nNA\n3",
        "x,1,,3",
        "value\n1\nNA\n3",
        "a,b,c\n1,,3",
        "a,1\nb,\nc,3",
        "Results\ngene,value\na,1\nb,\nc,3",
        "sample,x\na,1\nb,\nc,3",
        "probe,symbol,kind,value\np1,a,coding,1\np2,b,coding,\np3,c,coding,3",
    ],
)
def test_one_sample_for_a_model(content):
    np.testing.assert_array_equal(read(content, ABC).values, [[1, NAN, 3]])


def test_model_allows_replicates_under_one_label():
    assert read(",a,b,c\nko,1,2,3\nko,4,5,6", ABC).samples == ["ko", "ko"]


@pytest.mark.parametrize("content", ["11,22,33\n1,2,3", "11,1\n22,2\n33,3"])
def test_model_recognises_names_that_are_numbers(content):
    model = UnitIndex(["11", "22", "33"], named=True)
    assert_table(read(content, model), model.units, None, [[1, 2, 3]])


def test_model_unit_is_neither_label_nor_annotation():
    model = UnitIndex(["time", "b"], named=True)
    assert read("time,b\n1,2", model).units == ["time", "b"]
    assert "holds 'slow'" in str(refusal("time,b\nslow,2", model))


def test_square_table_with_foreign_names_is_unclear_to_a_nameless_model():
    model = UnitIndex(["u1", "u2"], named=False)
    assert "Cannot tell" in str(refusal(",p,q\nx,1,2\ny,3,4", model))
