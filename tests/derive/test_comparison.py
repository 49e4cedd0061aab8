"""The last rung: comparing two models."""

import json
import random
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support.graphs import passes, random_graph, random_query, random_wider_graph, solve_all

from pyrecover import MGraph, Result, estimate, list_orders, parse_graph, replay_order, verify
from pyrecover.arithmetic.tables import Reals
from pyrecover.check import comparison, terms
from pyrecover.check.random_model import RandomModel
from pyrecover.check.steps import check_derivation
from pyrecover.derive.compare.simplex import ONE, Clash, System
from pyrecover.derive.local.rounds import THOROUGH
from pyrecover.derive.local.untying import Untying
from pyrecover.errors import Rejected
from pyrecover.graph.query import Query
from pyrecover.solving.case import Case

pytestmark = pytest.mark.xdist_group("comparison")
GRAPHS = {
    "bridge": "X -> Y -> R_X -> R_Z; X -> R_Z; Z <-> R_X; Z <-> R_Y",
    "witnesses": "X -> Y -> R_X -> R_Y; X -> R_Z -> R_X; R_Y <-> R_Z; Z",
    "signed-sum": "A -> B; A -> C; A -> R_D; B -> C; C -> R_D; D -> B; D -> R_A; R_D -> R_A; R_B; R_C",
}
ADJACENT = "A -> {B C D}; B -> {C D}; C -> D"


@cache
def derived(name):
    return solve_all([parse_graph(GRAPHS[name])], strategy="calculus")[0]


def rules_of(result):
    return {line["rule"] for step in result.derivation for line in step.proof.get("lines", ())}


@pytest.mark.parametrize("rule", GRAPHS)
def test_each_kind_of_proof_is_found_stored_checked_and_told(rule):
    result = derived(rule)
    stored = Result.from_json(json.loads(json.dumps(result.to_json())))
    assert rule in rules_of(stored) and passes(stored) and result.to_json()["format"] == 4
    assert ("no closed form was found" in result.formula.text) == (rule != "bridge")
    assert "which is what was to be shown" in stored.explain()


def test_it_is_a_switch_and_builds_on_the_others():
    for off in "compare", "bridge":
        (result,) = solve_all([parse_graph(GRAPHS["bridge"])], strategy="calculus", without_rules=(off,))
        assert result.verdict == "unknown"


def test_a_knot_is_untied_under_other_names_and_beside_other_variables():
    others = "; ".join(f"V{n} -> V{n + 1}; V{n} -> R_V{n + 1}" for n in range(30))
    (result,) = solve_all(
        [parse_graph(f"{others}; b; c -> a -> R_c -> R_a; c -> R_b -> R_c; R_b <-> R_a")], strategy="calculus"
    )
    assert "witnesses" in rules_of(result) and verify(result).checks["steps"] == "passed" and verify(result)


def test_two_mechanisms_fall_to_towers_in_any_order_of_their_variables():
    mechanism = "A -> {R_B R_C}; B -> R_D; C -> R_D; D -> R_A; R_A -> R_B; R_D -> R_C; "
    graphs = [
        parse_graph(f"{ADJACENT}; {mechanism}R_A -> R_D"),
        parse_graph(f"D -> {{C B A}}; C -> {{B A}}; B -> A; {mechanism}R_D -> R_A"),
    ]
    results = solve_all(graphs)
    assert [max(result.witness.proof["states"].values()) for result in results] == [38, 24] and passes(results[1])


def test_alone_it_derives_only_what_is_right(monkeypatch):
    """With the other rules held back, it meets every kind of query and assumption."""
    offer = Untying.offer

    def at_its_end(untying, *views):
        offer(untying, *views)
        for knot in untying.knots:
            knot.effort = THOROUGH + 1

    monkeypatch.setattr(Untying, "offer", at_its_end)
    monkeypatch.setattr(Case, "may_search", False)
    options = {"strategy": "calculus", "without_rules": ("odds", "unique"), "with_rules": ("compare",), "budget": 8_000}
    compared = []
    for seed in range(90):
        graph = (random_graph if seed % 2 else random_wider_graph)(seed, 3)
        query = "OR({},{})".format(*graph.variables) if seed % 7 == 0 else random_query(seed, graph)
        (result,) = solve_all([graph], query, shadows=False, **options)
        compared += [result] * bool(result.derivation and rules_of(result))
    assert len(compared) > 5 and all(map(passes, compared))


