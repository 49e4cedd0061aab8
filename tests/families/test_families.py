"""Generating families, and hunting through them."""

import json
from itertools import combinations, islice, product

import pytest
from support.graphs import INSTANCES, THREE_VARIABLES, TWO_VARIABLES, instance, passes, solve_all
from support.processes import write_collection

from pyrecover import ContradictionError, Family, InputError, MGraph, hunt, parse_graph, solve
from pyrecover.families.frontier import Cover
from pyrecover.families.hunting import _kind
from pyrecover.graph.query import parse_query
from pyrecover.graph.renaming import renaming_class


def class_of(graph):
    return renaming_class(graph, parse_query(None, graph))


def test_the_two_standard_families_have_their_sizes():
    assert len(set(TWO_VARIABLES)) == 6144
    classes = list(map(class_of, THREE_VARIABLES))
    assert len(classes) == len(set(classes)) == 6704


def test_a_family_is_what_trying_every_set_of_edges_gives():
    pairs, expected = list(combinations(["X", "W1", "W2", "R_X"], 2)), set()
    for arrows in product((None, 1, -1), repeat=len(pairs)):
        directed = [pair[::way] for pair, way in zip(pairs, arrows, strict=True) if way]
        try:
            expected.add(MGraph(["X", "W1", "W2"], missing={"X": "R_X"}, directed=directed))
        except InputError:
            continue
    assert set(Family(1, 2, self_masking=True)) == expected
    assert set(Family(1, 2, max_edges=2)) == {
        g for g in expected if len(g.directed) < 3 and ("X", "R_X") not in g.directed
    }


@pytest.mark.parametrize("more", [{}, {"ordered": True}, {"constraints": ':- not edge("Y","R_X").'}])
def test_up_to_renaming_gives_each_class_once(more):
    classes = list(map(class_of, Family(2, bidirected=True, up_to_renaming=True, **more)))
    assert sorted(classes) == sorted(set(map(class_of, Family(2, bidirected=True, **more))))


def test_constraints_narrow_a_family():
    narrowed = set(Family(2, constraints=":- edge(R,S), indicator(_,R), indicator(_,S)."))
    assert narrowed == {g for g in Family(2) if not any(a.startswith("R_") for a, _ in g.directed)}


def test_a_vast_family_streams():
    assert len(list(islice(Family(6, bidirected=True), 50))) == 50


def test_random_families_depend_on_the_seed_alone():
    family = Family(100, 100, bidirected=True)
    three = list(family.sample(3, seed=5))
    assert three[:2] == list(family.sample(2, seed=5)) != list(family.sample(2, seed=6))
    assert all(350 < len(graph.directed) < 600 and graph.bidirected for graph in three)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "--partial N"),
        (("--partial", -1), "from 0 up"),
        (("--partial", 40), "the limit is 12"),
        (("--partial", 9, "--up-to-renaming"), "too many renamings"),
        (("--partial", 2, "--degree", 1), "need --random"),
    ],
)
def test_generate_refuses_what_it_cannot_do(cli, arguments, message):
    status, _, err = cli("generate", *arguments)
    assert status == 2 and message in err


@pytest.fixture(scope="module")
def two_variable_hunt():
    return hunt(Family(2, bidirected=True, max_edges=4), jobs=1)


def test_a_hunt_finds_both_smallest_counterexamples_to_rej(two_variable_hunt):
    needs = {class_of(found.result.graph): found.needs for found in two_variable_hunt.counterexamples}
    assert needs.keys() == {class_of(instance("step-order")), class_of(instance("last-factor"))}
    assert needs[class_of(instance("last-factor"))] == [("last-factor",)]
    assert ("step-order", "last-factor") in needs[class_of(instance("step-order"))]
    assert all(passes(found.result) for found in two_variable_hunt.counterexamples)


def test_a_hunt_visits_no_supergraph_of_a_refuted_graph(two_variable_hunt):
    assert two_variable_hunt.counts["refuted"] == len(two_variable_hunt.refuted) == 12
    assert class_of(instance("criss-cross")) in {class_of(result.graph) for result in two_variable_hunt.refuted}


def test_a_hunt_does_not_take_a_strategy_for_monotone():
    small, large = (parse_graph(f"Z -> {{X Y}} -> R_Z; R_X; R_Y; {more}") for more in ("", "X -> Y"))
    assert [solve(graph, strategy="rej").verdict for graph in (small, large)] == ["unknown", "recoverable"]
    unsettled = parse_graph((INSTANCES / "open.jsonl").read_text().splitlines()[0])
    found = hunt([large, small, unsettled], jobs=1, budget=4_000)
    assert [c.result.graph for c in found.counterexamples] == [small] and found.counts["derived"] == 1
    assert [result.graph for result in found.stopped] == [unsettled] and not found.open and found.to_json()["stopped"]


def test_a_hunt_resumes(cli, tmp_path):
    command = "hunt", "--partial", 2, "--format", "json", "-o", tmp_path, "--jobs", 1
    whole = cli(*command).out
    level = tmp_path / "edges-3.jsonl"
    level.write_bytes(level.read_bytes()[:3000])
    assert cli(*command).status == 2
    assert cli(*command, "--resume").out == whole and json.loads(whole)["counts"]["refuted"] == 2


def test_the_report_of_a_hunt_can_be_verified(cli, tmp_path):
    graphs = write_collection(tmp_path / "c.jsonl", [instance("step-order"), instance("criss-cross")])
    (tmp_path / "hunt.json").write_text(cli("hunt", graphs, "--format", "json", "--jobs", 1).out)
    assert "2 result(s), 0 failed" in cli("verify", tmp_path / "hunt.json").out


def test_a_graph_both_derived_and_refuted_is_a_loud_error(monkeypatch):
    derived, refuted = solve("X -> R_Y; Y"), solve("Y -> R_Y")
    with pytest.raises(ContradictionError):
        _kind(derived.to_json(), refuted.to_json())
    monkeypatch.setattr("pyrecover.refute.numerical.Refuter.run", lambda *_: refuted.witness)
    with pytest.raises(ContradictionError):
        solve_all([derived.graph], strategy="rej", cross_check=True)


def test_the_minimal_mechanisms_of_the_census_are_as_published():
    refuted, unknown = (
        list(map(parse_graph, (INSTANCES / "census" / f"minimal-{name}.jsonl").read_text().splitlines()))
        for name in ("refuted", "open")
    )
    assert [result.witness.kind for result in solve_all(refuted, verdicts_only=True, budget=200)] == ["catalogue"] * 39
    assert [result.verdict for result in solve_all(unknown, verdicts_only=True, budget=200)] == ["unknown"] * 8


@pytest.mark.parametrize("edges", [3, pytest.param(None, marks=pytest.mark.slow)])
def test_a_hunt_along_the_frontier_finds_what_a_whole_one_does(edges):
    family = Family(2, bidirected=True, max_edges=edges)
    whole, frontier = hunt(family, jobs=1), hunt(family, strategy="auto", jobs=1)
    assert {class_of(r.graph) for r in frontier.refuted} == {class_of(r.graph) for r in whole.refuted}
    assert not frontier.open
    assert frontier.counts["derived"] < whole.counts["derived"]


def test_a_cover_holds_just_the_renamed_subgraphs():
    cover = Cover(Family(2, bidirected=True))
    cover.add([parse_graph("X -> Y -> R_X; R_X <-> R_Y")])
    assert parse_graph("X -> R_Y; R_X <-> R_Y; Y") in cover
    assert parse_graph("X -> {Y R_Y}; R_X") not in cover
    assert parse_graph("X <-> Y; R_X; R_Y") not in cover
