"""What happens around every request: its id, the access check, safety headers, the log line and metrics."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from unripple.api.access import PROBES, Access
from unripple.api.metrics import Metrics
from unripple.api.problems import ProblemType, problem
from unripple.logs import log

_IS_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII).fullmatch
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; font-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-cache"),
]


class Gateway:
    def __init__(self, app: ASGIApp, access: Access, metrics: Metrics) -> None:
        self._app, self._access, self._metrics = app, access, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status, method = time.perf_counter(), 0, scope["method"]
        if method == "HEAD":
            # FastAPI routes only GET. uvicorn leaves the body out, since its own scope still says HEAD.
            scope = {**scope, "method": "GET"}
        headers = Headers(scope=scope)
        given = headers.get("x-request-id", "")
        request_id = given if _IS_REQUEST_ID(given) else secrets.token_hex(8)

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                own = dict(message["headers"])  # A report sets its own policy, and browsers would enforce both.
                defaults = [header for header in _HEADERS if header[0] not in own]
                message["headers"] = [*message["headers"], *defaults, (b"x-request-id", request_id.encode())]
            await send(message)

        try:
            handler = self._access.refusal(scope["path"], headers) or self._app
            await handler(scope, receive, send_with_headers)
        except Exception as error:  # noqa: BLE001 - the last line of defence
            log("request error", logging.ERROR, error, request_id=request_id)
            if not status:
                detail = f"A fault in unripple. Please report it, with the log lines of request {request_id}."
                await problem(ProblemType.INTERNAL_FAULT, detail)(scope, receive, send_with_headers)
        return self._record(scope, method, request_id, status, time.perf_counter() - started)

    def _record(self, scope: Scope, method: str, request_id: str, status: int, seconds: float) -> None:
        # The route's template, never the path or the query, which may hold users' names.
        route = getattr(scope.get("route"), "path", "other")
        method = method if method in _METHODS else "other"
        self._metrics.observe(method, route, status, seconds)
        log(
            "request",
            logging.DEBUG if route in PROBES and status == 200 else logging.INFO,
            request_id=request_id,
            method=method,
            route=route,
            status=status,
            ms=round(1000 * seconds, 1),
            **scope.get("state", {}).get("logged", {}),
        )
