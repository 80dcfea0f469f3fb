"""The tables that may come beside the matrix, as a part of a form or as a list in JSON."""

import re
from typing import Any

import orjson

from unripple.api.context import Context
from unripple.errors import InputError

SIDE_TABLES = ("design", "depends_on", "components")

_OPENS_JSON = re.compile(rb'\s*(?:\[\s*[\[{\]]|\{\s*["}])').match


def with_side_tables_read(fields: dict[str, Any], context: Context) -> dict[str, Any]:
    """JSON is parsed, and knowledge in a file is read. A `design` that is a file stays as bytes."""
    return fields | {name: _read(name, fields[name], context) for name in SIDE_TABLES if name in fields}


def _read(name: str, value: Any, context: Context) -> Any:
    if not isinstance(value, str | bytes):
        return value
    content = value.encode(errors="replace") if isinstance(value, str) else value
    if _OPENS_JSON(content):
        try:
            return orjson.loads(content)
        except orjson.JSONDecodeError as error:
            raise InputError(f"`{name}` is not valid JSON at column {error.colno}: {error.msg}. Mend it.") from None
    return content if name == "design" else value
