"""The rules beyond the paper, the queries, and the limits."""

import random
from itertools import combinations

import pytest
from support.graphs import instance, passes, sparse_graph
from support.id_algorithm import is_identified

from pyrecover import Family, InputError, MGraph, parse_graph, solve, verify
from pyrecover.graph.query import Query
from pyrecover.solving.case import Case
from pyrecover.solving.options import Options
from pyrecover.solving.pipeline import solve_cases


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("last-factor", ["last-factor"]),
        ("step-order", ["last-factor", "step-order"]),
        ("smallest-s", ["any-s"]),
    ],
)
def test_rej_is_mended_by_exactly_these_rules(name, rules):
    assert passes(solve(instance(name), strategy="rej", with_rules=rules))
    for fewer in combinations(rules, len(rules) - 1):
        assert solve(instance(name), strategy="rej", with_rules=fewer).reason == "no_derivation"


@pytest.mark.parametrize(
    ("name", "rules"), [("fix-one-node", "fix"), ("inner-sum", "inner-sum,fix"), ("last-factor", "last-factor,fix")]
)
def test_extended_needs_these_rules(name, rules):
    assert passes(solve(instance(name), strategy="extended"))
    assert solve(instance(name), strategy="extended", without_rules=rules).reason == "no_derivation"


def test_the_chain_rule_reaches_beyond_the_kernel_rules_and_the_full_law():
    assert passes(solve(instance("chain"), strategy="extended", with_rules="chain"))
    assert solve(instance("chain"), strategy="extended", with_rules="full-law").reason == "no_derivation"


def test_the_full_law_gives_a_joint_that_the_kernel_rules_do_not():
    graph = instance("full-law-only")
    assert solve(graph, strategy="extended").reason == "no_derivation"
    result = solve(graph, strategy="extended", with_rules="full-law")
    assert passes(result) and "full-law" in {step.rule for step in result.derivation}


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("X -> Y -> R_X; X -> R_Y", "recoverable"),
        ("X -> R_Y <- R_X; Y", "not_recoverable"),
        ("X <-> Y <-> R_X", "not_recoverable"),
    ],
)
def test_the_full_law_is_recoverable_unless_a_path_colludes(text, verdict):
    result = solve(text, "full-law")
    assert result.verdict == verdict and passes(result)


def test_complete_cases_give_the_plain_probability():
    text = solve(instance("mohan-pearl-3")).formula.text
    assert text == "P(Y | X, Z1, Z2) = P(Y | X, Z1, Z2, R_X=1, R_Y=1, R_Z1=1, R_Z2=1)"


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        *((f"mohan-pearl-{figure}", "recoverable") for figure in ("3", "4c", "5a", "5c", "7a")),
        ("canonical-c", "recoverable"),
        *((name, "not_recoverable") for name in ("mohan-pearl-8c", "canonical-d", "case-control")),
    ],
)
def test_published_answers(name, verdict):
    result = solve(instance(name))
    assert result.verdict == verdict and passes(result)


@pytest.mark.parametrize(
    "text",
    ["Z -> {X Y}; X -> Y", "X -> M -> Y; X <-> Y", "W -> Z -> X -> Y; X <-> W <-> Y"],
    ids=["back", "front", "napkin"],
)
@pytest.mark.parametrize("strategy", ["auto", "extended", "rej"])
def test_classic_effects_are_derived(text, strategy):
    assert passes(solve(text, "P(Y|do(X))", strategy))


def test_the_bow_is_a_hedge():
    assert solve("X -> Y; X <-> Y", "P(Y|do(X))").witness.kind == "hedge"
    assert solve("X -> Y; X <-> Y", "P(Y|do(X))", "extended").reason == "no_derivation"


def causal_question(seed):
    chance = random.Random(seed)
    names = [f"V{n}" for n in range(chance.randint(3, 6))]
    directed, bidirected = ([p for p in combinations(names, 2) if chance.random() < share] for share in (0.5, 0.3))
    first, second, *others = chance.sample(names, len(names))
    roles = [[max(first, second)], [], [min(first, second)], [], []]
    for name in others:
        chance.choice(roles).append(name)
    return MGraph(names, directed=directed, bidirected=bidirected), Query(*map(tuple, roles[:3]))


def test_with_nothing_missing_effects_agree_with_the_id_algorithm():
    questions = list(map(causal_question, range(300)))
    results = solve_cases([Case(graph, query, Options()) for graph, query in questions])
    expected = [is_identified(graph, q.outcome, q.intervened, q.given) for graph, q in questions]
    assert [r.verdict for r in results] == ["recoverable" if known else "not_recoverable" for known in expected]
    assert all(map(passes, results)) and 50 < sum(expected) < 280


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("P(Incme)", "unknown variable, Incme. Did you mean Income"),
        ("P(U)", "U, which is latent"),
        ("P(Income|do(R_Income))", "the indicator R_Income"),
        ("P(Age|Age)", "Age twice"),
        ("P(Age|do(Income)", "cannot read the query"),
        ("Age", "cannot read the query"),
        ("P()", "cannot read the query"),
    ],
)
def test_a_bad_query_names_its_fault(query, message):
    with pytest.raises(InputError, match=message):
        solve(parse_graph("U -> Age -> {Income R_Income}", latent=["U"]), query)


@pytest.mark.parametrize("limit", [{"budget": 30}, {"timeout": 1e-4}])
@pytest.mark.parametrize("strategy", ["auto", "rej", "extended"])
def test_a_limit_is_never_reported_as_no_derivation(strategy, limit):
    result = solve(instance("full-law-only"), strategy=strategy, without_rules="odds,normalise", **limit)
    assert (result.verdict, result.reason) == ("unknown", "limit")


def test_the_budget_bounds_a_closure_with_many_divisors():
    *_, graph = Family(5, 5, bidirected=True).sample(10, degree=2.0, indicator_edges=1.0)
    case = Case(graph, Query(graph.variables), Options("extended", budget=40_000))
    assert solve_cases([case])[0].reason == "limit" and case.search.primes
    assert sum(len(task.moves) for task in case.search.tasks()) < 40_000


@pytest.mark.parametrize("seed", [1, 2])
def test_a_hundred_variables_get_a_small_formula_that_is_evaluated_exactly(seed):
    result = solve(sparse_graph(seed))
    checks = verify(result).checks
    assert result.formula.size < 100**2
    assert checks["steps"] == "passed" and checks["formula"] == "passed"


@pytest.mark.parametrize("strategy", ["rej", "rej-m"])
def test_a_marginal_from_the_joint_does_not_confuse_two_goals_of_one_shape(strategy):
    for query in ("P(Y)", "P(X|Y)", "P(Y|do(X))"):
        assert passes(solve("X -> Y -> Z; Y -> R_X; X -> R_Z", query, strategy))
