"""Further sources, selection, shared indicators, dropout and proxy edges."""

import copy
import json

import networkx as nx
import pytest
from support.graphs import passes, random_query, random_wider_graph, solve_all

from pyrecover import InputError, MGraph, Result, draw, find_repairs, format_graph, parse_graph, solve, verify
from pyrecover.check.kernels import Claim
from pyrecover.check.steps import Replay, check_derivation
from pyrecover.errors import Rejected
from pyrecover.graph.query import parse_query


def answer(cli, *arguments):
    status, out, err = cli("solve", *arguments, "--format", "json", "--verify")
    assert status == 0, err
    return json.loads(out)


def test_a_source_undoes_self_masking_and_is_named_in_the_formula(cli):
    assert answer(cli, "X -> Y; X -> R_X")["verdict"] == "not_recoverable"
    record = answer(cli, "X -> Y; X -> R_X", "--source", "P(X)")
    assert record["formula"]["text"] == "P(X, Y) = P_1(X) P(Y | X, R_X=1)" and record["format"] == 2


@pytest.mark.parametrize(
    ("query", "verdict"), [("P(X,Y)", "not_recoverable"), ("P(X|Y)", "recoverable"), ("P(Y|X)", "not_recoverable")]
)
def test_case_control_sampling(cli, query, verdict):
    assert answer(cli, "X -> Y -> S", "--selection", "S", "-q", query)["verdict"] == verdict
    assert answer(cli, "X -> Y", "--selection", "S=Y", "--source", "P(Y)", "-q", query)["verdict"] == "recoverable"


def test_one_indicator_may_serve_two_variables(cli):
    record = answer(cli, "age -> a -> b; age -> visit", "--missing", "a=visit", "--missing", "b=visit")
    assert record["verdict"] == "recoverable" and record["graph"]["missing"] == {"a": "visit", "b": "visit"}
    assert answer(cli, "a -> b -> visit", "--missing", "a=visit,b=visit")["verdict"] == "not_recoverable"


def test_dropout_and_proxy_edges_each_untie_the_criss_cross(cli):
    assert answer(cli, "X -> Y -> R_X -> R_Y; X -> R_Y")["verdict"] == "not_recoverable"
    assert answer(cli, 'X -> Y -> R_X -> R_Y; "X*" -> R_Y')["verdict"] == "recoverable"
    assert answer(cli, "X -> Y; X -> R_Y; R_X", "--dropout", "R_X,R_Y")["verdict"] == "recoverable"


@pytest.mark.parametrize(
    ("text", "query"),
    [
        ('X -> Y; "X*" -> R_Y; R_X', "full-law"),
        ('X -> Y -> R_X; "X*" -> R_Y', "P(Y,R_X,R_Y)"),
        ('X -> Y -> Z; "X*" -> {R_Y R_Z}; "Y*" -> R_Z; R_X', "full-law"),
    ],
)
def test_a_query_that_shows_the_indicator_of_a_proxy_is_derived_case_by_case(text, query):
    result = solve(text, query)
    assert result.verdict == "recoverable" and passes(result)
    assert "cases" in {step.rule for step in result.derivation}


VISITS = {"dropout": [["R_A", "R_B"]]}
BY_CASES = {
    "a latent parent": ("A -> B; A <-> R_B; R_A", VISITS, "cases"),
    "three visits": ("A -> B -> C; A <-> R_B; B -> R_C; R_A", {"dropout": [["R_A", "R_B", "R_C"]]}, "cases"),
    "a source": ("B -> {A R_A}; R_B", VISITS | {"sources": ["P(A,B)"]}, "complement"),
    "no dropout": ("A -> R_A", {"sources": ["P(A)"]}, "complement"),
    "a shared latent": ("A <-> R_A", {"sources": ["P(A)"]}, "complement"),
}


@pytest.mark.parametrize("name", BY_CASES)
def test_the_full_law_is_put_together_pattern_by_pattern(name):
    text, assume, rule = BY_CASES[name]
    result = solve(parse_graph(text, assume=assume), "full-law")
    assert passes(result) and rule in {step.rule for step in result.derivation} and result.to_json()["format"] == 3


