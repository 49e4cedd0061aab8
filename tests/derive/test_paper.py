"""REJ and REJ-M on the paper's own examples, and the formulas that they print."""

import pytest
from support.brute_force import BruteForce
from support.graphs import instance, passes, random_graph, solve_all

from pyrecover import InputError, parse_graph, solve


def actions(result):
    """Each step's rule, with the visible and the hidden nodes that it arrives at."""
    return [(step.rule, set(step.nodes) - set(step.hidden), set(step.hidden)) for step in result.derivation]


def test_example_8_divides_by_the_factor_of_r_x_with_y_summed_out():
    result = solve(instance("figure-1a"), strategy="rej")
    assert passes(result)
    assert ("extract", {"R_X"}, {"Y"}) in actions(result)
    assert ("divide", {"X", "R_Y"}, set()) in actions(result)
    assert result.formula.text == "P(X, Y) = P(Y | R_Y=1) Σ_{R_Y}[P(X | R_Y, R_X=1) P(R_Y)]"


def test_example_9_cuts_the_factor_of_y_from_its_c_component():
    result = solve(instance("figure-1b"), strategy="rej")
    assert passes(result)
    wanted = [("extract", {"Y", "Z"}, set()), ("sum", {"Y"}, set()), ("sum", {"R_X"}, {"Y"}), ("divide", {"X"}, set())]
    assert [action for action in actions(result) if action in wanted] == wanted


def test_example_11_divides_by_the_indicators_factors():
    result = solve(instance("figure-5a"), strategy="rej-m")
    assert passes(result)
    assert ("extract", {"R_B"}, set()) in actions(result)
    assert ("extract", {"R_A"}, {"B"}) in actions(result)
    assert actions(result)[-1] == ("divide", {"A", "B", "C", "D"}, set())


@pytest.mark.parametrize(
    ("name", "rej", "rej_m"),
    [
        ("figure-1a", True, True),
        ("figure-5a", True, True),
        ("smallest-s", False, True),
        ("rej-beats-rej-m", True, False),
        ("inner-sum", False, False),
        ("criss-cross", False, False),
    ],
)
def test_neither_algorithm_subsumes_the_other(name, rej, rej_m):
    for strategy, derives in (("rej", rej), ("rej-m", rej_m)):
        result = solve(instance(name), strategy=strategy)
        assert (result.verdict, result.reason) == (("recoverable", None) if derives else ("unknown", "no_derivation"))


def test_pins_travel_with_a_divisor():
    graph = parse_graph("{X Y} -> Z; {Y Z R_Y} -> R_X; X -> R_Y; R_Z")
    assert solve(graph, strategy="rej").verdict == "unknown"
    assert solve(graph).verdict == "not_recoverable"


def test_rej_derives_what_a_brute_force_search_does():
    graphs = [random_graph(seed, 3) for seed in range(150)]
    expected = [bool((oracle := BruteForce(graph)).answers[oracle.root]) for graph in graphs]
    assert [result.verdict == "recoverable" for result in solve_all(graphs, strategy="rej")] == expected
    assert 20 < sum(expected) < 140


@pytest.mark.parametrize("strategy", ["auto", "rej", "rej-m", "extended"])
def test_missing_at_random_reads_as_a_statistician_writes_it(strategy):
    assert solve("X -> Y; X -> R_Y", strategy=strategy).formula.text == "P(X, Y) = P(X) P(Y | X, R_Y=1)"


def test_the_value_that_means_observed_is_stated_and_can_be_switched():
    result = solve("X -> Y; X -> R_Y", observed=0)
    assert "R_Y=0" in result.formula.text and "R_{Y}=0" in result.formula.latex
    assert "is 0 where its variable is observed" in str(result)
    assert passes(result)


def test_a_summed_variable_is_renamed_apart_from_a_free_one():
    assert "Σ_{X'}" in solve("X -> M -> Y; X <-> Y", "P(Y|do(X))").formula.text


def test_the_chain_rule_merges_no_factors_into_what_cannot_be_observed():
    assert passes(solve("Z -> Y -> R_Z; R_X -> R_Y; X -> {R_Y R_Z}", strategy="rej"))


def test_a_latent_with_parents_is_projected_out():
    graph = parse_graph("X -> U -> {Y R_Y}", latent=["U"])
    assert graph.projected() == parse_graph("X -> {Y R_Y}; Y <-> R_Y")
    assert solve(graph).witness.kind == "self-masking"


def test_rej_m_refuses_latents():
    with pytest.raises(InputError, match="without latents.*<->"):
        solve(instance("figure-1b"), strategy="rej-m")


def test_the_explanation_cites_the_paper():
    text = solve(instance("figure-1b"), strategy="rej").explain()
    assert all(cited in text for cited in ("Proposition 1", "step 2, Lemma 2", "step 3", "step 4b", "REJ, step 3"))


def test_a_failure_names_the_factor_and_what_blocked_it():
    text = solve(instance("step-order"), strategy="rej").explain()
    assert "The factor Q[X] was not recovered" in text and "pinned R_X" in text
    assert "does not show it to be unrecoverable" in text


def test_a_real_trial_of_38_nodes_gets_a_formula_of_two_factors():
    result = solve(instance("chapas3"))
    assert [node["op"] for node in result.formula.nodes] == ["probability", "probability", "product"]
