"""What a watch needs to go on after its own restart."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import mkstemp
from typing import Any

import orjson

from unripple.client.shapes import Reply
from unripple.client.uploads import read_file
from unripple.errors import InputError

_FORMAT = "unripple watch 1"


@dataclass
class Saved:
    format: str = _FORMAT
    model_id: str | None = None
    state: str | None = None
    place: dict[str, Any] = field(default_factory=dict)
    ongoing: dict[str, Reply] = field(default_factory=dict)  # the `began` event of each open incident, by onset


def load(path: Path) -> Saved:
    if not path.exists():
        return Saved()
    content = read_file(path)
    try:
        fields = orjson.loads(content)
        saved = Saved(**fields)
        if fields["format"] == _FORMAT and isinstance(saved.place, dict) and isinstance(saved.ongoing, dict):
            return saved
    except (ValueError, TypeError, KeyError):
        pass
    raise InputError(f"{str(path)!r} is not a watch's saved state. Name another file, or delete it to start afresh.")


def save(saved: Saved, path: Path) -> None:
    """A crash leaves the old file or the new one, never a part."""
    try:
        path = path.resolve()  # A link stays a link.
        descriptor, draft = mkstemp(dir=path.parent, prefix=f".{path.name}.")
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(orjson.dumps(saved))
                file.flush()
                os.fsync(descriptor)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot save the state to {str(path)!r}: {error.strerror}. Check the folder.") from error
