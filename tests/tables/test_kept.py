"""How the training table was read holds for new tables where it fits, and names match across spellings."""

import numpy as np
import pandas as pd
import pytest

from tests.tables.records import model_of
from tests.tables.support import NAN, assert_table, from_json, read, refusal
from tests.tables.workbooks import workbook
from unripple.errors import DamagedError, ModelMismatchError, quote
from unripple.tables import UnitIndex, align

MAXQUANT = (
    "Protein IDs,Score,Intensity {0}1,Intensity {0}2,LFQ intensity {0}1,LFQ intensity {0}2\na,9,1,2,3,0\nb,8,5,6,7,8"
)
EXPERIMENT = "gene,GC,ctrl_1,ctrl_2,kd_1\na,0.4,1,2,3\nb,0.6,4,5,6"


def test_the_quantity_and_the_marks_are_kept():
    model = model_of(read(MAXQUANT.format("c"), only=("LFQ intensity *",), missing=("0",)))
    assert_table(
        read(MAXQUANT.format("k"), model), ["a", "b"], ["LFQ intensity k1", "LFQ intensity k2"], [[3, 7], [NAN, 8]]
    )
    assert read(MAXQUANT.format("k"), model, only=("Intensity k1",)).samples == ["Intensity k1"]
    for clean in (
        read("gene,x\na,1\nb,2", model),
        read("sample,a,b\nx,1,2", model),
        from_json([[1, 2]], ["a", "b"], ["x"], model),
    ):
        assert_table(clean, ["a", "b"], ["x"], [[1, 2]])
        assert clean.warnings == []


@pytest.mark.parametrize("options", [{"only": ("ctrl_*",)}, {"ignore": ("kd_1", "GC")}, {"ignore": ("kd*", "GC")}])
def test_a_choice_of_training_samples_is_not_kept(options):
    samples = read(EXPERIMENT, model_of(read(EXPERIMENT, **options))).samples
    assert samples[-3:] == ["ctrl_1", "ctrl_2", "kd_1"]
    assert "ignore" not in options or "GC" not in samples


def test_columns_left_out_in_training_need_not_hold_numbers():
    model = model_of(read("a,code,b\n1,7,2\n3,8,4", ignore=("code",)))
    table = read("a,code,b\n1,7,2\n3,8x,4", model)
    assert (table.units, table.warnings) == (["a", "b"], [])


def test_the_decimal_mark_and_the_sheet_settle_only_what_is_open():
    model = model_of(read("gene;x;y\na;774;1.014\nb;1.128;750", decimal="comma"))
    assert read("gene;x\na;987\nb;1.014", model).values.tolist() == [[987, 1014]]
    assert read("gene,x\na,1.5\nb,1.014", model).values.tolist() == [[1.5, 1.014]]
    book = workbook(Summary=[["n", "m"], [1, 2]], Data=[["a", "b"], [3, 4]])
    model = model_of(read(book, sheet="Data"))
    assert (
        read(book, model).units == read("a,b\n1,2", model).units == read(workbook(X=[["a", "b"], [3, 4]]), model).units
    )


def test_averaging_and_renaming_are_kept():
    model = model_of(read("p,p,q\n1,3,5", duplicates="mean", rename={"p": "a"}))
    assert_table(read("p,p,q\n2,4,6", model), ["a", "q"], None, [[3, 6]])
    assert read("a,q\n2,4", model).warnings == []


def test_a_damaged_note_is_refused():
    with pytest.raises(DamagedError):
        UnitIndex(["a"], True, {"counters": 5})


