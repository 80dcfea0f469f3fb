"""Parses a long JSON text without holding up the server.

orjson holds the interpreter's lock for a whole call. On a large body that is seconds, in which no other thread runs
and even /healthz goes unanswered. So the text is cut at commas, and other threads get their turn between the pieces.
"""

import gc
import re
from itertools import pairwise
from typing import Any

import orjson

from unripple.api.json_scanning import PIECE_BYTES, cuts_in

_SPACE = re.compile(rb"[ \t\r\n]*+")
_KEY = re.compile(rb'[ \t\r\n]*+("(?:[^"\\]++|\\.)*+")[ \t\r\n]*+:', re.DOTALL)
_CLOSING = {b"[": b"]", b"{": b"}"}
_GC_THRESHOLDS = gc.get_threshold()
_NEVER = 2**30


class BadJsonError(ValueError):
    def __init__(self, reason: str, position: int) -> None:
        self.reason, self.position = reason, position

    def line_and_column(self, text: bytes, start: int) -> tuple[int, int]:
        line_start = max(text.rfind(b"\n", 0, self.position) + 1, start)
        before = text[line_start : self.position].decode(errors="replace")
        return text.count(b"\n", 0, self.position) + 1, len(before) + 1


class Parser:
    """Millions of parsed values also stall the server when they are collected or freed, so call `release` after use."""

    def __init__(self) -> None:
        self._pieces: list[Any] = []

    def loads(self, text: bytes, start: int = 0, end: int | None = None) -> Any:
        """What `orjson.loads(text[start:end])` gives. It recurses, so check the text's nesting first."""
        end = len(text) if end is None else end
        if end - start <= PIECE_BYTES:
            return _load_piece(text, start, end)
        first = _skip_space(text, start, end)
        opening = text[first : first + 1]
        if opening not in _CLOSING or first == end:
            return _load_piece(text, start, end)
        cuts = cuts_in(text, first, end)
        last = cuts[-1]
        if last == end or text[last : last + 1] != _CLOSING[opening]:
            raise BadJsonError(f"expected {_CLOSING[opening].decode()!r}", last)
        if (extra := _skip_space(text, last + 1, end)) < end:
            raise BadJsonError("unexpected content after the value", extra)
        whole: Any = [] if opening == b"[" else {}
        add = whole.extend if opening == b"[" else whole.update
        if _skip_space(text, first + 1, last) < last:
            for before, after in pairwise(cuts):
                add(self._load_items(text, before + 1, after, opening))
        return whole

    def release(self) -> None:
        """Once the caller has dropped the result, its values live on only in the pieces, and go a piece at a time."""
        if self._pieces:
            while self._pieces:
                self._pieces.pop()
            gc.set_threshold(*_GC_THRESHOLDS)

    def _load_items(self, text: bytes, start: int, end: int, opening: bytes) -> Any:
        if _skip_space(text, start, end) == end:
            raise BadJsonError("expected a value", end)
        if end - start <= PIECE_BYTES:
            self._pieces.append(_load_piece(text, start, end, opening))
            # A full collection would visit every value in one go. Young objects are still collected.
            gc.set_threshold(*_GC_THRESHOLDS[:2], _NEVER)
            return self._pieces[-1]
        if opening == b"[":
            return [self.loads(text, start, end)]
        if not (key := _KEY.match(text, start, end)):
            raise BadJsonError("expected a name in quotes, and a colon", _skip_space(text, start, end))
        return {_load_piece(text, *key.span(1)): self.loads(text, key.end(), end)}


def _load_piece(text: bytes, start: int, end: int, opening: bytes = b"") -> Any:
    piece = opening + text[start:end] + _CLOSING[opening] if opening else text[start:end]
    try:
        return orjson.loads(piece)
    except orjson.JSONDecodeError as error:
        n_bytes = len(error.doc[: error.pos].encode())  # orjson counts characters.
        raise BadJsonError(error.msg, start + max(n_bytes - len(opening), 0)) from None


def _skip_space(text: bytes, start: int, end: int) -> int:
    space = _SPACE.match(text, start, end)
    assert space
    return space.end()
