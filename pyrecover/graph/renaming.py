"""Telling whether small graphs differ only in their names."""

from itertools import chain, groupby, permutations, product

from .mgraph import MGraph
from .query import Query


def renaming_class(graph: MGraph, query: Query) -> tuple[object, ...]:
    """Equal for two questions exactly if a renaming takes one to the other. Exponential in alike variables."""
    graph = graph.projected()

    def signature(name: str) -> tuple[object, ...]:
        own = [name, graph.missing.get(name)]
        degrees = [sum(edge[end] == node for edge in graph.directed) for node in own for end in (0, 1)]
        degrees += [sum(node in edge for edge in graph.bidirected) for node in own]
        return name in graph.missing, *(name in names for names in query[:3]), *degrees

    def relabelled(order: tuple[str, ...]) -> tuple[tuple[tuple[int, ...], ...], ...]:
        number = {name: 2 * position for position, name in enumerate(order)}
        number |= {indicator: number[variable] + 1 for variable, indicator in graph.missing.items()}
        directed = sorted((number[a], number[b]) for a, b in graph.directed)
        return tuple(directed), tuple(sorted(tuple(sorted((number[a], number[b]))) for a, b in graph.bidirected))

    ranked = sorted(graph.variables, key=signature)
    alike = [list(group) for _, group in groupby(ranked, signature)]
    orders = (tuple(chain(*choice)) for choice in product(*map(permutations, alike)))
    return tuple(map(signature, ranked)), min(map(relabelled, orders))
