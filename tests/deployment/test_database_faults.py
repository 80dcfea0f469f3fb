"""A database that hangs, or refuses its work, is reported and holds nothing up."""

from tests.deployment.support import MATRIX, now, refusal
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


def test_revoked_right_is_reported_everywhere_and_no_job_hangs(postgres, tmp_path, gate):
    from tests.support.postgres import execute

    as_admin = postgres.new_database()
    user, url = postgres.new_owner(as_admin)
    place = {"store": tmp_path, "database_url": url, "lease_seconds": 1, "max_attempts": 100}
    with Server(**place, workers=0) as api, gate.worker(**place) as worker:
        # The worker cannot even record a failure.
        stuck = api.submit(MATRIX)
        gate.held()
        execute(as_admin, f"REVOKE UPDATE ON jobs FROM {user}")
        gate.set("open")
        assert worker.wait_for("job ended")["outcome"] == "given up"
        refusal(api.http.get("/readyz"), 503)
        eventually(lambda: any("stopped reporting" in warning for warning in now(api, stuck)["warnings"]))
        execute(as_admin, f"GRANT UPDATE ON jobs TO {user}")
        assert api.ended(stuck)["state"] == "succeeded"

        execute(as_admin, f"REVOKE INSERT ON models FROM {user}")
        failed = api.ended(api.submit(MATRIX))
        assert (failed["state"], failed["model_id"]) == ("failed", None)
        assert "permission denied for table models" in failed["error"]
        assert "permission denied for table models" in worker.events("job error")[-1]["reason"]
        refusal(api.http.get("/readyz"), 503)
