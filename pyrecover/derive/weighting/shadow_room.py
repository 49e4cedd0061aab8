"""A first look for shadows, at surroundings so small that most graphs of a collection share them with others."""

from collections.abc import Sequence

from ...asp import solver
from ...asp.facts import pair_facts, set_facts
from ...asp.records import QUESTION, Program, ask, fact
from ...graph.bits import members
from ...graph.numbered import Numbered


def without_room(graphs: Sequence[Numbered]) -> set[Numbered]:
    """Those in which a variable of the outcome hides itself, and can have no shadow."""
    looks = [(graph, _surroundings(graph, *pair)) for graph in graphs for pair in graph.adjacent_pairs]
    program = Program(solver.program("graph/vocabulary", "derive/weighting/shadow_room"), "no_room/1")
    answers = ask(program, [facts for _, facts in looks], bool)
    return {graph for (graph, _), lacks in zip(looks, answers, strict=True) if lacks}


def _surroundings(graph: Numbered, variable: int, indicator: int) -> str:
    """The edges from variables to the indicator, and to the variables that share a latent with it."""
    variables = graph.variables
    facts = pair_facts("indicator", [(variable, indicator)]) + set_facts(
        "outcome", graph.outcome & 1 << variable, QUESTION
    )
    for head in indicator, *members(graph.siblings[indicator] & variables):
        for name, tails in ("edge", graph.parents[head]), ("confounded", graph.siblings[head]):
            facts += pair_facts(name, [(tail, head) for tail in members(tails & variables)])
    return facts + fact("variables", QUESTION, variables.bit_length())
