"""Sets of numbered nodes as Python integers, which have no size limit."""

from collections.abc import Iterable, Sequence
from functools import lru_cache


@lru_cache(maxsize=4096)
def members(nodes: int) -> tuple[int, ...]:
    """The nodes of a set, in ascending order."""
    found = []
    while nodes:
        lowest = nodes & -nodes
        found.append(lowest.bit_length() - 1)
        nodes ^= lowest
    return tuple(found)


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
