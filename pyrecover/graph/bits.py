"""Sets of numbered nodes as Python integers, which have no size limit."""

from collections.abc import Iterable, Sequence
from functools import lru_cache


@lru_cache(maxsize=4096)
def members(nodes: int) -> tuple[int, ...]:
    """The nodes of a set, in ascending order."""
    if nodes.bit_count() * 8 < nodes.bit_length():
        found = []
        while nodes:
            found.append(highest := nodes.bit_length() - 1)
            nodes ^= 1 << highest
        return tuple(reversed(found))
    return tuple([node for node, digit in enumerate(bin(nodes)[:1:-1]) if digit == "1"])


def set_of(nodes: Iterable[int]) -> int:
    result = 0
    for node in nodes:
        result |= 1 << node
    return result


def image(nodes: int, relation: Sequence[int]) -> int:
    """The union of `relation[node]` over a set."""
    result = 0
    for node in members(nodes):
        result |= relation[node]
    return result


def closure(nodes: int, relation: Sequence[int], within: int = -1) -> int:
    """`nodes` and all that they reach by `relation` without leaving `within`."""
    frontier = nodes
    while frontier:
        frontier = image(frontier, relation) & within & ~nodes
        nodes |= frontier
    return nodes
