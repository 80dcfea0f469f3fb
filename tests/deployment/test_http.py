"""What proxies, probes and programs expect of HTTP itself."""

import pytest

from tests.deployment.support import MATRIX, connection_to, raw_reply
from unripple import Client, ProblemError


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/", "/static/icon.svg", "/models/none"])
def test_head_answers_as_get_does_without_the_body(server, path):
    head, get = server.http.head(path), server.http.get(path)
    assert (head.status_code, head.headers["content-length"]) == (get.status_code, str(len(get.content)))
    with connection_to(server) as connection:
        connection.sendall(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode())
        with connection.makefile("rb") as reply:
            assert reply.read().partition(b"\r\n\r\n")[2] == b""


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/models", "GET, HEAD, POST"),
        ("/models/any", "DELETE, GET, HEAD"),
        ("/jobs/any", "DELETE, GET, HEAD"),
        ("/train", "POST"),
        ("/docs", "GET, HEAD"),
        ("/static/icon.svg", "GET, HEAD"),
    ],
)
def test_wrong_method_is_told_all_the_right_ones(server, path, allowed):
    reply = server.http.put(path)
    assert (reply.status_code, reply.headers["allow"]) == (405, allowed)


@pytest.mark.parametrize(
    ("path", "request_", "kind"),
    [
        ("/nowhere", {}, "no-such-route"),
        ("/jobs/none/cancel", {}, "not-found"),
        ("/train", {"json": {"data": MATRIX, "colour": "red"}}, "invalid-option"),
        ("/train", {"json": {"data": [[1, 2], [3]]}}, "invalid-input"),
        ("/simulate?p=1000000", {}, "too-large"),
        ("/simulate", {"headers": {"Origin": "https://example.org"}}, "forbidden"),
    ],
)
def test_problem_says_which_kind_it_is(server, path, request_, kind):
    assert server.http.post(path, **request_).json()["type"] == f"urn:unripple:{kind}"


def test_what_is_not_http_gets_a_problem_too(server):
    with connection_to(server) as connection:
        connection.sendall(b"hello\r\n\r\n")
        assert raw_reply(connection)["type"] == "urn:unripple:malformed-request"


def test_clients_exception_carries_the_type(server):
    with Client(server.url) as client, pytest.raises(ProblemError) as caught:
        client.model("none")
    assert (caught.value.status, caught.value.type) == (404, "urn:unripple:not-found")
