"""Queries: which distribution is asked for."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Protocol

from ..errors import InputError, did_you_mean

FULL_LAW = "full-law"
_FORMS = "Write P(Y), P(X,Y), P(Y|X), P(Y|do(X)), P(Y|do(X),Z), E[Y|X], OR(X,Y|Z) or full-law."
_NAME = r'(?:"(?:[^"\\]|\\.)*"|[^,|()"]+)'
_TOKEN = re.compile(rf"\s*(do\s*\(|[,|()]|{_NAME})")
_MEAN, _ODDS_RATIO = re.compile(r"\s*E\s*[\[(](.*)[\])]\s*", re.DOTALL), re.compile(r"\s*OR\s*\(")
_SHAPE = re.compile(r"n(,n)*(\|(n|dn(,n)*\))(,(n|dn(,n)*\)))*)?\)")


class Roles(Protocol):
    """What a query must know of its graph."""

    variables: tuple[str, ...]
    latent: tuple[str, ...]
    query: str | None

    @property
    def indicators(self) -> tuple[str, ...]: ...


class Query(NamedTuple):
    """P(outcome | do(intervened), given), or the full law."""

    outcome: tuple[str, ...]
    given: tuple[str, ...] = ()
    intervened: tuple[str, ...] = ()
    full_law: bool = False
    #: Instead, the factor Q[outcome, summed] with `summed` summed out, as orders of one factor derive it.
    factor: bool = False
    summed: tuple[str, ...] = ()
    #: Instead, the odds ratio of the two outcomes.
    odds_ratio: bool = False

    def is_joint(self, graph: Roles) -> bool:
        return not (self.full_law or self.odds_ratio or self.given) and set(self.outcome) == set(graph.variables)

    def names_indicator(self, graph: Roles) -> bool:
        return not set(graph.indicators).isdisjoint(self.outcome + self.given)

    def restricted(self, nodes: Iterable[str]) -> "Query":
        """What the query comes to when every other node has lost its edges. Without an outcome it is trivial."""
        kept = set(nodes)
        outcome, given, intervened = (tuple(n for n in names if n in kept) for names in self[:3])
        if self.odds_ratio and len(outcome) < 2:
            outcome = ()
        return Query(outcome, given, intervened, self.full_law, odds_ratio=self.odds_ratio)

    def __str__(self) -> str:
        if self.full_law:
            return FULL_LAW
        if self.factor:
            return f"Q[{_listed(self.outcome)}{'/' if self.summed else ''}{_listed(self.summed)}]"
        conditions = [f"do({_listed(self.intervened)})"] if self.intervened else []
        conditions += [_listed(self.given)] if self.given else []
        letter = "OR" if self.odds_ratio else "P"
        return f"{letter}({_listed(self.outcome)}{'|' if conditions else ''}{','.join(conditions)})"


@lru_cache(maxsize=1 << 12)
def quoted(name: str) -> str:
    """A name as it must be written inside a query or a formula."""
    plain = re.fullmatch(r"\w[\w.\-]*", name)
    return name if plain else json.dumps(name, ensure_ascii=False)


def _listed(names: Iterable[str]) -> str:
    return ",".join(map(quoted, names))


def parse_query(text: str | None, graph: Roles) -> Query:
    """Read a query about a graph. Without a text it is the graph's own query, or else the joint."""
    text = graph.query if text is None else text
    if text is None:
        return Query(graph.variables)
    if not isinstance(text, str):
        raise InputError(f"the query must be text, not {text!r}. {_FORMS}")
    if text.strip().lower() == FULL_LAW:
        return Query(graph.variables, full_law=True)
    roles: tuple[list[str], list[str], list[str]] = [], [], []
    role = 0
    for kind, token in _tokens(text):
        if kind == "n":
            roles[role].append(_variable(token, graph, text))
        elif kind != ",":
            role = 2 if kind == "d" else 1
    named = [name for names in roles for name in names]
    if len(set(named)) < len(named):
        raise InputError(f"the query {text} names {next(n for n in named if named.count(n) > 1)} twice")
    query = Query(tuple(roles[0]), tuple(roles[1]), tuple(roles[2]), odds_ratio=bool(_ODDS_RATIO.match(text)))
    if is_mean(text) and len(query.outcome) > 1:
        raise InputError(f"{text} must be the mean of one variable")
    if query.odds_ratio and (len(query.outcome) != 2 or query.intervened or query.names_indicator(graph)):
        raise InputError(f"cannot read {text}: an odds ratio is that of two variables, perhaps given others")
    for name in set(graph.indicators).intersection(query.intervened):
        raise InputError(f"the query {text} sets the indicator {name}; only a variable can be set")
    return query


def is_mean(text: str | None) -> bool:
    """A mean is asked of the engine as its distribution."""
    return bool(text and _MEAN.fullmatch(text))


def check_form(text: str) -> None:
    """Refuse a query that would be malformed on any graph."""
    if text.strip().lower() != FULL_LAW:
        _tokens(text)


def stored_query(text: str, graph: Roles) -> Query:
    """The query of a result, which may also be one factor."""
    if not text.startswith("Q["):
        return parse_query(text, graph)
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|/|[^,/"]+', text[2:-1])
    names = [json.loads(token) if token[0] == '"' else token for token in tokens]
    split = tokens.index("/") if "/" in tokens else len(tokens)
    return Query(tuple(names[:split]), factor=True, summed=tuple(names[split + 1 :]))


def _tokens(text: str) -> list[tuple[str, str]]:
    opening, mean = re.match(r"\s*[Pp]r?\s*\(", text) or _ODDS_RATIO.match(text), _MEAN.fullmatch(text)
    rest = text[opening.end() :].strip() if opening else f"{mean[1].strip()})" if mean else ""
    tokens = _TOKEN.findall(rest)
    kinds = ["d" if re.fullmatch(r"do\s*\(", t) else t if t in tuple(",|()") else "n" for t in tokens]
    if _TOKEN.sub("", rest) or not _SHAPE.fullmatch("".join(kinds)):
        raise InputError(f"cannot read the query {text!r}. {_FORMS}")
    return list(zip(kinds, tokens, strict=True))


def _variable(token: str, graph: Roles, text: str) -> str:
    try:
        name: str = json.loads(token) if token.startswith('"') else token.strip()
    except ValueError:
        raise InputError(f"cannot read the name {token} in the query {text}") from None
    if name in graph.variables or name in graph.indicators:
        return name
    hint = did_you_mean(name, graph.variables)
    if name in graph.latent:
        raise InputError(f"the query {text} names {name}, which is latent and has no data.{hint}")
    if (bare := name.partition("=")[0].strip()) in (*graph.variables, *graph.indicators):
        raise InputError(f"the query {text} gives {bare} a value; leave it out, and the answer covers every value")
    raise InputError(f"the query {text} names an unknown variable, {name}.{hint}")
