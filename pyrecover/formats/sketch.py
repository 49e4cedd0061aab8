"""A graph as it was drawn, before its nodes have roles."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from .. import limits
from ..errors import InputError
from ..graph.validation import Edge
from .marks import EDGE, EXPOSURE, GRAPH, LATENT, NODE, OBSERVED, OUTCOME, is_denied, is_set, unknown_marks

_DIRECTED = ("->", "directed", "")
_BIDIRECTED = ("<->", "bidirected", "bi-directed", "bidirectional", "both", "confounded")


@dataclass
class Sketch:
    nodes: dict[str, None] = field(default_factory=dict)
    directed: list[Edge] = field(default_factory=list)
    bidirected: list[Edge] = field(default_factory=list)
    #: Roles that the file itself states.
    latent: set[str] = field(default_factory=set)
    missing: dict[str, str] = field(default_factory=dict)
    variables: set[str] = field(default_factory=set)
    #: The file states every role, so nothing is to be inferred from names.
    explicit: bool = False
    query: str | None = None
    #: Further assumptions, as under the JSON's `assume`. Selection nodes are drawn, with their edges.
    assume: dict[str, list[Any]] = field(default_factory=dict)
    selection: set[str] = field(default_factory=set)
    #: The effect that the drawing asks about.
    exposures: set[str] = field(default_factory=set)
    outcomes: set[str] = field(default_factory=set)
    #: Each attribute that was not understood, and where it stands.
    unread: dict[str, list[str]] = field(default_factory=dict)
    #: The bidirected edges that were written without arrowheads.
    headless: list[Edge] = field(default_factory=list)
    #: All the attributes of each node and of each edge, and the settings of the drawing, for an editor to keep.
    marks: dict[str, dict[str, Any]] = field(default_factory=dict)
    edge_marks: dict[tuple[str, str, str], dict[str, str]] = field(default_factory=dict)
    settings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_node(self, name: str, attributes: Mapping[str, Any] | None = None) -> None:
        self.nodes[name] = None
        limits.require("nodes", len(self.nodes), limits.NODES)
        if not attributes:
            return
        self.marks.setdefault(name, {}).update(attributes)
        self.doubt(attributes, NODE, name)
        attributes = {str(key).lower(): value for key, value in attributes.items()}
        role = str(attributes.get("role")).lower()
        for words, marked in ((LATENT, self.latent), (EXPOSURE, self.exposures), (OUTCOME, self.outcomes)):
            if role in words or any(is_set(attributes.get(word)) for word in words):
                marked.add(name)
        if any(is_denied(attributes.get(word)) for word in OBSERVED):
            self.latent.add(name)
        if name not in self.latent and re.search("dashed|dotted", str(attributes.get("style"))):
            self.unread.setdefault("a broken outline, which often means latent,", []).append(name)
        if role == "variable":
            self.variables.add(name)
        if attributes.get("indicator_of") not in (None, ""):
            self.add_indicator(str(attributes["indicator_of"]), name)
        if attributes.get("observed_by") not in (None, ""):
            self.add_indicator(name, str(attributes["observed_by"]))
        if role == "selection" or is_set(attributes.get("selected")):
            self.selection.add(name)

    def doubt(self, marks: Mapping[str, Any], known: tuple[str, ...], place: str) -> None:
        for mark in unknown_marks(marks, known):
            self.unread.setdefault(f"the attribute {mark}", []).append(place)

    def add_graph_marks(self, marks: Mapping[str, Any]) -> None:
        self.doubt(marks, GRAPH, "the graph")
        self.explicit = marks.get("roles") == "explicit"
        self.query = unquote(str(marks["query"])) if marks.get("query") else None
        self.add_assumptions(marks.get("assume") or {})

    def add_assumptions(self, assume: Any) -> None:
        """From the JSON's `assume`, or from its text as an attribute holds it."""
        try:
            assume = json.loads(unquote(assume)) if isinstance(assume, str) else assume
            for key, value in assume.items():
                if key == "selection":
                    for node, parents in value.items():
                        self.add_node(node, {"role": "selection"})
                        self.directed += [(parent, node) for parent in parents]
                else:
                    self.assume[key] = self.assume.get(key, []) + value
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"cannot read the assumptions {str(assume)[:60]!r}") from None

    def add_indicator(self, variable: str, indicator: str) -> None:
        if self.missing.setdefault(variable, indicator) != indicator:
            raise InputError(f"{variable} is given two indicators, {self.missing[variable]} and {indicator}")

    def add_edge(self, left: str, kind: str, right: str) -> None:
        """`kind` is an arrow, or a word for one."""
        self.add_node(left)
        self.add_node(right)
        spelt = kind.strip().lower()
        if spelt in _DIRECTED:
            self.directed.append((left, right))
        elif spelt == "<-":
            self.directed.append((right, left))
        elif spelt in _BIDIRECTED:
            self.bidirected.append((left, right))
        elif spelt in ("--", "undirected", "none"):
            raise InputError(f"the edge {left} -- {right} is undirected; an m-graph has only -> and <->")
        else:
            raise InputError(f"the edge {left} {kind} {right} is neither directed (->) nor bidirected (<->)")
        limits.require("edges", len(self.directed) + len(self.bidirected), limits.EDGES)


