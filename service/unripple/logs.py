"""Logs as one JSON object a line. They hold ids, sizes and times, and never data, names or keys."""

import logging
import threading
import traceback
from datetime import UTC, datetime
from typing import Any

import orjson

_LOGGER = logging.getLogger("unripple")


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            "pid": record.process,
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            # An exception's message may quote the data, so only its type and place are kept.
            entry["exception"] = type(record.exc_info[1]).__name__
            frames = traceback.extract_tb(record.exc_info[2])
            entry["stack"] = [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
        return orjson.dumps(entry, default=str).decode()


def configure_logs(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    threading.excepthook = lambda crash: log("thread error", logging.ERROR, crash.exc_value)
    _LOGGER.setLevel(level.upper())


def log(event: str, level: int = logging.INFO, error: BaseException | None = None, **fields: Any) -> None:
    if _LOGGER.isEnabledFor(level):
        # `Logger.log` would search the stack for its caller, on every request.
        cause = None if error is None else (type(error), error, error.__traceback__)
        record = logging.LogRecord(_LOGGER.name, level, "", 0, event, None, cause)
        record.fields = fields
        _LOGGER.handle(record)
