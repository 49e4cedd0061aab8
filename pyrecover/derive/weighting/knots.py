"""The edges at which the propensity fixed point sticks, and the fewest whose removal frees it. Both at any size."""

from collections.abc import Iterator

from ...asp import solver
from ...asp.facts import assumption_facts, pair_facts, query_facts
from ...asp.records import AnswerSets, Program
from ...graph.bits import closure
from ...graph.mgraph import Edge
from ...graph.numbered import Numbered
from .fixed_point import FIXED_POINT, Weighting, run_fixed_points

#: Directed and bidirected edges.
Edges = tuple[list[Edge], list[Edge]]


def knot_of(weighting: Weighting, deadline: float) -> Edges | None:
    graph = weighting.graph
    facts = _facts(graph, weighting.stuck_here, with_others=False)
    return next(_answers(graph, "derive/weighting/knots", facts, ("--heuristic=Domain",), deadline, 1), None)


def smallest_cuts(graph: Numbered, limit: int, deadline: float) -> list[Edges]:
    weighting = Weighting(graph)
    run_fixed_points([weighting])
    facts = _facts(graph, weighting.stuck, with_others=True)
    options = "--opt-mode=optN", "--opt-strategy=usc"
    return sorted(_answers(graph, "derive/weighting/cuts", facts, options, deadline, limit)) if weighting.stuck else []


def _facts(graph: Numbered, stuck: int, *, with_others: bool) -> str:
    """Only the edges into stuck indicators and their descendants are in question, and of those only stated ones."""
    below = closure(stuck, graph.children)
    stated = {(graph.number[a], graph.number[b]) for a, b in graph.graph.projected().directed}
    directed = {(a, b) for a, b in stated if below >> b & 1}
    bidirected = {(a, b) for a, b in graph.confounded if (below >> a | below >> b) & 1}
    facts = pair_facts("indicator", graph.pairs) + query_facts(graph) + assumption_facts(graph)
    facts += pair_facts("edge", [e for e in graph.edges if e not in directed and (with_others or e not in stated)])
    facts += pair_facts("confounded", [edge for edge in graph.confounded if edge not in bidirected and with_others])
    return (
        facts
        + pair_facts("stated", sorted(directed), "directed")
        + pair_facts("stated", sorted(bidirected), "bidirected")
    )


def _answers(
    graph: Numbered, file: str, facts: str, options: tuple[str, ...], deadline: float, limit: int
) -> Iterator[Edges]:
    enumeration = AnswerSets(Program(solver.program(*FIXED_POINT, file), "chosen/3", options), facts, deadline, limit)
    for records in enumeration:
        edges: Edges = [], []
        for _, kind, a, b in sorted(records):
            edges[kind == "bidirected"].append((graph.names[a], graph.names[b]))
        if enumeration.optimal and any(edges):
            yield edges
