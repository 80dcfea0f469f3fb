"""Finds the structure of a JSON text without parsing it, a piece at a time so that other threads get their turn."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# orjson parses this much in about 10 ms.
PIECE_BYTES = 2**20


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


def cuts_in(text: bytes, first: int, end: int) -> list[int]:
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
