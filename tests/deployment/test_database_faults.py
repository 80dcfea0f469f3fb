"""A database that hangs, or refuses its work, is reported and holds nothing up."""

from tests.deployment.support import refusal
from tests.support.processes import Server, eventually, has_exited


def test_frozen_database_fails_the_probes_and_does_not_prevent_a_stop(postgres, tmp_path):
    with Server(tmp_path, database_url=postgres.new_database()) as server:
        server.wait_for("worker started")
        [worker] = server.children()
        with postgres.frozen():
            assert "database cannot be used" in refusal(server.http.get("/readyz"), 503)
            assert "has not answered" in server.wait_for("store unavailable")["reason"]
            assert "unripple_database_up 0.0" in server.http.get("/metrics").text
            assert server.stop() == 0
            eventually(lambda: has_exited(worker))
