"""Imports run one way, and the public surface is what is named."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

from support.graphs import ROOT

import pyrecover

# A part may import only those before it.
LAYERS = (
    *("errors", "limits", "graph", "derivation", "witness", "formats", "formula", "check", "result", "stored"),
    *("verification", "report", "engine", "options", "refute", "solving", "repairs", "orders", "batch", "families"),
    *("api", "cli"),
)
SOURCES = [path for path in (ROOT / "pyrecover").rglob("*.py") if not path.name.startswith("__")]


def imports(path, walk=ast.iter_child_nodes):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    for path in SOURCES:
        own = LAYERS.index(path.relative_to(ROOT).parts[1].removesuffix(".py"))
        used = [name.split(".")[1] for name in imports(path) if name.startswith("pyrecover.")]
        assert [layer for layer in used if LAYERS.index(layer) > own] == [], path


def test_one_module_imports_clingo():
    users = [path.name for path in SOURCES if any(name.startswith("clingo") for name in imports(path, ast.walk))]
    assert users == ["solver.py"]


def test_a_small_solve_loads_no_heavy_library():
    script = "import sys, pyrecover; pyrecover.solve(pyrecover.read_graph(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, ROOT / "instances" / "figure-1b.json"], text=True)
    assert {"numpy", "networkx", "lark", "tqdm", "distributed"}.isdisjoint(loaded.split())


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in pyrecover.__all__ if not getattr(pyrecover, name).__doc__ or f"`{name}" not in manual
    ] == []
