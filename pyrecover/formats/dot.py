"""Graphviz's DOT language, after the grammar in its documentation."""

import re
from itertools import pairwise
from typing import Any
from urllib.parse import unquote

from lark import Token, Tree

from .. import limits
from ..errors import InputError
from .grammars import parse_tree
from .marks import is_set
from .sketch import Sketch, is_kind, names_from_labels, require_arrow
from .syntax import SKIPPED, syntax_error

_GRAMMAR = r"""
start: STRICT? (GRAPH | DIGRAPH) id? "{" _statement* "}" ";"?
_statement: chain | defaults | option | ";"
defaults: (GRAPH | NODE | EDGE) attributes
option: id "=" id
chain: _end (ARROW _end)* attributes?
_end: nodes | subgraph
nodes: node ("," node)*
node: id (":" id (":" id)?)?
subgraph: (SUBGRAPH id?)? "{" _statement* "}"
attributes: ("[" (option | "," | ";")* "]")+
id: WORD | NUMERAL | HTML | STRING ("+" STRING)*

STRICT: "strict"i
GRAPH: "graph"i
DIGRAPH: "digraph"i
SUBGRAPH: "subgraph"i
NODE: "node"i
EDGE: "edge"i
ARROW.2: "->" | "--"
WORD: /(?![“”])[a-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*/i
NUMERAL: /-?(\.[0-9]+|[0-9]+(\.[0-9]*)?)(?![a-zA-Z_])/
STRING: /"(\\.|[^"\\])*"|“[^”]*”/s
HTML: /<([^<>]|<[^<>]*>)*>/
COMMENT: /(#|\/\/)[^\n]*|\/\*(.|\n)*?(\*\/|\Z)/
%ignore COMMENT
%ignore /\s+/
"""

_MOST_WARNINGS = 10
_START = re.compile(rf"{SKIPPED}(strict\s++)?(di)?graph\b[^{{}}<>;(\[]*+\{{", re.IGNORECASE | re.DOTALL)
_CLEAR = re.compile(r"transparent|invis|none|#[0-9a-f]{6}00", re.IGNORECASE)
Attributes = dict[str, str]


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def read(text: str) -> Sketch:
    reader = _Reader(text)
    reader.statements(parse_tree(_GRAMMAR, text, "DOT").children, {}, {})
    return reader.sketch()


def _text(identifier: Any) -> str:
    def piece(token: Token) -> str:
        if token.type == "STRING":
            return re.sub(r"\\(.)", lambda m: {'"': '"', "\n": ""}.get(m[1], m[0]), token[1:-1], flags=re.DOTALL)
        return token[1:-1] if token.type == "HTML" else str(token)

    return "".join(map(piece, identifier.children))


