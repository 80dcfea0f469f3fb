"""In any dialect, what was written is what is read. On any bytes, only InputError is raised."""

import csv
import gzip
import io
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.tables.support import ABC, LONGEST_MESSAGE, assert_table, read
from unripple.errors import InputError
from unripple.tables import align

seeded = settings(derandomize=True, deadline=None, database=None)

# Beginning with these letters, a name is never a number, a missing value or a telling word.
NAMES = st.builds(
    lambda first, rest: (first + rest).strip(),
    st.sampled_from("xyzQ"),
    st.text("bk19 éß,;.\"'-()/", max_size=6),
)
FINITE = st.floats(allow_nan=False, allow_infinity=False)


@st.composite
def tables(draw):
    units, samples = (draw(st.lists(NAMES, min_size=2, max_size=5, unique=True)) for _ in range(2))
    values = draw(arrays(float, (len(samples), len(units)), elements=FINITE | st.floats(-9, 9)))
    values[draw(st.integers(0, len(samples) - 1)), draw(st.integers(0, len(units) - 1))] = np.nan
    return units, samples, values


@dataclass
class Dialect:
    delimiter: str
    decimal: str
    quoting: int
    line_end: str
    encoding: str
    missing: str
    preamble: str
    trailing_separator: bool
    blank_rows: bool
    transposed: bool
    gzipped: bool


DIALECTS = st.builds(
    Dialect,
    delimiter=st.sampled_from(",;\t "),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    missing=st.sampled_from(["NA", "NaN", "null", "#N/A", ""]),
    preamble=st.sampled_from(["", "Results\n", "# made by hand, 2024\n#\n", "Run 7 of 9\n\n"]),
)


def write(units, samples, values, dialect):
    corner, rows, columns = ("gene", units, samples) if dialect.transposed else ("sample", samples, units)
    missing = dialect.missing or ("NA" if dialect.delimiter == " " else "")
    end = [""] if dialect.trailing_separator else []
    text = io.StringIO()
    text.write(dialect.preamble)
    writer = csv.writer(text, delimiter=dialect.delimiter, quoting=dialect.quoting, lineterminator="\n")
    writer.writerow([corner, *columns, *end])
    for label, row in zip(rows, (values.T if dialect.transposed else values).tolist(), strict=True):
        cells = (missing if np.isnan(cell) else f"{cell:.17e}".replace(".", dialect.decimal) for cell in row)
        writer.writerow([label, *cells, *end])
        text.write(dialect.delimiter * 2 + "\n" if dialect.blank_rows else "")
    data = text.getvalue().replace("\n", dialect.line_end).encode(dialect.encoding)
    return gzip.compress(data) if dialect.gzipped else data


@settings(seeded, max_examples=200)
@given(tables(), DIALECTS)
def test_text_round_trip(table, dialect):
    assert_table(read(write(*table, dialect)), *table)


@settings(seeded, max_examples=30)
@given(tables(), st.booleans())
def test_parquet_round_trip(table, transposed):
    units, samples, values = table
    frame = pd.DataFrame(values, samples, units)
    frame = frame.T.rename_axis("gene") if transposed else frame.rename_axis("sample")
    assert_table(read(frame.to_parquet()), *table)


def assert_read_or_refused(data, model):
    try:
        table = read(data, model)
        values = table.values if model is None else align(table, model)[0]
    except InputError as error:
        message = str(error)
    else:
        message = ""
        assert values.size
        assert not np.isinf(values).any()
        assert table.units is None or len(set(table.units)) == table.values.shape[1]
        assert table.samples is None or len(table.samples) == len(values)
    assert len(message) <= LONGEST_MESSAGE


PIECES = [*',,,;\t \n\n\n"#12', "0.5", "1,5", "-3e400", "NA", "a", "b", "gene", "time", "é", "#1.2\n", "\0"]


@settings(seeded, max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.sampled_from([None, ABC]))
def test_any_text_is_read_or_refused(text, model):
    assert_read_or_refused(text, model)


@pytest.mark.parametrize("method", ["to_excel", "to_parquet", "to_csv", "npy"])
def test_any_damage_is_read_or_refused(method):
    frame, file = pd.DataFrame({"sample": ["x", "y"], "a": [1.5, 2], "b": [3, 4]}), io.BytesIO()
    if method == "npy":
        np.save(file, np.eye(3))
    else:
        getattr(frame, method)(file)
    random = np.random.default_rng(0)
    for position in random.integers(file.tell(), size=100):
        data = bytearray(file.getvalue())
        data[position] = random.integers(256)
        assert_read_or_refused(bytes(data), None)
        assert_read_or_refused(bytes(data[:position]), None)
