"""Each claim of `advise`, against exact evaluation on random models."""

import json
import random
from itertools import product

import numpy as np
import pandas as pd
import pytest
from support.graphs import THREE_VARIABLES, passes, random_graph, random_wider_graph, solve_all
from support.studies import Study, hidden

from pyrecover import advise, parse_graph, solve
from pyrecover.arithmetic.tables import Residues
from pyrecover.check.evaluate import check_formula
from pyrecover.check.random_model import RandomModel
from pyrecover.graph.query import Query

EXACT = Residues()


def conditional(model, of, given, values):
    return EXACT.over(model.margin([*of, *given], values), model.margin(given, values))


def ignores(table, names):
    return all((table.array == table.array.take([0], table.axes.index(n))).all() for n in names if n in table.axes)


def mechanism_of(model, variables=None):
    """By Rubin's definition: the chance of each pattern depends on no value, or on none that it hides."""
    graph, kinds = model.graph, set()
    variables = variables or graph.variables
    indicators = list({graph.missing[name]: None for name in variables if name in graph.missing})
    for pattern in product((0, 1), repeat=len(indicators)):
        values = dict(zip(indicators, pattern, strict=True))
        chance = conditional(model, indicators, variables, values)
        hidden = [name for name in variables if not values.get(graph.missing.get(name), 1)]
        kinds.add(0 if ignores(chance, variables) else 1 if ignores(chance, hidden) else 2)
    return ("MCAR", "MAR", "MNAR")[max(kinds)]


def confirm(graph):
    outcome, *given = graph.variables
    advice = advise(graph, f"{outcome} ~ {' + '.join(given[:1])}", timeout=4)
    model = RandomModel(graph, {}, EXACT, np.random.default_rng(0))
    assert advice.mechanism == mechanism_of(model), graph
    assert advice.imputation.valid or advice.mechanism == "MNAR"
    for auxiliary in advice.auxiliary_sets:
        used = [outcome, given[0], *auxiliary]
        assert mechanism_of(model, used) != "MNAR", graph
        assert all(
            mechanism_of(model, [*used, name]) == "MNAR"
            for name in advice.biasing[: auxiliary == advice.auxiliary_sets[0]]
        )
    pins = list({graph.missing[name] for name in (outcome, given[0]) if name in graph.missing})
    if advice.complete_case.valid:
        nodes = [{"op": "probability", "of": [outcome], "given": [given[0], *pins], "pins": pins}]
        check_formula(graph, Query((outcome,), (given[0],)), nodes)
    if advice.weighting.valid:
        assert passes(solve(graph, f"P({outcome},{given[0]})", "calculus")), graph
    for left, right, variables, observed in advice.implications:
        assert all(graph.missing[name] in observed for name in (left, right, *variables) if name in graph.missing)
        assert ignores(
            conditional(model, [left], [right, *variables, *observed], dict.fromkeys(observed, 1)), [right]
        ), graph
    return advice


@pytest.mark.parametrize("count", [12, pytest.param(60, marks=pytest.mark.slow)])
def test_each_claim_holds_on_random_graphs(count):
    graphs = random.Random(0).sample(list(THREE_VARIABLES), count) + [random_graph(seed) for seed in range(count)]
    wider = (random_wider_graph(seed) for seed in range(2 * count))
    graphs += [graph for graph in wider if {"sources", "selection"}.isdisjoint(graph.assume)]
    answers = [confirm(graph) for graph in graphs if graph.missing]
    assert {advice.mechanism for advice in answers} == {"MCAR", "MAR", "MNAR"}
    assert sum(len(advice.implications) for advice in answers) > count


@pytest.mark.slow
def test_each_claim_holds_on_three_variables():
    graphs = random.Random(1).sample(list(THREE_VARIABLES), 1_000)
    weighted = [bool(result.formula) for result in solve_all(graphs, strategy="propensity")]
    assert [bool(confirm(graph).weighting.valid) for graph in graphs] == weighted


@pytest.mark.parametrize(
    ("text", "mechanism", "verdicts"),
    [
        ("X -> Y; R_Y", "MCAR", (True, True, True)),
        ("X -> Y -> R_X", "MAR", (False, True, True)),
        ("X -> Y; X -> R_X", "MNAR", (True, False, None)),
        ("X -> Y -> R_X; X -> R_Y", "MNAR", (False, False, True)),
        ("X -> Y -> R_Y", "MNAR", (False, False, False)),
    ],
)
def test_the_textbook_cases(cli, text, mechanism, verdicts):
    record = json.loads(cli("advise", text, "--model", "Y ~ X", "--format", "json").out)
    assert record["mechanism"] == mechanism
    assert tuple(record[key]["valid"] for key in ("complete_case", "imputation", "weighting")) == verdicts