def _attributes(options: list[Any]) -> Attributes:
    return {_text(option.children[0]): _text(option.children[1]) for option in options}


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.graph: Attributes = {}
        self.nodes: dict[str, Attributes] = {}
        self.drawn = Sketch()
        #: A subgraph that is named again keeps its nodes and its defaults.
        self.subgraphs: dict[tuple[str, ...], tuple[dict[str, None], Attributes, Attributes]] = {}
        self.path: tuple[str, ...] = ()
        self.invisible: list[str] = []
        self.dashed: list[str] = []

    def _subgraph(self, parts: list[Any], node: Attributes, edge: Attributes) -> list[str]:
        title = next((_text(part) for part in parts if isinstance(part, Tree) and part.data == "id"), None)
        outer = self.path
        self.path = (*outer, f"\0{len(self.subgraphs)}" if title is None else title)
        members, own_node, own_edge = self.subgraphs.setdefault(self.path, ({}, {}, {}))
        node, edge = node | own_node, edge | own_edge
        members |= dict.fromkeys(self.statements(parts, node, edge))
        for statement in (part for part in parts if isinstance(part, Tree) and part.data == "defaults"):
            stated: list[Any] = statement.children
            {"NODE": own_node, "EDGE": own_edge}.get(stated[0].type, {}).update(_attributes(stated[1].children))
        self.path = outer
        return list(members)

    def statements(self, statements: list[Any], node: Attributes, edge: Attributes) -> list[str]:
        """Defaults hold from where they stand to the end of their subgraph."""
        defaults = {"NODE": dict(node), "EDGE": dict(edge), "GRAPH": self.graph}
        names: list[str] = []
        for statement in (item for item in statements if isinstance(item, Tree)):
            parts: list[Any] = statement.children
            if statement.data == "option":
                self.graph |= _attributes([statement])
            elif statement.data == "defaults":
                defaults[parts[0].type] |= _attributes(parts[1].children)
            elif statement.data == "chain":
                names += self._chain(parts, defaults["NODE"], defaults["EDGE"])
        return list(dict.fromkeys(names))

    def _chain(self, parts: list[Any], node: Attributes, edge: Attributes) -> list[str]:
        own = _attributes(parts.pop().children) if parts[-1].data == "attributes" else {}
        ends = [
            self._subgraph(part.children, node, edge) if part.data == "subgraph" else self._nodes(part, node)
            for part in parts[::2]
        ]
        if len(ends) == 1 and parts[0].data == "nodes":
            for name in ends[0]:
                self.nodes[name] |= own
        for (lefts, rights), token in zip(pairwise(ends), parts[1::2], strict=True):
            try:
                for left in lefts:
                    for right in rights:
                        self._edge(left, right, {"dir": "forward" if token == "->" else "none"} | edge | own)
            except InputError as error:
                raise syntax_error(str(error), self.text, token.line, token.column) from None
        return [name for end in ends for name in end]

    def _nodes(self, listed: Any, defaults: Attributes) -> list[str]:
        names = [_text(node.children[0]) for node in listed.children]
        for name in names:
            self.drawn.add_node(name)
            self.nodes.setdefault(name, dict(defaults))
        return names

    def _edge(self, left: str, right: str, attributes: Attributes) -> None:
        if "invis" in attributes.get("style", "") or _CLEAR.fullmatch(attributes.get("color", "")):
            self.invisible.append(f"{left} -> {right}")
            limits.require("edges", len(self.invisible), limits.EDGES)
            return
        head = attributes["dir"] in ("forward", "both") and attributes.get("arrowhead") != "none"
        tail = attributes["dir"] in ("back", "both") and attributes.get("arrowtail") != "none"
        arrow = {(0, 1): "->", (1, 0): "<-", (1, 1): "<->", (0, 0): "--"}[tail, head]
        for key in ("arrowhead", "arrowtail"):
            require_arrow(attributes.get(key, ""), f"{left} -> {right}")
        stated = [attributes[key] for key in ("kind", "type") if is_kind(attributes.get(key))]
        stated += ["<->"] * is_set(attributes.get("bidirected"))
        self.drawn.add_edge(left, stated[0] if stated and arrow == "->" else arrow, right)
        unread = {key: value for key, value in attributes.items() if key != "type" or not is_kind(value)}
        self.drawn.doubt(
            unread, ("dir", "arrowhead", "arrowtail", "bidirected", *["kind"] * bool(stated)), f"{left} {arrow} {right}"
        )
        if head != tail and re.search("dashed|dotted", attributes.get("style", "")):
            self.dashed.append(f"{left} {arrow} {right}")

    def sketch(self) -> Sketch:
        name = names_from_labels(self.nodes)
        name |= {node: unquote(node) for node, marks in self.nodes.items() if marks.get("escaped") == "percent"}
        sketch = Sketch(unread=self.drawn.unread)
        for edges, reading in (
            (self.invisible, "invisible edge {} is taken for layout, and left out"),
            (self.dashed, "dashed edge {} is read as directed; dir=both makes it bidirected"),
        ):
            sketch.warnings += [f"the {reading.format(edge)}" for edge in edges[:_MOST_WARNINGS]]
        for node, marks in self.nodes.items():
            links = {key: name.get(marks[key], marks[key]) for key in ("indicator_of", "observed_by") if key in marks}
            sketch.add_node(name[node], marks | links)
        sketch.directed = [(name[a], name[b]) for a, b in self.drawn.directed]
        sketch.bidirected = [(name[a], name[b]) for a, b in self.drawn.bidirected]
        sketch.add_graph_marks(self.graph)
        return sketch
