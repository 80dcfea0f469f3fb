"""The network as GraphML."""

import io
import re
from collections.abc import Iterable, Sequence

_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def network_graphml(units: Sequence[str], edges: Iterable[tuple[str, str, float]]) -> bytes:
    """A directed graph from (source, target, weight), with the `name` and `interaction` of Cytoscape."""
    import networkx as nx  # slow to import, and seldom needed

    node = _node_ids(units)
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"name": name}) for name in node.values())
    for source, target, weight in edges:
        interaction = "positive" if weight >= 0 else "negative"
        graph.add_edge(node[source], node[target], weight=float(weight), interaction=interaction)
    file = io.BytesIO()
    nx.write_graphml(graph, file, named_key_ids=True)
    return file.getvalue()


def _node_ids(units: Sequence[str]) -> dict[str, str]:
    """Each unit's name, with what XML cannot hold spelled as an escape, and still distinct."""
    taken = set(units)
    ids = {}
    for unit in units:
        name = _ILLEGAL_IN_XML.sub(lambda match: f"\\u{ord(match[0]):04x}", unit)
        while name != unit and name in taken:
            name += "_"
        taken.add(name)
        ids[unit] = name
    return ids
