"""The examples in the README, the docs, the docstrings and the help run as written."""

import doctest
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from importlib import import_module
from pathlib import Path

import pytest
from support.graphs import INSTANCES, ROOT
from support.processes import COMMAND

import pyrecover
from pyrecover.cli.main import COMMANDS, _parser

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
HAS_R = shutil.which("Rscript") and not subprocess.run(["Rscript", "-e", "library(jsonlite)"]).returncode
#: What makes each benchmark short.
SMALL_SIZES = {
    "applied": "--count 2",
    "assumptions": "--count 8 --limit 1",
    "bounds": "--graphs 1",
    "census": "--variables 3 --checked 5",
    "completeness": "--most-edges 3",
    "estimation": "--repeats 2 --mice 0",
    "explorer": "--graphs 1 --variables 6 --results 100",
    "growth": "--count 1",
    "intervals": "--repeats 2",
    "large_data": "--rows 2000",
    "pairs": "--every 300",
    "positivity": "--repeats 1",
    "refusals": "--count 3",
    "releases": "--count 12",
    "research": "--most-edges 2",
    "scaling": "--count 20",
    "screenshot": "",
    "size": "",
    "speed": "--share 0.001 --most-edges 3",
    "trials": "--repeats 2",
    "unknowns": "--count 5",
}


def blocks(page, language):
    found = re.findall(rf"^ *```{language}\n(.*?)^ *```", PAGES[page].read_text(encoding="utf-8"), re.S | re.M)
    return list(map(textwrap.dedent, found))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """As a reader's checkout, with this environment's commands on the path."""
    shutil.copytree(INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def save_nhefs():
    exec(re.search(r'python -c "(.*)"', blocks("study.md", "sh")[0])[1])


def run_examples(run, text):
    for example in re.split(r"^\$ pyrecover ", text, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        words = shlex.split(command)
        status, out, err = run(*words)
        assert status in (0, 1), err
        # A batch reports on standard error, and only some examples show that.
        printed = out + err if words[0] == "batch" and shown else out
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


def shown_output(block):
    return "".join(re.findall(r"^#> (.*\n)", block, re.M))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_console_examples_print_what_they_show(cli, page, folder):
    if "nhefs.csv" in PAGES[page].read_text(encoding="utf-8"):
        save_nhefs()
    run_examples(cli, "".join(blocks(page, "console")))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
def test_shell_examples_run(page, folder):
    for block in blocks(page, "sh"):
        done = subprocess.run(["bash", "-c", block], capture_output=True, encoding="utf-8")
        # clingo ends with 10 or 30 when it has an answer.
        assert done.returncode in (0, 10, 30) and shown_output(block) in done.stdout, done.stderr


@pytest.mark.skipif(not HAS_R, reason="R with jsonlite is not installed")
def test_the_recipe_for_r(folder):
    save_nhefs()
    (recipe,) = blocks("study.md", "r")
    (folder / "recipe.R").write_text(recipe)
    assert subprocess.check_output(["Rscript", "recipe.R"], text=True) == shown_output(recipe)


def test_the_tutorial_shows_the_graph_that_it_uses():
    assert (
        pyrecover.parse_graph(blocks("study.md", "text")[0]).directed
        == pyrecover.read_graph(INSTANCES / "nhefs.dagitty").directed
    )


def long_commands(start):
    lines = (line for page in PAGES for block in blocks(page, "bash") for line in block.splitlines())
    return [shlex.split(line) for line in lines if line.startswith(start)]


def test_commands_too_long_for_the_quick_tests_at_least_parse():
    examples = "\n".join(import_module(f"pyrecover.cli.{name}").EXAMPLES for name in COMMANDS)
    commands = [shlex.split(line) for line in re.findall(r"^ *(pyrecover .*?)(?: \| .*)?$", examples, re.M)]
    for _, *arguments in commands + long_commands("pyrecover "):
        assert _parser(arguments[0]).parse_args(arguments).run
        assert all((ROOT / word).exists() for word in arguments if word.startswith("instances/"))
    assert {Path(words[1]).stem for words in long_commands("python benchmarks/")} == SMALL_SIZES.keys()


@pytest.mark.slow
@pytest.mark.parametrize("words", long_commands("python benchmarks/"), ids=" ".join)
def test_each_benchmark_runs_at_a_small_size(words, folder):
    if Path(words[1]).stem in ("explorer", "screenshot") and not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    if Path(words[1]).stem == "intervals":
        pytest.importorskip("doubleml")
    (folder / "docs" / "images").mkdir(parents=True)
    command = [sys.executable, ROOT / words[1], *words[2:], *SMALL_SIZES[Path(words[1]).stem].split()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_the_policies_are_compared_as_the_manual_says(cli, folder):
    outcomes = [cli(*shlex.split(line)[1:]) for line in blocks("orders.md", "bash")[0].splitlines()]
    printed = "".join(outcome.out for outcome in outcomes).replace(",", "")
    assert not any(outcome.status for outcome in outcomes) and all(n in printed for n in ("125", "3803", "3789", "135"))


def test_no_term_of_ours_comes_before_its_explanation():
    """A tutorial explains a term where it sets it in italics. The default output uses none of them."""
    terms = "knot|pin(?:ned|s)?|kernel|focus|c-component|witness|Jacobian|sub-model|propensit|shadow|tipping point"
    for page in ("study.md", "research.md", "maintaining.md"):
        prose = re.sub(r"```.*?```", "", PAGES[page].read_text(encoding="utf-8"), flags=re.S)
        for term in set(re.findall(rf"\b(?:{terms})(?!g)", prose)):
            assert re.search(rf"\*{term}", prose) or term == "pin", (page, term)
    graphs = [
        *map(pyrecover.read_graph, sorted(INSTANCES.glob("*.json"))[::2]),
        "Y -> R_Y",
        "X -> Y <-> R_X",
        "X -> R_Y; Y -> R_X -> R_Y",
    ]
    for result in (pyrecover.solve(graph, budget=2000, strategy=s) for graph in graphs for s in ("auto", "propensity")):
        assert not re.search(r"\b(knot|pins?|pinned|kernel|focus|c-component|Jacobian|sticks)\b", str(result)), str(
            result
        )


def test_python_examples():
    text = "\n".join(block for page in PAGES for block in blocks(page, "pycon"))
    outcomes = [doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0))]
    names = [module.name for module in pkgutil.walk_packages(pyrecover.__path__, "pyrecover.")]
    outcomes += [doctest.testmod(import_module(name)) for name in names if "__main__" not in name]
    assert sum(outcome.failed for outcome in outcomes) == 0 < sum(outcome.attempted for outcome in outcomes)


def test_the_example_of_constraints_narrows_a_family():
    (constraints,) = blocks("batch.md", "prolog")
    assert len(list(pyrecover.Family(2, constraints=constraints))) == 4


@pytest.mark.parametrize("page", PAGES)
def test_links_and_instances_exist(page):
    text = PAGES[page].read_text(encoding="utf-8")
    paths = [PAGES[page].parent / target for target in re.findall(r"\]\(([^)#]+)", text)]
    paths += [ROOT / name for name in re.findall(r"instances/[\w/-]+\.\w+", text)]
    assert [path for path in paths if not path.exists()] == []


@pytest.fixture
def checkout(tmp_path):
    """A copy to edit, and a way to run its command line."""
    for folder in ("pyrecover", "encodings", "instances"):
        shutil.copytree(ROOT / folder, tmp_path / folder)

    def run(*arguments):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}, "encoding": "utf-8"}
        done = subprocess.run([*COMMAND, *arguments], capture_output=True, **options)
        return done.returncode, done.stdout, done.stderr

    return run


