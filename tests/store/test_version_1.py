"""What the first release wrote must open for ever. The samples are never regenerated."""

import io
import json
import shutil

import numpy as np

from tests.support.archives import ARCHIVE, SAMPLES
from tests.support.processes import Server
from unripple.store.model_file import read_model

DETECTION = json.loads((SAMPLES / "detection-v1.json").read_text())


def test_archive_opens_whole():
    stored = read_model(ARCHIVE)
    network = stored.model.coefficients
    opened = vars(stored.model) | {"weights": network.data, "sources": network.indices, "row_starts": network.indptr}
    with np.load(io.BytesIO(ARCHIVE)) as arrays:
        for name in set(arrays) - {"manifest.json"}:
            np.testing.assert_array_equal(opened[name], arrays[name], name)
    description = stored.description
    assert (description.name, description.units, description.named) == ("sample", list("abcdef"), True)
    assert (description.options.folds, description.options.transform, len(description.warnings)) == (3, "none", 1)


def test_store_still_detects_and_finishes_its_waiting_job(tmp_path):
    with Server(shutil.copytree(SAMPLES / "store-v1", tmp_path / "store")) as server:
        reply = server.http.post("/detect", json={"model": "sample", "data": DETECTION["measurement"]})
        [result] = reply.raise_for_status().json()["results"]
        waiting, ended = server.get("/jobs")["items"]
        assert server.ended(waiting)["state"] == ended["state"] == "succeeded"
        models = [(model["name"], model["n_samples"]) for model in server.get("/models")["items"]]
    assert models == [("waiting", 10), ("sample", 24)]
    np.testing.assert_allclose(result["phi"], DETECTION["phi"], rtol=1e-9)
    assert result["targets"][0]["unit"] == DETECTION["top_target"]
