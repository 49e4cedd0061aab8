"""The counts of docs/completeness.md, from generated families."""

import random
from collections import Counter
from functools import cache

import pytest
from support.graphs import THREE_VARIABLES, TWO_VARIABLES

from pyrecover import solve_many


def test_the_count_of_recoverable_joints_of_two_variables():
    results = solve_many(TWO_VARIABLES, verdicts_only=True)
    assert Counter(result.verdict for result in results) == {"recoverable": 135, "not_recoverable": 6009}


def verdicts(family, query, strategy):
    counts = Counter()
    for result in solve_many(family, query, strategy, verify=True):
        assert set(result.checks.values()) <= {"passed"} and (result.reason != "limit" or strategy == "calculus")
        counts[result.verdict] += 1
    return counts["recoverable"], counts["not_recoverable"], counts["unknown"]


@cache
def recoverable_and_some_refuted(family):
    """Exhausting the rules takes up to a second a graph, so one refuted graph in twenty is tried."""
    results = list(solve_many(family, verdicts_only=True))
    refuted = [result.graph for result in results if result.witness]
    return [result.graph for result in results if not result.witness], random.Random(0).sample(
        refuted, len(refuted) // 20
    )


@pytest.mark.slow
@pytest.mark.parametrize(("strategy", "expected"), [("rej", (125, 0, 6019)), ("auto", (135, 6009, 0))])
def test_the_joint_of_two_variables(strategy, expected):
    assert verdicts(TWO_VARIABLES, None, strategy) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "derived"), [("P(X)", 806), ("P(Y)", 662), ("P(Y|X)", 481), ("P(Y|do(X))", 583), ("full-law", 66)]
)
def test_other_queries_on_two_variables(query, derived):
    assert verdicts(TWO_VARIABLES, query, "auto") == (derived, 6144 - derived, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("strategy", "derived"),
    [("rej", 3803), ("rej-m", 4119), ("extended", 4440), ("propensity", 3698), ("calculus", 4541)],
)
def test_deriving_the_joint_of_three_variables(strategy, derived):
    recoverable, refuted = recoverable_and_some_refuted(THREE_VARIABLES)
    assert verdicts(recoverable, None, strategy) == (derived, 0, 4541 - derived)
    assert verdicts(refuted, None, strategy) == (0, 0, len(refuted))


@pytest.mark.slow
def test_settling_the_joint_of_three_variables():
    assert verdicts(THREE_VARIABLES, None, "auto") == (4541, 2163, 0)


@pytest.mark.slow
def test_the_full_law_of_three_variables():
    assert verdicts(THREE_VARIABLES, "full-law", "auto") == (2092, 4612, 0)


@pytest.mark.slow
def test_without_refutation_no_rule_derives_a_refuted_graph_of_two_variables():
    recoverable, refuted = recoverable_and_some_refuted(TWO_VARIABLES)
    assert verdicts(recoverable, None, "calculus") == (135, 0, 0)
    assert verdicts(refuted, None, "calculus") == (0, 0, len(refuted))


@pytest.mark.slow
def test_every_odds_ratio_of_two_variables_is_settled():
    derived, refuted, unknown = verdicts(TWO_VARIABLES, "OR(X,Y)", "auto")
    assert derived and refuted and not unknown
