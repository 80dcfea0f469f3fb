import gzip

import numpy as np
import pandas as pd
import pytest

from tests.integration.support import as_csv, problem, top_units
from tests.support.processes import PATIENCE_SECONDS, Server
from unripple import NetworkFilter

WAIT = {"wait": PATIENCE_SECONDS}


def edges(server, job):
    return server.http.get(f"/models/{job['model_id']}/network").json()["edges"]


def test_every_way_of_sending_gives_the_librarys_model(server, simulation):
    rows, units = simulation["train"], simulation["units"]
    text, options = as_csv(rows, units), {"folds": 4, "seed": 7, **WAIT}
    by_unit = pd.DataFrame(rows, columns=units).T.add_prefix("s").to_csv(sep="\t", index_label="gene")
    form_label = {"Content-Type": "application/x-www-form-urlencoded"}
    requests = [
        {"json": {"data": rows, "units": units, **options}},
        {"json": {"data": [dict(zip(units, row, strict=True)) for row in rows]}, "params": options},
        {"files": {"file": text}, "data": options},
        {"files": {"file": gzip.compress(text)}, "params": options},
        {"content": text, "params": options, "headers": form_label},
        {"content": by_unit, "params": options},
    ]
    expected = NetworkFilter(folds=4, seed=7).fit(np.array(rows)).network_.tocoo()
    for request in requests:
        response = server.http.post("/train", **request)
        assert response.status_code == 200
        assert edges(server, response.json()) == [
            {"source": units[source], "target": units[target], "weight": pytest.approx(weight, abs=1e-9)}
            for target, source, weight in zip(expected.row, expected.col, expected.data, strict=True)
        ]


def test_the_job_comes_at_once_and_echoes_what_was_understood(server, simulation):
    frame = pd.DataFrame(simulation["train"], columns=simulation["units"]).assign(batch="one", u3=1.0)
    frame.loc[0, "u2"] = np.nan
    response = server.http.post("/train", content=frame.to_csv(index_label="sample"))
    job = response.json()
    assert (response.status_code, response.headers["location"]) == (202, f"/jobs/{job['id']}")
    assert (job["n_samples"], job["n_units"], job["model_id"], job["error"]) == (80, 30, None, None)
    assert (job["input"]["units_in"], job["input"]["left_out"]) == ("columns", ["batch"])
    assert job["input"]["first_units"][:2] == ["u1", "u2"]
    ended = server.http.get(response.headers["location"], params=WAIT).json()
    assert (ended["state"], ended["progress"]) == ("succeeded", 1)
    for warning in ("'batch'", "missing values: 'u2'", "constant in training: 'u3'"):
        assert warning in " ".join(ended["warnings"])


def test_a_preview_stores_nothing_and_an_unclear_orientation_shows_both_readings(server, simulation):
    text = pd.DataFrame(simulation["train"]).add_prefix("a").add_prefix("b", axis=0).to_csv()
    before = server.http.get("/jobs").json()["items"][:1]
    refusal = server.http.post("/train", content=text)
    assert "units_in=rows" in problem(refusal)
    assert [reading["n_units"] for reading in refusal.json()["readings"]] == [30, 80]
    preview = server.http.post("/preview?units_in=rows", content=text).json()
    assert preview["input"]["n_units"] == 80
    assert preview["first_values"][0][1] == simulation["train"][1][0]
    assert [job["id"] for job in server.http.get("/jobs").json()["items"][:1]] == [job["id"] for job in before]


def test_log1p_is_kept_with_the_model(server, simulation):
    train, test = (np.round(np.exp(5 + np.array(simulation[part]) / 2)) for part in ("train", "test"))
    assert "transform=log1p" in " ".join(server.train(train.tolist())["warnings"])
    kept = server.train(train.tolist(), transform="log1p")["model_id"]
    by_hand = server.train(np.log1p(train).tolist())["model_id"]
    found = server.http.post("/detect", json={"model": kept, "data": test.tolist()}).json()
    expected = server.http.post("/detect", json={"model": by_hand, "data": np.log1p(test).tolist()}).json()
    assert found["results"] == expected["results"]
    assert "unit 'u1'" in problem(server.http.post("/detect", json={"model": kept, "data": [-3] * 30}))


def test_groups_change_the_folds(server, simulation):
    grouped = server.train(simulation["train"], groups=[number // 4 for number in range(80)])
    assert edges(server, grouped) != edges(server, server.train(simulation["train"]))


def test_a_model_outlives_its_server(tmp_path, simulation):
    request = {"model": "kept", "data": simulation["test"]}
    with Server(tmp_path) as first:
        first.train(simulation["train"], name="kept")
        before = first.http.post("/detect", json=request).json()
    with Server(tmp_path, workers=0) as second:
        assert second.http.post("/detect", json=request).json() == before
    assert top_units(before) == simulation["targets"]


GOOD = [[1, 2], [2, 1], [3, 5], [4, 3], [5, 9]]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({}, "holds no matrix"),
        ({"content": b'{"data": [[1, NaN]]}'}, "null"),
        ({"content": b'{"data": [[1, 1e999]]}'}, "column 15"),
        ({"json": GOOD}, "Send an object"),
        ({"json": {"data": [*GOOD, [1]]}}, "Row 6 of `data` has 1 value"),
        ({"json": {"data": [*GOOD, [1, True]]}}, "Row 6, column 2"),
        ({"json": {"data": [["x" * 100] * 100] * 100}}, "Row 1, column 1"),
        ({"json": {"data": GOOD[:3]}}, "at least 5 samples"),
        ({"json": {"data": GOOD, "units": ["a", "a"]}}, "duplicates=mean"),
        ({"json": {"data": GOOD, "flods": 3}}, "no option 'flods'"),
        ({"json": {"data": GOOD}, "params": {"flods": 3}}, "no option 'flods'"),
        ({"json": {"data": GOOD, "folds": 3}, "params": {"folds": 4}}, "twice"),
        ({"json": {"data": GOOD, "penalty": True}}, "'penalty'"),
        ({"json": {"data": GOOD, "penalty": "nan"}}, "'penalty'"),
        ({"json": {"data": GOOD, "wait": 301}}, "300"),
        ({"json": {"data": GOOD, "name": "../x"}}, "cannot name a model"),
        ({"json": {"data": GOOD, "groups": ["a"]}}, "1 label for 5 samples"),
        ({"content": b"sample,a,b\ns1,1,2\ns2,oops,3\ns3,1,4\ns4,2,2\ns5,1,0\n"}, "'oops'"),
        ({"files": [("file", b"a"), ("file", b"b")]}, "2 files"),
    ],
)
def test_bad_input_gets_a_problem_that_names_the_fault(server, request_, message):
    assert message in problem(server.http.post("/train", **request_))
