"""GraphML."""

from __future__ import annotations

import re
from xml.etree.ElementTree import ParseError

import networkx as nx

from ..errors import InputError
from ..sketch.sketch import Sketch, sketch_of_networkx
from .syntax import syntax_error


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
    return sketch_of_networkx(graph)
