"""A first look for shadows, at surroundings so small that most graphs of a collection share them with others."""

from collections.abc import Sequence
from functools import lru_cache

from ...asp import solver
from ...asp.facts import SLOT, pair_facts, placed, set_facts
from ...asp.remembered import Remembered
from ...asp.terms import parse
from ...graph.bits import members
from ...graph.numbered import Numbered

_PROGRAM = ("graph/vocabulary", "derive/weighting/shadow_room")
_remembered = Remembered[bool]()


def without_room(graphs: Sequence[Numbered]) -> set[Numbered]:
    """Those in which a variable of the outcome hides itself, and can have no shadow."""
    looks = [(graph, _surroundings(graph, *pair)) for graph in graphs for pair in graph.adjacent_pairs]
    answers = _remembered.answers(_PROGRAM, [facts for _, facts in looks], _lack_room)
    return {graph for (graph, _), lacks in zip(looks, answers, strict=True) if lacks}


def _surroundings(graph: Numbered, variable: int, indicator: int) -> str:
    """The edges from variables to the indicator, and to the variables that share a latent with it."""
    variables = graph.variables
    facts = _roles(variable, indicator, graph.outcome & 1 << variable, variables.bit_length())
    for head in indicator, *members(graph.siblings[indicator] & variables):
        facts += _edges_into(head, graph.parents[head] & variables, graph.siblings[head] & variables)
    return facts


@lru_cache(maxsize=1 << 10)
def _roles(variable: int, indicator: int, outcome: int, variables: int) -> str:
    facts = pair_facts("indicator", [(variable, indicator)]) + set_facts("outcome", SLOT, outcome)
    return f"{facts}variables({SLOT},{variables})."


@lru_cache(maxsize=1 << 10)
def _edges_into(head: int, parents: int, siblings: int) -> str:
    relations = ("edge", parents), ("confounded", siblings)
    return "".join([pair_facts(name, [(tail, head) for tail in members(tails)]) for name, tails in relations])


def _lack_room(graphs: list[str]) -> list[bool]:
    facts = "".join([placed(facts, position) for position, facts in enumerate(graphs)])
    lacking = {parse(atom)[1] - 1 for atom in solver.consequences(solver.program(_PROGRAM) + facts, "no_room")}
    return [position in lacking for position in range(len(graphs))]
