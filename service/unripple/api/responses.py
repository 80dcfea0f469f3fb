"""Replies that are written directly, as JSON or as a file."""

import re
from collections.abc import Mapping
from typing import Any

import orjson
from fastapi import Request, Response


def json_response(content: Any) -> Response:
    """Arrays are written directly, and NaN becomes null."""
    return Response(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), media_type="application/json")


def file_response(content: bytes, media_type: str, file_name: str) -> Response:
    """`file_name` goes into a header, so it must never hold users' text."""
    return Response(content, 200, {"Content-Disposition": f'attachment; filename="{file_name}"'}, media_type)


def prefers(request: Request, media_type: str) -> bool:
    """Does the Accept header rank `media_type` above JSON?"""
    qualities = {}
    for choice in request.headers.get("accept", "").lower().split(","):
        name, _, parameters = choice.partition(";")
        stated = re.search(r"q=(\d(?:\.\d*)?)", parameters)
        qualities[name.strip()] = float(stated[1]) if stated else 1.0
    return qualities.get(media_type, 0) > qualities.get("application/json", 0)


def binary_content(*media_types: str) -> Mapping[str, Any]:
    return {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in media_types}