def test_a_complement_is_printed_as_a_difference():
    result = solve(parse_graph("A -> R_A", assume={"sources": ["P(A)"]}), "full-law")
    assert "[1 - P(A, R_A=1) / P_1(A)]" in result.formula.text and "1 less that" in result.explain()


def test_a_complement_needs_the_sum_over_its_indicator():
    result = solve(parse_graph("A <-> R_A", assume={"sources": ["P(A)"]}), "full-law")
    steps = [
        step._replace(premises=step.premises[:1]) if step.rule == "complement" else step for step in result.derivation
    ]
    with pytest.raises(Rejected, match="lacks the sum"):
        check_derivation(result.graph, parse_query("full-law", result.graph), steps)


def test_without_dropout_the_later_indicator_keeps_its_factor():
    result = solve(parse_graph("A -> B; A <-> R_B; R_A", assume=VISITS), "full-law")
    graph, last = parse_graph("A -> B; A <-> R_B; R_A -> R_B"), result.derivation[-1]
    with pytest.raises(Rejected, match="does not fit"):
        Replay(graph).step(last, [Claim.of(result.derivation[premise]) for premise in last.premises])


def test_the_full_law_is_settled_on_random_graphs_with_dropout_or_selection():
    graphs = [g for seed in range(200) if {"dropout", "selection"} & (g := random_wider_graph(seed, 3)).assume.keys()]
    results = solve_all(graphs, "full-law", budget=8_000, shadows=False)
    assert all(map(passes, results)) and sum(result.verdict == "recoverable" for result in results) > 10


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("cause", "verdict"), [("W", "recoverable"), ("B", "not_recoverable")])
def test_a_conditional_on_two_visits_is_checked_on_the_patterns_that_can_occur(cause, verdict):
    result = solve(parse_graph(f"W -> {{A B R_A}}; {cause} -> R_B", assume=VISITS), "P(B|R_A,R_B,W)")
    assert result.verdict == verdict and passes(result)


def test_a_study_of_ten_visits_with_dropout():
    visits = [[f"{name}{visit}" for name in "abc"] for visit in range(10)]
    directed = [(a, b) for k in range(1, 10) for a in visits[k - 1] for b in [*visits[k], f"R{k}"]]
    missing = {name: f"R{k}" for k in range(1, 10) for name in visits[k]}
    graph = MGraph(
        sum(visits, []), missing=missing, directed=directed, assume={"dropout": [[f"R{k}" for k in range(1, 10)]]}
    )
    assert passes(solve(graph)) and passes(solve(graph, "P(a2|do(b0))"))


@pytest.mark.parametrize("count", [25, pytest.param(90, marks=pytest.mark.slow)])
def test_every_answer_on_random_graphs_verifies(count):
    graphs = [random_wider_graph(seed, 3) for seed in range(count)]
    results = [solve(g, random_query(n, g) if n % 2 else None, budget=2_000, timeout=2) for n, g in enumerate(graphs)]
    assert [result.graph for result in results if not verify(result)] == []
    assert sum(result.verdict == "unknown" and result.query != "full-law" for result in results) <= 4


@pytest.mark.parametrize(
    ("text", "query", "assume"),
    [
        ("b -> a; {b r_b} -> r_a; c -> r_b", "P(b)", {"sources": ["P(b|c)"], "selection": {"s": ["c"]}}),
        ("a -> r_c; b -> c -> r_b -> r_c", None, {"proxy_edges": [["b", "r_c"]]}),
        ("a -> {b c}; b -> {r_a r_c}; {c d} -> r_b; r_a -> r_c -> r_b; r_d", None, None),
    ],
)
def test_a_sum_over_a_node_that_the_summand_does_not_depend_on_loses_no_count(text, query, assume):
    assert passes(solve(parse_graph(text, assume=assume), query))


