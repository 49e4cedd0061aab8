"""The graph notions that the checkers need, worked out with networkx from the graph as it was stated."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from itertools import combinations, pairwise
from typing import Self

import networkx as nx

from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query

Nodes = frozenset[str]


class Structure:
    """An m-graph with its latents projected out anew, so that a fault in the engine's projection shows."""

    def __init__(self, graph: MGraph) -> None:
        self.missing = dict(graph.missing)
        self.variables = frozenset(graph.variables)
        self.indicators = frozenset(graph.indicators)
        self.selection = frozenset(graph.assume.get("selection", ()))
        self.nodes = self.variables | self.indicators | self.selection
        self.chains: list[list[str]] = graph.assume.get("dropout", [])
        self.sources = [parse_query(text, graph) for text in graph.assume.get("sources", ())]
        self.dag: nx.DiGraph[str] = nx.DiGraph()
        self.dag.add_nodes_from(graph.nodes)
        self.dag.add_edges_from(graph.directed)
        self.confounding: nx.Graph[str] = nx.Graph()
        self.confounding.add_nodes_from(graph.nodes)
        self.confounding.add_edges_from(graph.bidirected)
        for latent in graph.latent:
            self._eliminate(latent)
        #: The edges that the graph states. Those that assumptions imply follow.
        self.stated = frozenset(self.dag.edges)
        self.proxy_edges = [(x, r) for x, r in graph.assume.get("proxy_edges", ())]
        #: One that is also stated is an edge like any other.
        self.vanishing = [edge for edge in self.proxy_edges if edge not in self.stated]
        self.dag.add_edges_from(edge for chain in self.chains for edge in pairwise(chain))
        self.dag.add_edges_from((tail, r) for x, r in self.proxy_edges for tail in (x, self.missing[x]))
        self._index()

    def _index(self) -> None:
        self.parents = {node: frozenset(self.dag.pred[node]) for node in self.dag}
        self._components: dict[tuple[Nodes, Nodes], list[Nodes]] = {}

    def at(self, zeros: Nodes) -> Self:
        """Where a variable is missing, its proxy says nothing of it."""
        vanished = [(x, r) for x, r in self.vanishing if self.missing[x] in zeros]
        if not vanished:
            return self
        structure = copy(self)
        structure.dag = self.dag.copy()
        structure.dag.remove_edges_from(vanished)
        structure._index()
        return structure

    def separated(self, left: Nodes, right: Nodes, given: Nodes) -> bool:
        dag = self.dag.copy()
        dag.add_edges_from(("\n".join(edge), end) for edge in self.confounding.edges for end in edge)
        return bool(nx.is_d_separator(dag, set(left), set(right), set(given)))

    def _eliminate(self, latent: str) -> None:
        children = list(self.dag.successors(latent))
        self.dag.add_edges_from([(a, b) for a in self.dag.predecessors(latent) for b in children])
        self.confounding.add_edges_from([(a, b) for a in self.confounding[latent] for b in children if a != b])
        self.confounding.add_edges_from(combinations(children, 2))
        self.dag.remove_node(latent)
        self.confounding.remove_node(latent)

    def scope(self, nodes: Nodes) -> Nodes:
        return nodes.union(*(self.parents[node] for node in nodes))

    def ancestors(self, nodes: Iterable[str], within: Nodes) -> Nodes:
        found = frontier = frozenset(nodes)
        while frontier := (self.scope(frontier) & within) - found:
            found |= frontier
        return found

    def without_barren(self, nodes: Nodes, hidden: Nodes) -> tuple[Nodes, Nodes]:
        kept = self.ancestors(nodes - hidden, nodes) if hidden else nodes
        return kept, hidden & kept

    def components(self, nodes: Nodes, hidden: Nodes) -> list[Nodes]:
        if (nodes, hidden) not in self._components:
            links: nx.Graph[str] = nx.Graph()
            links.add_nodes_from(nodes)
            links.add_edges_from((a, b) for a, b in self.confounding.edges if a in nodes and b in nodes)
            links.add_edges_from((a, b) for b in nodes for a in self.parents[b] & hidden)
            self._components[nodes, hidden] = list(map(frozenset, nx.connected_components(links)))
        return self._components[nodes, hidden]

    def is_union(self, part: Nodes, nodes: Nodes, hidden: Nodes) -> bool:
        """Whether `part` is a union of c-components: no link joins it to the rest."""
        side = min(part, nodes - part, key=len)
        for node in side:
            linked = {
                *self.confounding[node],
                *self.parents[node] & hidden,
                *(self.dag[node] if node in hidden else ()),
            }
            if any(other in nodes and other not in side for other in linked):
                return False
        return part <= nodes

    def target(self, query: Query) -> tuple[Nodes, Nodes]:
        """The c-components of the query's kernel whose scope meets the outcome."""
        free = (self.variables | self.indicators).difference(query.intervened)
        nodes, hidden = self.without_barren(free, free.difference(query.outcome, query.given))
        parts = [p for p in self.components(nodes, hidden) if not self.scope(p).isdisjoint(query.outcome)]
        chosen = frozenset().union(*parts)
        return chosen, hidden & chosen
