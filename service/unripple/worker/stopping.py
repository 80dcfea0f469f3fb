"""How a process learns that it must stop, and makes sure that it does."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable

from unripple.logs import log

_POLL_SECONDS = 0.25


def exit_if_stuck(is_stopping: Callable[[], bool], seconds: float) -> None:
    """End this process if an orderly stop takes too long, as it does when the database or the disk hangs.

    That loses nothing: the store is made to survive a kill.
    """

    def watch() -> None:
        while not is_stopping():
            time.sleep(_POLL_SECONDS)
        time.sleep(seconds)
        log("stopped without finishing", logging.WARNING, seconds=seconds)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def when_input_closes(stop: Callable[[], None]) -> None:
    """The supervisor holds the other end of standard input, so it closes even if the supervisor is killed."""
    # The pipe is moved off standard input before it is read. On Windows, scipy's BLAS inspects standard input as
    # it loads, and would wait for that read to end.
    pipe = os.dup(sys.stdin.fileno())
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, sys.stdin.fileno())
    os.close(nothing)

    def watch() -> None:
        os.read(pipe, 1)
        stop()

    threading.Thread(target=watch, daemon=True).start()
