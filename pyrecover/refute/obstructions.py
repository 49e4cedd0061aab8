"""Obstructions that an encoding finds at any size: paths from a variable to its indicator, and hedges."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ..answer.witness import Witness
from ..asp import solver
from ..asp.facts import STRIDE, placed, query_facts, question_facts, subgraph_facts
from ..asp.remembered import Remembered
from ..asp.terms import parse
from ..graph.bits import image, members
from ..graph.mgraph import Edge
from ..graph.numbered import Numbered

_PATHS = ("graph/vocabulary", "graph/components", "refute/paths")
_HEDGE = ("graph/vocabulary", "graph/components", "graph/target", "refute/hedge")
_remembered = Remembered[dict[int, int]]()


def find_paths(graphs: Sequence[Numbered]) -> list[Witness | None]:
    """A path of a subgraph is one of the graph, so the edges between variables and their own indicators go first."""
    found = _blamed({graph: _own_facts(graph) for graph in graphs if graph.adjacent_pairs})
    found |= _blamed({graph: _path_facts(graph) for graph in graphs if graph not in found})
    return list(map(found.get, graphs))


def _blamed(facts: Mapping[Numbered, str]) -> dict[Numbered, Witness]:
    answers = zip(facts, _remembered.answers(_PATHS, list(facts.values()), _colliders), strict=True)
    return {graph: _path(graph, *min(colliders.items())) for graph, colliders in answers if colliders}


def _own_facts(graph: Numbered) -> str:
    edges = [(x, r) for x, r in graph.adjacent_pairs if graph.parents[r] >> x & 1]
    confounded = [(x, r) for x, r in graph.adjacent_pairs if graph.siblings[r] >> x & 1]
    return subgraph_facts(graph, edges, confounded) + query_facts(graph)


def _path_facts(graph: Numbered) -> str:
    """No edge into a variable without latent parents lies on such a path."""
    edges = [(a, b) for a, b in graph.edges if graph.siblings[b] or not graph.variables >> b & 1]
    return subgraph_facts(graph, edges, graph.confounded) + query_facts(graph)


def _colliders(graphs: list[str]) -> list[dict[int, int]]:
    """For each graph, the variables to blame, each with the c-component that joins it to its indicator."""
    facts = "".join([placed(facts, position) for position, facts in enumerate(graphs)])
    colliders: list[dict[int, int]] = [defaultdict(int) for _ in graphs]
    for atom in solver.consequences(solver.program(_PATHS) + facts, "self_masked|collider"):
        _, number, variable, *inner = parse(atom)
        colliders[number - 1][variable % STRIDE] |= 1 << inner[0] % STRIDE if inner else 0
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
    found = {"root": 0, "forest": 0}
    program = solver.program(_HEDGE) + question_facts(graph, 0)
    for atom in solver.consequences(program, "root|forest", ["--heuristic=Domain"]):
        predicate, node = parse(atom)
        found[predicate] |= 1 << node % STRIDE
    root, forest = found["root"], found["forest"]
    if not forest:
        return None
    names, grown = graph.names, forest & ~root
    directed = [(names[a], names[b]) for a, b in graph.edges if grown >> a & 1 and forest >> b & 1]
    bidirected = [(names[a], names[b]) for a, b in graph.confounded if forest >> a & 1 and forest >> b & 1]
    proof = {"root": list(graph.named(root)), "forest": list(graph.named(forest))}
    return Witness("hedge", tuple(directed), tuple(bidirected), proof)
