"""Runs the application under uvicorn."""

import gc
import signal
import socket
from types import FrameType

import uvicorn

from unripple.api.access import check_binding
from unripple.api.app import create_app
from unripple.api.context import Context
from unripple.api.protocol import BoundedProtocol
from unripple.errors import InputError
from unripple.logs import log
from unripple.settings import Settings

# How long requests that are under way may still take once the server is told to stop.
_GRACE_SECONDS = 5
# Longer than clients and proxies keep an idle connection, or they may send a request just as it closes.
_KEEP_ALIVE_SECONDS = 75


def listen(settings: Settings) -> socket.socket:
    """Bind first, so that a port in use is reported before anything starts."""
    try:
        family, *_, address = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)[0]
        if settings.host == "localhost":  # Most clients try this address only.
            family, address = socket.AF_INET, ("127.0.0.1", settings.port)
        check_binding(settings, str(address[0]))
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. Choose another --port or --host."
        ) from error


def url_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


class Server(uvicorn.Server):
    def __init__(self, context: Context) -> None:
        config = uvicorn.Config(
            create_app(context),
            http=BoundedProtocol,
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        super().__init__(config)
        self._context = context

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Requests that wait for a job answer now, with the job as it stands."""
        self.force_exit = self.should_exit and sig == signal.SIGINT
        self._context.stopping = self.should_exit = True

    def serve_on(self, listener: socket.socket) -> None:
        # Imported modules live for ever. Hiding them from the garbage collector shortens its pauses.
        gc.freeze()
        log("serving", url=url_of(listener), store=str(self._context.store.folder.root))
        self.run([listener])
