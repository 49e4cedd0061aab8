"""The promises of each release. The releases made the files in stored/, and they are never rewritten."""

import copy
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.graphs import STORED
from support.processes import records_in
from support.surface import command_breaks, command_surface, python_breaks, python_surface

from pyrecover import InputError, Result, __version__, read_graph, read_results, verify

RELEASES = ("0.1.0", "0.2.0", "0.3.0")
SURFACES = {release: json.loads((STORED / f"surface-{release}.json").read_text()) for release in RELEASES}
SURFACE = SURFACES["0.1.0"]
KINDS = [record for format in (1, 2, 3) for record in records_in(STORED / f"kinds-{format}.jsonl")]
FORMULAS = [record for record in KINDS if record["formula"]]


def test_the_stored_results_are_of_every_kind():
    assert {record["verdict"] for record in KINDS} == {"recoverable", "not_recoverable", "unknown", "error"}
    assert {record["witness"]["kind"] for record in KINDS if record["witness"]} == {
        *("self-masking", "collider-path", "colluding-path", "hedge", "catalogue", "rank", "models")
    }
    operations = {node["op"] for record in FORMULAS for node in record["formula"]["nodes"]}
    assert operations == {
        *("probability", "product", "sum", "full-law", "add", "bridge", "solution", "source"),
        *("cases", "difference", "odds-ratio"),
    }
    assert {"solved", "held_by", "relays"} < {key for r in KINDS if r["witness"] for key in r["witness"]["proof"]}


@pytest.mark.parametrize("name", ["kinds-1.jsonl", "results-1.jsonl", "kinds-2.jsonl", "kinds-3.jsonl"])
def test_each_opens_whole_and_verifies(name):
    results = list(read_results(STORED / name))
    assert [result.to_json() for result in results] == records_in(STORED / name)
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


@pytest.mark.parametrize(
    ("format", "name", "options", "lines"),
    [
        (1, "results-1.jsonl", "", 15),
        (1, "interrupted-1.jsonl", "-s rej -s auto --timeout 30 --verify --without fix", 30),
        (2, "interrupted-2.jsonl", "--timeout 30 --form weights -s auto -s calculus", 24),
        (2, "interrupted-2.csv", "", 13),
        (3, "interrupted-3.jsonl", "--verify --without bridge -s auto -s calculus --timeout 30 --budget 8000", 24),
        (3, "interrupted-3.csv", "--with last-factor", 13),
    ],
)
def test_a_stored_batch_resumes(cli, tmp_path, format, name, options, lines):
    output = Path(shutil.copy(STORED / name, tmp_path))
    kept = output.read_text().rpartition("\n")[0]
    assert cli("batch", STORED / f"collection-{format}.jsonl", "-o", output, *options.split(), "--resume").status == 0
    assert output.read_text().startswith(kept) and len(output.read_text().splitlines()) == lines


@pytest.mark.parametrize("suffix", ["dagitty", "dot"])
@pytest.mark.parametrize("format", [1, 2, 3])
def test_written_graphs_open(format, suffix):
    assert read_graph(STORED / f"graph-{format}.{suffix}") == read_graph(STORED / f"graph-{format}.json")


def test_a_later_format_is_refused_by_name():
    with pytest.raises(InputError, match="format 9"):
        Result.from_json({"format": 9, "verdict": "recoverable"})


@pytest.mark.parametrize("release", RELEASES)
def test_a_script_written_for_the_release_prints_what_it_did(release):
    printed = subprocess.check_output([sys.executable, STORED / f"script-{release}.py.txt"], encoding="utf-8")
    assert printed == (STORED / f"script-{release}.out").read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES)
def test_public_names_keep_their_signatures(release):
    # A result's `version` is by default the release that makes it.
    released = json.loads(json.dumps(SURFACES[release]["python"]).replace(f"'{release}'", f"'{__version__}'"))
    assert list(python_breaks(released, python_surface())) == []


@pytest.mark.parametrize("release", RELEASES)
def test_commands_keep_their_flags(release):
    assert list(command_breaks(SURFACES[release]["commands"], command_surface())) == []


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


@pytest.mark.parametrize(("folder", "strategy"), [(f"hunt-{n}-{s}", s) for n in (1, 2, 3) for s in ("rej", "auto")])
def test_a_stored_hunt_resumes_and_says_which_release_made_it(cli, tmp_path, folder, strategy):
    output = shutil.copytree(STORED / folder, tmp_path / folder)
    before = {path.name: path.read_text() for path in output.iterdir()}
    status, out, err = cli("hunt", "--partial", 2, "--strategy", strategy, "-j", 1, "-o", output, "--resume")
    assert status == 0 and f"made by release {'0.3.0' if '3' in folder else '0.2.0 or earlier'}" in err
    assert out == cli("hunt", "--partial", 2, "--strategy", strategy, "-j", 1).out or "3" not in folder
    assert all((output / name).read_text().startswith(text) for name, text in before.items())


def test_a_resumed_batch_shows_that_it_mixes_releases(cli, tmp_path):
    output = Path(shutil.copy(STORED / "results-1.jsonl", tmp_path))
    output.write_text("".join(output.read_text().splitlines(keepends=True)[:5]))
    err = cli("batch", STORED / "collection-1.jsonl", "-o", output, "--resume").err
    assert "5 results were made by release 0.2.0" in err and "version" in records_in(output)[-1]
