"""The promises of release 0.1.0. That release made the files in stored/, and they are never rewritten."""

import copy
import json
import shutil
from pathlib import Path

import pytest
from support.processes import records_in
from support.surface import command_breaks, command_surface, python_breaks, python_surface

from pyrecover import Result, read_results, verify

STORED = Path(__file__).with_name("stored")
SURFACE = json.loads((STORED / "surface-0.1.0.json").read_text())
KINDS = records_in(STORED / "kinds-1.jsonl")
FORMULAS = [record for record in KINDS if record["formula"]]


def test_the_stored_results_are_of_every_kind():
    assert {record["verdict"] for record in KINDS} == {"recoverable", "not_recoverable", "unknown", "error"}
    assert {record["witness"]["kind"] for record in KINDS if record["witness"]} == {
        *("self-masking", "collider-path", "colluding-path", "hedge", "catalogue", "rank", "models")
    }
    operations = {node["op"] for record in FORMULAS for node in record["formula"]["nodes"]}
    assert operations == {"probability", "product", "sum", "full-law"}


def test_each_opens_whole_and_verifies():
    results = list(read_results(STORED / "kinds-1.jsonl"))
    assert [result.to_json() for result in results] == KINDS
    assert all(map(verify, results)) and all(result.explain() for result in results)


@pytest.mark.parametrize("form", ["text", "latex"])
def test_tampered_text_fails(form):
    for record in copy.deepcopy(FORMULAS):
        left, _, right = record["formula"][form].rpartition("P(")
        record["formula"][form] = f"{left}2 P({right}"
        assert verify(Result.from_json(record)).checks["printing"].startswith("failed")


def test_a_tampered_formula_fails_even_if_it_is_too_large_to_evaluate():
    record = copy.deepcopy(max(FORMULAS, key=lambda record: len(record["graph"]["directed"])))
    next(node for node in record["formula"]["nodes"] if node.get("given"))["given"].pop(0)
    outcomes = verify(Result.from_json(record)).checks
    assert any(outcome.startswith("failed") for name, outcome in outcomes.items() if name != "printing")


def test_an_interrupted_batch_resumes(cli, tmp_path):
    output = shutil.copy(STORED / "interrupted-1.jsonl", tmp_path)
    kept = Path(output).read_text().rpartition("\n")[0]
    options = ["-s", "rej", "-s", "auto", "--timeout", "30", "--verify", "--without", "fix", "--resume"]
    assert cli("batch", STORED / "collection-1.jsonl", "-o", output, *options).status == 0
    assert Path(output).read_text().startswith(kept) and len(records_in(Path(output))) == 30


def test_public_names_keep_their_signatures():
    assert list(python_breaks(SURFACE["python"], python_surface())) == []


def test_commands_keep_their_flags():
    assert list(command_breaks(SURFACE["commands"], command_surface())) == []


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda s: s["pyrecover"].pop("hunt"), "pyrecover.hunt"),
        (lambda s: s["pyrecover"]["solve"].insert(1, ["new", "POSITIONAL_OR_KEYWORD", "1"]), "pyrecover.solve"),
        (lambda s: s["pyrecover"]["solve"].append(["new", "KEYWORD_ONLY", None]), "pyrecover.solve"),
        (lambda s: s["pyrecover"]["solve"].pop(), "pyrecover.solve"),
        (lambda s: s["Step"]["fields"].append(["new", "FIELD", None]), "Step.fields"),
        (lambda s: s["Result"].pop("explain"), "Result.explain"),
    ],
)
def test_a_broken_signature_is_noticed(change, broken):
    changed = copy.deepcopy(SURFACE["python"])
    change(changed)
    assert list(python_breaks(SURFACE["python"], changed)) == [broken]


@pytest.mark.parametrize(
    "change",
    [
        lambda flags: flags.pop("--format"),
        lambda flags: flags["--format"]["choices"].pop(),
        lambda flags: flags["--format"].update(default="'json'"),
    ],
)
def test_a_broken_flag_is_noticed(change):
    changed = copy.deepcopy(SURFACE["commands"])
    change(changed["solve"])
    assert list(command_breaks(SURFACE["commands"], changed)) == ["solve --format"]
