"""The built wheel works with the checkout out of reach."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import unripple
from tests.integration.support import top_units
from tests.support.processes import Server

pytestmark = pytest.mark.skipif(not os.environ.get("CI_FULL"), reason="building a wheel needs CI_FULL=1")


def test_a_server_from_the_wheel_has_its_page_migrations_and_kernel(tmp_path, monkeypatch):
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, Path(unripple.__file__).parents[2]]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "installed"))
    monkeypatch.chdir(tmp_path)
    used = subprocess.check_output([sys.executable, "-c", "import unripple; print(unripple.__file__)"], text=True)
    assert used.startswith(str(tmp_path))
    with Server(tmp_path / "store") as server:
        assert all(server.http.get(page).is_success for page in ("/", "/docs", "/static/js/main.js"))
        data = server.simulate(p=20, snr=20, coupling=0.8)
        body = {"model": server.train(data["train"])["model_id"], "data": data["test"]}
        assert top_units(server.http.post("/detect", json=body).json()) == data["targets"]
