"""Whatever follows from a derived query is derived."""

import pytest
from support.graphs import graph_from_json, passes

from pyrecover import parse_graph, solve

GRAPH = parse_graph("A -> B -> C; A -> R_B -> R_C; B -> R_C")
DROPOUT = graph_from_json(GRAPH.to_json() | {"assume": {"dropout": [["R_B", "R_C"]]}})


@pytest.mark.parametrize("strategy", ["auto", "calculus"])
@pytest.mark.parametrize("query", ["P(C|R_C)", "P(C,R_C)", "P(R_B|C)", "P(A,C|R_B,R_C)"])
def test_every_part_of_a_derived_full_law_is_derived(query, strategy):
    assert solve(DROPOUT, "full-law").verdict == "recoverable"
    result = solve(DROPOUT, query, strategy)
    assert result.verdict == "recoverable" and passes(result)
