"""Headers, label columns, annotations and repeated names."""

import pytest

from tests.tables.support import NAN, assert_table, read, refusal

VALUES = [[1.5, 2.5], [3.5, 4.5]]


@pytest.mark.parametrize(
    ("content", "units", "samples"),
    [
        ("1.5,2.5\n3.5,4.5", None, None),
        ("a,b\n1.5,2.5\n3.5,4.5", ["a", "b"], None),
        ("x,1.5,2.5\ny,3.5,4.5", None, ["x", "y"]),
        ('"a" "b"\n"x 1" 1.5 2.5\n"x 2" 3.5 4.5', ["a", "b"], ["x 1", "x 2"]),
        (",0,1\n0,1.5,2.5\n1,3.5,4.5", ["0", "1"], ["0", "1"]),
        ("sample,1859,6197\nx,1.5,2.5\ny,3.5,4.5", ["1859", "6197"], ["x", "y"]),
        ("Run 7 of 9\n\nsample a b\nx 1.5 2.5\ny 3.5 4.5", ["a", "b"], ["x", "y"]),
        ("# a b\n1.5 2.5\n3.5 4.5", ["a", "b"], None),
        ("#,a,b\n1,1.5,2.5\n2,3.5,4.5", ["a", "b"], ["1", "2"]),
        ("time,a,b\n0.0,1.5,2.5\n0.5,3.5,4.5", ["a", "b"], ["0.0", "0.5"]),
        ("at,a,b\n1700000000,1.5,2.5\n1700000060,3.5,4.5", ["a", "b"], ["1700000000", "1700000060"]),
        ("a,b,at\n1.5,2.5,2024-01-01\n3.5,4.5,2024-01-02", ["a", "b"], ["2024-01-01", "2024-01-02"]),
        (",name,a,b\n0,x,1.5,2.5\n1,y,3.5,4.5", ["a", "b"], ["x", "y"]),
        ("sample,timestamp,a,b\nx,1700000000,1.5,2.5\ny,1700000060,3.5,4.5", ["a", "b"], ["x", "y"]),
        ("host,web,db\nmetric,cpu,cpu\ntime,,\n1,1.5,2.5\n2,3.5,4.5", ["web|cpu", "db|cpu"], ["1", "2"]),
    ],
)
def test_finds_names_and_labels(content, units, samples):
    assert_table(read(content, units_in="columns"), units, samples, VALUES)


@pytest.mark.parametrize("heading", ["time", "signal", "response_time"])
def test_first_column_of_measurements_stays_whatever_its_heading(heading):
    assert read(f"{heading},b\n0.5,1\n0.1,2\n0.7,3").units == [heading, "b"]


@pytest.mark.parametrize(("start", "guess"), [(0, "row numbers"), (45300, "times"), (20240101, "times")])
def test_numbers_taken_for_labels_are_reported(start, guess):
    table = read("x,a,b\n" + "".join(f"{start + step},0.{step},1\n" for step in range(9)))
    assert table.units == ["a", "b"]
    assert guess in table.warnings[0]


def test_merged_header_cells_spread_to_the_right():
    table = read(",web,,db,\nsample,cpu,mem,cpu,mem\nx,1,2,3,4")
    assert table.units == ["web|cpu", "web|mem", "db|cpu", "db|mem"]
    assert "Joined 2 header lines" in table.warnings[0]


def test_table_whose_first_hundred_columns_are_missing():
    table = read(",".join(f"u{unit}" for unit in range(102)) + "\n" + "NA," * 100 + "1.5,2.5")
    assert (table.units[-1], table.values[0, -1], table.values.shape) == ("u101", 2.5, (1, 102))


def test_small_whole_numbers_are_data():
    assert_table(read("1,2,3\n4,5,6"), None, None, [[1, 2, 3], [4, 5, 6]])


def test_text_columns_are_left_out_with_a_warning():
    table = read("sample,group,a,note,b,ok\nx,wt,1.5,,2.5,True\ny,ko,3.5,late,4.5,False")
    assert_table(table, ["a", "b"], ["x", "y"], VALUES)
    assert table.left_out == ["group", "note", "ok"]
    assert "'group', 'note', 'ok'" in table.warnings[0]


def test_numbers_that_describe_genes_are_not_samples():
    table = read("Geneid,Start,Length,x,y\na,100,7,1.5,3.5\nb,900,8,2.5,4.5")
    assert_table(table, ["a", "b"], ["x", "y"], VALUES)
    assert table.left_out == ["Start", "Length"]


def test_rows_without_a_unit_name_are_left_out():
    table = read("gene,x,y\na,1.5,3.5\n,7,7\nb,2.5,4.5")
    assert_table(table, ["a", "b"], ["x", "y"], VALUES)
    assert "1 row with no unit name" in table.warnings[0]


def test_ignore_leaves_out_columns_and_rows():
    content = "sample,a,batch,b\nx,1.5,1,2.5\ny,3.5,two,4.5\nTotal,5,,7"
    assert "'Total'" in read(content, ignore=("batch",)).warnings[0]
    table = read(content, ignore=("batch", "Total"))
    assert_table(table, ["a", "b"], ["x", "y"], VALUES)
    assert (table.left_out, table.warnings) == (["batch", "Total"], [])


def test_ignoring_the_labels_promotes_the_next_names():
    assert read("probe,symbol,x,y\np1,a,1,2\np2,b,3,4", ignore=("probe",)).units == ["a", "b"]


def test_ignoring_the_only_labels_keeps_the_orientation():
    assert read("gene,x,y\na,1,2\nb,3,4", ignore=("gene",)).units == ["a", "b"]


def test_misspelt_ignore_is_refused():
    assert "'bach'" in str(refusal("a,batch\n1,2", ignore=("bach",)))


def test_repeated_units():
    content = "a,b,a\n1,2,3\nNA,4,5\nNA,6,NA"
    assert "1 repeated unit name: 'a'" in str(refusal(content))
    assert_table(read(content, duplicates="mean"), ["a", "b"], None, [[2, 2], [5, 4], [NAN, 6]])


def test_repeated_samples():
    content = "sample,a,b\nx,1,2\nx,3,4\ny,5,6"
    table = read(content)
    assert_table(table, ["a", "b"], ["x", "x", "y"], [[1, 2], [3, 4], [5, 6]])
    assert "share a label: 'x'" in table.warnings[0]
    assert_table(read(content, duplicates="mean"), ["a", "b"], ["x", "y"], [[2, 3], [5, 6]])


def test_message_does_not_grow_with_the_file():
    names = [f"{'long' * 100}{number}" for number in range(300)] * 2
    assert "and 292 more" in str(refusal(",".join(names) + "\n" + ",".join("1" * 600)))