def test_following_the_guide_adds_a_rule(tmp_path, checkout):
    (tmp_path / "encodings/derive/search/extended/complete_start.lp").write_text(blocks("encodings.md", "prolog")[0])
    rules = tmp_path / "pyrecover/derive/rules.py"
    text = rules.read_text().replace("\nRULES = (", '\nRULES = ("complete-start", ')
    rules.write_text(text.replace('"open": (', '"open": (("derive/search/extended/complete_start", "complete-start"),'))
    command = re.search(r"`pyrecover (solve .*?)`", PAGES["encodings.md"].read_text(encoding="utf-8"))[1]
    _, out, _ = checkout(*command.split())
    assert "is recoverable" in out and "Check of formula: passed" in out and "failed" not in out
    for strategy in ("auto", "calculus"):
        listing = checkout("facts", "instances/figure-1b.json", "-q", "P(X)", "-s", strategy, "--list")[1]
        assert "req_start" in listing and "complete_start" not in listing


def test_the_tutorial_shows_the_rule_that_it_uses():
    assert blocks("research.md", "prolog")[0] in (INSTANCES / "own/complete-start.lp").read_text()


def test_a_rule_edited_to_be_unsound_gives_a_failed_check_that_names_the_step(tmp_path, checkout):
    rule = tmp_path / "encodings/paper/req.lp"
    rule.write_text(rule.read_text().replace(", not closed_to_lemma_2(T).", "."))
    code, out, err = checkout("solve", "X -> R_X", "-s", "rej")
    assert code == 1 and "step 2" in out + err and "Traceback" not in err and "is recoverable" not in out
