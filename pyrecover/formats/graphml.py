"""GraphML, with nested graphs and yEd's labels and arrows. networkx's reader skips both, so the XML is walked here."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from .. import limits
from ..errors import InputError
from .sketch import Sketch, sketch_of_marks
from .syntax import syntax_error

Marks = dict[str, str]
_ARROWS = ("none", "standard", "delta", "white_delta", "plain", "short", "concave", "convex")


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|graphml|!)", text))


def read(text: str) -> Sketch:
    root = _root(text.lstrip())
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise InputError(f"GraphML must hold one graph, and this <{root.tag}> holds {len(graphs)}")
    for tag in ("hyperedge", "locator"):
        if root.find(f".//{tag}") is not None:
            raise InputError(f"the GraphML has a <{tag}>, which is not read")
    keys = {key.get("id"): key for key in root.iter("key")}
    titles = {number: key.get("attr.name") or number or "" for number, key in keys.items()}

    def users(number: str | None) -> set[str]:
        """A default for all kinds of element is meant for those that use its key, if any does."""
        kinds = {"graph", "node", "edge"}
        used = {
            kind for kind in kinds for e in root.iter(kind) if any(d.get("key") == number for d in e.findall("data"))
        }
        return used if used and keys[number].get("for", "all") == "all" else kinds

    defaults = {
        kind: {
            titles[number]: key.findtext("default", "").strip()
            for number, key in keys.items()
            if key.find("default") is not None and key.get("for", "all") in (kind, "all") and kind in users(number)
        }
        for kind in ("graph", "node", "edge")
    }

    def marks(element: Element) -> Marks:
        stated = {
            titles.get(data.get("key"), data.get("key", "")): (data.text or "").strip()
            for data in element.findall("data")
        }
        return defaults[element.tag] | _drawn(element) | stated

    groups = {node.get("id") for node in root.iter("node") if node.find("graph") is not None}
    nodes = {node.get("id", ""): marks(node) for node in root.iter("node") if node.get("id") not in groups}

    def edges() -> Iterator[tuple[str, str, str, Marks]]:
        for graph in root.iter("graph"):
            for edge in graph.findall("edge"):
                tail, head = edge.get("source", ""), edge.get("target", "")
                for end in (end for end in (tail, head) if end not in nodes):
                    what = "a group" if end in groups else "no node"
                    raise InputError(f"the edge {tail} -> {head} ends at {end!r}, which is {what}")
                directed = edge.get("directed", str(graph.get("edgedefault") == "directed")).lower() in ("true", "1")
                yield tail, head, "->" if directed else "--", marks(edge)

    sketch = sketch_of_marks(nodes, edges())
    sketch.add_graph_marks(marks(graphs[0]))
    return sketch


def _drawn(element: Element) -> Marks:
    """What yEd says of a node or an edge."""
    if label := element.findtext("data/*/NodeLabel", "").strip():
        return {"label": label}
    if (arrows := element.find("data/*/Arrows")) is None:
        return {}
    for shape in {arrows.get(end, "none") for end in ("source", "target")}.difference(_ARROWS):
        raise InputError(f"an edge ends in the shape {shape}, which is not understood as an arrow")
    tail, head = (arrows.get(end, "none") != "none" for end in ("source", "target"))
    return {"kind": "<->" if tail and head else "<-" if tail else "->" if head else "--"}


def _root(text: str) -> Element:
    """Without namespaces."""
    if re.search(r"<!(DOCTYPE|ENTITY)", text):
        raise InputError("GraphML with a DOCTYPE or entities is not read")
    parser: XMLPullParser[Element] = XMLPullParser(["start", "end"])
    depth, element = 0, Element("")
    try:
        parser.feed(text)
        for event, element in parser.read_events():  # type: ignore[misc, assignment]
            depth += 1 if event == "start" else -1
            limits.require("levels of nesting", depth, limits.NESTING)
            element.tag = element.tag.rpartition("}")[2]
        parser.close()
    except ParseError as error:
        line, column = error.position
        raise syntax_error("broken XML", text, line, column + 1) from None
    except UnicodeError as error:
        raise InputError(f"broken XML: {error}") from None
    return element
