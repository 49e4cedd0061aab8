"""The propensity fixed point, the knots at which it sticks, and the rules that untie them."""

import copy
import json
import random
from itertools import combinations, permutations

import pytest
from support.graphs import INSTANCES, applied_graph, instance, passes, random_query, solve_all

from pyrecover import Family, MGraph, Result, draw, find_repairs, list_orders, parse_graph, replay_order, solve, verify
from pyrecover.asp import solver
from pyrecover.derive.local.rounds import LOOSE, Knot, run_round
from pyrecover.derive.local.views import views_of
from pyrecover.derive.rules import rule_set
from pyrecover.derive.weighting.fixed_point import VIEWS, Weighting, run_fixed_points
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query
from pyrecover.graph.records import graph_from_json
from pyrecover.graph.subgraph import subgraph
from pyrecover.refute.catalogue import catalogue

ODDS = "X -> {Y R_Y R_Z}; Y -> Z -> R_X -> {R_Y R_Z}"
BRIDGE = "X -> {Y Z R_Y}; Y -> R_Z; Z -> R_X -> R_Y -> R_Z"
THEOREMS = {
    "concavity": "X -> {Y R_Y}; Y -> {R_X R_Z}; Z -> {R_X R_Y}; R_Z -> R_Y",
    "monotone": "X -> {Y R_Z}; Y -> R_X; Z -> {R_X R_Y}; R_X -> R_Z -> R_Y",
    "maximum": "{Y Z} -> X -> R_Y; Y -> R_Z; Z -> R_X; R_Y -> {R_X R_Z}; R_X -> R_Z",
}
CRISS_CROSS = [("A", "R_B"), ("B", "R_A"), ("R_A", "R_B")]


def rules(result):
    return {step.rule for step in result.derivation}


def among_many(edges, size=30):
    """The edges, on A, B and C, beside a complete graph of further variables that cause all three."""
    others = [f"V{k}" for k in range(size)]
    directed = [*combinations(others, 2), *((v, x) for v in others[::3] for x in "ABC"), *edges]
    directed += [(others[k - 1], f"R_{others[k]}") for k in range(1, size, 2)]
    return MGraph([*others, *"ABC"], missing={x: f"R_{x}" for x in [*others[1::2], *"ABC"]}, directed=directed)


@pytest.mark.parametrize("size", [5, 8, 12, 40])
def test_the_fixed_point_derives_most_applied_graphs_and_they_verify(size):
    results = solve_all([applied_graph(size, seed) for seed in range(12)], strategy="propensity")
    derived = [result for result in results if result.formula]
    assert len(derived) >= 7 and all(map(verify, derived))
    assert all(
        result.reason == "no_derivation" and result.failure[0]["knot"] for result in results if not result.formula
    )


def test_the_fixed_point_answers_other_queries():
    graphs = [applied_graph(6, seed) for seed in range(40)]
    results = [solve(graph, random_query(seed, graph), "propensity") for seed, graph in enumerate(graphs)]
    derived = [result for result in results if result.formula]
    assert sum("do(" in result.query for result in derived) > 10 and all(map(passes, derived))


def test_a_confounded_indicator_does_not_stop_the_others():
    graph = "X -> Y -> R_X; X -> R_Y; Z <-> R_Z"
    assert passes(solve(graph, "P(X,Y)", "propensity")) and solve(graph, strategy="propensity").verdict == "unknown"


@pytest.mark.parametrize(("off", "rule"), [((), "fix"), ("fix", "odds")])
def test_a_knot_among_many_variables_is_untied_by_a_coarse_weight_or_else_by_odds(off, rule):
    result = solve(among_many(CRISS_CROSS), strategy="calculus", without_rules=off, budget=1)
    assert rules(result) & {"fix", "odds"} == {rule}
    assert verify(result).checks["steps"] == "passed" and verify(result)


