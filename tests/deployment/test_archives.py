import numpy as np
import pytest

from tests.deployment.support import MATRIX, detect, refusal
from tests.support.archives import with_array, with_first, with_manifest

ODD_BUT_VALID = {
    "no residual": with_array("residuals", np.zeros_like),
    "residuals missing": with_array("residuals", lambda array: array * np.nan),
    "huge residuals": with_array("residuals", lambda array: array * 1e8),
    "huge weights": with_array("weights", lambda array: array * 1e8),
    "tiny training values": with_array("training", lambda array: array * 1e-40),
    "tiny scale": with_first("scale", 5e-324),
    "huge scales": with_array("scale", lambda array: array * 1e99),
    "lopsided groups": with_array("groups", lambda array: np.minimum(np.arange(len(array)), 2)),
    "odd names": with_manifest(units=["", " ", "\0", "<", "a", "A"]),
}


def test_imported_model_detects_identically(server):
    original = server.train(np.exp(MATRIX).tolist(), transform="log1p", groups=[row // 2 for row in range(20)])
    archive = server.http.get(f"/models/{original['model_id']}/archive").content
    reply = server.http.post("/models", files={"file": archive})
    assert reply.status_code == 201
    copy = server.get(reply.headers["location"])
    assert copy["id"] != original["model_id"]
    before, after = (
        detect(server, model_id, np.exp(MATRIX[:3]).tolist()).raise_for_status().json() | {"model_id": None}
        for model_id in (original["model_id"], copy["id"])
    )
    assert before == after
    assert server.http.get(f"/models/{copy['id']}/archive").content == archive


@pytest.mark.parametrize(
    ("archive", "fault"),
    [(with_first("sources", 99), "out of range"), (with_manifest(name="a/b"), "cannot name")],
    ids=["index", "name"],
)
def test_refused_archive_adds_nothing(server, archive, fault):
    def copies_of_the_sample():
        return [model for model in server.get("/models", limit=1000)["items"] if model["n_samples"] == 24]

    before = copies_of_the_sample()
    assert fault in refusal(server.http.post("/models", content=archive), 422)
    assert copies_of_the_sample() == before


@pytest.mark.parametrize("archive", ODD_BUT_VALID.values(), ids=ODD_BUT_VALID)
def test_odd_archive_is_usable(server, archive):
    assert server.http.post("/models?name=odd", content=archive).status_code == 201
    uses = [server.http.get(f"/models/odd/{view}") for view in ("diagnostics", "network?format=graphml")]
    assert [use.status_code for use in (detect(server, "odd"), *uses)] == [200, 200, 200]
