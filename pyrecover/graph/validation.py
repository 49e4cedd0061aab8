"""What every graph must satisfy, whatever the roles of its nodes: proper names, known ends and no cycle."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import TYPE_CHECKING

from .. import limits
from ..errors import InputError, did_you_mean

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[str, str]


def check_names(names: Sequence[str]) -> None:
    limits.require("nodes", len(names), limits.NODES)
    for name in names:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"{name!a} is not a name: a name is printable text on one line")
    limits.require("characters in a name", max(map(len, names), default=0), limits.NAME_LENGTH)


def check_edges(nodes: Iterable[str], directed: Sequence[Edge], bidirected: Sequence[Edge]) -> None:
    limits.require("edges", len(directed) + len(bidirected), limits.EDGES)
    known = set(nodes)
    for arrow, edges in (("->", directed), ("<->", bidirected)):
        for a, b in edges:
            if a not in known or b not in known:
                stranger = b if a in known else a
                hint = did_you_mean(str(stranger), known)
                raise InputError(f"the edge {a} {arrow} {b} names an unknown node, {stranger}.{hint}")
            if a == b:
                raise InputError(f"the edge {a} {arrow} {b} is a cycle: it joins a node to itself")


def topological_order(nodes: Sequence[str], directed: Sequence[Edge]) -> tuple[str, ...]:
    """As near to the given order as can be. Done here because importing networkx outlasts a solve."""
    number = {name: position for position, name in enumerate(nodes)}
    if all(number[tail] < number[head] for tail, head in directed):
        return tuple(nodes)
    children: list[list[int]] = [[] for _ in nodes]
    waiting = [0] * len(nodes)
    for tail, head in directed:
        children[number[tail]].append(number[head])
        waiting[number[head]] += 1
    ready = [node for node, count in enumerate(waiting) if not count]
    order = []
    while ready:
        node = heappop(ready)
        order.append(nodes[node])
        for child in children[node]:
            waiting[child] -= 1
            if not waiting[child]:
                heappush(ready, child)
    if len(order) < len(nodes):
        import networkx as nx

        tails = [edge[0] for edge in nx.find_cycle(digraph(nodes, directed))]
        raise InputError(f"the graph has a cycle: {' -> '.join([*tails, tails[0]])}")
    return tuple(order)


def digraph(nodes: Iterable[str], directed: Iterable[Edge]) -> nx.DiGraph[str]:
    import networkx as nx

    dag: nx.DiGraph[str] = nx.DiGraph()
    dag.add_nodes_from(nodes)
    dag.add_edges_from(directed)
    return dag