def require_arrow(shape: str, edge: str, *, may_be_absent: bool = True) -> None:
    """Of Graphviz's shapes. A circle, a bar or a crow's foot means something else than a cause."""
    if "dot" in shape:
        raise InputError(f"the edge {edge} has a circle mark, as in a PAG, which is not one graph")
    if not re.fullmatch(r"(o?[lr]?(normal|vee)|empty|open|halfopen)*" + "|none" * may_be_absent, shape):
        raise InputError(f"the edge {edge} ends in the shape {shape}, which is not understood as an arrow")


def is_kind(text: object) -> bool:
    """Whether the text names a kind of edge."""
    spelt = str(text).strip().lower()
    return bool(spelt) and spelt in (*_DIRECTED, *_BIDIRECTED, "<-", "--", "undirected")


def names_from_labels(nodes: Mapping[Any, Mapping[str, Any]]) -> dict[Any, str]:
    """Nodes go by their identifiers, unless a program numbered them and gave each a label of its own."""
    if all(re.fullmatch(r"n?\d+", str(node)) and not marks.get("role") for node, marks in nodes.items()):
        labels = {node: str(marks.get("name") or marks.get("label") or "") for node, marks in nodes.items()}
        if all(labels.values()) and len(set(labels.values())) == len(labels):
            return labels
    return {node: str(node) for node in nodes}


def sketch_of_networkx(graph: Any) -> Sketch:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    plain = "->" if graph.is_directed() else "--"
    edges = ((tail, head, plain, marks) for tail, head, marks in graph.edges(data=True))
    sketch = sketch_of_marks(dict(graph.nodes(data=True)), edges)
    sketch.add_graph_marks(graph.graph)
    return sketch


def sketch_of_marks(
    nodes: Mapping[Any, Mapping[str, Any]], edges: Iterable[tuple[Any, Any, str, Mapping[str, Any]]]
) -> Sketch:
    """From nodes and edges with attributes. Each edge comes with the kind that it has if they say nothing."""
    name = names_from_labels(nodes)
    if len(set(name.values())) < len(name):
        raise InputError("two nodes of the graph have the same name once written as text")
    sketch = Sketch()
    for node, marks in nodes.items():
        sketch.add_node(name[node], marks)
    for tail, head, plain, marks in edges:
        # The causaleffect package marks both halves of a bidirected edge with the description "U".
        confounded = is_set(marks.get("bidirected")) or marks.get("description") == "U" or marks.get("dir") == "both"
        stated = marks.get("kind") or marks.get("type") or marks.get("edge_type")
        kind = "<-" if marks.get("dir") == "back" else stated or next(filter(is_kind, marks.values()), plain)
        sketch.add_edge(name[tail], "<->" if confounded else str(kind), name[head])
        unread = {
            key: value for key, value in marks.items() if not is_kind(value) and (key, value) != ("description", "U")
        }
        for key in (key for key in ("arrowhead", "arrowtail") if key in marks):
            require_arrow(
                str(marks[key]), f"{name[tail]} -> {name[head]}", may_be_absent=key == "arrowtail" and not confounded
            )
        if marks.get("dir", "forward") not in ("forward", "back", "both", None, ""):
            raise InputError(
                f"the edge {name[tail]} -> {name[head]} has dir={marks['dir']}, which is neither -> nor <->"
            )
        sketch.doubt(unread, EDGE, f"{name[tail]} -> {name[head]}")
    return sketch
