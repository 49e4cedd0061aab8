"""dagitty's language, and the plain edge text of dosearch and of people, which is that without `dag { }`."""

import re
from itertools import pairwise, product
from typing import Any

from lark import Token, Tree

from ..errors import InputError
from .grammars import parse_tree
from .sketch import Sketch
from .syntax import SKIPPED, error_at, syntax_error

_GRAMMAR = r"""
start: _item*
_item: chain | option | mapping | SEPARATOR
option: NAME "=" NAME
mapping: NAME ":" NAME
chain: _end (EDGE _end)* attributes?
_end: NAME | group
group: "{" _item* "}"
attributes: "[" (attribute | SEPARATOR)* "]"
attribute: NAME ("=" NAME)?

SEPARATOR: /[;,]/
EDGE.2: /<[-–—−]+>|@?[-–—−]+>|<[-–—−]+@?|@-+@?|--+@?|[→←↔⟶⟵⟷]/
NAME: QUOTED | BARE
QUOTED: /"(\\["\n]|\\(?!["\n])|[^"\\\n])*"|[“”„][^“”„"\n]*[“”"]|'[^'\n]*'|[‘’][^‘’\n]*[‘’]/
BARE: /-?(?!['‘’])CHARACTER+(-CHARACTER+)*/
COMMENT.3: /(#|\/\/)[^\n]*|\/\*(.|\n)*?(\*\/|\Z)/
%ignore COMMENT
%ignore /\s+/
""".replace("CHARACTER", r"""[^-–—−\s{}\[\]()";,=:<>@#|\/\\→←↔⟶⟵⟷“”„\x00-\x1f]""")

_DAG = re.compile(rf"{SKIPPED}(strict\s++)?(p?dag|[mp]ag)\b[^{{}}<>;(]*+\{{", re.IGNORECASE | re.DOTALL)
_HEADER = re.compile(
    rf"{SKIPPED}((?:strict\s+)?(dag|pdag|mag|pag|digraph|graph)\b\s*(?:[\w.]+|\"[^\"]*\")?\s*)(?={SKIPPED}\{{)",
    re.IGNORECASE | re.DOTALL,
)
_ARROWS = str.maketrans({"→": "->", "⟶": "->", "←": "<-", "⟵": "<-", "↔": "<->", "⟷": "<->"})


_CIRCLE_MARK = re.compile(r"(?<=\s)(?:[o*]-+[>o*]|<-+[o*])(?=\s+[\w\"])")
# Signs that join names in other notations. Here they would become part of a name.
_FOREIGN = re.compile(r"~|\w[+&]\w|-\+|\+-|^\W+$")
LAYOUT = {"pos", "label", "color", "colour", "fill", "fillcolor", "shape", "style", "width"}
_NODE_ATTRIBUTES = LAYOUT.union(
    ("exposure", "e", "source", "outcome", "o", "target", "adjusted", "a", "selected", "s", "eps"),
    ("latent", "l", "unobserved", "u", "unmeasured", "hidden", "observed", "role", "indicator_of", "observed_by"),
)
_LONG_FORMS = {"u": "latent", "l": "latent", "s": "selected", "a": "adjusted"}
_LONG_FORMS |= {"e": "exposure", "source": "exposure", "o": "outcome", "target": "outcome"}
EDGE_LAYOUT = LAYOUT | {"beta", "weight"}


def recognises(text: str) -> bool:
    return bool(_DAG.match(text))


def read(text: str) -> Sketch:
    header = _HEADER.match(text)
    if header and header[2].lower() in ("mag", "pag"):
        raise InputError(f"this is a {header[2].upper()}, whose edges mean something else; an m-graph is a DAG")
    if mark := _CIRCLE_MARK.search(re.sub(r'"[^"\n]*"|(#|//).*', lambda match: "x" * len(match[0]), text)):
        raise error_at(f"{mark[0]} is an edge of a PAG, which stands for many graphs and not one", text, mark.start())
    if header:
        text = text[: header.start(1)] + re.sub(r"[^\n]", " ", header[1]) + text[header.end() :]
    reader = _Reader(text, in_dag=bool(header))
    items = parse_tree(_GRAMMAR, text, "graph text").children
    if not header:
        reader.refuse_stray_names(items)
    elif len(blocks := [item for item in items if isinstance(item, Tree)]) > 1:
        raise reader.error("there is more after the graph's closing brace", _first_token(blocks[1]))
    reader.items(items)
    return reader.sketch


def _name(token: Any) -> str:
    if token[0] == '"':
        return re.sub(r'\\(["\n])', lambda match: match[1].strip(), token[1:-1])
    return token[1:-1] if token[0] in "“”„'‘’" else str(token)


