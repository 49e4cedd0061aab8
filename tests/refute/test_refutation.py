"""Witnesses, the catalogue and repairs."""

import copy
import json
from fractions import Fraction
from functools import cache
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from support.graphs import instance, passes, solve_all, sparse_graph, with_edges

from pyrecover import Result, draw, find_repairs, parse_graph, solve, verify
from pyrecover.check.witnesses import check_witness
from pyrecover.graph.mgraph import edge_texts
from pyrecover.graph.query import Query
from pyrecover.graph.subgraph import subgraph
from pyrecover.refute.catalogue import CATALOGUE, catalogue, pattern_of, witness_of
from pyrecover.refute.pairs import PairSearch
from pyrecover.refute.submodels import submodel

QUESTIONS = {
    "self-masking": ("X -> Y -> R_Y", None),
    "collider-path": ("X -> Y <-> W <-> R_X", None),
    "colluding-path": ("X -> R_Y <- R_X; Y", "full-law"),
    "hedge": ("Z -> X -> Y; X <-> Y", "P(Y|do(X))"),
    "catalogue": (instance("criss-cross"), None),
    "rank": (instance("canonical-d"), None),
}


@cache
def solved(kind, **options):
    result = solve(*QUESTIONS[kind], **options)
    assert result.witness.kind == kind and passes(result)
    return result.to_json()


def refuted(kind, **options):
    return copy.deepcopy(solved(kind, **options))


def fails(record):
    return verify(Result.from_json(record)).checks["witness"].startswith("failed")


@pytest.mark.parametrize("kind", QUESTIONS)
def test_a_witness_fails_once_the_graph_loses_a_blamed_edge(kind):
    record = refuted(kind)
    record["graph"]["directed"].remove(record["witness"]["directed"][0])
    assert fails(record)


@pytest.mark.parametrize("kind", QUESTIONS)
def test_a_witness_fails_without_any_one_of_its_edges(kind):
    whole = refuted(kind)
    for key in ("directed", "bidirected"):
        for edge in whole["witness"][key]:
            record = copy.deepcopy(whole)
            for holder in (record["witness"], record["witness"]["proof"].get("graph", {key: [edge]})):
                holder[key].remove(edge)
            assert fails(record), edge


@pytest.mark.parametrize(
    ("kind", "query"),
    [
        ("self-masking", "P(X)"),
        ("collider-path", "P(X,Y)"),
        ("colluding-path", "P(X,Y)"),
        ("hedge", "P(Y|X)"),
        ("catalogue", "P(Y|do(X))"),
        ("rank", "P(Z1)"),
    ],
)
def test_a_witness_does_not_refute_another_query(kind, query):
    assert fails(refuted(kind) | {"query": query})


@pytest.mark.parametrize("kind", QUESTIONS)
def test_two_models_have_the_same_data_and_different_answers(kind):
    record = refuted(kind, models=True)
    text = str(Result.from_json(record))
    assert "The data (? is missing)" in text and "model 2" in text
    first, second = tables = record["witness"]["models"]["tables"]
    tables[1] = first
    assert fails(record)
    tables[1] = second
    name = max(first, key=lambda name: len(first[name]))
    a, b, *rest = map(Fraction, first[name][0])
    first[name][0] = list(map(str, (a + b / 2, b / 2, *rest)))
    assert fails(record)


def test_the_rank_test_states_its_chance_of_error():
    record = refuted("rank")
    assert 0 < record["witness"]["proof"]["error_chance"] < 1e-12
    assert "chance of error" in Result.from_json(record).explain()


def test_small_domains_are_not_taken_for_the_last_word():
    assert max(solve("{X Y} -> Z; {Y Z R_Y} -> R_X; X -> R_Y; R_Z").witness.proof["states"].values()) > 2


@pytest.mark.slow
def test_a_pair_that_needs_four_states_is_found_through_a_core_of_a_larger_graph():
    core = "A <-> B -> C -> {R_A R_B}; A -> {R_B R_C}; R_C -> R_A"
    result = solve(f"{core}; V -> {{A B}}; W -> {{V C R_A}}; U -> {{W R_C}}", "P(A|C)", budget=128_000)
    assert result.witness.kind == "models" and len(result.witness.proof["states"]) == 3 and verify(result)


@pytest.mark.parametrize("routine", ["lstsq", "solve"])
def test_a_search_in_floating_point_that_does_not_converge_finds_nothing(routine, monkeypatch):
    def failing(*_):
        raise np.linalg.LinAlgError("SVD did not converge")

    monkeypatch.setattr(np.linalg, routine, failing)
    (result,) = solve_all([instance("special-point")], from_scratch=True, budget=16_000, shadows=False)
    assert result.verdict == "unknown" and result.tried["submodels"] and result.tried["pairs"]


def test_an_exact_pair_of_models_is_a_proof_and_must_stay_exact():
    record = copy.deepcopy(solve(instance("special-point")).to_json())
    assert not fails(record)
    row = record["witness"]["proof"]["tables"][0]["X"][0]
    row[:2] = [str(Fraction(entry) + Fraction(sign, 10**30)) for entry, sign in zip(row[:2], (1, -1), strict=True)]
    assert fails(record)


def test_the_search_for_a_pair_holds_no_matrix_of_cells_by_cells():
    graph = parse_graph("A -> R_A; A -> B -> C -> D -> E -> F; B -> R_C -> R_D; R_B; R_E; R_F")
    space = submodel((graph, Query(graph.variables)), dict.fromkeys(graph.variables, 2), 2).space()
    search = PairSearch(space)
    with patch("numpy.linalg.solve", wraps=np.linalg.solve) as solving:
        point = search.approximate_pair()
    assert max(len(call.args[0]) for call in solving.call_args_list) == len(point) < space.manifest_size
    assert np.abs(search.difference(point)).max() < 1e-12 < np.abs(search.gap(point)).max()


