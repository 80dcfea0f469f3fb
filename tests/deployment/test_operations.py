"""Logs and metrics."""

import json

from tests.deployment.support import MATRIX, detect, metric
from tests.support.processes import Server, eventually

SECRET = "confidential"


def logged(server, event, **fields):
    return eventually(lambda: [entry for entry in server.events(event) if fields.items() <= entry.items()])[0]


def test_request_id_leads_to_the_job_and_its_worker(server):
    reply = server.http.post("/train", json={"data": MATRIX}, headers={"X-Request-ID": "traced-1"})
    assert reply.headers["x-request-id"] == "traced-1"
    request = logged(server, "request", request_id="traced-1")
    assert (request["route"], request["job_id"]) == ("/train", reply.json()["id"])
    assert logged(server, "job ended", job_id=request["job_id"])["outcome"] == "succeeded"


def test_unsafe_request_id_is_replaced(server):
    request_id = server.http.get("/jobs", headers={"X-Request-ID": 'a"b c'}).headers["x-request-id"]
    assert request_id.isalnum()
    assert logged(server, "request", request_id=request_id)["route"] == "/jobs"


def test_logs_and_metrics_hold_no_names_or_values(server):
    units = [f"{SECRET}{number}" for number in range(6)]
    server.train([[123456.789, *row[1:]] for row in MATRIX], units=units, name=SECRET)
    detect(server, SECRET, {SECRET: SECRET})
    server.http.post("/train", content=f"{SECRET},b\n123456.789,{SECRET}\n")
    last = server.http.get(f"/models/{SECRET}/network?unit={SECRET}")
    logged(server, "request", request_id=last.headers["x-request-id"])
    for text in (server.log, server.http.get("/metrics").text):
        assert SECRET not in text
        assert "123456.7" not in text


def test_unforeseen_fault_ends_the_job_and_is_logged_without_its_message(tmp_path, gate):
    gate.set("fail")
    with Server(tmp_path, workers=0) as api, gate.worker(store=tmp_path) as worker:
        job = api.submit(MATRIX, wait=180)
        entry, log = worker.wait_for("job error"), worker.log
        assert (metric(api, 'unripple_jobs{state="failed"}'), metric(api, "unripple_workers")) == (1, 1)
        assert worker.stop() == 0
        api.submit(MATRIX)
        assert (metric(api, "unripple_queue_length"), metric(api, "unripple_workers")) == (1, 0)
    assert "fault in unripple (ZeroDivisionError)" in job["error"]
    assert (entry["job_id"], entry["exception"]) == (job["id"], "ZeroDivisionError")
    assert "on purpose" not in log
    assert all({"time", "level", "event"} <= json.loads(line).keys() for line in log.splitlines()[:-1])


def test_metrics_count_requests_and_fits(server):
    names = (
        'unripple_http_requests_total{method="GET",route="/models/{id}",status="200"}',
        "unripple_fit_seconds_count",
    )
    for job in server.get("/jobs")["items"]:
        server.ended(job)
    before = [metric(server, name) for name in names]
    server.get(f"/models/{server.train(MATRIX)['model_id']}")
    assert [metric(server, name) for name in names] == [count + 1 for count in before]
