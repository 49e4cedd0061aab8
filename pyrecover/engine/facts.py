"""Graphs and kernels as facts. Users' names never enter a program: nodes are numbers."""

from ..graph.bits import members
from ..graph.numbered import Kernel, Numbered

#: Stands for the graph's or task's number in a block of facts that is built once and used often.
SLOT = "@"


def set_facts(predicate: str, key: object, nodes: int) -> str:
    return "".join([f"{predicate}({key},{node})." for node in members(nodes)])


def structure_facts(graph: Numbered) -> str:
    return "".join(
        [f"edge({SLOT},{a},{b})." for a, b in graph.edges]
        + [f"confounded({SLOT},{a},{b})." for a, b in graph.confounded]
        + [f"indicator({SLOT},{x},{r})." for x, r in graph.pairs]
    )


def query_facts(graph: Numbered) -> str:
    return (
        set_facts("outcome", SLOT, graph.outcome)
        + set_facts("given", SLOT, graph.given)
        + set_facts("intervened", SLOT, graph.intervened)
    )


def kernel_facts(key: object, kernel: Kernel) -> str:
    return (
        set_facts("in", key, kernel.nodes)
        + set_facts("hidden", key, kernel.hidden)
        + set_facts("pin", key, kernel.pins)
    )


def goal_facts(key: object, goal: Kernel) -> str:
    return (
        set_facts("goal", key, goal.nodes)
        + set_facts("goal_hidden", key, goal.hidden)
        + set_facts("focus", key, goal.focus)
    )


def prime_facts(key: object, primes: list[Kernel], start: int) -> str:
    return "".join(
        set_facts("prime_node", f"{key},{index}", prime.nodes)
        + set_facts("prime_hidden", f"{key},{index}", prime.hidden)
        + (f"prime_pinned({key},{index})." if prime.pins & prime.nodes else "")
        for index, prime in enumerate(primes[start:], start)
    )
