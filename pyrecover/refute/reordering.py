"""Sub-models whose variables come in another order than the graph's.

Two graphs with the same independences have the same distributions, but not the same subgraphs. So X -> Y <- Z is a
sub-model of any three adjacent variables, whichever way their edges point. That does not hold under an intervention.
"""

import random
from typing import Any

from ..graph.mgraph import Edge, MGraph
from ..graph.query import Query
from ..graph.subgraph import edges_among_variables, with_edges_among_variables

_TURNS_PER_EDGE, _MOST_TURNS = 3, 30


def reordered(graph: MGraph, query: Query, chance: random.Random) -> MGraph:
    """A random graph with the same distributions: an edge may turn if its ends have the same other parents."""
    if query.intervened or any(source.intervened for source in graph._sources):
        return graph
    edges, parents = edges_among_variables(graph), _parents(graph)
    for _ in range(chance.randint(0, min(_TURNS_PER_EDGE * len(edges), _MOST_TURNS))):
        if not (free := [n for n, (tail, head) in enumerate(edges) if parents[head] == parents[tail] | {tail}]):
            break
        tail, head = edges[turned := chance.choice(free)]
        parents[head].remove(tail)
        parents[tail].add(head)
        edges[turned] = head, tail
    return with_edges_among_variables(graph, edges)


def edges_to_hold(part: MGraph, whole: MGraph) -> list[Edge] | None:
    """The fewest edges among its variables that point as the whole's do and allow its models. None if its own do."""
    place = {name: number for number, name in enumerate(whole._order)}
    if all(place[tail] < place[head] for tail, head in edges_among_variables(part)):
        return None
    import networkx as nx

    dag: nx.DiGraph[Any] = nx.DiGraph()
    dag.add_nodes_from((*part.bidirected, *part.variables))
    dag.add_edges_from((parent, name) for name, parents in _parents(part).items() for parent in parents)
    order = sorted(part.variables, key=place.__getitem__)
    return [
        (tail, head)
        for number, head in enumerate(order)
        for tail in order[:number]
        if not nx.is_d_separator(dag, tail, head, {*part.bidirected, *order[:number]} - {tail})
    ]


def _parents(graph: MGraph) -> dict[str, set[str | Edge]]:
    """Of each variable. A bidirected edge stands for its latent."""
    return {
        name: {*(a for a, b in graph.directed if b == name), *(edge for edge in graph.bidirected if name in edge)}
        for name in graph.variables
    }