@pytest.mark.parametrize(
    ("trained", "new"),
    [
        ("ENSG00000141510.17", "ENSG00000141510.18"),
        ("ENSMUSG00000059552", "ENSMUSG00000059552.3"),
        ("NM_000546.6", "NM_000546"),
        ("HLA-DRB1", "HLA.DRB1"),
        ("1007_s_at", "X1007_s_at"),
        ("7157", "X7157"),
        ("flow (m3/h)", "flow..m3.h."),
        ("wt-1", "/data/run.7/wt-1_Aligned.sortedByCoord.out.bam"),
        ("SEPT2", "2-Sep"),
        ("SEPTIN9", "Sep-09"),
        ("MARCHF5", "05-Mar"),
        ("MARCH1", "2024-03-01 00:00:00"),
        ("DEC1", "12/1/2024"),
        ("OCT4", "45569"),
    ],
)
def test_spellings_match_both_ways_with_a_warning(trained, new):
    for old_name, new_name in ((trained, new), (new, trained))[: 1 if new.isdecimal() or trained.isdecimal() else 2]:
        model = UnitIndex([old_name, "b", "c"], True)
        values, (warning,) = align(read(f"gene,x\nb,2\n{new_name},1\nc,3", model), model)
        assert values.tolist() == [[1, 2, 3]]
        assert quote(new_name) in warning


@pytest.mark.parametrize(
    ("trained", "new"),
    [
        (["MARC1", "MARCH1"], "1-Mar"),
        (["MARC1"], "MARCH1"),
        (["ENST00000100000.1", "ENST00000100000.2"], "ENST00000100000"),
        (["AC0123.1"], "AC0123.2"),
        (["a-b", "a b"], "a.b"),
        (["CD4+"], "CD4-"),
        (["X1"], "1"),
    ],
)
def test_different_things_do_not(trained, new):
    assert UnitIndex(trained, True).find(new) is None


def test_two_genes_that_became_one_date_are_never_averaged():
    content = "gene,x,y\n1-Mar,1,2\n1-Mar,3,4\nb,5,6\nc,7,8"
    assert "mean" not in str(refusal(content))
    assert (
        read(content, duplicates="mean").units
        == read(content, UnitIndex(["MARC1", "b", "c"], True)).units
        == ["b", "c"]
    )


def test_suggested_pairs_work_as_rename():
    model = UnitIndex([f'{metric}{{pod="cart-x4k7p"}}' for metric in ("cpu", "memory")], True)
    content = pd.DataFrame([[1, 2]], columns=[unit.replace("x4k7p", "q8r2m") for unit in model.units]).to_csv(
        index=False
    )
    with pytest.raises(ModelMismatchError, match="rename=") as caught:
        align(read(content, model), model)
    values, warnings = align(read(content, model, rename=caught.value.details["rename"]), model)
    np.testing.assert_array_equal(values, [[1, 2]])
    assert warnings == []


@pytest.mark.parametrize("name", ["long " * 20 + "name", "C:\\tag", "non\u00a0breaking", "it's"])
def test_a_name_as_a_message_shows_it_works_in_ignore(name):
    for entry in (quote(name), quote(name)[1:-1]):
        assert read(f"a,{name},b\n1,2,3", ignore=(entry,)).units == ["a", "b"]


def test_a_first_header_row_or_a_columns_number_works_in_ignore():
    assert read("F1,T2\nm3/h,K\n1,2", ignore=("T2",)).units == ["F1|m3/h"]
    assert read("a,,b\n1,2,3", ignore=("column 2",)).units == ["a", "b"]


def test_only_takes_rows_too():
    content = "sample,a,b,c\nwt_1,1,2,3\nko_1,4,5,6\nwt_2,7,8,9"
    assert_table(read(content, only=("wt_*",)), list("abc"), ["wt_1", "wt_2"], [[1, 2, 3], [7, 8, 9]])
    assert_table(read(content, only=("ko_1", "a", "c")), ["a", "c"], ["ko_1"], [[4, 6]])


def test_genes_with_like_names_are_not_suggested_as_pairs():
    model = UnitIndex(["ABCA1", "ENSG00000100037.1", "b", "c"], True)
    warnings = align(read("ABCA2,ENSG00000100038.1,b,c\n1,2,3,4", model), model)[1]
    assert ["rename" in warning for warning in warnings] == [False, False]