@pytest.mark.parametrize(
    "text",
    ["A -> C <- B; C -> R_D -> R_B; B -> R_C; D", "A -> C <- B; C -> D -> R_B", "B -> R_C -> R_A; C"],
    ids=["cut an indicator", "cut a variable", "keep a parent open"],
)
def test_odds_are_read_past_known_factors(text):
    others = "; ".join(f"V{k} -> {{A B}}" for k in range(9))
    graph = f"A -> R_B; B -> R_A -> R_B; {text}; {others}"
    result = solve(graph, strategy="calculus", without_rules="fix", budget=1)
    assert "odds" in rules(result) and passes(result)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("A -> {B C R_B}; B -> C; {C R_B} -> R_A; {B R_B} -> R_C", "multiply"),
        ("A -> {B R_B R_C}; B -> R_A; R_B -> R_C -> R_A; C", "multiply"),
        ("A -> {R_B R_C}; B -> R_A; C -> R_B -> R_C -> R_A", "fix"),
        ("A -> {B R_C}; {B C R_C} -> R_A; {C R_C} -> R_B", "fix"),
    ],
    ids=["a rebuilt child", "a rebuilt grandchild", "a coarse weight within another", "two lots of coarse weights"],
)
def test_a_propensity_is_read_directly_at_any_size(text, rule):
    others = "; ".join(f"V{k} -> {{A B}}" for k in range(9))
    result = solve(f"{text}; {others}", strategy="calculus", budget=1)
    assert passes(result) and rule in rules(result) and "odds" not in rules(result)


def test_a_view_among_the_observed_reaches_a_knot_whose_other_views_are_too_large():
    causes = {1: "X2 X3", 2: "X3 X5 R5", 3: "X2", 4: "X7 X8", 5: "X8 R8", 6: "X4 X5 X8", 8: "X1 X2 X7 R6"}
    variables = [f"X{k}" for k in range(1, 9)]
    directed = [*combinations(variables, 2), *((cause, f"R{k}") for k in causes for cause in causes[k].split())]
    graph = MGraph(variables, missing={f"X{k}": f"R{k}" for k in causes}, directed=directed)
    result = solve(graph, strategy="calculus", budget=32_000)
    assert result.formula and verify(result).checks["steps"] == "passed" and verify(result)


@pytest.mark.parametrize("text", [BRIDGE, "X -> R_Y; Y -> R_X; R_X <-> R_Y", "Z -> {X Y}; X -> R_Y; Y -> R_X -> R_Y"])
def test_a_view_has_the_same_facts_in_whatever_order_the_variables_come(text):
    def facts(variables):
        graph = graph_from_json(parse_graph(text).to_json() | {"variables": list(variables)})
        run_fixed_points([weighting := Weighting(Numbered(graph, Query(graph.variables)))], VIEWS)
        ((views, _),) = views_of([weighting])
        return frozenset(Knot(view, rule_set("auto"), hasty=False).facts for view in views)

    (only,) = set(map(facts, permutations(parse_graph(text).variables)))
    assert only


def rounds_among(calls):
    programs = [program for _, program, _ in calls if "local/masks.lp" in program]
    return ["glance" if "glances(1)." in program else "whole" for program in programs]


@pytest.mark.parametrize(
    ("text", "rounds"),
    [("X -> R_Y; Y <-> R_X; R_X <-> R_Y", 1), ("X -> {Y Z R_Y}; Y -> R_Z; Z -> R_X -> R_Y -> R_Z", 4)],
)
def test_the_aim_is_reached_in_the_round_that_proves_its_last_part(text, rounds):
    with solver.recording() as calls:
        assert passes(solve(text))
    assert len(rounds_among(calls)) == rounds


def test_a_glance_reaches_the_aim_that_follows_from_a_bridge():
    with solver.recording() as calls:
        result = solve(BRIDGE)
    assert passes(result) and "bridge" in {step.rule for step in result.derivation}
    assert rounds_among(calls)[-1] == "glance"


def test_a_glance_that_fails_leaves_the_knot_as_it_was():
    graph = parse_graph("X -> {Y R_Y R_Z}; Y -> {Z R_Z}; Z -> R_X; R_Z -> R_Y -> R_X")
    run_fixed_points([weighting := Weighting(Numbered(graph, Query(graph.variables)))], VIEWS)
    (((view, *_), _),) = views_of([weighting])
    knot = Knot(view, rule_set("auto"), hasty=False)
    knot.effort = LOOSE
    run_round([knot])
    before = dict(knot.known), dict(knot.carried), knot.effort
    assert knot.charge == 0
    run_round([knot])
    assert not knot.reached and (knot.known, knot.carried, knot.effort) == before and knot.charge > 0


def test_a_propensity_and_the_query_share_a_view_where_they_have_the_same_nodes():
    graph = parse_graph(BRIDGE)
    run_fixed_points([weighting := Weighting(Numbered(graph, Query(graph.variables)))], VIEWS)
    (((view,), _),) = views_of([weighting])
    assert view.asks and weighting.graph.named(view.aims) == ("R_X",)


