"""Graphviz's DOT language, after the grammar in its documentation."""

import re
from itertools import pairwise
from typing import Any
from urllib.parse import unquote

from lark import Token, Tree

from ..errors import InputError
from ..sketch.sketch import Sketch, names_from_labels
from .grammars import parse_tree
from .syntax import syntax_error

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

Attributes = dict[str, str]


def read_dot(text: str) -> Sketch:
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
            self.statements(part.children, node, edge) if part.data == "subgraph" else self._nodes(part, node)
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
        if "invis" in attributes.get("style", ""):
            self.drawn.warnings.append(f"the invisible edge {left} -> {right} is taken for layout, and left out")
            return
        head = attributes["dir"] in ("forward", "both") and attributes.get("arrowhead") != "none"
        tail = attributes["dir"] in ("back", "both") and attributes.get("arrowtail") != "none"
        self.drawn.add_edge(left, {(0, 1): "->", (1, 0): "<-", (1, 1): "<->", (0, 0): "--"}[tail, head], right)

    def sketch(self) -> Sketch:
        name = names_from_labels(self.nodes)
        name |= {node: unquote(node) for node, marks in self.nodes.items() if marks.get("escaped") == "percent"}
        sketch = Sketch(explicit=self.graph.get("roles") == "explicit", warnings=self.drawn.warnings)
        sketch.query = unquote(self.graph["query"]) if "query" in self.graph else None
        for node, marks in self.nodes.items():
            owner = marks.get("indicator_of", "")
            sketch.add_node(name[node], marks | {"indicator_of": name.get(owner, owner)})
        sketch.directed = [(name[a], name[b]) for a, b in self.drawn.directed]
        sketch.bidirected = [(name[a], name[b]) for a, b in self.drawn.bidirected]
        return sketch
