"""Formulas as a reader meets them, and each rule that shortens them."""

import json
import random
import re
from dataclasses import replace
from statistics import median

import numpy as np
import pytest
from support.formula_text import is_plain, reads_back
from support.graphs import THREE_VARIABLES, applied_graph, instance, passes, random_graph, random_query, solve_all

from pyrecover import parse_graph, solve, solve_many
from pyrecover.answer.step_formulas import StepFormulas
from pyrecover.arithmetic.dag import Evaluator
from pyrecover.arithmetic.tables import Residues
from pyrecover.check.random_model import RandomModel
from pyrecover.formula.algebra import Algebra
from pyrecover.formula.dag import DagWriter
from pyrecover.formula.factors import Compound, Probability, combined, free_nodes, inverse
from pyrecover.formula.printing.wrapping import wrapped
from pyrecover.graph.bits import members
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query


@pytest.mark.parametrize("name", ["figure-1a", "figure-1b"])
def test_the_first_figures_take_one_line(name):
    assert "\n" not in solve(instance(name)).formula.text


def test_figure_5a_is_the_complete_cases_over_two_propensities():
    result = solve(instance("figure-5a"))
    lines = result.formula.text.split("\n")
    assert lines[0] == "P(A, B, C, D) = P(A, B, C, D, R_A=1, R_B=1) / (π_B(A, D) π_A(B, D))"
    assert lines[2] == "  π_B(A, D) = Q1(A, D, R_B=1) / Σ_{R_B}[Q1(A, D, R_B)]"
    assert len(lines) <= 5 and max(map(len, lines)) < 120 and reads_back(result)
    assert "π_B is the chance that B is observed, given A, D." in str(result)


def test_either_form_can_be_asked_for():
    weights, factors = (solve("X -> Y -> R_X; X -> R_Y", form=form) for form in ("weights", "factors"))
    assert "π_X(Y) = " in weights.formula.text and "π" not in factors.formula.text
    assert passes(weights) and passes(factors)


def test_asking_for_weights_where_there_are_none_says_so(cli):
    assert "weights by no propensity" in cli("solve", "X <-> R_Y <-> R_X; Y", "-q", "P(Y)", "--form", "weights").err


@pytest.mark.parametrize("form", ["auto", "weights", "factors"])
def test_the_printed_text_reads_back_as_the_query(form):
    results = solve_all(random.Random(form).sample(list(THREE_VARIABLES), 50), form=form, shadows=False)
    results += [solve(applied_graph(5, seed), form=form, budget=2_000) for seed in range(6)]
    graphs = [random_graph(seed) for seed in range(30)]
    results += [
        solve(g, q, form=form, budget=2_000) for n, g in enumerate(graphs) if (q := random_query(n, g)) != "full-law"
    ]
    plain = [result for result in results if result.formula and is_plain(result)]
    assert len(plain) > 40 and [result.graph for result in plain if not reads_back(result)] == []


@pytest.mark.slow
def test_the_text_of_the_whole_family_is_short_and_reads_back():
    derived = [result for result in solve_all(THREE_VARIABLES) if result.formula]
    lengths = [len(result.formula.text) for result in derived]
    assert median(lengths) <= 92 and sum(length > 3 * 150 for length in lengths) <= len(lengths) / 100
    plain = list(filter(is_plain, derived))
    assert len(plain) > 4_500 and all(map(reads_back, plain)) and all(map(passes, derived))


def test_the_oracle_can_fail():
    result = solve(instance("figure-5a"))
    tampered = replace(result.formula)
    vars(tampered)["text"] = result.formula.text.replace("P(C) P(R_B | C, D)", "P(C) P(R_B | C)")
    assert not reads_back(replace(result, formula=tampered))


def test_a_propensity_is_defined_once():
    text = solve("A -> B -> C; A -> C; C -> R_A -> R_C; B -> R_C; A -> R_B", form="weights").formula.text
    defined = re.findall(r"^  (π_\w+)", text, re.M)
    assert sorted(defined) == ["π_A", "π_B", "π_C"]


