"""uvicorn's HTTP parser, with a bound on a request's head: uvicorn itself would buffer an endless header."""

from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol

from unripple.api.problems import problem

_MAX_HEAD_BYTES = 2**17


class BoundedProtocol(HttpToolsProtocol):
    _buffered = 0

    def data_received(self, data: bytes) -> None:
        self._buffered += len(data)
        super().data_received(data)
        if self._buffered > _MAX_HEAD_BYTES and not self.transport.is_closing():
            self._refuse(431, f"The URL and headers pass {_MAX_HEAD_BYTES:,} bytes. Send long options in the body.")

    def on_headers_complete(self) -> None:
        self._buffered = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._buffered = 0
        super().on_body(body)

    def send_400_response(self, msg: str) -> None:
        self._refuse(400, "The request is not valid HTTP, or its URL is too long. Send long options in the body.")

    def _refuse(self, status: int, detail: str) -> None:
        reply = problem(status, detail, headers={"Connection": "close"})
        headers = [b"%s: %s\r\n" % header for header in reply.raw_headers]
        self.transport.write(b"".join([STATUS_LINE[status], *headers, b"\r\n", reply.body]))
        self.transport.close()
