"""The webhook, against Debian's Alertmanager and against a receiver that fails."""

import json

import httpx
import pytest

from tests.live.support import debian_server, stand_in
from tests.support.processes import eventually, steady_port
from unripple import InputError
from unripple.client.watching import alerts
from unripple.client.watching.alerts import Webhook


def event(kind, onset="2026-03-01T09:00:00+01:00", unit="db|latency"):
    targets = [{"unit": unit, "reason": "It rose."}]
    incident = {"onset": onset, "verdict": f"{unit} was hit.", "called": [unit], "silent": [], "targets": targets}
    return {"event": kind, "at": onset, "incident": incident | {"components": [{"component": "db"}]}}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    for name, seconds in {"_RESEND_SECONDS": 0.05, "_RETRY_SECONDS": 0.05, "_RESOLVED_SECONDS": 1}.items():
        monkeypatch.setattr(alerts, name, seconds)


def test_alertmanager_holds_an_alert_over_its_restart_until_the_incident_ends(tmp_path):
    (tmp_path / "config.yml").write_text("route: {receiver: none}\nreceivers: [{name: none}]\n")
    port = steady_port()

    def alertmanager():
        flags = ("--config.file=config.yml", "--storage.path=data", "--cluster.listen-address=")
        return debian_server("prometheus-alertmanager", tmp_path, *flags, port=port)

    def firing():
        return httpx.get(f"http://127.0.0.1:{port}/api/v2/alerts", trust_env=False).json()

    with Webhook(f"127.0.0.1:{port}", {"severity": "page"}, print) as webhook:
        with alertmanager():
            webhook.tell(event("began"))
            [alert] = eventually(firing)
        assert alert["startsAt"] == "2026-03-01T08:00:00.000Z"
        assert alert["annotations"] == {"summary": "db|latency was hit.", "description": "db|latency: It rose."}
        assert alert["labels"] == {
            "alertname": "UnrippleIncident",
            "onset": "2026-03-01T09:00:00+01:00",
            "target": "db|latency",
            "component": "db",
            "severity": "page",
        }
        with alertmanager():
            assert eventually(firing)[0]["fingerprint"] == alert["fingerprint"]
            webhook.tell(event("ended", unit="web|latency"))
            eventually(lambda: not firing(), 20)
            for onset in ("17", "2999-01-01T00:00:00Z", "2026-03-01 09:00"):
                webhook.tell(event("began", onset))
                eventually(firing, 20)
                webhook.tell(event("ended", onset))
                eventually(lambda: not firing(), 20)


def test_a_resolved_alert_waits_for_the_receiver_and_is_repeated_for_a_while():
    statuses, warnings = iter([503] * 5), []
    with (
        stand_in(lambda request: (next(statuses, 200), b"")) as receiver,
        Webhook(f"{receiver.url}/hooks/s3cret", {}, warnings.append) as webhook,
    ):
        webhook.tell(event("began"))
        webhook.tell(event("ended"))
        eventually(lambda: len(receiver.requests) > 5)
        webhook.tell(event("began", "later"))

        def last_sent():
            return [(alert["labels"]["onset"], "endsAt" in alert) for alert in json.loads(receiver.requests[-1].body)]

        eventually(lambda: last_sent() == [("later", False)], 20)
    delivered = receiver.requests[5]
    assert (delivered.path, delivered.headers["Content-Type"]) == ("/hooks/s3cret", "application/json")
    assert "endsAt" in json.loads(delivered.body)[0]
    [warning] = warnings
    assert "503" in warning
    assert "s3cret" not in warning


def test_a_label_that_alertmanager_would_refuse_is_refused_at_once():
    with pytest.raises(InputError, match="'on-call' cannot name"):
        Webhook("127.0.0.1", {"on-call": "me"}, print)
