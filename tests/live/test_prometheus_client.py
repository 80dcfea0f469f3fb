"""What needs no real Prometheus: names, times, tokens, and answers that are hard to provoke."""

import json
import subprocess
import sys
from datetime import datetime, timedelta, timezone
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.live.support import stand_in
from unripple import InputError, Prometheus, UnreachableError
from unripple.client.notices import Notices
from unripple.client.prometheus import api, times
from unripple.client.prometheus.queries import Query, parse_queries
from unripple.client.prometheus.reading import fetch, follow
from unripple.series_names import series_name

MARCH_1 = 1_772_323_200


def matrix(request, **extra):
    start = float(dict(parse_qsl(request.body.decode() or urlsplit(request.path).query))["start"])
    result = [{"metric": {"__name__": "up", "job": "web"}, "values": [[start, "1"]]}]
    return 200, json.dumps({"status": "success", "data": {"resultType": "matrix", "result": result}} | extra).encode()


def refusal(status, kind, error):
    return status, json.dumps({"status": "error", "errorType": kind, "error": error}).encode()


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(api, "_PAUSES", (0, 0))


@pytest.mark.parametrize(
    ("labels", "name"),
    [
        ({}, "cpu"),
        ({"job": "cart"}, "cart|cpu"),
        ({"job": "cart", "service": "cart"}, "cart|cpu"),
        ({"mode": "idle", "job": "cart", "instance": "a:80"}, "cart|cpu{instance=a:80,mode=idle}"),
        ({"job": "node", "instance": "db1:9100"}, "db1:9100|cpu{job=node}"),
        ({"service": "kubelet", "container": "cart"}, "cart|cpu{service=kubelet}"),
        ({"job": "a|b", "path": "x|y"}, "a¦b|cpu{path=x|y}"),
        ({"path": "x|y"}, "cpu{path=x¦y}"),
    ],
)
def test_names(labels, name):
    assert series_name({"__name__": "cpu"} | labels) == name


def test_the_user_may_choose_the_component():
    assert series_name({"job": "plant", "line": "3"}, "flow", "line") == "3|flow{job=plant}"


@pytest.mark.parametrize("promql", ['up{job="a"}', "up == 1", "up!=1", "up >= 1", "a - b<=1", 'sum(up{a=~"b"})'])
def test_a_name_is_told_from_promql(promql):
    assert parse_queries(promql) == [Query(promql)]
    assert parse_queries([f"p99 ms={promql}"]) == parse_queries({"p99 ms": promql}) == [Query(promql, "p99 ms")]


@pytest.mark.parametrize(
    "given",
    [
        *("2026-03-01", "2026-03-01 00:00", "2026-03-01T01:00:00+01:00", "2026-03-01T00:00:00Z", "1h30m", "now-90m"),
        *(MARCH_1, str(MARCH_1), timedelta(minutes=90), datetime(2026, 3, 1, 2, tzinfo=timezone(timedelta(hours=2)))),
    ],
)
def test_times(given):
    assert times.moment(given, "since", (MARCH_1 + 5400) * 1000) == MARCH_1 * 1000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"since": since}, "`since` is .* no time") for since in ("yesterday", "01/03/2026", 60, MARCH_1 * 1000)),
        *(({"step": step}, "`step` is .* no length") for step in (0, "-1m", "fast", "nan", "inf", "")),
        ({"since": "1h", "until": "2h"}, "no moment to read"),
        ({"since": "52w", "step": "1s"}, "longer `step`"),
    ],
)
def test_a_bad_time_is_refused_before_any_query(options, message):
    with stand_in(matrix) as peer, pytest.raises(InputError, match=message):
        fetch(Prometheus(peer.url, "up", **options), {}, print)
    assert not peer.requests


