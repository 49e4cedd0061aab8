"""The command line's contract: streams, exit codes and help."""

import json
import os
import pty
import subprocess
import sys

import pytest
from support.graphs import INSTANCES
from support.processes import run, start

import pyrecover
from pyrecover.cli.main import COMMANDS


@pytest.mark.parametrize("text", ["X -> Y; X -> R_Y", "X -> R_X"])
def test_any_verdict_exits_0_and_begins_with_how_the_graph_was_read(cli, text):
    status, out, err = cli("solve", text, "--verify")
    assert (status, err) == (0, "") and out.startswith("Partly observed: ") and ": passed" in out


def test_json_has_the_documented_keys(cli):
    record = json.loads(
        cli("solve", "U -> X -> m; U -> Y", "--missing", "Y=m", "--latent", "U", "--format", "json").out
    )
    assert (record["format"], record["query"], record["strategy"], record["verdict"]) == (
        1,
        "P(X,Y)",
        "auto",
        "recoverable",
    )
    assert record["graph"]["missing"] == {"Y": "m"} and record["graph"]["latent"] == ["U"]
    assert {"text", "latex", "nodes"} < record["formula"].keys() and record["derivation"] and not record["witness"]


def test_warnings_go_to_standard_error(cli):
    _, out, err = cli("solve", "X -> Y", "--format", "json")
    assert json.loads(out) and "no indicator was found" in err


def test_a_graph_can_come_on_standard_input():
    assert "P(X) P(Y | X, R_Y=1)" in run("solve", "-", input="X -> Y; X -> R_Y", encoding="utf-8").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "A -> B -> A"), "cycle"),
        (("solve", "absent.json"), "absent.json: No such file"),
        (("solve", os.devnull), "empty"),
        (("solve", INSTANCES), "directory"),
        (("solve", "X <-> R_Y; Y", "-s", "rej-m"), "without latents"),
        (("solve", "X -> R_X", "-s", "extnded"), "Did you mean extended"),
        (("solve", "X -> R_X", "--without", "fixx"), "Did you mean fix"),
        (("solve", "X -> R_X", "--timeout", "nan"), "positive"),
        (("solve", "X -> R_X", "--missing", "X"), "VARIABLE=INDICATOR"),
        (("solve", "X -> R_X", "--latent", "Q"), "not in the graph"),
        (("solv", "X -> R_X"), "Did you mean solve"),
        (("batch", "absent.jsonl"), "no such file"),
        (("batch", INSTANCES, "--jobs", 0), "positive"),
        (("batch", INSTANCES, "-q", "P(X"), "cannot read the query"),
        (("verify", INSTANCES / "figure-1a.json"), "not a result"),
        (("draw", "X -> R_X", "--derivation"), "no derivation to draw"),
        (("orders", "X -> R_X", "--factor", "Q"), "no observable node Q"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, arguments, message):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "") and message in err


def test_users_text_cannot_steer_the_terminal(cli):
    status, _, err = cli("solve", "X -> R_X", "-q", "P(\x1b[2J)")
    assert status == 2 and "\x1b" not in err


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples(cli, command):
    status, out, _ = cli(command, "--help")
    assert status == 0 and f"pyrecover {command}" in out.split("examples:")[1]


def test_version(cli):
    assert cli("--version").out == f"pyrecover {pyrecover.__version__}\n"


def test_a_closed_pipe_is_no_error():
    process = start("generate", "--partial", 3)
    process.stdout.readline()
    process.stdout.close()
    assert process.stderr.read() == "" and process.wait() == 141


def test_a_terminal_gets_a_progress_bar():
    terminal, device = pty.openpty()
    subprocess.run(["stty", "rows", "24", "cols", "100"], stdin=device, check=True)
    start("batch", INSTANCES / "figure-1a.json", stderr=device).communicate()
    assert b"solving" in os.read(terminal, 10_000)


@pytest.mark.parametrize("call", [1, 2, 3])
def test_dumped_facts_run_under_plain_clingo(cli, call):
    program = cli("facts", INSTANCES / "figure-1a.json", "-s", "rej", "--call", call, "--rules").out
    done = subprocess.run([sys.executable, "-m", "clingo"], input=program, capture_output=True, text=True)
    assert "move(" in done.stdout and done.stderr == ""


def test_a_switch_that_does_nothing_or_more_than_it_says_is_named(cli):
    assert "odds is idle" in cli("solve", "X -> R_Y; Y", "-s", "rej", "--with", "odds").err
    assert "these rules are off too" in cli("solve", "X -> R_Y; Y", "--without", "extract").err


def test_the_notation_explains_its_values_and_keeps_its_own_names_apart(cli):
    assert (
        "S=1" in (out := cli("solve", "X -> Y", "--selection", "S=X", "-q", "P(Y|X)", "--observed", 0).out)
        and "S=0" not in out
    )
    assert "for all values of" in cli("solve", "X -> {Y Z R_Y}; Y -> R_Z; Z -> R_X -> R_Y -> R_Z").out
    text = (INSTANCES / "full-law-only.json").read_text().replace("X", "M").replace("Y", "L")
    assert "p(M)" not in cli("solve", text, "-q", "full-law").out


def test_a_no_is_told_in_plain_words_and_its_proof_only_on_request(cli):
    plain, explained = (cli("solve", "y -> R_y", *more).out for more in ((), ["--explain"]))
    assert "whether y is missing depends on y itself" in plain and plain.count("rests on the graph") == 1
    assert "The proof" in explained and "The proof" not in plain


def test_the_odds_argument_is_outlined_and_its_bookkeeping_folded(cli):
    out = cli("solve", "X -> {Y R_Y R_Z}; Y -> Z -> R_X -> {R_Y R_Z}", "--explain").out
    assert (
        out.index("reading the odds of being missing") < out.index("Derivation.") and "(7)" in out and "(8)" not in out
    )
