"""The graph notions that the checkers need, worked out with networkx from the graph as it was stated."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

import networkx as nx

from ..graph.mgraph import MGraph
from ..graph.query import Query

Nodes = frozenset[str]


class Rejected(Exception):
    """A checker found a claim to be false."""


def demand(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


class Structure:
    """An m-graph with its latents projected out anew, so that a fault in the engine's projection shows."""

    def __init__(self, graph: MGraph) -> None:
        self.missing = dict(graph.missing)
        self.variables = frozenset(graph.variables)
        self.indicators = frozenset(graph.indicators)
        self.nodes = self.variables | self.indicators
        self.dag: nx.DiGraph[str] = nx.DiGraph()
        self.dag.add_nodes_from(graph.nodes)
        self.dag.add_edges_from(graph.directed)
        self.confounding: nx.Graph[str] = nx.Graph()
        self.confounding.add_nodes_from(graph.nodes)
        self.confounding.add_edges_from(graph.bidirected)
        for latent in graph.latent:
            self._eliminate(latent)
        self._components: dict[tuple[Nodes, Nodes], list[Nodes]] = {}

    def _eliminate(self, latent: str) -> None:
        children = list(self.dag.successors(latent))
        self.dag.add_edges_from([(a, b) for a in self.dag.predecessors(latent) for b in children])
        self.confounding.add_edges_from([(a, b) for a in self.confounding[latent] for b in children if a != b])
        self.confounding.add_edges_from(combinations(children, 2))
        self.dag.remove_node(latent)
        self.confounding.remove_node(latent)

    def scope(self, nodes: Nodes) -> Nodes:
        return nodes.union(*(self.dag.pred[node] for node in nodes))

    def ancestors(self, nodes: Iterable[str], inside: nx.DiGraph[str]) -> Nodes:
        layers = nx.bfs_layers(inside.reverse(copy=False), list(nodes))
        return frozenset(node for layer in layers for node in layer)

    def without_barren(self, nodes: Nodes, hidden: Nodes) -> tuple[Nodes, Nodes]:
        kept = self.ancestors(nodes - hidden, self.dag.subgraph(nodes)) if hidden else nodes
        return kept, hidden & kept

    def components(self, nodes: Nodes, hidden: Nodes) -> list[Nodes]:
        if (nodes, hidden) not in self._components:
            links: nx.Graph[str] = nx.Graph()
            links.add_nodes_from(nodes)
            links.add_edges_from((a, b) for a in nodes for b in self.confounding[a] if b in nodes)
            links.add_edges_from((a, b) for a in hidden for b in self.dag[a] if b in nodes)
            self._components[nodes, hidden] = list(map(frozenset, nx.connected_components(links)))
        return self._components[nodes, hidden]

    def target(self, query: Query) -> tuple[Nodes, Nodes]:
        """The c-components of the query's kernel whose scope meets the outcome."""
        free = self.variables.difference(query.intervened)
        nodes, hidden = self.without_barren(free, free.difference(query.outcome, query.given))
        parts = [p for p in self.components(nodes, hidden) if not self.scope(p).isdisjoint(query.outcome)]
        chosen = frozenset().union(*parts)
        return chosen, hidden & chosen
