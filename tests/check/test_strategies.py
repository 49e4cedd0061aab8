"""A result's steps must lie within the strategy that it names."""

from dataclasses import replace

import pytest
from support.graphs import instance, random_graph, random_query, solve_all

from pyrecover import solve, verify


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("last-factor", {"strategy": "rej"}),
        ("inner-sum", {"strategy": "rej"}),
        ("smallest-s", {"strategy": "rej"}),
        ("fix-one-node", {"strategy": "rej", "with_rules": ("any-s",)}),
        ("fix-one-node", {"strategy": "propensity"}),
        ("fix-one-node", {"strategy": "extended", "without_rules": ("fix",)}),
    ],
)
def test_a_derivation_under_the_name_of_a_weaker_strategy_fails(name, claim):
    assert solve(instance(name), **claim).verdict == "unknown"
    result = solve(instance(name), strategy="extended")
    assert verify(result)
    assert verify(replace(result, **claim)).checks["strategy"].startswith("failed: step")


def test_what_the_steps_cannot_show_is_said_to_be_unchecked():
    result = solve(instance("figure-1a"), strategy="extended", without_rules="inner-sum")
    assert verify(result).checks["strategy"].startswith("not run")


@pytest.mark.parametrize("strategy", ["rej", "rej-m", "propensity", "extended"])
def test_no_true_claim_fails(strategy):
    graphs = [random_graph(seed, 3 + seed % 2, latents=seed % 2 == 0 and strategy != "rej-m") for seed in range(40)]
    for seed, graph in enumerate(graphs):
        graph.query = query if seed % 2 and (query := random_query(seed, graph)) != "full-law" else None
    derived = [result for result in solve_all(graphs, strategy=strategy, budget=2000) if result.derivation]
    assert len(derived) > 10 and all(verify(result) for result in derived)
