"""Past a verdict: shadows, odds ratios, local identification, and the evidence of an unknown."""

import json
import random

import pytest
from support.graphs import (
    INSTANCES,
    THREE_VARIABLES,
    TWO_VARIABLES,
    passes,
    random_graph,
    random_query,
    random_wider_graph,
    solve_all,
)

from pyrecover import Result, parse_graph, solve, verify
from pyrecover.asp import solver
from pyrecover.derive.weighting.fixed_point import DISTRICTS, SHADOW_CANDIDATES, Weighting, run_fixed_points
from pyrecover.derive.weighting.shadow_room import without_room
from pyrecover.derive.weighting.stuck import by_odds, by_shadows
from pyrecover.graph.bits import set_of
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query
from pyrecover.graph.records import graph_from_json

OPEN = [json.loads(line) for line in (INSTANCES / "open.jsonl").read_text().splitlines()]


@pytest.mark.parametrize(
    ("text", "shadows"),
    [
        ("Z -> Y <- W; {Y W} -> R_Y", {"R_Y": ["Z"]}),
        ("Z -> Y <- X; X -> R_Y; Y -> R_X -> R_Y", {"R_X": ["Z"]}),
        ("Z <-> Y -> R_Y", {"R_Y": ["Z"]}),
        ("A -> B -> R_B; B -> C -> R_C; C -> D", None),
        # One knot needs a shadow, and the other a bridge.
        ("A -> B -> R_B; X -> {Y Z R_Y}; Y -> R_Z; Z -> R_X -> R_Y -> R_Z", None),
        # The cases in which B is seen tie C to A.
        ("A -> {B Z R_B}; B -> C; C -> {R_B R_C}; B -> R_C", {"R_C": ["A"]}),
    ],
)
def test_a_shadow_gives_a_checked_formula_and_leaves_the_verdict(text, shadows):
    result = solve(text)
    assert result.verdict == "not_recoverable" and passes(result) and "The shadows here" in str(result)
    assert not shadows or result.conditional.shadows.keys() == shadows.keys()
    assert Result.from_json(result.to_json()).conditional.formula.text == result.conditional.formula.text


@pytest.mark.parametrize("text", ["Y -> R_Y; Z", "Z -> {Y R_Y}; Y -> R_Y", "Z -> Y <-> R_Y"])
def test_the_answer_says_when_there_is_no_shadow(text):
    assert (result := solve(text)).conditional is None and "No shadow was found" in str(result)


def test_a_conditional_formula_fails_on_a_graph_in_which_its_shadow_is_none():
    record = solve("Z -> Y -> R_Y").to_json()
    record["graph"]["directed"].append(["Z", "R_Y"])
    assert not verify(Result.from_json(record))


def test_no_conditional_formula_is_wrong_on_random_graphs():
    results = []
    for seed in range(60):
        record = random_graph(seed, 5).to_json()
        record["directed"] += [list(pair) for pair in record["missing"].items()][:1]
        graph = graph_from_json(record)
        results.append(solve(graph, random_query(seed, graph) if seed % 2 else None, budget=2000))
    assert all(map(verify, results)) and sum(bool(result.conditional) for result in results) > 10


def test_verdicts_only_and_the_deriving_strategies_seek_no_shadow():
    graph = parse_graph("Z -> Y -> R_Y")
    results = solve_all([graph], verdicts_only=True) + solve_all([graph], strategy="calculus")
    assert not any(result._shadows_sought for result in results)


@pytest.mark.parametrize(
    ("text", "query", "verdict"),
    [
        ("{X Z} -> Y; {Y Z} -> R_Y; X -> R_X", "OR(X,Y|Z)", "recoverable"),
        ("X -> Y -> R_Y; X -> R_Y", "OR(X,Y)", "not_recoverable"),
        (parse_graph("X -> Y <- Z", assume={"selection": {"S": ["Y", "Z"]}}), "OR(X,Y|Z)", "recoverable"),
    ],
)
def test_an_odds_ratio_survives_what_does_not_mention_both(text, query, verdict):
    assert (result := solve(text, query)).verdict == verdict and passes(result)


def test_a_sample_of_odds_ratios_on_two_variables_is_settled():
    results = solve_all(list(TWO_VARIABLES)[::61], "OR(X,Y)", shadows=False)
    assert {result.verdict for result in results} == {"recoverable", "not_recoverable"} and all(map(passes, results))


@pytest.mark.parametrize(("states", "identified"), [("Z=2,Y=2", True), ("Z=2,Y=3", False), ("Z=3,Y=3", True)])
def test_local_identification_needs_a_shadow_with_enough_states(cli, states, identified):
    command = "solve", "Z -> Y -> R_Y", "--states", states
    record = json.loads(cli(*command, "--format", "json").out)
    assert (record["verdict"], record["local_identification"]["identified"]) == ("not_recoverable", identified)
    assert ("no proof of recoverability" in cli(*command).out) == identified


def test_the_full_law_under_dropout():
    chain = {"dropout": [["R_A", "R_B", "R_C"]]}
    result = solve(parse_graph("W -> A -> B -> C; W -> R_A; A -> R_B; {A B} -> R_C", assume=chain), "full-law")
    assert passes(result) and result.derivation[-1].rule == "dropout" and result.to_json()["format"] == 3


