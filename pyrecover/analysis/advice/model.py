"""The text of a regression, written as in R, as a tree. This needs no extra, so that `advise` does not."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from lark import Token, Tree

from ... import limits
from ...errors import InputError, did_you_mean
from ...formats.decoding import cleaned
from ...formats.grammars import parse_tree
from ...graph.mgraph import MGraph
from ...graph.query import Query

_GRAMMAR = r"""
?start: either
?either: both | either OR both -> binary
?both: negated | both AND negated -> binary
?negated: compared | NOT negated -> unary
?compared: sum | sum COMPARE sum -> binary
?sum: product | sum SIGN product -> binary
?product: special | product TIMES special -> binary
?special: range | special SPECIAL range -> binary
?range: signed | range COLON signed -> binary
?signed: power | SIGN signed -> unary
?power: atom | atom POWER signed -> binary
?atom: NAME -> name | NUMBER -> number | TEXT -> text | "(" either ")" -> group | "{" either "}" -> brace
     | NAME "(" [argument ("," argument)*] ")" -> call | "[" [either ("," either)*] "]" -> list
?argument: either | NAME "=" either -> keyword
OR: "|"
AND: "&"
NOT: "!"
COMPARE.2: /[<>=!]=|[<>]/
SIGN: /[-+]/
TIMES: /\/\/|[*\/%]/
SPECIAL.2: /%(in|\/)?%/
COLON: ":"
POWER.2: /\^|\*\*/
NUMBER.2: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?L?/
NAME: /`[^`]+`|([^\W\d]|\.)[\w.]*/
TEXT: /"[^"]*"|'[^']*'/
%ignore /\s+/
"""
_MOST_CHARACTERS = 15_000
#: Names that need be no variable.
CONSTANTS = (
    "TRUE",
    "FALSE",
    "True",
    "False",
    "T",
    "F",
    "None",
    "pi",
    "np.pi",
    "np.e",
    "Sum",
    "Helmert",
    "Diff",
    "Poly",
)


class Node(NamedTuple):
    """`kind` is a rule of the grammar, and `word` its name, number, text, function, keyword or operator."""

    kind: str
    word: str = ""
    parts: tuple["Node", ...] = ()

    def __str__(self) -> str:
        inner = ", ".join(map(str, self.parts))
        if self.kind == "binary":
            space = " " * (self.word not in "^:")
            return f"{space}{self.word}{space}".join(map(str, self.parts))
        forms = {"call": "{word}({inner})", "keyword": "{word}={inner}", "group": "({inner})", "list": "[{inner}]"}
        form = (forms | {"text": "'{word}'"}).get(self.kind, "{word}{inner}")
        return form.format(
            word="C" if self.kind == "call" and self.word in ("factor", "as.factor") else self.word, inner=inner
        )

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.word
        for part in self.parts:
            yield from part.names()


@lru_cache(maxsize=64)
def parse_terms(text: str) -> Node:
    try:
        limits.require("characters in a model", len(text), _MOST_CHARACTERS)
        return _node(parse_tree(_GRAMMAR, cleaned(text).strip(), "model"))
    except RecursionError:
        raise InputError("the model has too many terms") from None
    except InputError as error:
        raise InputError(f"cannot use the terms {text.strip()[:200]!r}: {error}") from None


def _node(tree: Tree[Token]) -> Node:
    kind, word = str(tree.data), next((str(child) for child in tree.children if isinstance(child, Token)), "")
    word = word[1:-1] if word.startswith(("`", "'", '"')) else "^" if word == "**" else word
    parts = tuple([_node(child) for child in tree.children if isinstance(child, Tree)])
    if kind == "call" and word == "Q" and [part.kind for part in parts] == ["text"]:
        return Node("name", parts[0].word)
    return Node(kind, word, parts)


def names_in(terms: str | Node, variables: Collection[str]) -> tuple[str, ...]:
    """Every name that is not a constant. One of the `variables` is none, whatever it is called."""
    names = (parse_terms(terms) if isinstance(terms, str) else terms).names()
    return tuple(
        {name: None for name in names if name in variables or not (name in CONSTANTS or name.startswith("contr."))}
    )


def model_query(model: str, graph: MGraph) -> Query:
    """P(outcome | the other variables of the model)."""
    left, tilde, right = str(model).partition("~")
    if not tilde or "~" in right or not right.strip() or not left.strip():
        raise InputError(f"cannot read the model {model!r}; write OUTCOME ~ TERM + TERM")
    if "." in names_in(right, graph.variables) or _has_bar(parse_terms(right)):
        raise InputError(f"the model {model!r} has '.' or '|', which are not supported; name each term")
    outcome, given = (_variables(side, model, graph) for side in (left, right))
    if len(outcome) != 1 or outcome[0] in given:
        raise InputError(f"the model {model!r} needs one outcome, which is not among its terms")
    return Query(outcome, given)


def _has_bar(node: Node) -> bool:
    """Outside a call, where R means random effects or instruments by it."""
    return node.kind in ("binary", "group") and (node.word == "|" or any(map(_has_bar, node.parts)))


def _variables(side: str, model: str, graph: MGraph) -> tuple[str, ...]:
    names = names_in(side, graph.variables)
    for name in (name for name in names if name not in graph.variables):
        hint = did_you_mean(name, graph.variables)
        raise InputError(f"the model {model!r} names {name}, which is no observed variable of the graph.{hint}")
    return names
