"""Pairs of names from a file: who depends on whom, or which unit is in which component."""

import io
import re

from unripple.errors import InputError, counted, listing
from unripple.tables.formats.compression import gunzip
from unripple.tables.options import ReadLimits
from unripple.tables.reading import read_sheet

_OPENS_XML = re.compile(rb"(?:\xef\xbb\xbf)?\s*<").match
# Headings of the first name of a pair, and of the second. A first row without such words is a pair like the others.
_FIRST = {"source", "src", "from", "caller", "client", "dependent", "a", "unit", "gene", "metric", "signal", "tag"}
_SECOND = {"target", "dst", "dest", "destination", "to", "callee", "server", "depends_on", "depends on", "b"}
_SECOND |= {"dependency", "component", "operon", "machine", "group", "regulator", "tf"}
_EITHER = {"service", "name", "node", "node1", "node2", "parent", "child", "upstream", "downstream"}
# Under these headings it is the target that depends on the other column.
_REGULATORS = {"regulator", "tf"}


def read_pairs(content: bytes, option: str, limits: ReadLimits) -> list[tuple[str, str]]:
    """From GraphML, or from a table with two columns of names. `option` is for messages."""
    content = gunzip(content, limits)
    try:
        pairs = content.strip() and (_graphml_edges(content) if _OPENS_XML(content) else _table_pairs(content, limits))
        if not pairs:
            raise InputError("The file holds no pair of names. Send a table of two columns, or leave it out.")
        return pairs
    except InputError as error:
        raise type(error)(f"In `{option}`: {error}", error.details) from error


def _table_pairs(content: bytes, limits: ReadLimits) -> list[tuple[str, str]]:
    columns, rows = read_sheet(content, limits, trusted=False)
    headings = [column.strip().casefold() for column in columns]
    first, second = _columns_of_pair(headings, columns)
    if not {headings[first], headings[second]} <= _FIRST | _SECOND | _EITHER or {*headings} == {"a", "b"}:
        rows = [columns, *rows]
    # A node that depends on nothing may have an empty cell.
    return [(row[first], row[second]) for row in rows if row[first] and row[second]]


def _columns_of_pair(headings: list[str], columns: list[str]) -> tuple[int, int]:
    def place(words: set[str]) -> int | None:
        return next((at for at, heading in enumerate(headings) if heading in words), None)

    for words in (({"target", "gene"}, _REGULATORS), (_FIRST - {"a"}, _SECOND - {"b"})):
        first, second = map(place, words)
        if first is not None and second is not None:
            return first, second
    if len(headings) != 2:
        raise InputError(
            f"The table has {counted(len(headings), 'column')}: {listing(columns)}. Give it two, or head the two that "
            "hold the pairs 'source' and 'target'."
        )
    return 0, 1


def _graphml_edges(content: bytes) -> list[tuple[str, str]]:
    """A node goes by its `name` or `label` if it has one, as igraph, Gephi and Cytoscape number their nodes."""
    import networkx as nx  # slow to import, and seldom needed

    if b"<!ENTITY" in content or b"\x00" in content:
        raise InputError("The GraphML declares entities, or is not UTF-8. Save it as plain UTF-8 GraphML.")
    try:
        graph = nx.read_graphml(io.BytesIO(content))
    except Exception as error:  # The parser and networkx fail in many ways on a damaged file.
        raise InputError(f"The file is not valid GraphML ({str(error)[:200]}). Export it again.") from error
    if not graph.is_directed():
        raise InputError("The GraphML's edges have no direction. Export it as a directed graph.")
    names = {node: str(data.get("name") or data.get("label") or node) for node, data in graph.nodes(data=True)}
    return [(names[source], names[target]) for source, target in graph.edges()]
