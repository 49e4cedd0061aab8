"""Listing, counting, constraining, ranking and replaying orders."""

import json
import re
from dataclasses import replace

import pytest
from support.brute_force import BruteForce
from support.graphs import INSTANCES, instance, passes, random_graph, solve_all
from support.processes import write_collection

from pyrecover import InputError, list_orders, replay_order, solve, verify

EXAMPLE_9 = "{Y,Z}: divide {R_X}; divide {R_Y}"
EXAMPLE_11 = "{R_B}: data {A}; divide {D}; sum {C}; divide {R_A/B}; extract"
SMALL = ["figure-1a", "figure-1b", "figure-5a", "step-order", "last-factor", "smallest-s", "rej-beats-rej-m"]
LARGE = ["inner-sum", "fix-one-node"]


def notations(name, **options):
    return [order.notation for order in list_orders(instance(name), **options).orders]


@pytest.mark.parametrize("policy", ["step4", "any-order"])
def test_counts_equal_those_of_brute_force(policy):
    graphs = [instance("figure-1a"), *(random_graph(seed, 2, missing=1) for seed in range(25))]
    graphs += [instance("figure-1b"), *(random_graph(seed, 3) for seed in range(25))] * (policy == "step4")
    counts = []
    for graph in graphs:
        listing = list_orders(graph, strategy="rej", policy=policy, limit=5000)
        counts.append(len(listing.orders))
        assert listing.complete and counts[-1] == BruteForce(graph, policy == "any-order").count(), graph
        assert len({order.notation for order in listing.orders}) == counts[-1]
    assert max(counts) > 2 and min(counts) == 0


@pytest.mark.parametrize("name", [*SMALL, *(pytest.param(name, marks=pytest.mark.slow) for name in LARGE)])
def test_every_listed_order_verifies_and_replays_to_its_formula(name):
    listing = list_orders(instance(name), limit=6)
    assert listing.orders
    for order in listing.orders:
        assert passes(replace(listing.result, formula=order.formula, derivation=order.derivation))
    first = listing.orders[0]
    assert replay_order(instance(name), first.notation).result.formula.text == first.formula.text


def test_a_limit_says_that_it_cut_the_list():
    cut = list_orders(instance("figure-1a"), limit=2)
    assert not cut.complete and [order.notation for order in cut.orders] == notations("figure-1a")[:2]
    assert list_orders(instance("figure-1a"), limit=3).complete


def test_orders_that_differ_by_commuting_divisions_are_grouped():
    first, second = list_orders(instance("figure-1b"), strategy="rej").orders
    assert first.notation != second.notation
    assert first.commuting_class == second.commuting_class


def test_orders_that_give_one_formula_are_grouped():
    orders = list_orders(instance("figure-1a")).orders
    assert [(order.commuting_class, order.formula_class) for order in orders] == [(1, 1), (2, 1), (3, 1)]


def test_summing_first_is_a_dead_end_where_dividing_first_succeeds():
    options = {"strategy": "rej", "with_rules": "last-factor", "factor": "X"}
    listing = list_orders(instance("step-order"), policy="any-order", **options)
    (order,) = listing.orders
    assert "{X}: data {X}; divide" in order.notation
    assert "{X}: data {X}; sum {R_Y}" in listing.dead_ends
    assert notations("step-order", policy="step4", **options) == []


@pytest.mark.parametrize(
    ("name", "strategy", "order"), [("figure-1b", "rej", EXAMPLE_9), ("figure-5a", "rej-m", EXAMPLE_11)]
)
def test_the_papers_orders_replay(name, strategy, order):
    outcome = replay_order(instance(name), order, strategy=strategy)
    assert passes(outcome.result) and order.split(": ")[1] in outcome.order