def test_warnings_are_passed_on_once():
    warnings = []
    with stand_in(lambda request: matrix(request, warnings=["a store is down"])) as peer:
        fetch(Prometheus(peer.url, "up", since="30d"), {}, warnings.append)
    assert len(peer.requests) == 5
    assert warnings == ["Prometheus warns of 'up': a store is down"]


@pytest.mark.parametrize(
    ("options", "components"), [({}, "{component}|*"), ({"components": {}}, {}), ({"model": "shop"}, None)]
)
def test_default_components_yield_to_the_users_and_the_models(options, components):
    with stand_in(matrix) as peer:
        assert fetch(Prometheus(peer.url, "up"), options, print)[1].get("components") == components


def test_a_proxy_may_add_a_prefix_and_allow_only_get():
    with stand_in(lambda request: matrix(request) if request.method == "GET" else (405, b"")) as peer:
        assert fetch(Prometheus(f"{peer.url}/tenant/api/v1/", "up"), {}, print)[0] == [(1,)]
    assert peer.requests[-1].path.startswith("/tenant/api/v1/query_range?query=up&")


def test_the_token_goes_to_prometheus_alone(unripple):
    with stand_in(matrix) as peer, stand_in(lambda request: (400, b"")) as service:
        arguments = ("train", "--prometheus", peer.url, "--query", "up")
        done = unripple(*arguments, url=service.url, prometheus_token="hunter2", api_key="own-key", exits=1)
    assert [request.headers["Authorization"] for request in peer.requests] == ["Bearer hunter2"]
    [sent] = service.requests
    assert sent.headers["Authorization"] == "Bearer own-key"
    assert "hunter2" not in f"{sent.path}{sent.headers}{sent.body}{done.stdout}{done.stderr}"


@pytest.mark.parametrize(
    ("token", "status", "message"),
    [("hunter2\n", 401, "valid bearer token"), ("hunter2\nmore", 200, "one line"), ("hunter2", 502, "502 Bad Gateway")],
)
def test_no_error_shows_a_secret(tmp_path, token, status, message):
    (tmp_path / "token").write_text(token)
    with stand_in(lambda request: (status, b"hunter2")) as peer:
        source = Prometheus(peer.url.replace("//", "//me:hunter2@"), "up", token_file=tmp_path / "token")
        with pytest.raises((InputError, UnreachableError), match=message) as caught:
            fetch(source, {}, print)
    assert "hunter2" not in f"{caught.value}{source}"


def test_following_outlasts_an_outage_a_new_token_and_a_failing_query(tmp_path):
    (token := tmp_path / "token").write_text("old")
    troubles = iter([None, *[(503, b"")] * 3, None, refusal(422, "execution", "many-to-many matching"), None])
    warnings = []
    with stand_in(lambda request: next(troubles) or matrix(request)) as peer:
        source = Prometheus(peer.url, "up", since=MARCH_1, until=MARCH_1 + 1999, step=1, token_file=token)
        pages = follow(source, None, Notices(warnings.append))
        tables = [next(pages)]
        token.write_text("new")
        tables += pages
    answered = [(1,)] + [(None,)] * 499
    assert [table["data"] for table, _ in tables] == [answered, answered, [(None,)] * 500, answered]
    assert [table["samples"][0][11:] for table, _ in tables] == ["00:00:00Z", "00:08:20Z", "00:16:40Z", "00:25:00Z"]
    assert peer.requests[-1].headers["Authorization"] == "Bearer new"
    for warning, words in zip(warnings, ("waits", "goes on", "many-to-many"), strict=True):
        assert words in warning


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["table.csv", "--since", "1h"], "needs --prometheus"),
        (["table.csv", "--prometheus", "127.0.0.1"], "not both"),
        (["--prometheus", "127.0.0.1"], "--query PROMQL"),
    ],
)
def test_flags_that_do_not_go_together(unripple, arguments, message):
    assert message in unripple("train", *arguments, exits=2).stderr


def test_the_client_imports_no_numerics():
    code = "import sys; from unripple import Client, Prometheus; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
