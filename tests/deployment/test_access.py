import socket

import httpx
import pytest
from starlette.datastructures import Headers

from tests.deployment.support import connection_to, post_head, raw_reply, refusal
from tests.support.processes import Server
from unripple.api.access import Access
from unripple.api.server import listen
from unripple.errors import InputError
from unripple.settings import load_settings

KEY = "correct-horse"


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("store"), workers=0, api_key=KEY, log_level="debug") as server:
        yield server


@pytest.fixture
def stranger(locked):
    with httpx.Client(base_url=locked.url, trust_env=False) as client:
        yield client


@pytest.fixture
def bound(monkeypatch):
    """The addresses that would have been served on. Nothing is."""
    addresses = []
    monkeypatch.setattr(socket, "create_server", lambda address, **_: addresses.append(address[0]))
    return addresses


def test_every_route_but_the_probes_needs_the_key(locked, stranger):
    paths = locked.get("/openapi.json")["paths"]
    routes = [(method, path) for path in paths for method in paths[path]]
    assert [route for route in routes if stranger.request(*route).status_code != 401] == [
        ("get", "/healthz"),
        ("get", "/readyz"),
    ]


@pytest.mark.parametrize(
    ("path", "status"),
    [("/", 200), ("/static/index.html", 200), ("/static/%2e%2e/settings.py", 404), ("/healthz/%2e%2e/jobs", 401)],
)
def test_page_is_open_and_leads_nowhere_else(stranger, path, status):
    assert stranger.get(path).status_code == status


@pytest.mark.parametrize(
    "header", ["Bearer", f"Bearer {KEY}x", f"Bearer {KEY[:-1]}", f"Basic {KEY}", KEY, b"Bearer \xff"]
)
def test_wrong_key_is_refused(stranger, header):
    reply = stranger.get("/jobs", headers={"Authorization": header})
    assert "Authorization: Bearer" in refusal(reply, 401)
    assert reply.headers["www-authenticate"] == "Bearer"


def test_key_is_checked_before_the_body_is_read(locked):
    with connection_to(locked) as connection:
        connection.sendall(post_head(1000))
        assert raw_reply(connection)["status"] == 401


def test_key_is_enough_from_anywhere_and_is_never_logged(locked):
    headers = {"Host": "unripple.example", "Origin": "https://other.example", "X-Request-ID": "keyed"}
    assert locked.http.get("/jobs", headers=headers).status_code == 200
    assert locked.http.get(f"/jobs/{KEY}?key={KEY}").is_client_error
    locked.get("/healthz")  # By now the earlier requests are in the log.
    assert "keyed" in locked.log
    assert KEY not in locked.log


@pytest.mark.parametrize("key", [" ", "\n", "clé"])
def test_key_that_no_header_could_prove_is_refused(key):
    with pytest.raises(InputError, match="UNRIPPLE_API_KEY"):
        load_settings(api_key=key)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "evil.example"},
        {"Host": "127.0.0.1.evil.example"},
        {"Host": "evil.example", "Origin": "http://evil.example"},
    ],
)
def test_without_a_key_no_web_page_gets_in(server, headers):
    assert "no API key" in refusal(server.http.post("/simulate", headers=headers), 403)


def test_without_a_key_the_servers_own_page_gets_in(server):
    assert server.http.get("/models", headers={"Origin": server.url}).status_code == 200


@pytest.mark.parametrize(
    ("settings", "host", "allowed"),
    [
        ({}, "[::1]:8000", True),
        ({}, "api:8000", False),
        ({"allowed_hosts": "a.example, B.example"}, "b.example:443", True),
        ({"allow_unauthenticated": True}, "api:8000", True),
        ({"allow_unauthenticated": True}, "192.0.2.1", True),
        ({"allow_unauthenticated": True}, "evil.example", False),
    ],
)
def test_names_that_a_keyless_server_answers_to(settings, host, allowed):
    assert (Access(load_settings(**settings)).refusal("/jobs", Headers({"host": host})) is None) == allowed


def test_without_a_key_only_loopback_is_served(bound):
    with pytest.raises(InputError, match="--allow-unauthenticated"):
        listen(load_settings(host="0.0.0.0"))
    listen(load_settings())
    listen(load_settings(host="0.0.0.0", api_key=KEY))
    listen(load_settings(host="0.0.0.0", allow_unauthenticated=True))
    assert bound == ["127.0.0.1", "0.0.0.0", "0.0.0.0"]


def test_name_that_only_looks_local_is_not_served(bound, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [(socket.AF_INET, ("192.0.2.1", 8000))])
    with pytest.raises(InputError, match="UNRIPPLE_API_KEY"):
        listen(load_settings(host="app.localhost"))
    assert bound == []