def _first_token(tree: Any) -> Token | None:
    return next(tree.scan_values(lambda value: isinstance(value, Token)), None)


class _Reader:
    def __init__(self, text: str, *, in_dag: bool) -> None:
        self.text = text
        self.in_dag = in_dag
        self.sketch = Sketch()

    def error(self, complaint: str, token: Token | None) -> InputError:
        if token is None:
            return InputError(complaint)
        return syntax_error(complaint, self.text, token.line or 1, token.column or 1)

    def refuse_stray_names(self, items: list[Any]) -> None:
        """`Blood pressure -> Y` and `X -> Y, Z` parse, but not as their authors meant."""
        # Commas may part a list of lone nodes.
        has_edges = any(isinstance(item, Tree) and len(item.children) > 2 for item in items)
        for left, right in pairwise(item for item in items if item != "," or not has_edges):
            if not all(isinstance(item, Tree) and item.data == "chain" for item in (left, right)):
                continue
            end, start = left.children[-1], right.children[0]
            one_is_alone = len(left.children) == 1 or len(right.children) == 1
            if one_is_alone and isinstance(end, Token) and isinstance(start, Token) and end.line == start.line:
                raise self.error(
                    f"{end} and {start} stand side by side. Put a name with spaces in double quotes, "
                    "several ends of an edge in braces, an arrow in each edge, or a semicolon between statements",
                    start,
                )

    def items(self, items: list[Any]) -> list[str]:
        """Reads statements, and returns the nodes that they name."""
        names: list[str] = []
        for item in items:
            if isinstance(item, Token):
                continue
            if item.data == "chain":
                names += self._chain(item.children)
                continue
            left, right = map(_name, item.children)
            if item.data == "mapping":
                self.sketch.add_node(right)
                self.sketch.add_node(left, {"indicator_of": right})
            elif left == "roles":
                self.sketch.explicit = right == "explicit"
            elif left == "query":
                self.sketch.query = right
            elif left == "assume":
                self.sketch.add_assumptions(right)
            elif left in ("bb", "layout", "rankdir", "label", "name"):
                self.sketch.settings.append(f" {left}={right!r}")
            else:
                raise self.error(f"cannot read '{left} = {right}'; an edge is written -> or <->", item.children[0])
        return list(dict.fromkeys(names))

    def _chain(self, parts: list[Any]) -> list[str]:
        attributes = {}
        if isinstance(parts[-1], Tree) and parts[-1].data == "attributes":
            *parts, listed = parts
            for key, *value in (item.children for item in listed.children if isinstance(item, Tree)):
                attributes[_name(key).lower()] = _name(value[0]) if value else "1"
            options = [Tree("option", item.children) for item in listed.find_data("attribute")]
            if parts == ["graph"] and all(option.children[1:] for option in options):
                return self.items(options)
            for key in attributes.keys() - (_NODE_ATTRIBUTES if len(parts) == 1 else EDGE_LAYOUT):
                raise self.error(
                    f"the attribute {key} is not understood, and might change the graph", _first_token(listed)
                )
            attributes = {_LONG_FORMS.get(key, key): value for key, value in attributes.items()}
            if attributes.pop("adjusted", None) and isinstance(parts[0], Token):
                self.sketch.marks.setdefault(_name(parts[0]), {})["adjusted"] = "1"
                self.sketch.notes.append(
                    f"{_name(parts[0])} is marked as adjusted, which counts only if the query names it"
                )
        for token in (part for part in parts[::2] if isinstance(part, Token)):
            if _name(token) == token and _FOREIGN.search(token):
                raise self.error(f"{token} is no known notation; if it is a name, put it in double quotes", token)
        ends = [self.items(part.children) if isinstance(part, Tree) else [_name(part)] for part in parts[::2]]
        for name in (name for end in ends for name in end):
            self.sketch.add_node(name, attributes if len(ends) == 1 else None)
        for (lefts, rights), token in zip(pairwise(ends), parts[1::2], strict=True):
            arrow = re.sub("[-–—−]+", "-", token.translate(_ARROWS))
            if arrow == "-":
                arrow = "--" if self.in_dag else "<->"
                self.sketch.headless += product(lefts, rights)
            try:
                for left in lefts:
                    for right in rights:
                        self.sketch.add_edge(left, arrow, right)
                        if attributes:
                            self.sketch.edge_marks[(right, "->", left) if arrow == "<-" else (left, arrow, right)] = (
                                attributes
                            )
            except InputError as error:
                raise self.error(str(error), token) from None
        return [name for end in ends for name in end]
