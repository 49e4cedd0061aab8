"""The checkers can fail."""

import copy
import json
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest
from support.graphs import ROOT, applied_graph, instance, passes

from pyrecover import InputError, Result, parse_graph, solve, verify
from pyrecover.check.evaluate import check_formula
from pyrecover.errors import Rejected
from pyrecover.graph.query import Query


@pytest.fixture
def record():
    return copy.deepcopy(solve(instance("figure-1a"), strategy="rej").to_json())


def checks(record):
    return verify(Result.from_json(record)).checks


def node_of(record, name):
    return next(node for node in record["formula"]["nodes"] if node.get("of") == [name])


def step_of(record, rule):
    return next(step for step in record["derivation"] if step["rule"] == rule)


def test_an_untouched_record_passes(record):
    assert checks(record) == dict.fromkeys(("steps", "formula", "printing", "strategy"), "passed")


def test_a_formula_with_a_dropped_pin_fails(record):
    node_of(record, "Y").update(given=[], pins=[])
    assert checks(record)["formula"] == "failed: Y appears without R_Y at 'observed'"


def test_a_formula_with_a_wrong_factor_fails(record):
    node_of(record, "R_Y").update(given=["R_X"], pins=["R_X"])
    assert checks(record)["formula"].startswith("failed: the formula is wrong")


def test_a_formula_with_a_missing_sum_fails(record):
    nodes = record["formula"]["nodes"]
    position = next(n for n, node in enumerate(nodes) if node["op"] == "sum")
    nodes[position] = nodes[nodes[position]["body"]]
    assert checks(record)["formula"].startswith("failed: the formula depends on")


def test_a_sum_over_what_the_summand_lacks_counts_its_states(record):
    nodes = record["formula"]["nodes"]
    nodes.append({"op": "sum", "over": ["R_X"], "body": len(nodes) - 1})
    assert checks(record)["formula"].startswith("failed: the formula is wrong")
    doubled = len(nodes) - 1
    nodes.append({"op": "product", "numerator": [], "denominator": []})
    nodes.append({"op": "sum", "over": ["R_Y"], "body": doubled + 1})
    nodes.append({"op": "product", "numerator": [doubled], "denominator": [doubled + 2]})
    assert checks(record)["formula"] == "passed"


@pytest.mark.parametrize("form", ["text", "latex"])
def test_printed_forms_must_be_those_of_the_dag(record, form):
    record["formula"][form] = record["formula"][form].replace("=1", "=0")
    assert checks(record)["printing"].startswith("failed")


def test_a_derivation_with_a_dropped_pin_fails(record):
    record["derivation"][0]["pins"] = []
    assert "not a data kernel" in checks(record)["steps"]
    record = solve(instance("figure-1b"), strategy="rej").to_json()
    step_of(record, "sum")["pins"] = []
    assert "drops the pin on R_X" in checks(record)["steps"]


def test_a_derivation_with_a_wrong_factor_fails(record):
    step_of(record, "divide")["premises"][1] = 1
    assert checks(record)["steps"].startswith("failed: step 4 (divide)")


def test_a_derivation_with_a_missing_sum_fails(record):
    step_of(record, "extract")["hidden"] = []
    assert checks(record)["steps"].startswith("failed: step 3 (extract)")


def test_a_derivation_that_stops_short_fails(record):
    record["derivation"].pop()
    assert "not the kernel of the query" in checks(record)["steps"]


def test_a_step_may_not_rest_on_itself(record):
    record["derivation"][-1]["premises"] = [len(record["derivation"]) - 1]
    assert "not an earlier step" in checks(record)["steps"]


@pytest.mark.parametrize("name", ["figure-1b", "fix-one-node", "full-law-only", "mohan-pearl-5a"])
def test_evidence_does_not_carry_over_to_a_graph_that_masks_a_variable(name):
    result = solve(instance(name))
    graph = result.graph.to_json()
    graph["directed"].append(["X", "R_X"])
    outcome = verify(replace(result, graph=parse_graph(json.dumps(graph)))).checks
    assert passes(result) and outcome["steps"].startswith("failed") and outcome["formula"].startswith("failed")


def test_a_formula_too_large_to_evaluate_must_still_be_that_of_its_steps():
    record = solve(applied_graph(40, seed=1, density=1.0), "P(X40)").to_json()
    assert checks(record)["formula"].startswith("not run") and checks(record)["rebuilt"] == "passed"
    node = next(node for node in record["formula"]["nodes"] if set(node.get("given", ())) - set(node.get("pins", ())))
    node["given"].remove(next(name for name in node["given"] if name not in node["pins"]))
    assert checks(record)["rebuilt"].startswith("failed")


@cache
def rank_record():
    stored = map(json.loads, (ROOT / "tests/stored/kinds-3.jsonl").read_text().splitlines())
    record = next(record for record in stored if (record["witness"] or {}).get("kind") == "rank")
    assert checks(record)["witness"] == "passed"
    return record


