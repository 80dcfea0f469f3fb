"""Generated requests meet no 500, and no reply that is off its schema."""

import subprocess
import sys

from tests.deployment.support import MATRIX
from tests.support.databases import require_full_run
from tests.support.processes import Server

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# Small enough that whatever is let in ends at once.
LIMITS = {"max_simulation_units": 100, "max_reply_cells": 20_000, "max_study_cells": 50_000}
CONFIGURATION = """
[parameters]
"query.wait" = 0
"query.model" = "example"

[[operations]]
include-path-regex = "^/models/.id./"
parameters = {{ "path.id" = "example" }}

[[operations]]
include-path-regex = "^/jobs/.id."
parameters = {{ "path.id" = "{job}" }}
"""


def test_schemathesis_finds_nothing(tmp_path):
    require_full_run("the [dev] extra")
    with Server(tmp_path / "store", **LIMITS) as server:
        job = server.train([row[:3] for row in MATRIX], units=["inflow", "level", "outflow"], name="example")
        (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(job=job["id"]))
        options = ["--checks", CHECKS, "--seed", "1", "--max-examples", "20", "--phases", "examples,fuzzing"]
        run = subprocess.run(
            [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", *options],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stdout + run.stderr
        assert any(entry["route"] == "/detect" and entry["status"] == 200 for entry in server.events("request"))
        assert server.events("request error") == []
        assert {entry["exception"] for entry in server.events("job error")} <= {"InputError"}
