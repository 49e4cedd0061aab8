"""Runs side by side, asked again, and compared."""

import json
from dataclasses import replace

import pytest
from support.graphs import instance
from support.processes import write_collection

from pyrecover import InputError, diff, parse_graph, read_results, solve, solve_many


@pytest.fixture
def graphs(tmp_path):
    return write_collection(tmp_path / "g.jsonl", map(instance, ("figure-1a", "last-factor", "criss-cross")))


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("rej-m", ("rej-m", (), ())),
        ("rej+multiply", ("rej", ("multiply",), ())),
        ("rej-m+last-factor", ("rej-m", ("last-factor",), ())),
        ("extended-multiply+full-law-any-s", ("extended", ("full-law",), ("any-s", "multiply"))),
    ],
)
def test_a_strategy_carries_its_switches(name, parts):
    result = solve("X -> Y; X -> R_Y", strategy=name)
    assert (result.strategy, result.with_rules, result.without_rules) == parts


def test_a_misspelt_switch_is_named():
    with pytest.raises(InputError, match="last-facter.*last-factor"):
        solve("X -> R_Y; Y", strategy="rej+last-facter")


def test_runs_stand_side_by_side_under_their_full_names(cli, graphs, tmp_path):
    command = "batch", graphs, "-s", "rej", "-s", "rej+last-factor", "-j", 1, "--summary"
    assert [cli(*command, tmp_path / f"s.{kind}").status for kind in ("csv", "tex", "json", "csv")] == [0, 0, 0, 2]
    assert (tmp_path / "s.csv").read_text().splitlines()[1:] == ["rej,1,0,2,0,0", "rej+last-factor,2,0,1,0,0"]
    assert r"rej+last-factor & 2 & 0 & 1 & 0 & 0 \\" in (tmp_path / "s.tex").read_text()
    assert list(json.loads((tmp_path / "s.json").read_text())["verdicts"]) == ["rej", "rej+last-factor"]


def test_only_the_unknown_are_asked_again_and_the_runs_compared(cli, graphs, tmp_path):
    first, second = tmp_path / "first.jsonl", tmp_path / "second.jsonl"
    cli("batch", graphs, "-s", "rej", "-j", 1, "-o", first)
    assert cli("batch", first, "--only", "unknown", "-j", 1, "-o", second).status == 0
    assert [(r.strategy, r.verdict[:3]) for r in read_results(second)] == [
        ("rej", "rec"),
        ("auto", "rec"),
        ("auto", "not"),
    ]
    second.write_text("\n".join(reversed(second.read_text().splitlines()[1:])))
    status, out, _ = cli("diff", first, second, "--format", "json")
    report = json.loads(out)
    assert [(each["first"], each["second"]) for each in report["changed"]] == [
        ("unknown", "recoverable"),
        ("unknown", "not_recoverable"),
    ]
    assert (status, len(report["only_first"]), report["only_second"]) == (0, 1, [])
    assert "needs a file of results" in cli("batch", graphs, "--only", "unknown", "-j", 1).out


def test_a_result_stands_for_its_question():
    graph = parse_graph(json.dumps(parse_graph("X -> Y -> R_Y").to_json() | {"name": "g", "note": 1}))
    (again,) = solve_many([solve(graph, "P(X)", "rej")], jobs=1)
    assert (again.query, again.name, again.meta, again.verdict) == ("P(X)", "g", {"note": 1}, "recoverable")


def test_questions_match_in_any_order_of_writing_and_a_contradiction_exits_1(cli, tmp_path):
    one, other = solve("X -> Y; X -> R_Y", "P(X,Y)"), solve("Y; X -> R_Y; X -> Y", "P(Y,X)")
    assert diff([one], [other]).same == 1
    for name, result in ("a", one), ("b", replace(other, verdict="not_recoverable")):
        (tmp_path / name).write_text(json.dumps(result.to_json()))
    status, out, _ = cli("diff", tmp_path / "a", tmp_path / "b")
    assert status == 1 and "CONTRADICT" in out