def edits(value, chance):
    """One number, name or item changed, somewhere in a piece of JSON."""
    if isinstance(value, dict) and value:
        key = chance.choice(list(value))
        return value | {key: edits(value[key], chance)}
    if isinstance(value, list) and value:
        place = chance.randrange(len(value))
        return value[:place] + [edits(value[place], chance)] * (chance.random() < 0.9) + value[place + 1 :]
    return value + chance.choice((-1, 1)) if isinstance(value, int) else value


def is_rejected(result, proof, graph=None):
    derivation = [step.at_zero(step.zeros, proof) if step.proof else step for step in result.derivation]
    try:
        check_derivation(graph or result.graph, Query(result.graph.variables), derivation)
    except (Rejected, LookupError, ValueError):
        return True
    return False


@pytest.mark.parametrize(
    ("rule", "owner", "name"),
    [
        ("bridge", terms.Terms, "check_equation"),
        ("bridge", terms.Terms, "check_quotient"),
        ("bridge", comparison._Cited, "demand_free"),
        ("signed-sum", comparison._Cited, "demand_alike"),
        ("witnesses", comparison._Cited, "demand_clash"),
        ("witnesses", comparison, "_check_cases"),
    ],
)
def test_each_part_of_the_checker_stops_a_forgery(monkeypatch, rule, owner, name):
    result, chance = derived(rule), random.Random(name)
    (proof,) = (step.proof for step in result.derivation if step.proof)
    lines = [line | {"from": []} if line["rule"] in ("zero", "sum") else line for line in proof["lines"]]
    last = proof["lines"][-2]
    forgeries = [
        proof | {"lines": [*proof["lines"][:n], line, *proof["lines"][n + 1 :]]} for n, line in enumerate(lines)
    ]
    forgeries += [edits(proof, chance) for _ in range(60)] if rule != "witnesses" else []
    forgeries += [proof | {"lines": [*proof["lines"][:-2], last | {"cases": {"clash": [[0, 1]]}}, proof["lines"][-1]]}]
    rejected = [
        forgery
        for forgery in forgeries[:: -1 if rule == "witnesses" else 1][: 2 if rule == "witnesses" else None]
        if is_rejected(result, forgery)
    ]
    monkeypatch.setattr(owner, name, lambda *arguments: None)
    assert not all(is_rejected(result, forgery) for forgery in rejected)


@pytest.mark.parametrize("rule", GRAPHS)
def test_a_proof_fails_once_a_variable_hides_itself(rule):
    result = derived(rule)
    (proof,), graph = (step.proof for step in result.derivation if step.proof), result.graph
    for edge in graph.missing.items():
        wider = MGraph(
            graph.variables, missing=graph.missing, directed=[*graph.directed, edge], bidirected=graph.bidirected
        )
        assert is_rejected(result, proof, wider)


def test_an_order_with_a_comparison_replays():
    (order, *_) = list_orders(GRAPHS["bridge"], strategy="calculus").orders
    assert "compare" in order.notation and passes(replay_order(GRAPHS["bridge"], order.notation).result)


def test_equations_without_a_closed_form_are_solved_on_data():
    graph, random = derived("signed-sum").graph, np.random.default_rng(3)
    model, names = (
        RandomModel(graph, dict.fromkeys(graph.variables, 2), Reals(), random),
        graph.variables + graph.indicators,
    )
    law = model.margin(names, {}).along(names)
    cells = np.array(list(np.ndindex(law.shape)))
    frame = pd.DataFrame(cells[random.choice(law.size, 200_000, p=law.ravel())], columns=names)
    data = pd.DataFrame({name: frame[name].where(frame[graph.missing[name]] == 1) for name in graph.variables})
    rows = estimate(graph, data, replicates=20).estimates
    truth = model.margin(graph.variables, {})
    for row in rows:
        wanted = float(truth.at({name: int(float(value)) for name, value in row.at.items()}).array)
        assert abs(row.estimate - wanted) < 4 * row.std_error < 0.2


def test_inequalities_have_a_solution_or_multipliers_that_clash():
    chance, clashes = random.Random(0), 0
    for _ in range(200):
        forms = [{key: c for key in (ONE, 0, 1, 2) if (c := chance.randint(-3, 3))} for _ in range(6)]
        try:
            point = System({}).with_(*enumerate(forms)).point() | {ONE: 1}
            assert all(sum(c * point.get(key, 0) for key, c in form.items()) >= 0 for form in forms)
        except Clash as clash:
            total = [
                sum(times * forms[n].get(key, 0) for n, times in clash.multipliers.items()) for key in (ONE, 0, 1, 2)
            ]
            assert min(clash.multipliers.values()) > 0 and total[0] < 0 and not any(total[1:])
            clashes += 1
    assert 20 < clashes < 180
