"""The commands that an operator looks after a store with."""

import subprocess

from tests.deployment.support import MATRIX, detect, refusal
from tests.support.processes import COMMAND, Server, environment, eventually, has_exited


def run(*arguments, **settings):
    return subprocess.run([*COMMAND, *arguments], env=environment(**settings), capture_output=True, text=True)


def test_backup_of_a_running_service_is_restored_after_a_crash(tmp_path):
    store, backup = tmp_path / "store", tmp_path / "backup"
    with Server(store) as server:
        model_id = server.train(MATRIX)["model_id"]
        before = detect(server, model_id).raise_for_status().content
        assert "Backed up 1 model and 1 job" in run("backup", backup, store=store).stderr
        server.http.delete(f"/models/{model_id}").raise_for_status()
        refused = run("restore", backup, store=store)
        assert (refused.returncode, "Stop the service" in refused.stderr) == (1, True)
        workers = server.children()
    eventually(lambda: all(map(has_exited, workers)))
    assert "Restored 1 model and 1 job" in run("restore", backup, "--store", store).stderr
    with Server(store, workers=0) as server:
        assert detect(server, model_id).content == before


def test_deleted_job_is_gone_and_its_model_stays(server):
    job = server.train(MATRIX)
    assert run("jobs", job["id"], "--delete", url=server.url).stderr == f"Deleted {job['id']}\n"
    refusal(server.http.get(f"/jobs/{job['id']}"), 404)
    refusal(server.http.delete(f"/jobs/{job['id']}"), 404)
    assert detect(server, job["model_id"]).status_code == 200
