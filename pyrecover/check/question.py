"""A graph and a query, read from their JSON without the readers that the engine has."""

import json
import re
from collections.abc import Mapping
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any, Protocol

from ..errors import demand
from ..graph.query import Query

Edges = tuple[tuple[str, str], ...]


class Stated(Protocol):
    """What the checkers read of a graph."""

    variables: tuple[str, ...]
    latent: tuple[str, ...]
    directed: Edges
    bidirected: Edges

    @property
    def missing(self) -> Mapping[str, str]: ...
    @property
    def indicators(self) -> tuple[str, ...]: ...
    @property
    def assume(self) -> dict[str, Any]: ...


class Graph:
    """It refuses what is no m-graph."""

    def __init__(self, record: Mapping[str, Any]) -> None:
        self.variables, self.latent = tuple(record["variables"]), tuple(record.get("latent", ()))
        self.missing, self.assume = dict(record.get("missing", {})), dict(record.get("assume", {}))
        self.indicators = tuple(dict.fromkeys(self.missing[name] for name in self.variables if name in self.missing))
        selection, chains = self.assume.get("selection", {}), self.assume.get("dropout", ())
        selecting = [(parent, node) for node in selection for parent in selection[node]]
        self.directed = tuple(dict.fromkeys((a, b) for a, b in (*record.get("directed", ()), *selecting)))
        self.bidirected = tuple({frozenset((a, b)): (a, b) for a, b in record.get("bidirected", ())}.values())
        names = (*self.variables, *self.indicators, *selection, *self.latent)
        demand(len(set(names)) == len(names) and self.missing.keys() <= set(self.variables), "a node has no one role")
        demand(self.assume.keys() <= {"sources", "selection", "dropout", "proxy_edges"}, "an assumption is unknown")
        proxied = [(tail, r) for x, r in self.assume.get("proxy_edges", ()) for tail in (x, self.missing[x])]
        visits = [name for chain in chains for name in chain]
        demand(len(set(visits)) == len(visits), "dropout names an indicator twice")
        demand(set(self.indicators).issuperset(visits + [r for _, r in proxied]), "an assumption needs an indicator")
        parents: dict[str, set[str]] = {name: set() for name in names}
        for a, b in (*self.directed, *proxied, *(edge for chain in chains for edge in pairwise(chain))):
            parents[b].add(a)
        ends = {name for edge in self.directed + self.bidirected for name in edge}
        demand(ends <= parents.keys() and all(a != b for a, b in self.bidirected), "an edge lacks its two ends")
        late = {*self.indicators, *selection}
        for name in TopologicalSorter(parents).static_order():
            late |= {name} if parents[name] & late else set()
            demand(parents[name].isdisjoint(selection), "a selection node causes something")
        demand(late.isdisjoint(self.variables), "an indicator causes a variable")
        demand(not any(parents[node] & late for node in selection), "an indicator causes a selection node")


def read_query(text: str, graph: Stated) -> Query:
    if text == "full-law":
        return Query(graph.variables, full_law=True)
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|^P\(|^OR\(|do\(|[\w.\-]+|\S', text)
    shape = "".join(token if token[-1] in "(),|" else "n" for token in tokens)
    parts = re.fullmatch(r"(P|OR)\((n(?:,n)*)(?:\|(?:do\((n(?:,n)*)\))?,?(n(?:,n)*)?)?\)", shape)
    demand(parts, f"the query {text} cannot be read")
    assert parts
    names = [json.loads(token) if token[0] == '"' else token for token in tokens if token[-1] not in "(),|"]
    outcome, intervened = (parts[2].count("n"), (parts[3] or "").count("n"))
    query = Query(
        tuple(names[:outcome]),
        tuple(names[outcome + intervened :]),
        tuple(names[outcome:][:intervened]),
        odds_ratio=parts[1] == "OR",
    )
    named = set(graph.variables + graph.indicators * (not query.odds_ratio))
    is_known = len(set(names)) == len(names) and named >= set(names) and set(query.intervened) <= set(graph.variables)
    demand(is_known and not (query.odds_ratio and (outcome != 2 or intervened)), f"{text} is no query on its graph")
    return query
