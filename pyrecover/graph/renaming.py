"""Telling whether small graphs differ only in their names."""

from collections.abc import Mapping, Sequence
from itertools import chain, groupby, permutations, product
from typing import Any, TypeVar

from .mgraph import MGraph
from .query import Query

Node = TypeVar("Node")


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


def by_shape(kinds: Mapping[Node, Any], links: Sequence[tuple[str, Node, Node]]) -> list[Node]:
    """The nodes by their kinds, and then by how they are linked. Renamed graphs nearly always come out alike.

    Colours are refined by those of the neighbours. Where that leaves a tie, the first of the tied nodes goes first.
    """
    colours = dict(kinds)
    while True:
        seen: dict[Node, list[Any]] = {node: [] for node in colours}
        for name, tail, head in links:
            seen[tail].append((name, False, colours[head]))
            seen[head].append((name, True, colours[tail]))
        refined = {node: (colour, *sorted(seen[node])) for node, colour in colours.items()}
        order = sorted(colours, key=refined.__getitem__)
        classes = [list(alike) for _, alike in groupby(order, refined.__getitem__)]
        if len(classes) == len(order):
            return order
        is_stable = len(classes) == len(set(colours.values()))
        colours = {node: 2 * rank + 1 for rank, alike in enumerate(classes) for node in alike}
        if is_stable:
            colours[next(alike[0] for alike in classes if len(alike) > 1)] -= 1