AS_PRINTED = {
    "7: P(y)": ("1a", "Y", "{Y}: data {Y}; extract"),
    "7: P(r_X|y)": ("1a", "R_X", "{R_X}: data {Y}; extract"),
    "7: Q[R_X]": ("1a", "R_X/Y", "{R_X/Y}: data {}; extract"),
    "7: Q[R_Y]": ("1a", "R_Y/X", "{R_Y/X}: data {}; extract"),
    "8": ("1a", None, "{X}: data {X}; divide {R_X/Y}; sum {R_Y} | {Y}: data {Y}; extract | {R_X/Y}: data {}; extract"),
    "9": (
        "1b",
        None,
        """{Y,Z}: data {X,Y,Z}; divide {R_X,R_Y}; extract | {R_Y}: data {Z}; extract | {R_X}: data {Y}; extract
        {X}: data {X}; sum {R_Y,R_Z}; divide {R_X/Y,Z} | {R_X/Y,Z}: pieces""",
    ),
    "11": (
        "5a",
        None,
        """{R_A}: proposition2 | {R_B}: data {A}; divide {D}; sum {C}; divide {R_A/B}; extract
        {D}: data {}; extract | {R_A/B}: data {}; divide {D}; sum {C}; extract""",
    ),
}


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("example", AS_PRINTED)
def test_each_example_of_the_paper_replays_as_printed(example, extended):
    figure, factor, order = AS_PRINTED[example]
    strategy = "extended" if extended else "rej-m" if figure == "5a" else "rej"
    outcome = replay_order(instance(f"figure-{figure}"), order, strategy=strategy, factor=factor)
    assert outcome.result, outcome.why
    assert verify(outcome.result) and ("sum {R_Y}" in outcome.order or example != "8")


def test_the_last_factor_of_example_7_is_what_the_others_leave():
    order = "{R_Y/X}: data {Y}; divide {R_X,Y}; last"
    assert verify(replay_order(instance("figure-1a"), order, factor="R_Y/X").result)


def test_the_sequential_factorisation_of_example_2_replays():
    order = """(1) data: {X,R_X,R_Y/Y} at {R_X} | (2) ratio (1): {X,R_Y} over {X}
        (3) data: {R_X,R_Y/X,Y} | (4) extract (3): {R_Y/X} | (5) chain (4) (2): {X,R_Y} | (6) sum (5): {X}
        (7) data: {Y,R_X,R_Y/X} at {R_Y} | (8) extract (7): {Y} | (9) multiply (6) (8): {X,Y}"""
    outcome = replay_order(instance("figure-1a"), order)
    assert outcome.result, outcome.why
    assert passes(outcome.result)


@pytest.mark.parametrize(
    ("order", "step", "why"),
    [
        ("{Y,Z}: divide {R_X}; sum {R_Y}", 2, "R_Y is pinned"),
        ("{Y,Z}: divide {R_X}; divide {R_X}", 2, "divided out already"),
        ("{Y,Z}: divide {X}", 1, "not a c-component"),
        ("{Y,Z}: divide {R_X}", 2, "stops short"),
        ("{X}: divide {R_Y/Z}", 1, "step 3 applies"),
    ],
)
def test_an_illegal_order_is_refused_at_the_right_step(order, step, why):
    outcome = replay_order(instance("figure-1b"), order, strategy="rej")
    assert (outcome.result, outcome.step) == (None, step) and why in outcome.why


@pytest.mark.parametrize("order", ["", "divide {R_X}", "{Y,Z}: devide {R_X}", "{Y,Q}: extract"])
def test_a_malformed_order_is_bad_input(order):
    with pytest.raises(InputError, match="the order"):
        replay_order(instance("figure-1b"), order)


@pytest.mark.parametrize("policy", ["figure", "random"])
def test_a_policy_without_backtracking_takes_one_of_the_legal_orders(policy):
    taken = notations("figure-1b", strategy="rej", policy=policy, seed=3)
    assert len(taken) == 1 and taken == notations("figure-1b", strategy="rej", policy=policy, seed=3)
    assert taken[0] in notations(
        "figure-1b", strategy="rej", policy="step4" if policy == "figure" else "any-order", limit=3000
    )


