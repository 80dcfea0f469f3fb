import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import numpy as np
import pandas as pd
import pytest

from tests.integration.support import top_units
from unripple import Client, InputError, JobError, ProblemError, ReplyWarning, UnreachableError

EXPECTS_WARNINGS = pytest.mark.filterwarnings("ignore::unripple.ReplyWarning")


@pytest.fixture(params=["frames as CSV", "frames as Parquet"])
def frame_format(request, monkeypatch):
    if "Parquet" in request.param:
        monkeypatch.setattr("unripple.client.uploads._LARGE_FRAME", 0)


@contextmanager
def losing_first_reply(url):
    """A proxy that forwards every request, and hangs up in place of the first reply."""
    forwarded = []

    class Proxy(BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            reply = httpx.request(self.command, url + self.path, content=body, headers=dict(self.headers), timeout=60)
            forwarded.append(reply)
            if len(forwarded) > 1:
                self.send_response(reply.status_code)
                self.end_headers()
                self.wfile.write(reply.content)

        do_GET = do_POST = do_DELETE = forward  # noqa: N815

    with HTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.02], daemon=True).start()
        with Client(f"http://127.0.0.1:{proxy.server_port}") as connected:
            yield connected, forwarded
        proxy.shutdown()


@pytest.mark.usefixtures("frame_format")
@EXPECTS_WARNINGS
def test_arrays_frames_and_paths_give_one_answer(client, simulation, tmp_path):
    units, seen = simulation["units"], []
    train = pd.DataFrame(simulation["train"], pd.date_range("2026-01-01", periods=80), units).assign(site="north")
    job = client.train(train, name="frames", progress=seen.append)
    assert (job["n_units"], job["input"]["left_out"], seen[-1]) == (30, ["site"], 1)
    test = pd.DataFrame(simulation["test"], [f"s{number}" for number in range(1, 7)], units)
    test.to_csv(tmp_path / "test.csv")
    expected = client.detect(simulation["test"], "frames")
    assert top_units(expected) == simulation["targets"]
    for data in (test, test.to_numpy(), test.iloc[:, ::-1], tmp_path / "test.csv", str(tmp_path / "test.csv")):
        assert client.detect(data, "frames")["results"] == expected["results"]
    assert client.detect(test.T, "frames")["results"] == expected["results"]
    assert client.detect(test.loc["s1"], "frames")["results"] == expected["results"][:1]


@pytest.mark.usefixtures("frame_format")
@EXPECTS_WARNINGS
def test_a_frames_labels_decide_its_orientation_and_names(client, simulation):
    plain = pd.DataFrame(simulation["train"]).add_prefix("a").add_prefix("b", axis=0)
    assert client.train(plain)["n_units"] == client.train(plain.T.rename_axis("gene"))["n_units"] == 30
    nested = plain.set_axis(pd.MultiIndex.from_product([["web", "db"], list("abcdefghijklmno")]), axis=1)
    assert client.train(nested)["input"]["first_units"][0] == "web|a"
    assert client.train(plain.rename(columns={"a1": "a0"}), duplicates="mean")["n_units"] == 29


@pytest.mark.usefixtures("frame_format")
def test_a_frame_with_no_names_matches_by_position(client, simulation):
    model = client.train(pd.DataFrame(simulation["train"]))["model_id"]
    found = client.detect(pd.DataFrame(simulation["test"]), model, groups=np.arange(6))
    positions = [found["units"].index(unit) + 1 for [unit] in top_units(found)]
    assert [[f"u{position}"] for position in positions] == simulation["targets"]


def test_results_as_frames(client, model_id, simulation):
    test = np.array(simulation["test"])
    test[0, 0] = np.nan
    with pytest.warns(ReplyWarning, match="'u1'"):
        found = client.detect(test, model_id, top_k=3)
    frame, phi = found.to_frame(), found.phi_frame()
    assert frame.shape == (18, 11)
    assert [[unit] for unit in frame.query("called")["unit"]] == simulation["targets"]
    assert phi.loc["s2", frame["unit"][3]] == frame["phi"][3]
    assert np.isnan(phi.loc["s1", "u1"])


