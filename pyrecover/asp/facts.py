"""Graphs and kernels as facts. Users' names never enter a program: nodes are numbers.

Facts are written with SLOT for the graph's number, and node 3 of graph 17 is 170003. Were it 3 in every
graph, the grounder would join each graph's kernels with the edges of all others, which is quadratic.
"""

import re
from functools import cache, lru_cache

from ..graph.bits import members
from ..graph.numbered import Kernel, Numbered

SLOT = "@"
#: Nodes, tasks and primes are counted within their graph, and each count stays below this.
STRIDE = 10_000
_GRAPH_NUMBER = re.compile(r"[1-9][0-9]*?(?=[0-9]{4}[,)])")

Pairs = list[tuple[int, int]]


def placed(facts: str, position: int) -> str:
    """The facts of the graph at this position in a program. Graphs count from 1, as no number may start with 0."""
    return facts.replace(SLOT, str(position + 1))


def unplaced(atoms: str) -> str:
    """The text with its nodes numbered within their own graph again."""
    return _GRAPH_NUMBER.sub("", atoms)


@cache
def slotted(number: int) -> str:
    assert number < STRIDE
    return f"{SLOT}{number:04}"


@lru_cache(maxsize=1 << 10)
def set_facts(predicate: str, key: str, nodes: int) -> str:
    return "".join([f"{predicate}({key},{slotted(node)})." for node in members(nodes)])


def structure_facts(graph: Numbered) -> str:
    return subgraph_facts(graph, graph.edges, graph.confounded)


def subgraph_facts(graph: Numbered, edges: Pairs, confounded: Pairs) -> str:
    """With only the edges that a program looks at, many graphs have the same facts, and so share the answer."""
    return pair_facts("edge", edges) + pair_facts("confounded", confounded) + pair_facts("indicator", graph.pairs)


def pair_facts(predicate: str, pairs: Pairs) -> str:
    return "".join([f"{predicate}({slotted(a)},{slotted(b)})." for a, b in pairs])


def query_facts(graph: Numbered) -> str:
    return (
        set_facts("outcome", SLOT, graph.outcome)
        + set_facts("given", SLOT, graph.given)
        + set_facts("intervened", SLOT, graph.intervened)
    )


def question_facts(graph: Numbered, position: int) -> str:
    return placed(structure_facts(graph) + query_facts(graph), position)


def kernel_facts(key: str, kernel: Kernel) -> str:
    return (
        set_facts("in", key, kernel.nodes)
        + set_facts("hidden", key, kernel.hidden)
        + set_facts("pin", key, kernel.pins)
    )


def goal_facts(key: str, goal: Kernel) -> str:
    return (
        set_facts("goal", key, goal.nodes)
        + set_facts("goal_hidden", key, goal.hidden)
        + set_facts("focus", key, goal.focus)
    )


def prime_facts(primes: list[Kernel], start: int) -> str:
    return "".join(
        set_facts("prime_node", key, prime.nodes)
        + set_facts("prime_hidden", key, prime.hidden)
        + (f"prime_pinned({SLOT},{key})." if prime.pins & prime.nodes else "")
        for key, prime in zip(map(slotted, range(start, len(primes))), primes[start:], strict=True)
    )
