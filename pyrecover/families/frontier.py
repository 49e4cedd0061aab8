"""Recoverability is monotone: what is recoverable stays so when edges go. One large derived graph so covers many."""

import random
from collections.abc import Iterable, Iterator
from itertools import permutations

import numpy as np

from ..errors import InputError
from ..graph.mgraph import MGraph
from .family import Family

_MOST_NODES = 8


class Cover:
    """Graphs of one family, as the bits of their directed and their bidirected edges, under every renaming."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self.blank = blank = family.blank
        self._chance = random.Random(0)
        orders = (a + b for a in permutations(blank.missing) for b in permutations(blank.fully_observed))
        self._renamings = [
            dict(
                zip(
                    [*order, *(blank.missing[x] for x in order if x in blank.missing)],
                    range(len(blank.nodes)),
                    strict=True,
                )
            )
            for order in orders
        ]
        self._absent = np.zeros((2, 0), dtype=np.uint64)

    @staticmethod
    def serves(family: Family) -> bool:
        """An edge is one of 64 bits."""
        return len(family.blank.nodes) <= _MOST_NODES and family.partial + family.full <= 5

    def _bits(self, graph: MGraph, number: dict[str, int]) -> list[int]:
        pairs = (
            [(number[a], number[b]) for a, b in graph.directed],
            [sorted((number[a], number[b])) for a, b in graph.bidirected],
        )
        return [sum(1 << _MOST_NODES * a + b for a, b in edges) for edges in pairs]

    def add(self, graphs: Iterable[MGraph]) -> None:
        bits = np.array([self._bits(graph, number) for graph in graphs for number in self._renamings], dtype=np.uint64)
        self._absent = np.hstack([self._absent, ~bits.reshape(-1, 2).T])

    def __contains__(self, graph: MGraph) -> bool:
        directed, bidirected = np.array(self._bits(graph, self._renamings[0]), dtype=np.uint64)
        return not (self._absent[0] & directed | self._absent[1] & bidirected).all()

    def grown(self, graph: MGraph, edges: int) -> MGraph:
        """The graph with up to so many more edges, drawn at random from those that leave it an m-graph."""
        for directed, edge in self._absent_edges(graph):
            if not edges:
                break
            more = {"directed": [*graph.directed], "bidirected": [*graph.bidirected]}
            more["directed" if directed else "bidirected"].append(edge)
            try:
                graph = MGraph(
                    graph.variables, missing=graph.missing, directed=more["directed"], bidirected=more["bidirected"]
                )
            except InputError:
                continue
            edges -= 1
        return graph

    def _absent_edges(self, graph: MGraph) -> Iterator[tuple[bool, tuple[str, str]]]:
        pairs = [
            (a, b)
            for a, b in permutations(graph.nodes, 2)
            if graph.missing.get(a) != b and (a in graph.variables or b not in graph.variables)
        ]
        edges = [(True, pair) for pair in pairs if pair not in graph.directed]
        edges += [
            (False, (a, b))
            for a, b in pairs
            if self.family.bidirected and a < b and {(a, b), (b, a)}.isdisjoint(graph.bidirected)
        ]
        yield from self._chance.sample(edges, len(edges))