def test_an_effect_under_selection_is_read_at_any_value_of_a_cause_of_selection():
    graph = parse_graph("d -> {t p S}; p -> t -> y; p <-> y", assume={"selection": {"S": []}})
    assert passes(result := solve(graph, "P(y|do(t))")) and result.verdict == "recoverable"


def test_an_open_graph_carries_what_was_tried():
    assert all(record["tried"]["budget"] == 500_000 and record["tried"]["submodels"] > 100 for record in OPEN)
    result = solve(graph_from_json(OPEN[0]), budget=8_000)
    assert result.verdict == "unknown" and result.tried["submodels"] > 0 and "discrete versions" in str(result)


def test_a_refutation_that_time_cut_short_is_a_limit():
    result = solve(graph_from_json(OPEN[0]), timeout=0.3)
    assert (result.reason, result.limit) == ("limit", "time") and "the time ran out" in str(result)
    assert set(result.failure[0]) >= {"factor", "stuck_at", "pins_in_the_way", "entangled_with", "unknown_divisors"}


def test_independent_variables_have_an_odds_ratio_of_1_whatever_is_missing():
    result = solve("X <-> R_X <-> R_Y <-> Y", "OR(X,Y)")
    assert result.formula.text == "OR(X, Y) = 1" and passes(result)
    result = solve("X <-> R_X <-> R_Y <-> Y; {X Y} -> Z", "OR(X,Y|Z)")
    assert "P(Z | X, Y, " in result.formula.text and passes(result)


def test_a_propensity_known_only_at_observed_gives_no_full_law_under_dropout():
    graph = parse_graph("D -> {A C R_B}; C -> B; {B C} -> R_A; {A B} -> R_D", assume={"dropout": [["R_A", "R_B"]]})
    result = solve(graph, "full-law")
    assert (result.verdict, result.conditional) == ("not_recoverable", None) and passes(result)


def test_shadows_and_odds_do_not_depend_on_the_other_graphs_of_a_batch():
    graphs = [*random.Random(0).sample(list(TWO_VARIABLES), 100), *random.Random(0).sample(list(THREE_VARIABLES), 40)]
    together, alone = solve_all(graphs), map(solve, graphs)
    assert [result.to_json() for result in together] == [result.to_json() for result in alone]
    assert sum(bool(result.conditional) for result in together) > 3


@pytest.mark.parametrize("rule", [by_odds, by_shadows])
def test_a_rule_makes_the_same_choices_in_a_shared_program_as_alone(rule):
    graphs = random.Random(0).sample(list(THREE_VARIABLES), 150)

    def ledgers(lots):
        found = []
        for lot in lots:
            files = DISTRICTS if rule is by_shadows else ()
            weightings = [Weighting(Numbered(graph, Query(graph.variables)), widened_by=files) for graph in lot]
            run_fixed_points(weightings)
            solved = rule(weightings)
            found += [(solved.get(weighting), weighting.ledger.entries) for weighting in weightings]
        return found

    together = ledgers([graphs])
    assert together == ledgers([graph] for graph in graphs) == ledgers([graphs[::-1]])[::-1]
    assert sum(bool(news) for news, _ in together) > 5


def test_a_query_that_is_out_of_reach_has_no_conditional_formula_to_lose(monkeypatch):
    graphs = [*random.Random(1).sample(list(TWO_VARIABLES), 150), *random.Random(1).sample(list(THREE_VARIABLES), 60)]
    pruned = [result.to_json() for result in solve_all(graphs)]
    monkeypatch.setattr("pyrecover.solving.conditional.QUICK_REFUTATION", ())
    assert pruned == [result.to_json() for result in solve_all(graphs)]


def test_the_first_looks_pass_over_no_graph_in_which_a_shadow_can_be_chosen():
    graphs = [*random.Random(3).sample(list(TWO_VARIABLES), 300)]
    for graph in (make(seed, 4) for seed in range(150) for make in (random_graph, random_wider_graph)):
        own = list(graph.missing.items())[:1]
        for key in ("directed", "bidirected"):
            record = graph.to_json()
            graphs.append(graph_from_json(record | {key: record[key] + list(map(list, own))}))
    weightings = [Weighting(Numbered(graph, Query(graph.variables)), widened_by=DISTRICTS) for graph in graphs]
    run_fixed_points(weightings, SHADOW_CANDIDATES)
    chosen = by_shadows(weightings)
    assert len(chosen) > 50 and all(w.sets["try_shadows"] >> aim & 1 for w, (aim, _) in chosen.items())
    hopeless = without_room([weighting.graph for weighting in weightings if not weighting.graph.selection])
    assert len(hopeless) > 250
    for weighting in (weighting for weighting in weightings if weighting.graph in hopeless):
        masking = set_of(indicator for _, indicator in weighting.graph.adjacent_pairs)
        assert masking & ~weighting.sets["may_have_shadow"]


def test_what_earlier_questions_left_behind_changes_no_result():
    graphs = random.Random(2).sample(list(THREE_VARIABLES)[-2000:], 40)
    with solver.recording():
        afresh = [solve(graph).to_json() for graph in graphs]
    for _ in range(2):
        assert [result.to_json() for result in solve_all(graphs[::-1])] == afresh[::-1]