@pytest.mark.parametrize(
    ("text", "edge", "rule"),
    [
        (ODDS, ["X", "R_Y"], "odds"),
        (BRIDGE, ["X", "R_Y"], "bridge"),
        (f"{BRIDGE}; A; B; R_A; R_B", ["A", "R_B"], "bridge"),
    ],
)
def test_a_proxy_edge_that_is_also_stated_or_lies_elsewhere_fails_no_check(text, edge, rule):
    result = solve(parse_graph(text, assume={"proxy_edges": [edge]}), strategy="calculus")
    assert rule in rules(result) and passes(result)


def test_a_knot_among_many_variables_is_refuted_by_an_edge_that_joins_it():
    result = solve(among_many([*CRISS_CROSS, ("A", "B")]))
    assert set(result.witness.edges) == {"A -> B", "A -> R_B", "B -> R_A", "R_A -> R_B"} and verify(result)


def test_the_core_of_a_knot_is_refuted_without_the_catalogue():
    (result,) = solve_all([among_many([*CRISS_CROSS, ("A", "B")], 12)], from_scratch=True)
    assert result.witness.kind == "rank" and len(result.witness.edges) == 4 and passes(result)


def test_an_unknown_names_its_knot_and_what_was_recovered(cli):
    graph = among_many(CRISS_CROSS)
    result = solve(graph, strategy="propensity")
    assert set(map(tuple, result.failure[0]["knot"]["directed"])) == set(CRISS_CROSS)
    assert "the chance of R_A. The knot" in result.explain() and "R_V1" in result.failure[0]["recovered"]
    assert draw(result).count(b"penwidth=2.2") == 3 and Result.from_json(result.to_json()).to_json() == result.to_json()
    status, out, _ = cli("solve", json.dumps(graph.to_json()), "-s", "propensity", "--repairs", "--format", "json")
    assert status == 0 and sorted(json.loads(out)["repairs"]["sets"]) == [["A -> R_B"], ["B -> R_A"], ["R_A -> R_B"]]


def test_repairs_are_found_in_a_large_dense_graph():
    graph = among_many([*CRISS_CROSS, ("A", "B")], 60)
    for (edge,) in (sets := find_repairs(graph).sets):
        assert solve(subgraph(graph, without_directed=[tuple(edge.split(" -> "))])).verdict == "recoverable"
    assert len(sets) == 4


@pytest.mark.parametrize(
    ("text", "off"),
    [
        (ODDS, "odds,normalise,bridge,chain,unique"),
        (BRIDGE, "bridge"),
        *((text, "unique") for text in THEOREMS.values()),
    ],
)
def test_each_rule_reaches_a_graph_that_the_others_do_not(text, off):
    assert passes(solve(text, strategy="calculus"))
    assert solve(text, strategy="calculus", without_rules=off, budget=5_000).verdict == "unknown"


@pytest.mark.parametrize("theorem", THEOREMS)
def test_a_theorem_is_labelled_and_holds_beside_a_covariate(theorem):
    result = solve(f"{THEOREMS[theorem]}; W -> {{X Y Z R_X R_Y R_Z}}")
    assert [step.label for step in result.derivation if step.rule == "unique"] == [theorem]
    assert passes(result) and result.to_json()["format"] == 2 and f"theorem: {theorem}" in result.explain()


@pytest.mark.parametrize("text", [ODDS, BRIDGE])
@pytest.mark.parametrize(
    ("more", "query"), [("W -> {X Y Z R_Y}; V -> R_W; V", None), ("X <-> W -> Z", None), ("W -> Y", "P(Y|do(W))")]
)
def test_the_rules_fire_with_more_variables_latents_and_other_queries(text, more, query):
    assert passes(solve(f"{text}; {more}", query, "calculus"))


def test_only_a_result_with_new_nodes_is_format_2():
    assert [solve(text).to_json()["format"] for text in (ODDS, BRIDGE)] == [1, 2]


@pytest.mark.parametrize(("text", "rule"), [(ODDS, "odds"), (BRIDGE, "bridge"), (THEOREMS["monotone"], "unique")])
def test_a_new_step_fails_on_a_graph_with_another_edge(text, rule):
    record = copy.deepcopy(solve(text).to_json())
    graph = parse_graph(text)
    complaints = set()
    for edge in [(a, b) for a in "XYZ" for b in ("X", "Y", "Z", "R_X", "R_Y", "R_Z") if a != b[-1]]:
        if {edge, edge[::-1]}.isdisjoint(graph.directed):
            try:
                larger = MGraph(graph.variables, missing=graph.missing, directed=[*graph.directed, edge])
            except ValueError:
                continue
            checks = verify(Result.from_json(record | {"graph": larger.to_json()})).checks
            assert checks["steps"].startswith("failed") or checks["formula"] == "passed"
            complaints.add(checks["steps"])
    assert any(complaint.startswith("failed") for complaint in complaints)
    assert rule in {step["rule"] for step in record["derivation"]}


