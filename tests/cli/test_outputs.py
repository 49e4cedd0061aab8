"""Options that are given twice, and outputs that break off."""

import resource
import signal

import pytest
from support.processes import run

GRAPH = "X -> Y; X -> R_Y"


@pytest.mark.parametrize(
    "words",
    [
        "solve -q P(X) --query P(Y)",
        "solve --strategy rej --strategy auto",
        "solve --states X=2 --states X=3",
        "estimate data.csv --strata a --strata b",
        "estimate data.csv --reference X=0 --reference X=1",
        "estimate data.csv --propensity R_Y~X --propensity R_Y~1",
    ],
)
def test_a_second_value_never_replaces_the_first_in_silence(cli, words):
    command, *rest = words.split()
    status, _, err = cli(command, GRAPH, *rest)
    assert status == 2 and any(word in err for word in ("is given both", " two ", "several"))


def test_a_later_limit_holds_and_says_so(cli):
    status, _, err = cli("solve", GRAPH, "--timeout", 5, "--timeout", 9, "-s", "rej", "-s", "rej")
    assert status == 0 and "the last holds" in err


def full_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (60, 60))


@pytest.mark.parametrize(
    "words",
    [
        "generate --partial 2 -o",
        "convert graph.txt -o",
        "draw graph.txt --format dot -o",
        "estimate graph.txt data.csv --weights",
    ],
)
def test_a_full_disk_leaves_the_old_file(tmp_path, words):
    files = {"graph.txt": GRAPH, "data.csv": "X,Y\n" + "0,1\n1,0\n1,\n" * 20, "output": "old"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = run(*words.split(), "output", "--overwrite", cwd=tmp_path, preexec_fn=full_disk)
    assert done.returncode == 2 and "cannot write output" in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_a_run_is_named_with_its_switches(cli, tmp_path):
    (tmp_path / "graph.txt").write_text(GRAPH)
    words = "-s", "extended", "--with", "chain", "--without", "fix", "-j", 1, "-o", tmp_path / "x.csv"
    assert "extended+chain-fix" in cli("batch", tmp_path / "graph.txt", *words).err
    assert (tmp_path / "x.csv").read_text().endswith(",extended+chain-fix\n")