@pytest.mark.parametrize("text", ["X -> Y -> R_Y", "X -> Y -> R_X -> R_Y; X -> R_Y"])
def test_a_witness_does_not_carry_over_to_a_graph_with_a_source(text):
    record = copy.deepcopy(solve(text).to_json())
    record["graph"]["assume"] = {"sources": ["P(X,Y)"]}
    assert not verify(Result.from_json(record))


@pytest.mark.parametrize("query", [None, "P(X)"])
def test_a_conditional_source_is_chained_with_a_ratio_that_a_later_round_finds(query):
    graph = parse_graph("W -> {X Y}; X -> {Y R_X R_Y}; W <-> R_Y", assume={"sources": ["P(X|Y)"]})
    result = solve(graph, query, "calculus")
    assert result.verdict == "recoverable" and passes(result)


def test_the_cases_of_a_self_masked_variable_are_put_together():
    assert passes(solve(parse_graph('X -> {Y R_X}; "X*" -> R_Y'), "P(Y)"))


def test_repairs_name_the_smallest_source(cli):
    assert find_repairs("X -> Y; X -> R_X").sources == ["P(X)"]
    assert "further sources: P(Y)" in cli("solve", "X -> Y -> S", "--selection", "S", "--repairs").out


@pytest.mark.parametrize("seed", range(40))
def test_every_writer_carries_the_assumptions(seed):
    graph = random_wider_graph(seed)
    assert [parse_graph(format_graph(graph, format)) for format in ("json", "dagitty", "dot")] == [graph] * 3
    assert MGraph.from_networkx(graph.to_networkx()) == graph and isinstance(graph.to_networkx(), nx.MultiDiGraph)
    projected = graph.projected()
    if "dropout" in graph.assume or len(graph.indicators) < len(graph.missing):
        with pytest.raises(InputError, match="dosearch cannot take"):
            format_graph(graph, "dosearch")
    elif projected.directed or projected.bidirected:
        assert parse_graph(format_graph(graph, "dosearch")) == projected


def test_the_reading_and_the_picture_show_each_assumption():
    assume = {
        "sources": ["P(X)"],
        "selection": {"S": ["X"]},
        "dropout": [["R_X", "R_Y"]],
        "proxy_edges": [["X", "R_Y"]],
    }
    graph = parse_graph("X -> Y; R_X; R_Y", assume=assume)
    assert all(word in str(solve(graph)) for word in ("Further source P_1", "Selection:", "Dropout,", "Proxy edge:"))
    assert all(word in draw(graph) for word in (b"Also known: P(X)", b"shape=box", b"dropout", b"as recorded"))


def test_a_batch_takes_the_flags_and_passes_users_keys_through(cli, tmp_path):
    record = {"variables": ["X"], "missing": {"X": "R"}, "directed": [["X", "R"]], "source": "a", "sources": ["b"]}
    (tmp_path / "in.jsonl").write_text(json.dumps(record))
    result = json.loads(cli("batch", tmp_path / "in.jsonl", "--source", "P(X)", "--verify", "-j", 1).out)
    assert result["verdict"] == "recoverable" and result["meta"] == {"source": "a", "sources": ["b"]}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--source", "P(Q)"], "the source P(Q) names an unknown variable"),
        (["--selection", "T"], "--selection names T, which is not in the graph"),
        (["--selection", "X"], "X cannot be a selection node, since it has an indicator"),
        (["--dropout", "X,Y"], "Did you mean R_X?"),
        (["--dropout", "R_X"], "at least two indicators"),
        (["--dropout", "R_X,R_Y", "-s", "rej"], "rej knows nothing of selection or dropout"),
    ],
)
def test_a_bad_assumption_names_its_fault(cli, flags, message):
    status, _, err = cli("solve", "X -> Y; R_X; R_Y", *flags)
    assert status == 2 and message in err


def test_transportability_is_refused_by_name():
    with pytest.raises(InputError, match="transportability"):
        parse_graph('{"variables": ["X"], "assume": {"transportability": ["T"]}}')