def forged_rank_witness(**changes):
    record = copy.deepcopy(rank_record())
    record["witness"]["proof"] |= changes
    return checks(record)["witness"]


def test_a_rank_witness_that_is_too_large_to_test_fails():
    states = dict.fromkeys(rank_record()["witness"]["proof"]["states"], 5000)
    assert forged_rank_witness(states=states).startswith("failed: its models are too")


@pytest.mark.parametrize("figure", [{"joint_rank": 1000}, {"manifest_rank": 1}, {"error_chance": 1e-300}])
def test_each_figure_of_a_rank_witness_is_checked(figure):
    assert forged_rank_witness(**figure) == f"failed: the stated {min(figure)} is wrong"


def test_the_figure_of_the_best_derivation_is_checked():
    record = solve(instance("figure-1a"), best="together").to_json()
    assert checks(record)["best"] == "passed"
    assert checks(record | {"best": record["best"] | {"value": 0}})["best"].startswith("failed")


def test_a_malformed_record_does_not_end_verify(cli, tmp_path, record):
    damaged = [{"query": "P(nobody)"}, {"query": 5}, {"derivation": [[]]}, {"derivation": [{"rule": 1}]}, {"graph": []}]
    damaged += [{"formula": record["formula"] | {"nodes": [None]}}, {"verdict": []}, {"best": {"by": "steps"}}]
    lines = [*(json.dumps(record | change) for change in damaged), "{broken", json.dumps(record)]
    (tmp_path / "r.jsonl").write_text("\n".join(lines))
    status, out, _ = cli("verify", tmp_path / "r.jsonl")
    assert status == 1 and [n for n in range(1, 11) if f"line {n}:" not in out and f"line {n} " not in out] == [10]


@pytest.mark.parametrize("key", ["formula", "derivation", "graph"])
def test_a_verdict_without_its_evidence_fails(record, key):
    assert not verify(Result.from_json(record | {key: None}))


def test_verify_exits_1_on_a_failure_and_names_the_line(cli, tmp_path, record):
    good = json.dumps(record)
    record["derivation"].pop()
    (tmp_path / "r.jsonl").write_text(f"{good}\n{json.dumps(record)}\n")
    status, out, _ = cli("verify", tmp_path / "r.jsonl")
    assert status == 1 and "line 2" in out and "2 result(s), 1 failed" in out


def failures(record):
    try:
        return [
            name for name, outcome in verify(Result.from_json(record)).checks.items() if outcome.startswith("failed")
        ]
    except InputError:
        return ["record"]


def test_a_formula_that_is_right_only_for_equal_numbers_of_states_fails():
    one = {"op": "product", "numerator": [], "denominator": []}
    nodes = [{"op": "probability", "of": ["Z"], "given": [], "pins": []}, one]
    nodes += [{"op": "sum", "over": [name], "body": 1} for name in "XY"]
    nodes.append({"op": "product", "numerator": [0, 2], "denominator": [3]})
    with pytest.raises(Rejected):
        check_formula(parse_graph("X -> Y -> Z"), Query(("Z",)), nodes)


@pytest.mark.parametrize(
    "forge",
    [
        lambda record: record.update(witness=solve("X -> R_X").to_json()["witness"]),
        lambda record: record.update(note="trust me"),
        lambda record: record["formula"].update(comment="right"),
        lambda record: record["formula"]["nodes"][-1]["over"].append("X"),
        lambda record: record["derivation"][0].update(weight=2),
    ],
)
def test_whatever_a_record_holds_is_checked_or_refused(forge):
    record = json.loads(json.dumps(solve("X -> {Y R_Y}", "P(Y)").to_json()))
    assert not failures(record)
    forge(record)
    assert failures(record)


def test_a_propensity_under_anothers_label_fails():
    record = solve("X -> Y -> R_X; X -> R_Y", form="weights").to_json()
    one, other = (node for node in record["formula"]["nodes"] if "propensity" in node)
    one["propensity"], other["propensity"] = other["propensity"], one["propensity"]
    assert "formula" in failures(record)


def test_a_rank_witness_for_another_query_fails():
    record = solve("X -> Y; X -> R_Y; Y -> R_X -> R_Y").to_json()
    record["witness"]["proof"]["query"] = "P(X)"
    assert failures(record | {"query": "P(Y)"})


def test_verify_runs_without_clingo(tmp_path):
    results = [solve(instance(name)) for name in ("figure-1b", "criss-cross", "mohan-pearl-8c")]
    (tmp_path / "r.jsonl").write_text("".join(json.dumps(result.to_json()) + "\n" for result in results))
    script = "import sys; sys.modules['clingo'] = None; import pyrecover.__main__"
    done = subprocess.run(
        [sys.executable, "-c", script, "verify", tmp_path / "r.jsonl"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "") and "3 result(s), 0 failed" in done.stdout
