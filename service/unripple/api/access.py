"""Who may call: the holder of the key or, with no key, anything on this machine that is not a web page."""

import hashlib
import hmac
import ipaddress
from functools import lru_cache
from urllib.parse import urlsplit

from fastapi import Response
from starlette.datastructures import Headers

from unripple.api.problems import ProblemType, problem
from unripple.errors import InputError, quote
from unripple.settings import Settings

PROBES = ("/healthz", "/readyz")
_PAGES = ("/", "/docs")


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


@lru_cache(maxsize=64)
def _is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost" or host.endswith(".localhost")


def check_binding(settings: Settings, address: str) -> None:
    """`address` is what the host resolved to: a name may look local and not be."""
    if not (settings.api_key or settings.allow_unauthenticated or _is_loopback(address)):
        raise InputError(
            f"Serving on {quote(settings.host)} with no key would let anyone on the network read and delete your "
            "models. Set UNRIPPLE_API_KEY, or pass --allow-unauthenticated if the network is trusted."
        )


def _digest(key: bytes) -> bytes:
    """All digests are equally long, so the time taken to compare two does not reveal the key's length."""
    return hashlib.sha256(key).digest()


class Access:
    def __init__(self, settings: Settings) -> None:
        self._key = _digest(settings.api_key.get_secret_value().encode()) if settings.api_key else None
        self._on_network = settings.allow_unauthenticated
        self._allowed = {host.strip().lower() for host in settings.allowed_hosts.split(",")} - {""}

    def refusal(self, path: str, headers: Headers) -> Response | None:
        if self._key is None:
            return self._refuse_web_pages(headers)
        if path in PROBES or path in _PAGES or path.startswith("/static/"):
            return None
        scheme, _, key = headers.get("authorization", "").partition(" ")
        if hmac.compare_digest(_digest(key.strip().encode("latin-1")), self._key) and scheme.lower() == "bearer":
            return None
        return problem(
            ProblemType.UNAUTHORIZED,
            "This server needs its API key, and the request has none or a wrong one. Send the header "
            "'Authorization: Bearer <key>'; the command and the client read UNRIPPLE_API_KEY.",
            headers={"WWW-Authenticate": "Bearer"},
        )

    def _refuse_web_pages(self, headers: Headers) -> Response | None:
        """Keep other sites' pages, open in the user's browser, from driving a server that has no key.

        A browser names such a page in Origin. If the site has pointed its own DNS name at this machine, it is in Host.
        """
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._is_ours(host):
            return problem(
                ProblemType.FORBIDDEN,
                f"This server has no API key, and does not answer to the name {quote(host)}. "
                "Set UNRIPPLE_API_KEY, or add the name to UNRIPPLE_ALLOWED_HOSTS.",
            )
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return problem(
                ProblemType.FORBIDDEN,
                f"This server has no API key, and takes no requests from the web page at {quote(origin)}. "
                "Use its own page, or set UNRIPPLE_API_KEY.",
            )
        return None

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        # Only a public DNS name can be pointed here by an outsider: not an IP address, nor a container's name.
        local = self._on_network and (_address(name) is not None or "." not in name)
        return local or _is_loopback(name) or name in self._allowed