def test_policies_nest():
    graphs = [random_graph(seed, 3, missing=1) for seed in range(60)]
    solved = {
        policy: {r.name for r in solve_all(graphs, strategy="rej", policy=policy) if r.formula and passes(r)}
        for policy in ("figure", "step4", "any-order", "random")
    }
    assert set() < solved["figure"] <= solved["step4"] <= solved["any-order"] >= solved["random"]


def test_policies_are_compared_over_a_collection(cli, tmp_path):
    path = write_collection(tmp_path / "c.jsonl", [instance("figure-1a"), instance("step-order")])
    _, out, _ = cli("orders", path, "--compare", "--with", "last-factor", "--format", "json", "--jobs", 1)
    (difference,) = json.loads(out)["disagreements"]
    assert difference["first"] == "step-order"
    assert (difference["verdicts"]["rej step4"], difference["verdicts"]["rej any-order"]) == ("unknown", "recoverable")


@pytest.mark.parametrize("name", ["figure-1a", "figure-5a"])
@pytest.mark.parametrize(
    ("measure", "value"),
    [
        ("steps", lambda order: len(order.derivation)),
        ("formula", lambda order: order.formula.size),
        ("together", lambda order: max(len(step.pins) for step in order.derivation if step.rule == "data")),
    ],
)
def test_the_best_order_is_the_minimum_of_the_list(name, measure, value):
    result = solve(instance(name), strategy="rej", best=measure)
    listing = list_orders(instance(name), strategy="rej", limit=1000)
    assert listing.complete and passes(result)
    assert result.best == {"by": measure, "value": min(map(value, listing.orders)), "proved": True}


def test_optimality_is_not_claimed_past_the_budget():
    assert solve(instance("figure-1b"), best="steps", budget=600).best["proved"] is False


def test_constraints_narrow_and_preferences_rank():
    def allowed(rules):
        return notations("figure-1a", constraints=(INSTANCES / "rules" / f"{rules}.lp").read_text())

    everything = notations("figure-1a")
    assert allowed("never-divide") == []
    assert allowed("few-divisions") == everything[:1]
    assert notations("figure-1a", constraints=':- action(S,divide), touches(S,"R_Y").') == everything[:1]


def test_a_constraint_can_order_steps():
    rule = ':- action(S,divide), touches(S,"R_X"), before(S,T), touches(T,"R_Y").'
    (order,) = notations("figure-1b", strategy="rej", constraints=rule)
    assert "divide {R_Y}; divide {R_X}" in order


@pytest.mark.parametrize("rules", ["taken(0..99).", "way(999,0). founded(0..99).", "{ mine(1..3) }.", "barred(0..99)."])
def test_users_rules_cannot_reach_the_engines_predicates(rules):
    assert notations("figure-1a", constraints=rules) == notations("figure-1a")


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("\n:- action(S,divide) touches(S,1).", "line 2: syntax error"),
        ("\n\n:- acton(S,divide).", "line 3: unknown predicate.*acton"),
        (':- touches(S,"R_Q").', "line 1: there is no node R_Q"),
        (":- not touches(1,R_X).", "R_X is unsafe"),
        ("step(1).", "can be tested but not derived"),
        ("#script (python)\nprint(1)\n#end.", "#script is not allowed"),
        ('#include "other.lp".', "line 1"),
        (":- step(@f(1)).", "@ is not allowed"),
        (":- step(é).", "unexpected 'é'"),
    ],
)
def test_a_mistake_in_users_rules_names_file_line_and_cause(cli, tmp_path, rules, message):
    (tmp_path / "mine.lp").write_text(rules, encoding="utf-8")
    status, _, err = cli("orders", INSTANCES / "figure-1a.json", "--constraints", tmp_path / "mine.lp")
    assert status == 2 and "mine.lp, line" in err and re.search(message, err)
