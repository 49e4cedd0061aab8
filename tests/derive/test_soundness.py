"""Seeded property tests: nothing that the encodings offer is unsound, whichever rules are on."""

import random

import pytest
from support.graphs import instance, passes, random_graph, random_query, solve_all

from pyrecover import MGraph, Step, solve, verify
from pyrecover.answer.step_formulas import StepFormulas
from pyrecover.check.evaluate import check_formula
from pyrecover.check.kernels import Claim
from pyrecover.check.steps import Replay
from pyrecover.derive.rules import RULES, rule_set
from pyrecover.derive.search.agenda import Search
from pyrecover.derive.search.decode import derivation_of, inferences_of
from pyrecover.derive.search.waves import advance
from pyrecover.formula.dag import formula_of
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query, parse_query
from pyrecover.solving.case import Case
from pyrecover.solving.options import Options
from pyrecover.solving.pipeline import solve_cases


def replay_every_way(search):
    """Checks every step that the search made, those that led nowhere too. Returns how many there were."""
    graph, count = search.graph, 0
    replay = Replay(graph.graph)

    def step(rule, kernel):
        return Step(rule.replace("_", "-"), (), *map(graph.named, kernel[:4]))

    for way in search.ways:
        for kernel, (rule, premises, _) in inferences_of(way):
            if kernel not in premises:
                replay.step(step(rule, kernel), [Claim.of(step("", known)) for known in premises])
                count += 1
    return count


def random_rules(seed):
    chance = random.Random(seed)
    strategy = chance.choice(["rej", "rej-m", "extended", "auto"])
    switched = tuple(sorted(chance.sample(RULES, chance.randint(0, 4))))
    return rule_set(strategy, switched) if strategy.startswith("rej") else rule_set(strategy, (), switched)


def searches_for(seeds, *, step_by_step):
    searches = []
    for seed in seeds:
        graph, rules = random_graph(seed), random_rules(seed)
        question = Numbered(graph, parse_query(random_query(seed, graph) if seed % 2 else None, graph))
        searches.append(Search(question, rules.step_by_step() if step_by_step else rules, exhaustive=step_by_step))
        searches[-1].budget = 2_500
    return searches


@pytest.mark.parametrize("step_by_step", [False, True])
@pytest.mark.parametrize("count", [25, pytest.param(80, marks=pytest.mark.slow)])
def test_every_step_of_any_set_of_rules_passes_the_step_checker(step_by_step, count):
    searches = searches_for(range(count), step_by_step=step_by_step)
    advance(searches)
    assert sum(map(replay_every_way, searches)) > 6 * count


def test_proposition_2_is_not_applied_to_an_indicator_with_a_latent_parent():
    result = solve(instance("figure-1b"), best="steps")
    assert verify(result).checks == dict.fromkeys(("steps", "formula", "printing", "best"), "passed")


@pytest.mark.parametrize("count", [30, pytest.param(120, marks=pytest.mark.slow)])
@pytest.mark.parametrize("strategy", ["rej", "rej-m", "extended", "auto"])
def test_every_verdict_on_random_graphs_verifies(strategy, count):
    graphs = [random_graph(seed, latents=strategy != "rej-m") for seed in range(1000, 1000 + count)]
    queries = [random_query(n, graph) if n % 2 else None for n, graph in enumerate(graphs)]
    options = Options(strategy, budget=20_000, cross_check=True)
    results = solve_cases([Case(g, parse_query(q, g), options) for g, q in zip(graphs, queries, strict=True)])
    assert [result for result in results if not passes(result) and result.verdict != "unknown"] == []
    assert sum(bool(result.formula) for result in results) > count / 3


def formulas_of_every_goal(search):
    """Evaluates the formula of each factor that the search found on its way. Returns how many there were."""
    graph, count = search.graph, 0
    earliest = {way.result: way for way in reversed(search.ways)}
    for goal in [goal for goal in search.goals.values() if goal.answers and goal.kind in ("factor", "known")]:
        search.root = goal
        derivation = derivation_of(search, earliest)
        nodes, hidden, *_ = goal.shape
        factor = Query(graph.named(nodes & ~hidden), summed=graph.named(hidden), factor=True)
        formula = formula_of(graph, StepFormulas(graph, derivation).final, 1)
        check_formula(graph.graph, factor, formula.nodes, derivation[-1].pins)
        count += 1
    return count


def test_the_formula_of_every_factor_on_the_way_is_right():
    searches = searches_for(range(100, 160), step_by_step=True)
    advance(searches)
    assert sum(map(formulas_of_every_goal, searches)) > 150


def disguised(graph, seed):
    chance = random.Random(seed)
    name = dict(zip(graph.nodes, chance.sample([f"n{k}" for k in range(20)], len(graph.nodes)), strict=True))

    def shuffled(items):
        return chance.sample(list(items), len(items))

    return MGraph(
        shuffled([name[v] for v in graph.variables]),
        missing={name[x]: name[r] for x, r in shuffled(graph.missing.items())},
        latent=[name[u] for u in graph.latent],
        directed=shuffled([(name[a], name[b]) for a, b in graph.directed]),
        bidirected=shuffled([shuffled([name[a], name[b]]) for a, b in graph.bidirected]),
    )


@pytest.mark.parametrize("strategy", ["rej", "extended", "auto"])
def test_names_and_the_order_of_edges_change_no_verdict(strategy):
    graphs = [random_graph(seed, 3) for seed in range(2000, 2035)]
    plain, renamed = (solve_all(gs, strategy=strategy) for gs in (graphs, map(disguised, graphs, range(100))))
    assert [(r.verdict, r.reason) for r in plain] == [(r.verdict, r.reason) for r in renamed]


def test_a_result_does_not_depend_on_the_graphs_beside_it():
    graphs = [random_graph(seed) for seed in range(3000, 3030)]
    assert [r.to_json() for r in solve_all(graphs)] == [solve(graph).to_json() for graph in graphs]
