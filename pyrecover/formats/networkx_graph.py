"""networkx graphs, and GraphML by way of them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from ..errors import InputError
from ..graph.mgraph import MGraph
from .roles import Overrides, assign_roles
from .sketch import Sketch, is_set, names_from_labels
from .syntax import syntax_error


def from_networkx(graph: nx.Graph[Any], missing: Mapping[str, str], latent: tuple[str, ...]) -> MGraph:
    return assign_roles(_sketch(graph), Overrides(tuple(missing.items()), latent))


def read_graphml(text: str) -> Sketch:
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError("GraphML with a DOCTYPE or entities is not read")
    try:
        graph = nx.parse_graphml(text.lstrip(), force_multigraph=True)
    except ParseError as error:
        line, column = error.position
        raise syntax_error("broken XML", text.lstrip(), line, column + 1) from None
    except (nx.NetworkXError, LookupError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"cannot read the GraphML: {error}") from None
    # networkx keeps the defaults of GraphML keys apart.
    for _, marks in graph.nodes(data=True):
        marks.update(graph.graph.get("node_default", {}) | marks)
    for *_, marks in graph.edges(data=True):
        marks.update(graph.graph.get("edge_default", {}) | marks)
    return _sketch(graph)


def _sketch(graph: nx.Graph[Any]) -> Sketch:
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    name = names_from_labels(dict(graph.nodes(data=True)))
    if len(set(name.values())) < len(name):
        raise InputError("two nodes of the graph have the same name once written as text")
    sketch = Sketch()
    for node, marks in graph.nodes(data=True):
        sketch.add_node(name[node], marks)
    for tail, head, marks in graph.edges(data=True):
        # The causaleffect package marks both halves of a bidirected edge with the description "U".
        confounded = is_set(marks.get("bidirected")) or marks.get("description") == "U" or marks.get("dir") == "both"
        kind = marks.get("kind") or marks.get("type") or marks.get("edge_type") or "->"
        sketch.add_edge(name[tail], "<->" if confounded else str(kind) if graph.is_directed() else "--", name[head])
    return sketch
