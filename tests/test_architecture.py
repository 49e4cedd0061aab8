"""Imports run one way, and the public surface is what is named."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name

import networkx as nx
from support.graphs import ROOT

import pyrecover
from pyrecover.derive.local.views import EXACT, MOST_NODES

# A part may import only those before it.
LAYERS = (
    *(
        "errors",
        "limits",
        "graph",
        "formula",
        "answer",
        "formats",
        "arithmetic",
        "check",
        "report",
        "asp",
        "derive",
        "refute",
    ),
    *("users", "solving", "orders", "batch", "families", "analysis", "api", "page", "cli"),
)
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "pyrecover").rglob("*.py")
    if not path.name.startswith("__")
}


def imports(module):
    """Wherever they stand: at the top, inside functions, or for the type checker alone."""
    for node in ast.walk(SOURCES[module]):
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{home}.{a.name}" if f"{home}.{a.name}" in SOURCES else home for a in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    for module in SOURCES:
        used = [name.split(".")[1] for name in imports(module) if name.startswith("pyrecover.")]
        assert [layer for layer in used if LAYERS.index(layer) > LAYERS.index(module.split(".")[1])] == [], module


def test_no_modules_form_a_circle():
    assert nx.is_directed_acyclic_graph(nx.DiGraph({module: list(imports(module)) for module in SOURCES}))


def test_only_display_and_the_choice_of_a_command_import_by_name():
    assert {m for m in SOURCES if "importlib" in imports(m)} == {"pyrecover.graph.upward", "pyrecover.cli.main"}


def test_at_most_three_modules_lie_loose():
    assert sorted(m for m in SOURCES if m.count(".") == 1) == ["pyrecover.api", "pyrecover.errors", "pyrecover.limits"]


def test_one_module_imports_clingo():
    assert [m for m in SOURCES if any(name.startswith("clingo") for name in imports(m))] == ["pyrecover.asp.solver"]


def test_one_module_knows_how_a_node_is_numbered_and_reads_atoms():
    for module, tree in SOURCES.items():
        names = {getattr(node, "id", None) or getattr(node, "attr", None) for node in ast.walk(tree)}
        if not module.startswith("pyrecover.asp."):
            assert names.isdisjoint({"_STRIDE", "consequences", "Enumeration"}), module


def test_the_checkers_import_nothing_that_they_check():
    used = {
        name.split(".")[1] for m in SOURCES if ".check." in m for name in imports(m) if name.startswith("pyrecover.")
    }
    assert used.isdisjoint({"asp", "derive", "refute", "solving"})
    refuters = {name for module in SOURCES if ".refute." in module for name in imports(module) if ".check." in name}
    assert refuters == {"pyrecover.check.models", "pyrecover.check.nearby"}
    assert [m for m in SOURCES if ".refute." in m and refuters & set(imports(m))] == ["pyrecover.refute.exact_pairs"]


def test_the_papers_rules_know_nothing_of_the_search():
    for path in (ROOT / "encodings" / "paper").glob("*.lp"):
        assert re.findall(r"\b(?:effort|uses|widen|task|opens|move|promising)\(", path.read_text()) == [], path


def test_the_encodings_have_the_sizes_that_python_has():
    text = "".join(path.read_text() for path in (ROOT / "encodings").rglob("*.lp"))
    constants = {name: int(value) for name, value in re.findall(r"#const (\w+) = (\d+)\.", text)}
    assert [constants[name] for name in ("large", "exact")] == [MOST_NODES, EXACT]


def test_a_small_solve_loads_no_heavy_library():
    script = "import sys, pyrecover; pyrecover.solve(pyrecover.read_graph(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, ROOT / "instances" / "figure-1b.json"], text=True)
    assert {"numpy", "networkx", "lark", "tqdm", "distributed"}.isdisjoint(loaded.split())


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in pyrecover.__all__ if not getattr(pyrecover, name).__doc__ or f"`{name}" not in manual
    ] == []