def test_a_batch_takes_a_form(cli, tmp_path):
    (tmp_path / "graphs.jsonl").write_text(json.dumps(parse_graph("X -> Y -> R_X; X -> R_Y").to_json()))
    for form in ("weights", "factors"):
        (result,) = solve_many(tmp_path / "graphs.jsonl", jobs=1, form=form)
        printed = json.loads(cli("batch", tmp_path / "graphs.jsonl", "-j", 1, "--form", form).out)["formula"]["text"]
        assert printed == result.formula.text and ("π" in printed) == (form == "weights")


@pytest.mark.parametrize(
    "text",
    [
        "Y -> X -> {Z R_Y}; R_Y -> R_X -> R_Z; Y -> R_Z; Z -> R_X",
        "X -> {Y R_Y R_Z}; Y -> Z -> R_X -> {R_Y R_Z}",
        "X -> {Y R_Y}; Z -> {Y R_X}; Y -> R_Z; R_X -> {R_Y R_Z}",
    ],
)
def test_a_formula_from_odds_is_short_once_its_repeated_parts_are_named(text):
    result = solve(text, strategy="calculus", without_rules="fix", budget=1)
    assert "odds" in {step.rule for step in result.derivation}
    assert len(result.formula.text) <= 3 * 150 and reads_back(result) and passes(result)


def test_a_sum_within_a_sum_is_joined_to_it_and_no_propensity_is_a_mere_alias():
    texts = [solve(applied_graph(8, seed), strategy="calculus", form="weights", budget=1).formula for seed in range(25)]
    texts = [formula.text for formula in texts if formula]
    assert len(texts) > 15 and not any(re.search(r"Σ_\{[^}]*\}\[Σ_\{[^}]*\}\[[^][]*\]\]", text) for text in texts)
    assert not any(re.search(r"^  π_\w+\([^)]*\) = Q\d+\([^)=]*\)$", text, re.M) for text in texts)


def test_a_system_on_the_plain_data_is_stated_once_for_all_patterns():
    text = solve("X -> {Y R_Y}; Y -> {R_X R_Z}; Z -> {R_X R_Y}; R_Z -> R_Y").formula.text
    assert re.search(r"θ\((seen, R_., R_., R_.)\) = P\(\1\), for each pattern", text) and len(text) <= 3 * 150


def test_text_wraps_between_factors_and_the_json_does_not(cli, monkeypatch):
    text = solve(applied_graph(8, 1)).formula.text
    lines = wrapped(text, 70).split("\n")
    assert max(map(len, lines)) <= 70 < max(map(len, text.split("\n"))) and " ".join(lines).split() == text.split()
    monkeypatch.setenv("COLUMNS", "50")
    assert "\n    P(Z | X, Y, R_X=1, R_Y=1, R_Z=1)" in cli("solve", "X -> Y -> R_X; Z -> R_Y; Y <-> Z; X <-> R_Z").out


def test_explain_names_the_cases_the_weights_and_the_independence():
    text = solve("X -> Y -> R_X; X -> R_Y").explain()
    assert "from the data on Y, R_X with R_Y at observed" in text
    assert "since R_X is independent of R_Y there, given Y" in text and "weights each case by one over" in text


# ---- The rules of the algebra, each against exact evaluation


