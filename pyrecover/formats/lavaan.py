"""Lines of formulas, as in lavaan: y ~ a + b, a ~~ b for a shared latent, and f =~ a + b for a latent factor."""

import re
from collections.abc import Iterator
from itertools import combinations

from ..graph.validation import Edge
from .sketch import Sketch
from .syntax import error_at

_NAME = r"`[^`\n]+`|(?:[^\W\d]|\.)[\w.]*"
# A term may have a label, or a fixed coefficient, in front.
_TERM = re.compile(rf"\s*(?:(?P<factor>-?[\w.]+)\s*\*\s*)?(?:(?P<name>{_NAME})|1)\s*")
_STATEMENT = re.compile(r"(?:[+~]\s*\n|[^\n;,]|\n(?=\s*\+))+")
_OPERATOR = re.compile(r"=~|~~|~")


def recognises(text: str) -> bool:
    code = _without_comments(text)
    return bool(re.match(rf"\s*+(?:{_NAME})(?:\s*+\+\s*+(?:{_NAME}))*+\s*+=?~", code)) and "->" not in code


def _without_comments(text: str) -> str:
    return re.sub(r"`[^`\n]*`|([#!][^\n]*)", lambda match: " " * len(match[0]) if match[1] else match[0], text)


def read(text: str) -> Sketch:
    sketch, stated, regressed, measured = Sketch(), set[frozenset[str]](), list[Edge](), set[str]()
    for statement in _STATEMENT.finditer(_without_comments(text)):
        if not statement[0].strip():
            continue
        sides, operator = _OPERATOR.split(statement[0]), _OPERATOR.search(statement[0])
        terms = [[_TERM.fullmatch(term) for term in side.split("+")] for side in sides]
        if not operator or len(sides) != 2 or not all(terms[0] + terms[1]):
            raise error_at("a formula is effect ~ cause + cause, a ~~ b, or factor =~ a + b", text, statement.start())
        lefts, rights = ([term for term in side if term and term["name"]] for side in terms)
        for left in (term["name"].strip("`") for term in lefts):
            sketch.add_node(left, {"latent": operator[0] == "=~"})
            for term in rights:
                sketch.add_node(right := term["name"].strip("`"))
                is_variance = operator[0] == "~~" and left == right
                if not is_variance and not re.fullmatch(r"0(\.0*)?", term["factor"] or ""):
                    sketch.add_edge(left, {"~": "<-", "~~": "<->", "=~": "->"}[operator[0]], right)
                stated |= {frozenset((left, right))} if operator[0] == "~~" else set()
                regressed += [(right, left)] * (operator[0] == "~")
                measured |= {right} if operator[0] == "=~" else set()
    sketch.warnings += _free_covariances(sketch, regressed, measured, stated)
    return sketch


def _free_covariances(
    sketch: Sketch, regressed: list[Edge], measured: set[str], stated: set[frozenset[str]]
) -> Iterator[str]:
    """lavaan's sem adds these unasked, so a user of it may take them to be in the model."""
    causes, effects = {cause for cause, _ in regressed}, {effect for _, effect in regressed}
    exogenous = causes - effects - measured - sketch.latent
    for kind, group in (
        ("exogenous variables", exogenous),
        ("exogenous factors", sketch.latent - effects - measured),
        ("final outcomes", effects - causes - measured),
    ):
        names = [name for name in sketch.nodes if name in group]
        if pair := next((pair for pair in combinations(names, 2) if frozenset(pair) not in stated), None):
            yield (
                f"lavaan's sem would let the {kind} {', '.join(names)} covary, and here no edge joins them unless "
                f"it is written. Add {' ~~ '.join(pair)} if they may, or {' ~~ 0*'.join(pair)} if not"
            )
