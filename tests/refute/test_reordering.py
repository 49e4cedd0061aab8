"""Sub-models whose variables come in another order than the graph's."""

import copy
import json
import random
from itertools import combinations, permutations

import numpy as np
import pytest
from support.graphs import INSTANCES, passes, random_graph, solve_all

from pyrecover import MGraph, Result, parse_graph, solve, verify
from pyrecover.check.witnesses import check_witness
from pyrecover.errors import Rejected
from pyrecover.graph.query import Query, parse_query
from pyrecover.graph.subgraph import edges_among_variables, subgraph, with_edges_among_variables
from pyrecover.refute.catalogue import witness_of
from pyrecover.refute.draws import drawn
from pyrecover.refute.model_space import ModelSpace
from pyrecover.refute.numerical import _confirmed
from pyrecover.refute.reordering import edges_to_hold, reordered
from pyrecover.refute.submodels import rank_proof, seems_free, submodel

#: The catalogue refutes it by a sub-model that is no subgraph in this order of the variables.
MECHANISM = "Z -> {X Y}; X -> Y; X -> {R_Y R_Z}; Y -> R_X; Z -> R_W; R_Z -> {R_Y R_W}; R_Y -> R_W -> R_X; W"


def information(graph, name, given, others, chance):
    """In a random model, what the others tell of a variable beyond the given ones. Latents count as variables."""
    latents = {edge: f"{edge[0]} and {edge[1]}" for edge in graph.bidirected}
    edges = [*edges_among_variables(graph), *((u, end) for edge, u in latents.items() for end in edge)]
    names = [*latents.values(), *graph.variables]
    whole = MGraph(names, directed=[edge for edge in edges if edge[1] in names])
    given = [*given, *(u for edge, u in latents.items() if name in edge)]
    others = [other for other in (*others, *latents.values()) if other not in given]
    space = ModelSpace(whole, Query((name,), (*given, *others)), dict.fromkeys(names, 2), 2)
    answer = space.answer([chance.dirichlet(np.ones(columns), rows) for rows, columns in space.shapes])
    return np.ptp(answer.reshape(2 ** len(given), -1, 2), axis=1).max()


def test_the_edges_that_hold_a_part_are_the_graphs_own_and_just_those_that_its_models_need():
    turned = 0
    for seed in range(400):
        chance, whole = random.Random(seed), random_graph(seed, 5, missing=0.2).projected()
        other = reordered(whole, Query(whole.variables), chance)
        part = subgraph(other, without_directed=[edge for edge in other.directed if chance.random() < 0.2])
        if (edges := edges_to_hold(part, whole)) is None:
            assert set(part.directed) <= set(whole.directed)
            continue
        turned += 1
        assert set(edges) <= set(whole.directed)
        order, tables = [name for name in whole._order if name in whole.variables], np.random.default_rng(seed)
        for number, name in enumerate(order):
            parents = {tail for tail, head in edges if head == name}
            assert information(part, name, parents, order[:number], tables) < 1e-9
            assert all(information(part, name, parents - {gone}, [gone], tables) > 1e-9 for gone in parents)
    assert turned > 40


def test_under_an_intervention_no_edge_turns():
    graph = parse_graph("X -> Y")
    with_trial = parse_graph("X -> Y", assume={"sources": ["P(Y|do(X))"]})
    questions = (graph, "P(X,Y)"), (graph, "P(Y|do(X))"), (with_trial, "P(X,Y)")
    orders = [{reordered(g, parse_query(q, g), random.Random(n)).directed for n in range(20)} for g, q in questions]
    assert list(map(len, orders)) == [2, 1, 1]


def test_the_checker_takes_no_other_order_under_an_intervention():
    """X's effect on Y is nil in the graph, so the models of the turned one would refute what is plainly known."""
    graph, turned = parse_graph("Y -> X; Y -> R_X; X -> R_X"), parse_graph("X -> Y; Y -> R_X; X -> R_X")
    query = parse_query("P(Y|do(X))", graph)
    proof = rank_proof(submodel((turned, query), {"X": 2, "Y": 2}, 2)) | {"held_by": [["Y", "X"]]}
    with pytest.raises(Rejected, match="under an intervention"):
        check_witness(graph, query, witness_of("rank", proof))


@pytest.fixture(scope="module")
def held():
    result = solve(MECHANISM, models=True)
    assert passes(result)
    return result


def test_a_witness_in_another_order_blames_the_graphs_own_edges_and_says_so(held):
    record = held.to_json()
    assert record["format"] == 3 and set(held.witness.directed) <= set(held.graph.directed)
    assert not set(map(tuple, held.witness.proof["graph"]["directed"])) <= set(held.graph.directed)
    assert "point otherwise" in held.explain() and passes(Result.from_json(json.loads(json.dumps(record))))


def test_a_witness_in_another_order_needs_each_edge_that_holds_it(held):
    for edge in held.witness.proof["held_by"]:
        record = copy.deepcopy(held.to_json())
        for edges in (record["witness"]["directed"], record["witness"]["proof"]["held_by"]):
            edges.remove(edge)
        assert "depends on more" in verify(Result.from_json(record)).checks["witness"]


def test_the_draws_find_a_sub_model_in_another_order():
    """With two states each, it fails the rank test where the last variable is the only tie between the others."""
    variables = "A -> {B C D R_B}; B -> {C D R_C}; C -> {D R_D}; D -> R_A"
    graph = parse_graph(f"{variables}; R_A -> {{R_B R_C R_D}}; R_B -> {{R_C R_D}}; R_C -> R_D")
    query, chance = Query(graph.variables), random.Random(0)
    models = (model for _ in range(20_000) if max((model := drawn((graph, query), chance)).states.values()) <= 3)
    proof = _confirmed(next(filter(seems_free, models)), graph)
    assert "held_by" in proof
    check_witness(graph, query, witness_of("rank", proof))


def test_the_catalogue_refutes_each_minimal_mechanism_in_every_order_of_its_variables():
    for line in (INSTANCES / "census" / "minimal-refuted.jsonl").read_text().splitlines():
        graph = parse_graph(line)
        orders = [with_edges_among_variables(graph, combinations(order, 2)) for order in permutations(graph.variables)]
        results = solve_all(orders, verdicts_only=True, budget=200)
        assert [result.witness.kind for result in results] == ["catalogue"] * 24
        held = [result for result in results if "held_by" in result.witness.proof]
        assert all(map(passes, held[-1:]))
