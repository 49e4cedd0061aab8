"""Weighting where indicators have latent parents."""

import pytest
from support.graphs import passes, random_query

from pyrecover import Family, solve, verify
from pyrecover.check.steps import Replay
from pyrecover.derive.weighting.fixed_point import DISTRICTS, PIECES, Weighting, run_fixed_points
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query

OTHERS = "; ".join(f"V{k} -> {{A B}}" for k in range(9))


def tangled(count, size=4):
    graphs = Family(size, size // 2, bidirected=True).sample(count, seed=0, degree=1.5, indicator_edges=1.0)
    return [graph for graph in graphs if Numbered(graph, Query(graph.variables)).is_tangled]


def test_a_confounded_indicator_is_fixed_by_the_ratio_of_its_district():
    result = solve(f"A -> B -> R_A; R_A <-> W; W -> C; A -> R_C; {OTHERS}")
    assert "fix" in {step.rule for step in result.derivation} and passes(result)


def test_districts_derive_many_tangled_graphs_and_they_verify():
    graphs = tangled(120)
    weightings = [Weighting(Numbered(graph, Query(graph.variables)), None, DISTRICTS) for graph in graphs]
    run_fixed_points(weightings)
    derived = [graph for graph, weighting in zip(graphs, weightings, strict=True) if not weighting.blocked]
    assert 10 < len(derived) < len(graphs)
    for seed, graph in enumerate(derived):
        assert passes(solve(graph, budget=1))
        if "do(" not in (query := random_query(seed, graph)) and query != "full-law":
            assert passes(solve(graph, query, budget=1))


@pytest.mark.parametrize("size", [30, 100])
def test_a_large_graph_with_latents_needs_no_search(size):
    results = [solve(graph, strategy="calculus", budget=1) for graph in tangled(6, size // 2)]
    derived = [result for result in results if result.formula]
    assert len(derived) >= 2 and all(map(verify, derived))


def test_every_step_towards_a_piece_of_a_stuck_graph_is_legal():
    weightings = [Weighting(Numbered(graph, Query(graph.variables)), None, PIECES) for graph in tangled(120)]
    run_fixed_points(weightings)
    pieces = [(weighting, piece) for weighting in weightings if weighting.blocked for piece in weighting.pieces()]
    assert len(pieces) > 30
    for weighting, piece in pieces:
        replay, known = Replay(weighting.graph.graph), []
        for step in weighting.ledger.derivation(piece):
            known.append(replay.next_step(step, known))
        assert known[-1].nodes == set(weighting.graph.named(piece.nodes)) and not known[-1].hidden