@pytest.mark.parametrize("step", [7, pytest.param(1, marks=pytest.mark.slow)])
def test_every_entry_of_the_catalogue_is_proved_again(step):
    for pattern in catalogue()[::step]:
        check_witness(pattern.graph, pattern.query, witness_of("catalogue", pattern.proof))
    assert len(catalogue()) > 100


@pytest.mark.parametrize("sections", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_command_regenerates_the_catalogue(cli, sections):
    status, out, _ = cli("catalogue", "--sections", sections, "--jobs", 1)
    assert status == 0 and out.count("\n") > 1 and CATALOGUE.read_text().startswith(out)


def test_the_command_adds_the_refuted_graphs_of_a_collection_that_hold_no_earlier_entry(cli, tmp_path):
    texts = (
        "X -> {Y R_Y}; Y -> R_X -> R_Y; Z",
        "X -> Y; X -> R_Y",
        "X -> {R_Y R_Z}; Y -> {R_X R_Z}; {R_X R_Z} -> R_Y; Z",
    )
    lines = (json.dumps(parse_graph(text).to_json()) for text in texts)
    (further := tmp_path / "further.jsonl").write_text("\n".join(lines))
    before, after = (cli("catalogue", *more, "--sections", 1, "--jobs", 1)[1] for more in ((), (further,)))
    (added,) = (pattern_of(json.loads(line)) for line in after.removeprefix(before).splitlines())
    check_witness(added.graph, added.query, witness_of("catalogue", added.proof))
    assert len(added.graph.variables) == 3


@pytest.mark.parametrize(
    ("kind", "directed", "bidirected"),
    [
        ("self-masking", [("A", "R_A")], []),
        ("collider-path", [("A", "B")], [("B", "W7"), ("W7", "R_A")]),
        ("catalogue", [("A", "B"), ("B", "R_A"), ("A", "R_B"), ("R_A", "R_B")], []),
    ],
)
def test_an_obstruction_planted_among_a_hundred_variables_is_blamed(kind, directed, bidirected):
    ties = [("X3", "A"), ("W5", "B"), ("X9", "R_A")]
    result = solve(with_edges(sparse_graph(1), directed + ties, bidirected, {"A": "R_A", "B": "R_B"}))
    assert result.witness.kind == kind and passes(result)
    assert set(result.witness.edges) == set(edge_texts(directed, bidirected))


RELAYED = {
    "bidirected": "X -> Y -> R_Z -> R_Y; Z -> R_Y; X <-> Y; X <-> Z; R_X",
    "directed": "A -> W -> R_B; W <-> R_B; A -> B -> R_A -> R_B",
}


@pytest.mark.parametrize("kind", RELAYED)
def test_an_edge_of_an_obstruction_may_be_relayed(kind):
    result = solve(RELAYED[kind], models=True)
    record = result.to_json()
    assert [kind in relay for relay in result.witness.proof["relays"]] == [True]
    assert passes(result) and record["format"] == 2 and "can relay" in result.explain()
    assert draw(result).count(b"penwidth=2.2") == len(result.witness.edges)


@pytest.mark.parametrize("kind", RELAYED)
def test_a_relay_needs_each_of_its_edges(kind):
    whole = solve(RELAYED[kind]).to_json()
    for key in ("directed", "bidirected"):
        for edge in whole["witness"][key]:
            for holders in (["witness"], ["graph"], ["witness", "graph"]):
                record = copy.deepcopy(whole)
                for holder in holders:
                    record[holder][key] = [other for other in record[holder][key] if set(other) != set(edge)]
                assert fails(record), (edge, holders)


def test_a_variable_that_is_set_relays_nothing():
    assert fails(solve(RELAYED["directed"]).to_json() | {"query": "P(A,B|do(W))"})
    assert "relays" not in solve(RELAYED["directed"], "P(A,B|do(W))").witness.proof


def test_the_edges_to_blame_carry_the_users_names():
    text = str(solve('dose -> "blood pressure" -> R_dose -> "R_blood pressure"; dose -> "R_blood pressure"'))
    assert "blood pressure -> R_dose" in text.split("Edges to blame")[1]


@pytest.mark.parametrize("text", ["X -> Y -> R_X -> R_Y; X -> R_Y", "X -> Y <-> R_X; Y -> R_Y; X -> R_Y"])
def test_repairs_are_the_smallest_sets_that_trying_all_sets_finds(text):
    graph = parse_graph(text)
    edges = [(edge, True) for edge in graph.directed] + [(edge, False) for edge in graph.bidirected]
    for size in range(len(edges)):
        cuts = [[[e for e, d in cut if d == kind] for kind in (True, False)] for cut in combinations(edges, size)]
        results = solve_all([subgraph(graph, without_directed=d, without_bidirected=b) for d, b in cuts])
        if expected := [edge_texts(*cut) for cut, r in zip(cuts, results, strict=True) if r.verdict == "recoverable"]:
            break
    repairs = find_repairs(graph)
    assert sorted(repairs.sets) == sorted(expected) and repairs.smallest and repairs.complete


def test_solve_lists_repairs_on_request(cli):
    _, out, _ = cli("solve", "X -> Y -> R_Y", "--repairs", "--format", "json")
    assert json.loads(out)["repairs"]["sets"] == [["Y -> R_Y"]]
