"""Measures and parses a long JSON text piece by piece.

orjson holds the interpreter's lock for a whole call. On a large body that is seconds, in which no other thread runs
and even /healthz goes unanswered. So the text is cut at commas, and other threads get their turn between the pieces.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

# orjson parses this much in about 10 ms.
PIECE_BYTES = 2**20

_SPACE = re.compile(rb"[ \t\r\n]*+")
_KEY = re.compile(rb'[ \t\r\n]*+("(?:[^"\\]++|\\.)*+")[ \t\r\n]*+:', re.DOTALL)
_CLOSING = {b"[": b"]", b"{": b"}"}


class BadJsonError(ValueError):
    def __init__(self, reason: str, position: int) -> None:
        self.reason, self.position = reason, position

    def line_and_column(self, text: bytes, start: int) -> tuple[int, int]:
        line_start = max(text.rfind(b"\n", 0, self.position) + 1, start)
        before = text[line_start : self.position].decode(errors="replace")
        return text.count(b"\n", 0, self.position) + 1, len(before) + 1


class Nesting(NamedTuple):
    containers: int
    depth: int


class _Piece(NamedTuple):
    """A stretch of the text, cut into runs at each bracket and quote. The arrays have an entry for each run."""

    starts: NDArray[np.intp]
    ends: NDArray[np.intp]
    depth: NDArray[np.intp]
    in_string: NDArray[np.bool_]
    n_opened: int


def _pieces(text: bytes, start: int, end: int) -> Iterator[_Piece]:
    depth, in_string = 0, False
    while start < end:
        piece = text[start : min(start + PIECE_BYTES, end)]
        if b"\\" in piece:  # An escaped quote ends no string, so it is blanked out.
            piece = piece.replace(b"\\\\", b"__").replace(b'\\"', b"__")
            piece += b"_" * piece.endswith(b"\\")  # The escaped byte belongs to this piece too.
        codes = np.frombuffer(piece, np.uint8)
        folded = codes | 0x20  # This turns [ and ] into { and }.
        marks = np.flatnonzero((folded == ord("{")) | (folded == ord("}")) | (codes == ord('"')))
        is_quote = codes[marks] == ord('"')
        quoted = np.logical_xor.accumulate(np.concatenate([[in_string], is_quote]))
        steps = np.where(folded[marks] == ord("{"), 1, -1) * ~(is_quote | quoted[1:])
        depths = np.cumsum(np.concatenate([[depth], steps]))
        bounds = start + np.concatenate([[0], marks, [len(piece)]])
        yield _Piece(bounds[:-1], bounds[1:], depths, quoted, int(np.count_nonzero(steps > 0)))
        start, depth, in_string = start + len(piece), depths[-1], quoted[-1]


def nesting(text: bytes) -> Nesting:
    """How many lists and objects the text has, and how deep they go."""
    found = [(piece.n_opened, int(piece.depth.max())) for piece in _pieces(text, 0, len(text))]
    return Nesting(sum(count for count, _ in found), max((depth for _, depth in found), default=0))


def count_commas(text: bytes) -> int:
    return sum(text.count(b",", start, start + PIECE_BYTES) for start in range(0, len(text), PIECE_BYTES))


def loads(text: bytes, start: int = 0, end: int | None = None) -> Any:
    """What `orjson.loads(text[start:end])` gives. It recurses, so check the text's `nesting` first."""
    end = len(text) if end is None else end
    if end - start <= PIECE_BYTES:
        return _load_piece(text, start, end)
    first = _skip_space(text, start, end)
    opening = text[first : first + 1]
    if opening not in _CLOSING or first == end:
        return _load_piece(text, start, end)
    cuts = _cuts(text, first, end)
    last = cuts[-1]
    if last == end or text[last : last + 1] != _CLOSING[opening]:
        raise BadJsonError(f"expected {_CLOSING[opening].decode()!r}", last)
    if (extra := _skip_space(text, last + 1, end)) < end:
        raise BadJsonError("unexpected content after the value", extra)
    whole: Any = [] if opening == b"[" else {}
    add = whole.extend if opening == b"[" else whole.update
    if _skip_space(text, first + 1, last) < last:
        for before, after in pairwise(cuts):
            add(_load_items(text, before + 1, after, opening))
    return whole


def _cuts(text: bytes, first: int, end: int) -> list[int]:
    """Where the container at `first` opens, the first and last of its own commas in each piece, and where it closes.

    So between two cuts lies either less than a piece, or a single item.
    """
    cuts = [first]
    for piece in _pieces(text, first + 1, end):
        closed = np.flatnonzero(piece.depth < 0)
        own = np.flatnonzero(((piece.depth == 0) & ~piece.in_string)[: closed[0] if len(closed) else None])
        forwards = (text.find(b",", piece.starts[run], piece.ends[run]) for run in own)
        backwards = (text.rfind(b",", piece.starts[run], piece.ends[run]) for run in own[::-1])
        cuts += sorted({next((at for at in commas if at >= 0), -1) for commas in (forwards, backwards)} - {-1})
        if len(closed):
            return [*cuts, int(piece.starts[closed[0]])]
    return [*cuts, end]


def _load_items(text: bytes, start: int, end: int, opening: bytes) -> Any:
    if _skip_space(text, start, end) == end:
        raise BadJsonError("expected a value", end)
    if end - start <= PIECE_BYTES:
        return _load_piece(text, start, end, opening)
    if opening == b"[":
        return [loads(text, start, end)]
    if not (key := _KEY.match(text, start, end)):
        raise BadJsonError("expected a name in quotes, and a colon", _skip_space(text, start, end))
    return {_load_piece(text, *key.span(1)): loads(text, key.end(), end)}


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