def test_no_rule_derives_a_graph_of_the_catalogue():
    patterns = [pattern for pattern in catalogue() if not pattern.graph.bidirected and len(pattern.graph.missing) == 3]
    results = solve_all([pattern.graph for pattern in patterns[::6]], strategy="calculus", budget=2_000)
    assert len(results) > 5 and {result.verdict for result in results} == {"unknown"}


@pytest.mark.parametrize("seed", range(3))
def test_every_answer_on_four_variables_verifies(seed):
    results = solve_all(Family(4).sample(25, seed, indicator_edges=1), budget=2_000, timeout=3)
    assert all(map(verify, results)) and sum(result.verdict == "recoverable" for result in results) > 5


def test_a_bridge_may_hold_a_parent_of_the_summed_indicator():
    text = "X1 -> {X2 X3 X4 R_X2 R_X3}; X3 -> {X2 X4 R_X4}; X2 -> {X4 R_X4}; X4 -> R_X1"
    assert passes(solve(f"{text}; R_X2 -> {{R_X3 R_X4}}; R_X3 -> R_X4 -> R_X1"))


def test_a_pair_at_a_special_point_is_found_and_is_exact():
    (result,) = solve_all(
        [parse_graph("Y -> Z -> X; R_Y -> R_X; X -> {R_Y R_Z}; Y -> {R_X R_Z}; Z -> R_X")], from_scratch=True
    )
    assert result.witness.kind == "models" and result.witness.proof["exact"] and passes(result)


def test_a_pair_with_latents_and_three_states_is_found_and_is_exact():
    result = solve("X -> Y -> R_X -> R_Z; Z -> R_X; X <-> R_Z; Y <-> Z; R_Y")
    assert result.witness.kind == "models" and result.witness.proof["exact"] and passes(result)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))])
@pytest.mark.parametrize(
    "text",
    [
        "X -> Y; Y -> R_X; Z -> R_X; R_X -> R_Z; X <-> R_Z; Y <-> Z",
        "X -> R_Y; X -> R_U; X -> R_V; Y -> R_X; Y -> R_U; R_X -> R_V; R_U -> R_X; R_V -> R_Y; U; V",
    ],
)
def test_a_pair_that_is_seldom_rational_is_found_in_whatever_order_the_edges_come(text, seed):
    statements = text.split("; ")
    random.Random(seed).shuffle(statements)
    result = solve("; ".join(statements), timeout=300)
    assert result.witness.kind == "models" and result.witness.proof["exact"] and passes(result)


def test_the_open_graphs_hold_a_knot_and_nothing_from_the_catalogue():
    graphs = [parse_graph(line) for line in (INSTANCES / "open.jsonl").read_text().splitlines()[:3]]
    assert [result.verdict for result in solve_all(graphs, budget=500, timeout=2)] == ["unknown"] * len(graphs)


@pytest.mark.parametrize(
    "text", [ODDS, BRIDGE, THEOREMS["maximum"], instance("chain")], ids=["odds", "bridge", "unique", "chain"]
)
def test_orders_are_listed_and_replayed_under_every_rule(text):
    order = list_orders(text, limit=5).orders[0]
    replayed = replay_order(text, order.notation)
    assert passes(replayed.result) and replayed.order == order.notation
    lines = order.notation.split("\n")
    assert replay_order(text, "\n".join(lines[:-1])).why == "the last step is not the kernel of the query"
    assert replay_order(text, "\n".join([lines[0].partition(" at ")[0], *lines[1:]])).step == 1


def test_orders_of_the_full_law_and_of_bridges_can_be_constrained():
    options = {"strategy": "extended", "with_rules": "full-law"}
    assert "full-law" in list_orders(instance("full-law-only"), **options).orders[0].notation
    assert not list_orders(instance("full-law-only"), constraints=":- action(S,full_law).", **options).orders
    assert not list_orders(BRIDGE, constraints=":- action(S,bridge).").orders
    assert "is off" in replay_order(BRIDGE, list_orders(BRIDGE).orders[0].notation, without_rules="bridge").why