def test_models_are_exported_imported_and_deleted(client, model_id, tmp_path):
    client.export_model(model_id, tmp_path / "model.zip")
    copy = client.import_model(tmp_path / "model.zip", name="a copy?")
    assert client.model("a copy?") == copy == client.models()[0]
    assert client.network("a copy?", unit="u1") == client.network(model_id, unit="u1")
    assert client.diagnostics("a copy?")["model_id"] == copy["id"]
    client.delete_model("a copy?")
    with pytest.raises(ProblemError, match="No model") as refusal:
        client.model("a copy?")
    assert refusal.value.status == 404


def test_a_job_that_does_not_succeed_is_an_exception(client):
    job = client.evaluate(replicates=400, wait=False)
    with pytest.raises(JobError, match="still"):
        client.wait(job["id"], timeout=0)
    client.cancel(job["id"])
    with pytest.raises(JobError, match="cancelled"):
        client.wait(job["id"])
    assert client.jobs()[0] == client.job(job["id"])


def test_a_lost_reply_is_retried_without_a_second_job(server, simulation):
    with losing_first_reply(server.url) as (client, forwarded):
        job = client.train(pd.DataFrame(simulation["train"]))
    assert [reply.json()["id"] for reply in forwarded[:2]] == [job["id"]] * 2


def test_a_delete_is_never_repeated(server, simulation):
    older, _ = (server.train(simulation["train"], name="twice")["model_id"] for _ in range(2))
    with losing_first_reply(server.url) as (client, _), pytest.raises(UnreachableError):
        client.delete_model("twice")
    assert server.http.get("/models/twice").json()["id"] == older


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.array([[1, -np.inf]]), "infinity"),
        ([{"a": np.inf}], "infinity"),
        ("no-such-file.csv", "Cannot read"),
    ],
)
def test_data_that_cannot_be_sent_is_refused(client, data, message):
    with pytest.raises(InputError, match=message):
        client.train(data)


def test_groups_may_be_any_iterable_and_a_series_goes_by_label(client, model_id, simulation):
    test = pd.DataFrame(simulation["test"], list("uvwxyz"), simulation["units"])
    labels = dict(zip(test.index, "baabca", strict=True))
    expected = client.detect(test, model_id, groups=list("baabca"))
    for groups in (labels.values(), iter("baabca"), pd.Series(labels).sort_values()):
        assert client.detect(test, model_id, groups=groups) == expected


def test_phi_that_was_not_asked_for_is_explained(client, model_id, simulation):
    with pytest.raises(InputError, match="include_phi"):
        client.detect(simulation["test"], model_id, include_phi=False).phi_frame()


def test_numbered_columns_do_not_claim_a_series_of_groups(client, simulation):
    train = pd.DataFrame(simulation["train"], pd.date_range("2026-01-01", periods=80))
    assert client.train(train, groups=pd.Series(np.arange(80) // 2))["state"] == "succeeded"


@EXPECTS_WARNINGS
def test_a_sample_with_no_values_keeps_a_row(client, server, model_id, simulation):
    rows = [simulation["test"][0], [None] * 30]
    body = {"model": model_id, "data": rows, "top_k": 1}
    as_csv = server.http.post("/detect", json=body, headers={"Accept": "text/csv"}).content
    for frame in (client.detect(rows, model_id, top_k=1).to_frame(), pd.read_csv(io.BytesIO(as_csv))):
        assert frame[["sample", "called"]].to_numpy().tolist() == [["s1", True], ["s2", False]]
        assert frame["rank"].isna().tolist() == [False, True]


def test_a_delete_is_not_repeated_when_the_store_went_away(client, monkeypatch):
    sent = []
    monkeypatch.setattr(httpx.Client, "send", lambda _, request, **__: sent.append(request) or httpx.Response(503))
    with pytest.raises(ProblemError):
        client.delete_model("twice")
    assert len(sent) == 1
