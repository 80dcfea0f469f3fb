"""uvicorn's HTTP parser, with two gaps closed.

It would buffer an endless header. And it would drop the body of a request that offers to switch protocols,
as those of Java's client and of `curl --http2` do.

uvicorn lets a server bring its own protocol class, but does not document the one that is extended here.
So pyproject.toml gives uvicorn an upper bound. Raise it once tests/deployment passes on the newer release.
"""

from http import HTTPStatus

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from unripple.api.problems import ProblemType, problem

# The parser takes a URL of up to 64 KiB. This leaves as much again for the headers.
_MAX_HEAD_BYTES = 2**17
_NOT_HTTP = "The request is not valid HTTP, or its URL is too long. Send long options in the body."


class BoundedProtocol(HttpToolsProtocol):
    _buffered = 0

    def data_received(self, data: bytes) -> None:
        super().data_received(b"")  # Parses nothing, but stops the timer that closes an idle connection.
        self._buffered += len(data)
        while data and not self.transport.is_closing():
            data = self._parse(data)
        if self._buffered > _MAX_HEAD_BYTES and not self.transport.is_closing():
            self._refuse(431, f"The URL and headers pass {_MAX_HEAD_BYTES:,} bytes. Send long options in the body.")

    def _parse(self, data: bytes) -> bytes:
        """Returns what must be parsed again: a request that offered an upgrade, without the offer."""
        try:
            self.parser.feed_data(data)
        except httptools.HttpParserError:
            self._refuse(400, _NOT_HTTP)
        except httptools.HttpParserUpgrade as upgrade:
            method, self.parser = self.parser.get_method(), httptools.HttpRequestParser(self)
            headers = [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
            if method != b"CONNECT":
                return b"\r\n".join([b"%s %s HTTP/1.1" % (method, self.url), *headers, b"", data[upgrade.args[0] :]])
            self._refuse(400, "This server is no proxy. Send requests to it directly.")
        return b""

    def on_headers_complete(self) -> None:
        self._buffered = 0
        if not self.parser.should_upgrade():
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self.parser.should_upgrade():
            super().on_message_complete()

    def on_body(self, body: bytes) -> None:
        self._buffered = 0
        super().on_body(body)

    def _refuse(self, status: int, detail: str) -> None:
        reply = problem(ProblemType.MALFORMED_REQUEST, detail, headers={"Connection": "close"}, status=status)
        status_line = f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\n".encode()
        headers = [b"%s: %s\r\n" % header for header in reply.raw_headers]
        self.transport.write(b"".join([status_line, *headers, b"\r\n", reply.body]))
        self.transport.close()
