"""Feeds rows to /watch as they come. The server keeps nothing, so the stream's state and place are kept here."""

import os
from collections.abc import Iterator, Mapping
from io import BytesIO, RawIOBase
from pathlib import Path
from typing import Any

from unripple.client.notices import Notices, Warn
from unripple.client.prometheus import Prometheus
from unripple.client.session import Session
from unripple.client.shapes import Reply
from unripple.client.watching.batch import Batch
from unripple.client.watching.rows import row_batches
from unripple.client.watching.sources import file_batches, pipe_batches, prometheus_batches
from unripple.client.watching.watcher import Watcher


def watch(
    session: Session, source: Any, model: str, options: Mapping[str, Any], state_file: Path | None, warn: Warn
) -> Iterator[Reply]:
    notices = Notices(warn)
    watcher = Watcher(session, model, options, state_file, notices)
    return watcher.events(batches_from(source, watcher.saved.place, notices))


def batches_from(source: Any, place: dict[str, Any], notices: Notices, *, following: bool = False) -> Iterator[Batch]:
    if isinstance(source, Prometheus):
        return prometheus_batches(source, place, notices)
    if isinstance(source, str | os.PathLike):
        return file_batches(Path(source), place, notices, following=following)
    if isinstance(source, bytes | RawIOBase):
        return pipe_batches(BytesIO(source) if isinstance(source, bytes) else source, notices)
    return row_batches(source)
