"""From text, files and Python's rows to batches."""

import gzip
from io import BytesIO
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unripple import InputError
from unripple.client.notices import Notices
from unripple.client.watching import batches_from, sources
from unripple.client.watching.lines import Lines


def rows_of(batches):
    return [(batch.head, row) for batch in batches for row in batch.rows]


def read(source, place=None, warn=pytest.fail, **options):
    return batches_from(source, place or {}, Notices(warn), **options)


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.lists(st.integers(1, 20), max_size=20),
)
def test_rows_are_the_same_however_the_text_is_cut(encoding, newline, sizes):
    text = BytesIO(newline.join(["time,°C,b", "1,2,3", "", "2,,5", "3,6,7"]).encode(encoding))
    lines = Lines(Notices(pytest.fail))
    chunks = [text.read(size) for size in (2, *sizes, -1)]
    batches = [*(batch for chunk in chunks for batch in lines.feed(chunk)), *lines.finish()]
    assert rows_of(batches) == [("time,°C,b\n".encode(), row) for row in (b"1,2,3", b"2,,5", b"3,6,7")]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        (b"", b"1.5,NaN,-3"),
        (b"time,101,102\n", b"2026-03-01T00:00,1,2"),
        (b"Plant export 2026\nInterval,60\ntime,a,b\n,kPa,m3/h\n", b"2026-03-01 00:00,,"),
        (b"# hostname;interval;timestamp;%user\n", b"web1;600;2026-03-01 00:00:00 UTC;1,5"),
        (b"a b c\n", b"1 2 3"),
        (b"time,host,zone,a\n", b"2026-03-01T00:00,web,north,1"),
        (b'"time"\t"a"\n', b'"12:00"\t"1"'),
    ],
)
def test_the_head_is_all_before_the_first_row(head, row):
    assert rows_of(read(head + row + b"\n" + row)) == [(head, row)] * 2


def test_a_header_may_be_repeated_or_change():
    warnings = []
    text = b"t,a,b\n1,2,3\nt,a,b\n2,2,3\nconnection lost\n# note\n,,\nt,b,a,5xx\n3,3,2,0\n"
    expected = [(b"t,a,b\n", b"1,2,3"), (b"t,a,b\n", b"2,2,3"), (b"t,b,a,5xx\n", b"3,3,2,0")]
    assert rows_of(read(text, warn=warnings.append)) == expected
    assert warnings == ["The line 'connection lost' is not a row, and is skipped."]


def test_json_lines():
    warnings = []
    [batch] = read(b'{"Time": 60, "a": 1}\n{"a": \n{"b": null, "Time": 120}\n', warn=warnings.append)
    assert (batch.labels, batch.rows, len(warnings)) == (["60", "120"], [{"a": 1}, {"b": None}], 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [(gzip.compress(b"a,b\n1,2\n"), "not text"), (b"a,b\n", "no row"), (b"", "no row"), (b"log\n" * 200, "no row")],
)
def test_what_is_no_stream_of_rows_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        list(read(text))


def append(path, text):
    with path.open("ab") as file:
        file.write(text)


def test_a_file_is_followed_as_it_grows_is_rotated_and_is_rewritten(tmp_path, monkeypatch):
    path, old = tmp_path / "rows.csv", tmp_path / "rows.csv.1"
    path.write_bytes(b"t,a\n1,1\n2,2")
    steps = iter(
        [
            lambda: append(path, b"5\n"),
            lambda: path.rename(old),
            lambda: path.touch(),
            lambda: append(old, b"3,3\n"),
            lambda: (append(old, b"4,4\n"), append(path, b"t,b\n5,5\n")),
            lambda: path.write_bytes(b""),
            lambda: append(path, b"6,6\n"),
            lambda: path.write_bytes(b"t,c\n7,7\n8,8\n"),
        ]
    )
    monkeypatch.setattr(sources, "time", SimpleNamespace(sleep=lambda seconds: next(steps)()))
    batches = read(path, following=True)
    assert rows_of(next(batches) for _ in range(7)) == [
        *((b"t,a\n", row) for row in (b"1,1", b"2,25", b"3,3", b"4,4")),
        *((b"t,b\n", row) for row in (b"5,5", b"6,6")),
        *((b"t,c\n", row) for row in (b"7,7", b"8,8")),
    ]
    batches.close()


@pytest.mark.parametrize(
    ("later", "rows"),
    [
        (b"a,b\n1,1\n2,2\n3,3\n", [b"3,3"]),
        (b"a,b\n1,1\n2,2\n", []),
        (b"a,b\n7,7\n8,8\n9,9\n", [b"7,7", b"8,8", b"9,9"]),
        (b"a,b\n1,1\n", [b"1,1"]),
        (b"3,3\n", [b"3,3"]),
    ],
)
def test_a_file_goes_on_from_its_place_unless_it_is_another(tmp_path, later, rows):
    (path := tmp_path / "rows.csv").write_bytes(b"a,b\n1,1\n2,2\n")
    [batch] = read(path)
    path.write_bytes(later)
    assert rows_of(read(path, batch.place)) == [(b"a,b\n", row) for row in rows]


FRAME = pd.DataFrame({"a": [1.0, 3.0], "b": [2.0, 4.0]}, pd.date_range("2026-03-01", periods=2, tz="UTC"))
TIMES, NAMED = ["2026-03-01T00:00:00+00:00", "2026-03-02T00:00:00+00:00"], [{"a": 1, "b": 2}, {"a": 3, "b": 4}]


@pytest.mark.parametrize(
    ("rows", "labels", "values"),
    [
        (FRAME, TIMES, NAMED),
        (FRAME.reset_index(names="time"), TIMES, NAMED),
        (FRAME.reset_index(names="taken at"), TIMES, NAMED),
        (FRAME.reset_index(drop=True), None, NAMED),
        (list(FRAME.iterrows()), TIMES, NAMED),
        ([FRAME.iloc[0], FRAME.iloc[1]], TIMES, NAMED),
        (FRAME.to_numpy(), None, [[1, 2], [3, 4]]),
        ([(1, 2), (3, 4)], None, [[1, 2], [3, 4]]),
        ([(10, [1, 2]), (11, np.array([3, 4]))], ["10", "11"], [[1, 2], [3, 4]]),
    ],
)
def test_pythons_rows(rows, labels, values):
    [batch] = read(rows)
    assert (batch.labels, batch.rows) == (labels, values)


def test_an_iterator_is_not_read_ahead():
    rows = iter(NAMED)
    assert next(read(rows)).rows == NAMED[:1]
    assert list(rows) == NAMED[1:]


@pytest.mark.parametrize("rows", [[1.0, 2.0], {"a": 1}, ["1,2"]])
def test_what_is_no_row_is_refused(rows):
    with pytest.raises(InputError, match="is not a row"):
        list(read(rows))
