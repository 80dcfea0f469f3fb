"""The whole service in one call: the API, and its workers beside it."""

import sys

from unripple.api.context import Context
from unripple.api.server import Server, listen, url_of
from unripple.settings import Settings
from unripple.store import Store
from unripple.worker.stopping import exit_if_stuck
from unripple.worker.supervisor import supervised_workers

# Docker kills a container 10 s after asking it to stop.
_STOP_SECONDS = 9


def serve(settings: Settings) -> None:
    with listen(settings) as listener:
        store = Store(settings)
        server = Server(Context(settings, store))
        exit_if_stuck(lambda: server.should_exit, _STOP_SECONDS)
        if sys.stderr.isatty():
            print(f"\n  unripple is at {url_of(listener)}  (Ctrl-C stops it)\n", file=sys.stderr)
        # Signals are caught from here on, so that none can skip the workers' orderly stop.
        with server.capture_signals(), supervised_workers(settings, store):
            server.serve_on(listener)
        store.close()
