"""Reading, through a running server: options, the preview, and what a model remembers."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from tests.tables.records import gauges
from unripple import Client, NetworkFilter

pytestmark = pytest.mark.filterwarnings("ignore::unripple.errors.ReplyWarning")

FRAME = gauges(names=["cpu{pod=a,zone=1}", "b", "c"])
CURL = {"Content-Type": "application/x-www-form-urlencoded"}
OTHER_FRAMES = pytest.mark.parametrize(
    "convert",
    [pl.from_pandas, lambda frame: pl.from_pandas(frame).lazy(), pa.table, pa.RecordBatch.from_pandas],
    ids=["polars", "lazy", "arrow", "batch"],
)


@pytest.fixture
def client(server):
    with Client(server.url) as client:
        yield client


def preview(server, content, **options):
    reply = server.http.post("/preview", params=options, content=content)
    assert reply.status_code == 200, reply.text
    return reply.json()


def test_the_preview_shows_roles_and_annotations(server):
    found = preview(server, FRAME.assign(RECORD=range(60), site=["north", "south"] * 30).to_csv())
    assert (found["over_time"], found["units"]) == (True, list(FRAME))
    assert found["roles"] == {"time": "time", "RECORD": "key", "site": "annotation"}
    assert found["annotations"][0] == {"name": "site", "values": ["north", "south"], "counts": [30, 30], "n_values": 2}
    found = preview(server, FRAME.to_csv(), only="2025-03-03 00:00:00", check="false")
    assert (found["input"]["n_left_out"], len(found["input"]["left_out"])) == (59, 50)


@pytest.mark.parametrize(
    ("options", "units"),
    [
        ({"ignore": "cpu{pod=a,zone=1}"}, ["b", "c"]),
        ({"only": "'b', 'c'"}, ["b", "c"]),
        ({"only": "b\r\nc\r\n"}, ["b", "c"]),
        ({"roles": "cpu*=annotation"}, ["b", "c"]),
        ({"rename": "cpu{pod=a,zone=1}=a,b=z"}, ["a", "z", "c"]),
        ({"rename": ['{"cpu{pod=a,zone=1}": "a"}', "b=z"]}, ["a", "z", "c"]),
    ],
)
def test_names_in_a_query(server, options, units):
    assert preview(server, FRAME.to_csv(), **options)["units"] == units


def test_a_counter_can_be_hit_or_go_silent_but_a_restart_is_neither(client):
    rates = gauges(120, ["a_total", "b_total", "c_total"])
    rates.iloc[104, 1] += 60
    totals = 1e6 + rates.cumsum()
    totals.iloc[102:, 0] -= totals.iloc[102, 0]
    totals.iloc[105, 2] = np.nan
    results = client.detect(totals[100:106], client.train(totals[:100])["model_id"], alpha=0.001)["results"]
    assert [result["called"] for result in results] == [[], [], [], [], ["b_total"], []]
    assert [result["silent"] for result in results] == [[], [], [], [], [], ["c_total"]]


def test_curl_d_gets_a_hint(server, model_id, simulation):
    one_line = pd.DataFrame(simulation["test"], columns=simulation["units"]).to_csv(index=False).replace("\n", "")
    for path in ("/train", f"/detect?model={model_id}"):
        assert "--data-binary" in server.http.post(path, content=one_line, headers=CURL).json()["detail"]
    row = ",".join(map(str, simulation["test"][0]))
    assert server.http.post(f"/detect?model={model_id}", content=row, headers=CURL).status_code == 200


@OTHER_FRAMES
def test_the_client_takes_any_frame(client, model_id, simulation, convert):
    test = pd.DataFrame(simulation["test"], columns=simulation["units"]).iloc[:, ::-1]
    test.insert(0, "sample", [f"s{number}" for number in range(1, 7)])
    assert client.detect(convert(test), model_id)["results"] == client.detect(simulation["test"], model_id)["results"]


@OTHER_FRAMES
def test_the_estimator_takes_any_frame(convert):
    frame, hit = FRAME.reset_index(), FRAME[:2].add([40, 40, 0]).reset_index()
    expected = NetworkFilter().fit(FRAME).detect(hit.set_index("time"), top_k=1).to_frame()
    found = NetworkFilter().fit(convert(frame)).detect(convert(hit), top_k=1).to_frame()
    pd.testing.assert_frame_equal(found, expected)
    assert found["rank"].tolist() == [1, 2, 1, 2]


def test_a_frame_of_results_can_show_silent_units():
    with_gap = pd.read_csv(io.StringIO(FRAME[:1].assign(b=np.nan).to_csv()), index_col=0)
    frame = NetworkFilter().fit(FRAME).detect(with_gap).to_frame(silent=True)
    assert frame.query("silent")["unit"].tolist() == ["b"]
