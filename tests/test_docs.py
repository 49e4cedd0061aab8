"""The examples in the README, the docs, the docstrings and the help run as written."""

import doctest
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import textwrap
from importlib import import_module

import pytest
from support.graphs import INSTANCES, ROOT
from support.processes import COMMAND

import pyrecover
from pyrecover.cli.main import COMMANDS, _parser

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def blocks(page, language):
    found = re.findall(rf"^ *```{language}\n(.*?)^ *```", PAGES[page].read_text(encoding="utf-8"), re.S | re.M)
    return list(map(textwrap.dedent, found))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_console_examples_print_what_they_show(cli, page, tmp_path, monkeypatch):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    if "nhefs.csv" in PAGES[page].read_text(encoding="utf-8"):
        exec(re.search(r'python -c "(.*)"', blocks("estimation.md", "sh")[0])[1])
    for example in re.split(r"^\$ pyrecover ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        status, out, err = cli(*shlex.split(command))
        assert status in (0, 1), err
        assert doctest.OutputChecker().check_output(shown, out, doctest.ELLIPSIS), f"{command}\n{out}"


def test_commands_too_long_to_run_here_at_least_parse():
    texts = [block for page in PAGES for block in blocks(page, "sh") + blocks(page, "bash")]
    texts += [import_module(f"pyrecover.cli.{name}").EXAMPLES for name in COMMANDS]
    lines = [line for text in texts for line in re.findall(r"^ *pyrecover (.*?)(?: \| .*)?$", text, re.M)]
    for arguments in map(shlex.split, lines):
        assert _parser(arguments[0]).parse_args(arguments).run
        assert all((ROOT / word).exists() for word in arguments if word.startswith("instances/"))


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


def test_following_the_guide_adds_a_rule(tmp_path):
    for folder in ("pyrecover", "encodings", "instances"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "encodings/derive/search/extended/complete_start.lp").write_text(blocks("encodings.md", "prolog")[0])
    rules = tmp_path / "pyrecover/derive/rules.py"
    text = rules.read_text().replace("\nRULES = (", '\nRULES = ("complete-start", ')
    rules.write_text(text.replace('"open": (', '"open": (("derive/search/extended/complete_start", "complete-start"),'))
    command = re.search(r"`pyrecover (solve .*?)`", PAGES["encodings.md"].read_text(encoding="utf-8"))[1]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    out = subprocess.check_output([*COMMAND, *command.split()], cwd=tmp_path, env=environment, encoding="utf-8")
    assert "is recoverable" in out and "Check of formula: passed" in out
