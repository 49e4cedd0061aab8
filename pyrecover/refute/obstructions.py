"""Obstructions that an encoding finds at any size: paths from a variable to its indicator, and hedges."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ..answer.witness import Witness
from ..asp import solver
from ..asp.facts import query_facts, structure_facts
from ..asp.records import Program, Record, ask
from ..graph.bits import image, members, set_of
from ..graph.mgraph import Edge
from ..graph.numbered import Numbered

_FILES = ("graph/vocabulary", "graph/components", "refute/scope")


def find_paths(graphs: Sequence[Numbered]) -> list[Witness | None]:
    """A path of a subgraph is one of the graph, so the edges between variables and their own indicators go first."""
    found = _blamed({graph: _own_facts(graph) for graph in graphs if graph.adjacent_pairs})
    found |= _blamed({graph: _path_facts(graph) for graph in graphs if graph not in found})
    return list(map(found.get, graphs))


def _blamed(facts: Mapping[Numbered, str]) -> dict[Numbered, Witness]:
    program = Program(solver.program(*_FILES, "refute/paths"), "self_masked/2 collider/3")
    answers = zip(facts, ask(program, list(facts.values()), _colliders), strict=True)
    return {graph: _path(graph, *min(colliders.items())) for graph, colliders in answers if colliders}


def _own_facts(graph: Numbered) -> str:
    edges = [(x, r) for x, r in graph.adjacent_pairs if graph.parents[r] >> x & 1]
    confounded = [(x, r) for x, r in graph.adjacent_pairs if graph.siblings[r] >> x & 1]
    return structure_facts(graph, edges, confounded) + query_facts(graph)


def _path_facts(graph: Numbered) -> str:
    """No edge into a variable without latent parents lies on such a path."""
    edges = [(a, b) for a, b in graph.edges if graph.siblings[b] or not graph.variables >> b & 1]
    return structure_facts(graph, edges) + query_facts(graph)


def _colliders(records: list[Record]) -> dict[int, int]:
    """The variables to blame, each with the c-component that joins it to its indicator."""
    colliders: dict[int, int] = defaultdict(int)
    for _, variable, *inner in records:
        colliders[variable] |= set_of(inner)
    return colliders


def _path(graph: Numbered, variable: int, colliders: int) -> Witness:
    indicator = graph.indicator[variable].bit_length() - 1
    path = [variable, *_shortest(graph, variable, indicator, colliders), indicator]
    directed: list[Edge] = []
    bidirected: list[Edge] = []
    for a, b in pairwise(path):
        if a == variable and graph.children[a] >> b & 1:
            directed.append((graph.names[a], graph.names[b]))
        elif graph.siblings[a] >> b & 1:
            bidirected.append((graph.names[a], graph.names[b]))
        else:
            directed.append((graph.names[b], graph.names[a]))
    kind = "self-masking" if not colliders else "colluding-path" if graph.query.full_law else "collider-path"
    return Witness(kind, tuple(directed), tuple(bidirected), {"path": [graph.names[node] for node in path]})


def _shortest(graph: Numbered, start: int, end: int, colliders: int) -> list[int]:
    """The inner nodes of a shortest path through the c-component that the encoding named."""
    if not colliders:
        return []
    inner = colliders & ~(1 << start | 1 << end)
    layers = [(graph.children[start] | graph.siblings[start]) & inner]
    step = graph.children[end] | graph.siblings[end]
    while not layers[-1] & step:
        inner &= ~layers[-1]
        layers.append(image(layers[-1], graph.siblings) & inner)
    path = []
    for layer in reversed(layers):
        path.append(members(layer & step)[0])
        step = graph.siblings[path[-1]]
    return path[::-1]


def find_hedge(graph: Numbered) -> Witness | None:
    if not graph.intervened or not graph.confounded:
        return None
    rules = solver.program(*_FILES, "graph/target", "refute/hedge")
    program = Program(rules, "root/1 forest/1", ("--heuristic=Domain",))
    (records,) = ask(program, [structure_facts(graph) + query_facts(graph)], list)
    root, forest = (set_of(node for name, node in records if name == part) for part in ("root", "forest"))
    if not forest:
        return None
    names, grown = graph.names, forest & ~root
    directed = [(names[a], names[b]) for a, b in graph.edges if grown >> a & 1 and forest >> b & 1]
    bidirected = [(names[a], names[b]) for a, b in graph.confounded if forest >> a & 1 and forest >> b & 1]
    proof = {"root": list(graph.named(root)), "forest": list(graph.named(forest))}
    return Witness("hedge", tuple(directed), tuple(bidirected), proof)