class Bench:
    """A random graph with a model, and random observable probabilities on it."""

    def __init__(self, seed, graph=None):
        graph = graph or random_graph(seed, 5, missing=0.3)
        self.graph, self.chance = Numbered(graph, Query(graph.variables)), random.Random(seed)
        self.algebra, self.model = Algebra(self.graph), RandomModel(graph, {}, Residues(), np.random.default_rng(seed))
        self.rules = self.algebra.probabilities

    def subset(self, nodes, share=0.5):
        return sum(1 << node for node in members(nodes) if self.chance.random() < share)

    def probability(self, head=0):
        head = head or self.subset(self.graph.variables, 0.3) or 1
        given = self.subset(self.graph.variables & ~head)
        pins = self.graph.indicators_of(head | given)
        return Probability(head, given | pins, pins)

    def pair(self):
        later = self.probability()
        return later, self.probability(self.subset(later.given & self.graph.variables))

    def agree(self, left, right, over=0):
        arithmetic = Residues()
        _, (a, b) = arithmetic.aligned([arithmetic.summed(self.value(left), self.graph.named(over)), self.value(right)])
        return np.all(a == b)

    def value(self, product):
        writer = DagWriter(self.graph)
        root = writer.product(product)
        return Evaluator(writer.nodes, self.model, Residues()).value(root, {})


def drop_conditions(bench):
    whole = bench.probability()
    return {whole: 1}, bench.rules.of(*whole), 0


def merge_by_the_chain_rule(bench):
    product = combined(*({part: 1} for part in bench.pair()))
    return product, bench.rules.gathered(product), 0


def cancel_after_merging(bench):
    later, earlier = bench.pair()
    product = combined(
        {later: 1},
        {earlier: 1},
        {bench.probability(bench.subset(later.head | earlier.head & bench.graph.variables)): -1},
    )
    return product, bench.rules.tidied(product), 0


def cancel_and_split(bench):
    whole = bench.probability(bench.subset(bench.graph.variables, 0.7))
    product = combined({whole: 1}, {bench.probability(bench.subset(whole.head)): -1})
    return product, bench.algebra.times(product), 0


def sum_out(bench):
    later, earlier = bench.pair()
    product = combined({later: 1}, {earlier: 1})
    over = earlier.head & free_nodes(product)
    return product, bench.algebra.summed(product, over), over


def write_a_propensity_out(bench):
    graph = bench.graph
    own, indicator = (1 << node for node in graph.pairs[0]) if graph.pairs else (0, 0)
    head = bench.subset(graph.variables & ~own, 0.7)
    over, pins = bench.subset(head, 0.7), graph.indicators_of(head)
    if not (over and indicator):
        return {}, {}, 0
    chance = Probability(indicator, head | pins, pins | indicator)
    weight = bench.algebra.compound(Compound("propensity", ({chance: 1},), chance.free, indicator, indicator))
    product = combined({Probability(head | indicator, pins, chance.fixed): 1}, inverse(weight))
    after = Algebra(graph, keeps_sums=True).summed(product, over)
    return (product, after, over) if all(isinstance(factor, Probability) for factor in after) else ({}, {}, 0)


@pytest.mark.parametrize(
    "rule",
    [drop_conditions, merge_by_the_chain_rule, cancel_after_merging, cancel_and_split, sum_out, write_a_propensity_out],
)
def test_each_rewrite_keeps_the_value(rule):
    changed = 0
    for bench in map(Bench, range(250)):
        before, after, over = rule(bench)
        assert bench.agree(before, after, over), bench.graph.graph
        changed += before != after
    assert changed > 20


def test_two_formulas_of_one_kernel_have_the_quotient_1():
    results = solve_all(list(THREE_VARIABLES)[-900::3], strategy="calculus", without_rules=("fix",), budget=1)
    checked = 0
    for result in results:
        if not any(step.rule == "odds" for step in result.derivation or ()):
            continue
        bench = Bench(0, result.graph)
        for one in StepFormulas(bench.graph, result.derivation, named=True).ones:
            assert bench.agree(one, {})
            checked += bool(one)
    assert checked > 3


def test_merged_probabilities_cancel_in_their_turn():
    text = solve("Y -> Z -> R_X -> R_Z; X -> R_Y -> R_Z; Y -> R_X").formula.text
    assert "/" not in text


def test_a_sum_over_a_chain_is_a_margin():
    assert solve("X -> Z; X -> R_X", "P(Z)").formula.text == "P(Z) = P(Z)"
