"""Every error leaves as an RFC 9457 problem."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from unripple import errors
from unripple.errors import InputError, UnrippleError, quote

MEDIA_TYPE = "application/problem+json"

_STATUS: dict[type[Exception], int] = {
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.DamagedError: 409,
    errors.LimitError: 413,
    errors.InputError: 422,
    errors.QueueFullError: 429,
    errors.StorageError: 503,
    errors.DiskFullError: 507,
}
_RETRY_AFTER = {429: {"Retry-After": "10"}, 503: {"Retry-After": "2"}}
_MAX_DETAIL = 1500
_MAX_EXTENSION_BYTES = 2000
_FAULTS_SHOWN = 4


def problem(
    status: int, detail: str, extensions: Mapping[str, Any] = {}, headers: Mapping[str, str] | None = None
) -> Response:
    fits = len(orjson.dumps(extensions, default=dict)) <= _MAX_EXTENSION_BYTES
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail[:_MAX_DETAIL].encode(errors="replace").decode(),
        **(extensions if fits else {}),
    }
    return Response(orjson.dumps(body), status, headers or _RETRY_AFTER.get(status), MEDIA_TYPE)


def invalid_options(faults: Sequence[Mapping[str, Any]], known: Sequence[str] = ()) -> InputError:
    """Pydantic's faults in plain words, without the values that it would echo."""
    sentences = []
    for fault in faults[:_FAULTS_SHOWN]:
        name, *inside = fault["loc"] or ["?"]
        if fault["type"] == "extra_forbidden":
            sentences.append(f"There is no option {quote(name)}.")
        elif fault["type"] == "missing":
            sentences.append(f"The option {quote(name)} is required.")
        else:
            item = "".join(f", item {step + 1}" for step in inside if isinstance(step, int))
            sentences.append(f"Option {quote(name)}{item}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}.")
    remedy = f"The options are {', '.join(known)}." if known else "/docs lists the options."
    return InputError(" ".join([*sentences, remedy]))


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = invalid_options([fault | {"loc": fault["loc"][1:]} for fault in error.errors()])
    assert isinstance(error, UnrippleError)
    status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
    return problem(status, str(error), error.details)


async def _no_such_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    detail = f"{error.detail}: {request.method} {quote(request.scope['path'])}. /docs lists the routes."
    return problem(error.status_code, detail, headers=error.headers)


async def _cut_short(_: Request, __: Exception) -> Response:
    return problem(400, "The connection closed before the whole body arrived. Send it again.")


async def _out_of_memory(_: Request, __: Exception) -> Response:
    return problem(413, "The server has too little memory for this request. Send less, or give it more.")


def add_handlers(app: FastAPI) -> None:
    for kind in (*_STATUS, RequestValidationError):
        app.add_exception_handler(kind, _refuse)
    app.add_exception_handler(HTTPException, _no_such_route)
    app.add_exception_handler(ClientDisconnect, _cut_short)
    app.add_exception_handler(MemoryError, _out_of_memory)
