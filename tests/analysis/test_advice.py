"""Each claim of `advise`, against exact evaluation on random models."""

import json
import random
from itertools import product

import numpy as np
import pytest
from support.graphs import THREE_VARIABLES, passes, random_graph, random_wider_graph
from support.studies import Study

from pyrecover import advise, parse_graph, solve
from pyrecover.check.evaluate import check_formula
from pyrecover.check.random_model import RandomModel
from pyrecover.check.tables import Residues
from pyrecover.graph.query import Query

EXACT = Residues()


def conditional(model, of, given, values):
    return EXACT.over(model.margin([*of, *given], values), model.margin(given, values))


def ignores(table, names):
    return all((table.array == table.array.take([0], table.axes.index(n))).all() for n in names if n in table.axes)


def mechanism_of(model):
    """By Rubin's definition: the chance of each pattern depends on no value, or on none that it hides."""
    graph, kinds = model.graph, set()
    for pattern in product((0, 1), repeat=len(graph.indicators)):
        values = dict(zip(graph.indicators, pattern, strict=True))
        chance = conditional(model, graph.indicators, graph.variables, values)
        hidden = [variable for variable, indicator in graph.missing.items() if not values[indicator]]
        kinds.add(0 if ignores(chance, graph.variables) else 1 if ignores(chance, hidden) else 2)
    return ("MCAR", "MAR", "MNAR")[max(kinds)]


def confirm(graph):
    outcome, *given = graph.variables
    advice = advise(graph, f"{outcome} ~ {' + '.join(given[:1])}", timeout=4)
    model = RandomModel(graph, {}, EXACT, np.random.default_rng(0))
    assert advice.mechanism == mechanism_of(model), graph
    assert bool(advice.imputation.valid) == (advice.mechanism != "MNAR")
    pins = list({graph.missing[name] for name in (outcome, given[0]) if name in graph.missing})
    if advice.complete_case.valid:
        nodes = [{"op": "probability", "of": [outcome], "given": [given[0], *pins], "pins": pins}]
        check_formula(graph, Query((outcome,), (given[0],)), nodes)
    if advice.weighting.valid:
        assert passes(solve(graph, f"P({outcome},{given[0]})", "calculus" if graph.assume else "propensity")), graph
    for left, right, variables, observed in advice.implications:
        assert all(graph.missing[name] in observed for name in (left, right, *variables) if name in graph.missing)
        assert ignores(
            conditional(model, [left], [right, *variables, *observed], dict.fromkeys(observed, 1)), [right]
        ), graph
    return advice


def test_each_claim_holds_on_random_graphs():
    graphs = random.Random(0).sample(list(THREE_VARIABLES), 60) + [random_graph(seed) for seed in range(60)]
    wider = (random_wider_graph(seed) for seed in range(100))
    graphs += [graph for graph in wider if {"sources", "selection"}.isdisjoint(graph.assume)]
    answers = list(map(confirm, graphs))
    assert {advice.mechanism for advice in answers} == {"MCAR", "MAR", "MNAR"}
    assert sum(len(advice.implications) for advice in answers) > 100


@pytest.mark.slow
def test_each_claim_holds_on_three_variables():
    assert sum(bool(confirm(graph).weighting.valid) for graph in THREE_VARIABLES) == 3_698


@pytest.mark.parametrize(
    ("text", "mechanism", "verdicts"),
    [
        ("X -> Y; R_Y", "MCAR", (True, True, True)),
        ("X -> Y -> R_X", "MAR", (False, True, True)),
        ("X -> Y; X -> R_X", "MNAR", (True, None, None)),
        ("X -> Y -> R_X; X -> R_Y", "MNAR", (False, None, True)),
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
