"""Reads a formula in observed probabilities, as it is printed here, as people type it, or in LaTeX."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput, Visitor

from .. import limits
from ..errors import InputError, did_you_mean
from ..formula.formula import EDITION, Formula
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query, quoted

_GRAMMAR = r"""
start: expression ("=" expression)? (_WHERE _BREAK? definition (_BREAK definition)*)?
definition: call "=" expression
?expression: term | expression "+" term -> add | expression _MINUS term -> difference
term: (ONE | call | over | scope | group | fraction | SLASH | _TIMES)+
scope: "[" expression "]"
group: "(" expression ")"
fraction: _FRAC "{" expression "}" "{" expression "}"
over: _SUM ("{" name ("," name)* "}" | name)
call: TITLE arguments (_BAR arguments)? ")"
arguments: (argument ("," argument)*)?
?argument: name | name "=" VALUE -> held | _DO name ("," name)* ")" -> do
name: NAME
_SUM.3: /(Σ|∑|\\?[Ss]um)_/
_FRAC: /\\[dt]?frac/
_BAR: "|" | "\\mid"
_WHERE.3: /\s*where\b/
_BREAK.3: /\s*[;\n](?=\s*[^\s(]+\([^()]*\)\s*=)/
_DO.3: /do\s*\(/
TITLE.2: /(\w|"([^"\\]|\\.)*")(\w|[.-]\w|"([^"\\]|\\.)*")*'*\(/
NAME: /(\w(\w|[.-]\w)*|"([^"\\]|\\.)*")(\*(?=\s*[,|)}]))?'*/
_TIMES: "*" | "·" | "×" | "\\cdot" | "\\times"
_MINUS: "-" | "−"
SLASH: "/"
ONE: "1"
VALUE: /\w+/
%ignore /\s|\$|\\(left|right|[Bb]igg?[lr]?|[,;! ])/
"""
_MOST_CHARACTERS, _MOST_NODES, _MOST_PROXIES = 200_000, 50_000, 8


class _Use(NamedTuple):
    """What a written name stands for."""

    node: str
    is_observed: bool | None = None


Scope = Mapping[str, _Use]


class _Scopes(Visitor[Token]):
    """A stroke divides by the next factor. A sum takes the brackets that follow it, or else the rest of its term.

    Parentheses end a sum too, as dosearch means them, unless a later factor has a summed name that the query lacks.
    """

    def __init__(self, asked: Callable[[str], bool]) -> None:
        self._is_asked = asked

    def term(self, tree: Any) -> None:
        factors: list[Any] = []
        for item in reversed(tree.children):
            is_sum = isinstance(item, Tree) and item.data == "over"
            if (is_sum or item == "/") and (not factors or getattr(factors[0], "data", "") == "divisor"):
                raise _fault(next(_tokens(item), item), "a factor must follow here")
            if item == "/":
                factors[0] = Tree("divisor", factors[:1])
            elif is_sum and self._ends(item, factors):
                factors[0] = Tree("sum", [item, *factors[0].children])
            else:
                factors = [Tree("sum", [item, Tree("term", factors)])] if is_sum else [item, *factors]
        tree.children = factors

    def _ends(self, over: Any, factors: list[Any]) -> bool:
        later = {token for factor in factors[1:] for token in _free(factor)}.intersection(_tokens(over))
        kind = getattr(factors[0], "data", "")
        return kind == "scope" or kind == "group" and all(map(self._is_asked, later))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")


def read_formula(text: str, graph: MGraph, query: Query | None, observed: int = 1) -> Formula:
    """`observed` is how the text writes an indicator that says "observed". Without a query, it is the left side."""
    limits.require("characters in a formula", len(text), _MOST_CHARACTERS)
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        found = "the formula ends too early" if ended else f"cannot read {text[error.pos_in_stream :][:12]!r}"
        raise InputError(f"{_place(error)}: {found}") from None
    parts = tree.children
    reader = _Reader(graph, observed, [part for part in parts if part.data == "definition"])
    try:
        *left, right = (part for part in parts if part.data != "definition")
        query = query or (reader.query(*left) if left else parse_query(None, graph))
        asked = {name.lower() for names in query[:3] for name in names}
        _Scopes(lambda name: query.full_law or name.lower() in asked).visit(tree)
        reader.read(right, {})
    except RecursionError:
        raise InputError("the formula is nested too deeply, or a named part stands in its own definition") from None
    return Formula(query, tuple(reader.nodes), observed, EDITION, graph.nodes, graph._assumed.selection)


def _place(where: Any) -> str:
    return f"line {where.line}, column {where.column}" if where.line > 1 else f"column {where.column}"


def _fault(token: Token, complaint: str) -> InputError:
    return InputError(f"{_place(token)}: {complaint}")


def _tokens(tree: Any) -> Iterator[Token]:
    return iter(
        tree.scan_values(lambda token: isinstance(token, Token) and token.type == "NAME")
        if isinstance(tree, Tree)
        else ()
    )


def _is_proxy(written: str) -> bool:
    return written.rstrip("'").endswith("*")


def _free(tree: Any) -> list[Token]:
    """The names that no sum within it binds, and that are held at no value."""
    if not isinstance(tree, Tree) or tree.data == "held":
        return []
    if tree.data == "sum":
        bound = set(_tokens(tree.children[0]))
        return [token for token in _free(tree.children[1]) if token not in bound]
    return list(_tokens(tree)) if tree.data == "name" else [token for part in tree.children for token in _free(part)]


class _Reader:
    def __init__(self, graph: MGraph, observed: int, definitions: list[Any]) -> None:
        self._graph, self._observed, self._definitions = graph, observed, definitions
        self._names = [name for name in graph.nodes if name not in graph.latent]
        self.nodes: list[dict[str, Any]] = []
        self._parts: dict[object, int] = {}

    def _add(self, op: str, **keys: Any) -> int:
        limits.require("parts in a formula", len(self.nodes), _MOST_NODES)
        self.nodes.append({"op": op, **keys})
        return len(self.nodes) - 1

    def query(self, left: Any) -> Query:
        calls = list(left.find_data("call"))
        if left.children != calls or len(calls) > 1:
            raise InputError("the left side is no query; leave it out, or give --query")
        title, *sides = calls[0].children
        listed = [
            [(part.data, ",".join(quoted(self._node(t)) for t in _tokens(part))) for part in side.children]
            for side in sides
        ]
        if (
            {self._node(token) for token in _tokens(left)} > set(self._graph.variables)
            and len(sides) == 1
            and len(listed[0]) == len(self._names)
        ):
            return Query(self._graph.variables, full_law=True)
        texts = [",".join(f"do({names})" if kind == "do" else names for kind, names in side) for side in listed]
        return parse_query(f"{title}{'|'.join(texts)})", self._graph)

    def read(self, tree: Any, scope: Scope) -> int:
        parts = tree.children
        if tree.data in ("term", "scope", "group"):
            return self._product(parts, scope)
        if tree.data == "fraction":
            return self._product([parts[0], Tree("divisor", parts[1:])], scope)
        if tree.data == "sum":
            return self._sum(parts[0], parts[1], scope)
        if tree.data == "call":
            return self._call(parts[0], parts[1].children, parts[2].children if parts[2:] else [], scope)
        first, second = (self.read(part, scope) for part in parts)
        return (
            self._add("add", terms=[first, second])
            if tree.data == "add"
            else self._add("difference", whole=first, part=second)
        )

    def _product(self, factors: list[Any], scope: Scope, *further: int) -> int:
        trees = [factor for factor in factors if isinstance(factor, Tree)]
        above = [*further, *(self.read(tree, scope) for tree in trees if tree.data != "divisor")]
        below = [self._product(tree.children, scope) for tree in trees if tree.data == "divisor"]
        is_last = above == [len(self.nodes) - 1] and not below
        return above[0] if is_last else self._add("product", numerator=above, denominator=below)

    def _sum(self, over: Any, body: Any, scope: Scope) -> int:
        """A node cannot be summed and free at once, so the factors that need the free one leave the sum."""
        bound = {str(token): self._node(token) for token in _tokens(over)}
        copies = {(node, written.count("'"), _is_proxy(written)) for written, node in bound.items()}

        def clashes(tree: Any) -> list[Token]:
            """The names of a summed node with other primes, or without the star that it is summed with."""
            named = (token for token in _free(tree) if self._node(token) in bound.values())
            return [
                t
                for t in named
                if copies.isdisjoint((self._node(t), t.count("'"), star) for star in (False, _is_proxy(t)))
            ]

        factors = body.children if body.data == "term" else [body]
        outside = [factor for factor in factors if clashes(factor)]
        for factor in (factor for factor in outside if any(token in bound for token in _free(factor))):
            raise _fault(clashes(factor)[0], f"{clashes(factor)[0]} and its summed copy cannot stand in one factor")
        terms = []
        for uses in self._cases(bound, {self._node(token) for token in _tokens(body)}):
            inside = self._product([factor for factor in factors if not clashes(factor)], {**scope, **uses})
            nodes = [use.node for use in uses.values() if use.is_observed is None]
            terms.append(self._add("sum", over=nodes, body=inside) if nodes else inside)
        return self._product(outside, scope, terms[0] if len(terms) == 1 else self._add("add", terms=terms))

    def _cases(self, bound: Mapping[str, str], named: set[str]) -> Iterator[Scope]:
        """A sum over a proxy takes in its missing value too, unless the summand holds its indicator."""
        missing = self._graph.missing
        proxies = {written: missing[node] for written, node in bound.items() if _is_proxy(written) and node in missing}
        turning = [r for r in dict.fromkeys(proxies.values()) if r in bound.values() or r not in named]
        limits.require("proxies in one sum", len(turning), _MOST_PROXIES)
        for states in product((True, False), repeat=len(turning)):
            state = dict(zip(turning, states, strict=True))
            lost = {written for written, indicator in proxies.items() if state.get(indicator) is False}
            yield {
                written: _Use(node, False if written in lost else state.get(node)) for written, node in bound.items()
            }

    def _node(self, token: Token) -> str:
        written = token.rstrip("'").removesuffix("*")
        try:
            name: str = json.loads(written) if written[0] == '"' else written
        except ValueError:
            raise _fault(token, f"cannot read the name {token}") from None
        alike = [other for other in self._names if other.lower() == name.lower()]
        if name not in self._names and len(alike) != 1:
            raise _fault(token, f"the graph has no observable node {name}.{did_you_mean(name, self._names)}")
        return name if name in self._names else alike[0]

    def _use(self, token: Token, scope: Scope) -> _Use:
        if token not in scope and token.endswith("'"):
            raise _fault(token, f"no sum is over {token}")
        return scope.get(token) or _Use(self._node(token))

    def _argument(self, tree: Any, scope: Scope) -> _Use:
        use = self._use(next(_tokens(tree)), scope)
        if tree.data == "do":
            raise _fault(next(_tokens(tree)), "an intervention is not observed")
        if tree.data != "held":
            return use
        value = tree.children[1]
        if use.node in self._graph.variables or value not in ("0", "1"):
            raise _fault(value, "only an indicator takes a value, and that is 0 or 1")
        return _Use(use.node, int(value) == (self._observed if use.node in self._graph.indicators else 1))

    def _call(self, title: Token, head: list[Any], conditions: list[Any], scope: Scope) -> int:
        is_source = title[:2] == "P_" and title[2:-1].isdecimal()
        actions = [tree for tree in conditions if tree.data == "do" and is_source]
        of, given = (
            [self._argument(tree, scope) for tree in some if tree not in actions] for some in (head, conditions)
        )
        for trees, uses in (conditions, given), (head, of):
            for proxy in (token for tree in trees for token in _tokens(tree) if _is_proxy(token)):
                self._reveal(proxy, scope, uses, given, of)
        names = {"of": [use.node for use in of], "given": [use.node for use in given]}
        if is_source:
            if not 0 < int(title[2:-1]) <= len(self._graph._sources):
                raise _fault(title, f"the graph has no further source {title[2:-1]}")
            intervened = [self._use(token, scope).node for tree in actions for token in _tokens(tree)]
            return self._add("source", source=int(title[2:-1]), **names, do=intervened)
        if title not in ("P(", "p(", "Pr("):
            return self._part(title, of + given)
        pins, zeros = ([use.node for use in of + given if use.is_observed is value] for value in (True, False))
        return self._add("probability", **names, pins=pins, **{"zeros": zeros} if zeros else {})

    def _reveal(self, proxy: Token, scope: Scope, beside: list[_Use], *sides: list[_Use]) -> None:
        """A proxy tells its indicator's value, which dosearch may leave unsaid. Where missing, it tells no more."""
        use = self._use(proxy, scope)
        if not (indicator := self._graph.missing.get(use.node)):
            return
        if _Use(indicator) in scope.values():
            raise _fault(proxy, f"{indicator} is summed without {proxy}; put both in one sum")
        told = _Use(indicator, use.is_observed is None)
        beside[:] = [other for other in beside if other != use or told.is_observed]
        side = next((uses for uses in sides if any(other.node == indicator for other in uses)), None)
        if side is None:
            beside.append(told)
        elif _Use(indicator) in side:
            side[side.index(_Use(indicator))] = told

    def _part(self, title: Token, uses: list[_Use]) -> int:
        """Of the definitions with this title, the one that holds the most of the call's values."""
        fitting = []
        for head, body in (definition.children for definition in self._definitions):
            trees = (
                [tree for side in head.children[1:] for tree in side.children] if head.children[0] == title else None
            )
            own = {str(next(_tokens(tree))): self._argument(tree, {}) for tree in trees or ()}
            held = {use for use in own.values() if use.is_observed is not None}
            if (
                trees is not None
                and {use.node for use in own.values()} == {use.node for use in uses}
                and held <= {*uses}
            ):
                fitting.append((len(held), own, body))
        if not fitting:
            raise _fault(title, f"{title[:-1]} is not defined with these arguments")
        _, own, body = max(fitting, key=lambda found: found[0])
        if (key := (str(title), frozenset(uses))) not in self._parts:
            called = {use.node: use for use in uses}
            self._parts[key] = self.read(body, {written: called[use.node] for written, use in own.items()})
        return self._parts[key]
