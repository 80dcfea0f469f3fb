"""Where a command's table comes from."""

import sys
from pathlib import Path
from typing import Any

from typer import BadParameter

SOURCE: dict[str, Any] = {}


def table_content(file: Path | None, options: dict[str, Any]) -> Any:
    """What to give the client as `data`. The flags of SOURCE are taken out of `options`."""
    if file is None:
        raise BadParameter("Name a file, or - for standard input.", param_hint="FILE")
    return sys.stdin.buffer.read() if str(file) == "-" else file
