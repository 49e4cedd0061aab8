"""A seeded sample of each family, so that the quick tests see what the slow ones count."""

import random

import pytest
from support.graphs import THREE_VARIABLES, passes, random_graph, random_query, random_wider_graph, solve_all

from pyrecover import Family, Step, parse_graph
from pyrecover.check.kernels import Claim
from pyrecover.check.steps import Replay
from pyrecover.derive.local.decode import derive
from pyrecover.graph.query import parse_query
from pyrecover.solving.case import Case
from pyrecover.solving.options import Options
from pyrecover.solving.stages import run_round

FAMILIES = {
    "three variables": lambda: random.Random(0).sample(list(THREE_VARIABLES), 120),
    "three with latents": lambda: random.Random(0).sample(
        list(Family(3, bidirected=True, max_edges=4, up_to_renaming=True)), 80
    ),
    "mechanisms on four": lambda: list(Family(4, mechanisms=True).sample(40, seed=0)),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_is_settled_and_verifies(family):
    assert all(
        result.verdict != "unknown" and passes(result) for result in solve_all(FAMILIES[family](), shadows=False)
    )


@pytest.mark.parametrize("step", [16, pytest.param(4, marks=pytest.mark.slow)])
def test_without_the_catalogue_the_verdicts_are_the_same(step):
    graphs = [graph for family in FAMILIES.values() for graph in family()]
    cached = [r.graph for r in solve_all(graphs, verdicts_only=True) if r.witness and r.witness.kind == "catalogue"]
    results = solve_all(cached[::step], from_scratch=True, shadows=False)
    assert len(results) > 3 and {result.verdict for result in results} == {"not_recoverable"}


@pytest.mark.parametrize("share", [0.25, pytest.param(1, marks=pytest.mark.slow)])
def test_every_step_of_weighting_and_of_the_local_rules_passes_the_step_checker(share):
    """Also the steps that no derivation ends up using."""
    questions = [(graph, None) for graph in FAMILIES["three variables"]()[: int(24 * share)]]
    drawn = [*map(random_graph, range(int(20 * share))), *map(random_wider_graph, range(int(15 * share)))]
    questions += [(graph, random_query(seed, graph)) for seed, graph in enumerate(drawn)]
    questions.append((parse_graph("X -> Y -> R_Y; X -> R_X", assume={"sources": ["P(Y)", "P(X)"]}), None))
    rules = set()
    for graph, query in questions:
        case = Case(graph, parse_query(query, graph), Options("calculus", budget=3_000))
        while case.is_open:
            run_round([case], lambda status: None)
        if case.derive:
            case.derive()
        for knot in (case.untying and case.untying.knots) or ():
            reasons = knot.rounds[-1] if knot.rounds else ()
            derive(knot, [(term, focus) for name, term, focus, *_ in reasons if name == "how"], case.graph.outcome)
        replay, named = Replay(graph), case.graph.named

        def step(kernel, rule="", label="", goal=(), named=named):
            return Step(rule, (), *map(named, kernel[:4]), label, goal).at_zero(named(kernel.zeros))

        for kernel, entry in case.weighting.ledger.entries.items() if case.weighting else ():
            own = step(kernel, entry.rule, entry.label, entry.goal)
            replay.step(own.at_zero(own.zeros, entry.proof), [Claim.of(step(premise)) for premise in entry.premises])
            rules.add(entry.rule)
    assert rules >= {"data", "sum", "extract", "divide", "fix", "ratio", "chain", "source"}
