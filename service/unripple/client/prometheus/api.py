"""Range queries to Prometheus's HTTP API, which Thanos, Mimir and VictoriaMetrics also speak."""

import os
import time
from typing import Any

import httpx
import orjson

from unripple.client.notices import Warn
from unripple.client.peers import connect, origin, peer_url
from unripple.client.uploads import read_file
from unripple.errors import InputError, UnreachableError, quote

TOKEN_VARIABLE = "UNRIPPLE_PROMETHEUS_TOKEN"

Series = dict[str, Any]

# Just over the two minutes that Prometheus gives a query, so that its own answer comes first.
_TIMEOUT = 130.0
_PAUSES = (0.2, 1.0)
_FOR_NOW = (429, 500, 502, 503, 504)
_MESSAGE_SHOWN = 400


class RefusedQueryError(InputError):
    """Asking again would not help."""


class _TooMuchError(RefusedQueryError):
    """A shorter range may succeed."""


class Api:
    def __init__(self, url: str, token_file: str | os.PathLike[str] | None, warn: Warn) -> None:
        address = peer_url(url, "Prometheus", "http://127.0.0.1:9090")
        self._url = address.copy_with(path=address.path.rstrip("/").removesuffix("/api/v1") + "/api/v1/query_range")
        self._who = f"Prometheus at {origin(address)}"
        self._token_file, self._warn = token_file, warn
        self._http = connect(address, _TIMEOUT)

    def query_range(self, query: str, moments: range) -> list[Series]:
        """A range that is too much for Prometheus is halved, so one series may come in several pieces."""
        try:
            return self._ask(query, moments)
        except _TooMuchError:
            if len(moments) == 1:
                raise
        half = len(moments) // 2
        return self.query_range(query, moments[:half]) + self.query_range(query, moments[half:])

    def close(self) -> None:
        self._http.close()

    def _ask(self, query: str, moments: range) -> list[Series]:
        form = {"query": query, "start": moments[0] / 1000, "end": moments[-1] / 1000, "step": f"{moments.step}ms"}
        for pause in _PAUSES:
            try:
                return self._result(query, self._post(form))
            except UnreachableError:
                time.sleep(pause)
        return self._result(query, self._post(form))

    def _post(self, form: dict[str, Any]) -> httpx.Response:
        try:
            response = self._http.post(self._url, data=form, headers=self._authorization())
            if response.status_code in (403, 405):  # A read-only proxy may allow nothing but GET.
                return self._http.get(self._url.copy_merge_params(form), headers=self._authorization())
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
            raise UnreachableError(f"No answer from {self._who} ({cause}). Check that it runs, and its URL.") from error
        return response

    def _authorization(self) -> dict[str, str]:
        """The file is read each time, because Kubernetes and Vault replace tokens while programs run."""
        if self._token_file:
            token = read_file(self._token_file).decode("utf-8-sig", "replace").strip()
        elif not (token := os.environ.get(TOKEN_VARIABLE, "").strip()):
            return {}
        if not (token and token.isascii() and token.isprintable()):  # httpx's own error would show the token.
            place = quote(self._token_file) if self._token_file else TOKEN_VARIABLE
            raise InputError(f"{place} does not hold a bearer token. It must have one line of plain text.")
        return {"Authorization": f"Bearer {token.removeprefix('Bearer ')}"}

    def _result(self, query: str, response: httpx.Response) -> list[Series]:
        answered = f"{self._who} answered {response.status_code} {response.reason_phrase}"
        if response.status_code in (401, 403):
            raise InputError(f"{answered}. Give a valid bearer token, in {TOKEN_VARIABLE} or a token file.")
        reply = _envelope(response)
        if reply.get("status") == "success" and reply.get("data", {}).get("resultType") == "matrix":
            for warning in reply.get("warnings") or ():
                self._warn(f"Prometheus warns of {quote(query)}: {str(warning)[:_MESSAGE_SHOWN]}")
            return reply["data"]["result"] or []
        error = str(reply.get("error", ""))[:_MESSAGE_SHOWN].rstrip(".")
        refused = f"Prometheus refused {quote(query)}: {error}."
        if reply.get("errorType") == "timeout" or "too many samples" in error or "maximum resolution" in error:
            raise _TooMuchError(f"{refused} Ask for fewer series, or use a recording rule.")
        if response.status_code in _FOR_NOW:
            raise UnreachableError(f"{answered}{f' ({error})' if error else ''}. Try again later.")
        if error:
            raise RefusedQueryError(f"{refused} Correct the query.")
        raise InputError(f"{answered}, and not as its API does. Give its base URL, without /graph or /metrics.")


def _envelope(response: httpx.Response) -> dict[str, Any]:
    try:
        reply = orjson.loads(response.content)
    except ValueError:
        return {}
    return reply if isinstance(reply, dict) and isinstance(reply.get("data", {}), dict) else {}
