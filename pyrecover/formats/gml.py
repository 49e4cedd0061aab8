"""GML, as networkx, igraph and yEd write it."""

import re
from itertools import accumulate

from .. import limits
from ..errors import InputError
from .sketch import Sketch, sketch_of_networkx

_START = re.compile(r"(?:\s|#[^\n]*+|(?:Creator|Version)\s[^\n]*+)*+graph\s*+\[(?![^\]\n\"]*+=)")


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def read(text: str) -> Sketch:
    import networkx as nx

    depths = accumulate(1 if bracket == "[" else -1 for bracket in re.findall(r"[][]", re.sub(r'"[^"]*"', "", text)))
    limits.require("levels of nesting", max(depths, default=0), limits.NESTING)
    # Two nodes may be joined by a directed and a bidirected edge.
    text = re.sub(r"(?m)^(\s*graph\s*\[)", r"\1 multigraph 1 ", re.sub(r"\bmultigraph\s+\d", "", text), count=1)
    try:
        graph = nx.parse_gml(text, label=None)  # type: ignore[call-overload]
    except (nx.NetworkXError, LookupError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"cannot read the GML: {error}") from None
    if groups := [node for node, marks in graph.nodes(data=True) if marks.get("isGroup")]:
        if any(graph.degree(node) for node in groups):
            raise InputError("an edge of the GML ends at a group")
        graph.remove_nodes_from(groups)
    for *_, marks in graph.edges(data=True):
        drawn = marks.get("graphics")
        if isinstance(drawn, dict) and (
            drawn.get("sourceArrow", "none") != "none" or drawn.get("arrow") in ("both", "first")
        ):
            marks["dir"] = (
                "both" if drawn.get("targetArrow", "none") != "none" or drawn.get("arrow") == "both" else "back"
            )
    labels = {node: str(marks.get("name") or marks.get("label") or node) for node, marks in graph.nodes(data=True)}
    if len(set(labels.values())) < len(labels):
        raise InputError("two nodes of the GML have the same label")
    return sketch_of_networkx(nx.relabel_nodes(graph, labels))