def test_dropout_that_depends_on_the_last_visit_is_at_random():
    assert advise("X -> Y; X -> R_Y; R_X").mechanism == "MNAR"
    assert advise(parse_graph("X -> Y; X -> R_Y; R_X", assume={"dropout": [["R_X", "R_Y"]]})).mechanism == "MAR"


@pytest.mark.parametrize("noise", [0, 0.3])
def test_data_catch_a_wrong_graph_and_pass_the_right_one(noise):
    frame = Study("W -> X -> Y; W -> R_Y; X -> R_Y", seed=3).sample(20_000)
    frame["Y"] += noise * np.random.default_rng(0).normal(size=len(frame))
    right, wrong = (advise(f"W -> X -> Y; {edges}", data=frame) for edges in ("{W X} -> R_Y", "W -> R_Y"))
    assert [claim.text() for claim in right.implications] == ["W ⊥ Y | X, R_Y=1"] and "None is rejected" in str(right)
    assert [c["text"] for c in wrong.to_json()["implications"] if c["rejected"]] == ["X ⊥ R_Y | W"]


def test_imputation_needs_one_of_the_smallest_sets_and_no_collider(cli):
    graph = "X -> Y; A -> B -> Y; A -> R_Y; Y <-> C <-> R_Y; N -> Y"
    advice = advise(graph, "Y ~ X")
    assert (advice.auxiliary_sets, advice.biasing, advice.imputation.valid) == ((("A",), ("B",)), ("C",), True)
    assert advice.weighting.valid
    for auxiliary, valid in (("A", True), ("B,N", True), ("N", False), ("A,C", False)):
        record = json.loads(
            cli("advise", graph, "--model", "Y ~ X", "--impute-with", auxiliary, "--format", "json").out
        )
        assert record["imputation"]["valid"] is valid


def test_each_coefficient_of_a_logistic_model_is_judged():
    advice = advise("{x z} -> y; {y z} -> R_y; x -> R_x", "y ~ x + z")
    assert {term: judgement.valid for term, judgement in advice.coefficients.items()} == {
        "Intercept": None,
        "x": True,
        "z": None,
    }
    assert "No method" not in str(advice) and "slopes of x are right" in advice.complete_case.why


@pytest.mark.parametrize(("parent", "valid"), [("x", True), ("y", False)])
def test_advice_under_selection(parent, valid):
    advice = advise(parse_graph("x -> {y R_y}", assume={"selection": {"S": [parent]}}), "y ~ x")
    assert (advice.complete_case.valid, advice.imputation.valid, advice.weighting.valid) == (valid,) * 3
    assert valid or advice.coefficients["x"].valid


def skewed(random):
    z = random.lognormal(size=600)
    return z, random.normal(z), random.normal(np.log(z))


def rare(random):
    z = random.normal(size=600)
    return z, *(random.random((2, 600)) < 0.03 * np.exp(0.3 * z))


def rare_category(random):
    z = random.choice(list("abcd"), 600, p=[0.6, 0.38, 0.01, 0.01])
    return z, random.choice(list("pqr"), 600, p=[0.7, 0.29, 0.01]), random.normal(z == "a")


@pytest.mark.parametrize("draw", [skewed, rare, rare_category])
def test_a_true_graph_is_seldom_rejected_on_skewed_and_rare_variables(draw):
    rejected = 0
    for seed in range(30):
        z, x, y = draw(random := np.random.default_rng(seed))
        frame = pd.DataFrame({"z": z, "x": x, "y": hidden(random, y, np.full(600, 2))})
        advice = advise("z -> {x y}; R_y", data=frame)
        rejected += any(test.rejected for test in advice.tests)
    assert rejected <= 3 and "adjusted" in str(advice)


@pytest.mark.parametrize(("causes", "mechanism"), [(["y"], "MNAR"), ([], "MCAR")])
def test_selection_counts_towards_the_mechanism(causes, mechanism):
    advice = advise(parse_graph("x -> y; S", assume={"selection": {"S": causes}}))
    assert advice.mechanism == mechanism and ("Selection depends on" in advice.why) == bool(causes)
