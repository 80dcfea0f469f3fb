import csv
import io
import json
import zipfile

import networkx as nx
import numpy as np
import pytest

from tests.tables.support import NAN, assert_table, read
from unripple.tables import csv_bytes, network_graphml, simulation_zip


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode(), newline="")))


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1+1", "-2+3", "@cmd", "\tx", " =1"])
def test_formula_stays_text(text):
    assert rows_of(csv_bytes([text], [[text]])) == [[f"'{text}"]] * 2


def test_other_cells_are_unchanged():
    row = [-1.5, np.float64(-0.1), -3, None, NAN, 'a,"b"\r=é']
    assert rows_of(csv_bytes("abcdef", [row]))[1] == ["-1.5", "-0.1", "-3", "", "", 'a,"b"\r=é']


def test_graphml_reads_back():
    data = network_graphml(["a<&>", "é", "alone"], [("a<&>", "é", np.float32(-0.5))])
    graph = nx.read_graphml(io.BytesIO(data))
    assert graph.is_directed()
    assert dict(graph.nodes(data="name")) == {"a<&>": "a<&>", "é": "é", "alone": "alone"}
    assert list(graph.edges(data=True)) == [("a<&>", "é", {"weight": -0.5, "interaction": "negative"})]


def test_names_that_xml_cannot_hold_stay_distinct():
    units = ["a\x00", "a\\u0000", "a\ud800"]
    graph = nx.read_graphml(io.BytesIO(network_graphml(units, [(units[0], units[1], 1.0)])))
    assert (len(graph), list(graph.edges)) == (3, [("a\\u0000_", "a\\u0000")])


def test_simulation_reads_back_without_options():
    units, (train, test) = ["u1", "u2", "u3"], np.random.default_rng(0).normal(size=(2, 2, 3))
    data = simulation_zip(units, train, test, [["u1", "u3"], []], [("u1", "u2", -0.5)], {"seed": 1})
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert_table(read(archive.read("train.csv")), units, ["train1", "train2"], train)
        assert_table(read(archive.read("test.csv")), units, ["s1", "s2"], test)
        assert rows_of(archive.read("truth.csv")) == [
            ["sample", "target"],
            ["s1", "u1"],
            ["s1", "u3"],
            ["s2", ""],
        ]
        assert rows_of(archive.read("edges.csv")) == [["source", "target", "weight"], ["u1", "u2", "-0.5"]]
        assert json.loads(archive.read("parameters.json")) == {"seed": 1}
