"""A sparse network as named edges."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from scipy import sparse

Edge = tuple[str, str, float]
FIELDS = ("source", "target", "weight")


def named_edges(network: sparse.sparray, units: Sequence[str]) -> Iterator[Edge]:
    entries = network.tocoo()
    for source, target, weight in zip(entries.col.tolist(), entries.row.tolist(), entries.data.tolist(), strict=True):
        yield units[source], units[target], weight


def edges_as_json(edges: Iterable[Edge]) -> list[dict[str, Any]]:
    return [{"source": source, "target": target, "weight": weight} for source, target, weight in edges]
