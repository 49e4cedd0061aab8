"""The graph notions that the checkers need, worked out from the graph as it was stated."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from itertools import pairwise, product
from typing import Self

from ..graph.query import Query
from .question import Stated, read_query

Nodes = frozenset[str]


def reached(start: Iterable[str], step: Callable[[str], Iterable[str]]) -> Nodes:
    found = set(start)
    waiting = list(found)
    while waiting:
        waiting += (fresh := set(step(waiting.pop())) - found)
        found |= fresh
    return frozenset(found)


class Structure:
    """An m-graph with its latents projected out anew, so that a fault in the engine's projection shows."""

    def __init__(self, graph: Stated) -> None:
        self.missing = dict(graph.missing)
        self.variables = frozenset(graph.variables)
        self.indicators = frozenset(graph.indicators)
        self.selection = frozenset(graph.assume.get("selection", ()))
        self.nodes = self.variables | self.indicators | self.selection
        self.chains: list[list[str]] = graph.assume.get("dropout", [])
        self.sources = [read_query(text, graph) for text in graph.assume.get("sources", ())]
        self.parents: dict[str, Nodes] = dict.fromkeys((*self.nodes, *graph.latent), frozenset())
        self.children, self.confounding = dict(self.parents), dict(self.parents)
        self.join(graph.directed, graph.bidirected)
        for latent in graph.latent:
            self._eliminate(latent)
        #: The edges that the graph states. Those that assumptions imply follow.
        self.stated = frozenset((tail, head) for head in self.parents for tail in self.parents[head])
        self.proxy_edges = [(x, r) for x, r in graph.assume.get("proxy_edges", ())]
        #: One that is also stated is an edge like any other.
        self.vanishing = [edge for edge in self.proxy_edges if edge not in self.stated]
        self.join(edge for chain in self.chains for edge in pairwise(chain))
        self.join((tail, r) for x, r in self.proxy_edges for tail in (x, self.missing[x]))
        self._components: dict[tuple[Nodes, Nodes], list[Nodes]] = {}

    def join(self, directed: Iterable[tuple[str, str]], bidirected: Iterable[tuple[str, str]] = ()) -> None:
        for tail, head in directed:
            self.parents[head] |= {tail}
            self.children[tail] |= {head}
        for a, b in bidirected:
            self.confounding[a] |= {b} - {a}
            self.confounding[b] |= {a} - {b}

    def at(self, zeros: Nodes) -> Self:
        """Where a variable is missing, its proxy says nothing of it."""
        vanished = [(x, r) for x, r in self.vanishing if self.missing[x] in zeros]
        if not vanished:
            return self
        structure = copy(self)
        structure.parents, structure.children, structure._components = dict(self.parents), dict(self.children), {}
        for x, r in vanished:
            structure.parents[r] -= {x}
            structure.children[x] -= {r}
        return structure

    def separated(self, left: Nodes, right: Nodes, given: Nodes) -> bool:
        """Among their ancestors, a c-component and its parents are all adjacent. No path may avoid `given` there."""
        ancestors = self.ancestors(left | right | given, self.nodes)
        cliques = [self.scope(part) - given for part in self.components(ancestors, frozenset())]
        return right.isdisjoint(reached(left, lambda node: {n for own in cliques if node in own for n in own}))

    def _eliminate(self, latent: str) -> None:
        parents, children, siblings = (own.pop(latent) for own in (self.parents, self.children, self.confounding))
        for relation, near in (self.children, parents), (self.parents, children), (self.confounding, siblings):
            relation.update({node: relation[node] - {latent} for node in near})
        self.join(product(parents, children), product(siblings | children, children))

    def scope(self, nodes: Nodes) -> Nodes:
        return nodes.union(*(self.parents[node] for node in nodes))

    def ancestors(self, nodes: Iterable[str], within: Nodes) -> Nodes:
        return reached(nodes, lambda node: self.parents[node] & within)

    def without_barren(self, nodes: Nodes, hidden: Nodes) -> tuple[Nodes, Nodes]:
        kept = self.ancestors(nodes - hidden, nodes) if hidden else nodes
        return kept, hidden & kept

    def components(self, nodes: Nodes, hidden: Nodes) -> list[Nodes]:
        if (nodes, hidden) not in self._components:
            parts, left = self._components.setdefault((nodes, hidden), []), set(nodes)
            while left:
                parts.append(reached([left.pop()], lambda node: self._linked(node, hidden) & nodes))
                left -= parts[-1]
        return self._components[nodes, hidden]

    def _linked(self, node: str, hidden: Nodes) -> Nodes:
        return self.confounding[node].union(self.parents[node] & hidden, self.children[node] if node in hidden else ())

    def is_union(self, part: Nodes, nodes: Nodes, hidden: Nodes) -> bool:
        """Whether `part` is a union of c-components: no link joins it to the rest."""
        side = min(part, nodes - part, key=len)
        return part <= nodes and all(self._linked(node, hidden) & nodes <= side for node in side)

    def target(self, query: Query) -> tuple[Nodes, Nodes]:
        """The c-components of the query's kernel whose scope meets the outcome."""
        free = (self.variables | self.indicators).difference(query.intervened)
        nodes, hidden = self.without_barren(free, free.difference(query.outcome, query.given))
        parts = [p for p in self.components(nodes, hidden) if not self.scope(p).isdisjoint(query.outcome)]
        chosen = frozenset().union(*parts)
        return chosen, hidden & chosen
