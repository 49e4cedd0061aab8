"""Copies definitions out of this package into one script, with all that they use and nothing else."""

import ast
from collections.abc import Collection
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_ROOT = Path(__file__).parents[2]


class _Module(NamedTuple):
    lines: list[str]
    definitions: dict[str, list[ast.stmt]]
    #: For each imported name, the module that it comes from and the statement that imports it alone.
    imports: dict[str, tuple[str, str]]


@cache
def _module(name: str) -> _Module:
    text = _ROOT.joinpath(*name.split(".")).with_suffix(".py").read_text(encoding="utf-8")
    module = _Module(text.split("\n"), {}, {})
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            module.imports.update({alias.name: (home, f"from {home} import {alias.name}") for alias in node.names})
        elif isinstance(node, ast.Import):
            module.imports.update({a.asname or a.name: (a.name, f"import {ast.unparse(a)}") for a in node.names})
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            module.definitions[node.name] = [node]
        else:
            for target in (n for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)):
                module.definitions.setdefault(target.id, []).append(node)
    return module


def _span(node: ast.stmt, lines: list[str]) -> range:
    """With its decorators, and the comment above it."""
    first = min([node.lineno, *(own.lineno for own in getattr(node, "decorator_list", ()))]) - 1
    while lines[first - 1].lstrip().startswith("#"):
        first -= 1
    return range(first, node.end_lineno or 0)


class _Extract:
    def __init__(self, without: Collection[str], attributes: set[str]) -> None:
        self.without, self.attributes = without, attributes
        self.imports: set[str] = set()
        self.homes: dict[str, str] = {}
        self.texts: dict[tuple[str, int], str] = {}

    def take(self, home: str, name: str) -> None:
        module = _module(home)
        if name in module.imports:
            origin, statement = module.imports[name]
            self.take(origin, name) if origin.startswith("pyrecover") else self.imports.add(statement)
        elif name in module.definitions and name not in self.without:
            is_new = name not in self.homes
            assert self.homes.setdefault(name, home) == home, f"two modules define {name}"
            for node in module.definitions[name] if is_new else ():
                self._copy(home, node)

    def _copy(self, home: str, node: ast.stmt) -> None:
        lines, members = _module(home).lines, node.body if isinstance(node, ast.ClassDef) else []
        methods = [own for own in members if isinstance(own, ast.FunctionDef) and not own.name.startswith("__")]
        idle = [own for own in methods if own.name not in self.attributes or own.name in self.without]
        gone = {number for own in idle for number in _span(own, lines)}
        gone |= {number - 1 for number in gone if not lines[number - 1]}
        for part in (part for part in ast.walk(node) if getattr(part, "lineno", 0) - 1 not in gone):
            if isinstance(part, ast.Attribute):
                self.attributes.add(part.attr)
            elif isinstance(part, ast.Name):
                self.take(home, part.id)
        self.texts[home, node.lineno] = "\n".join(lines[number] for number in _span(node, lines) if number not in gone)


def extract(home: str, names: Collection[str], without: Collection[str]) -> str:
    """A method is kept if any code that is kept names it. The functions and methods `without` are left out."""
    attributes: set[str] = set()
    while True:
        before, found = len(attributes), _Extract(without, attributes)
        for name in names:
            found.take(home, name)
        if len(attributes) == before:
            break
    froms: dict[str, list[str]] = {}
    for statement in sorted(found.imports, key=lambda text: (text.startswith("from"), text)):
        froms.setdefault(statement.rpartition(" ")[0] if statement.startswith("from") else statement, []).append(
            statement
        )
    imports = [f"{own[0]}{''.join(', ' + more.split()[-1] for more in own[1:])}" for own in froms.values()]
    code, previous = "", ""
    for _, text in sorted(found.texts.items(), key=lambda item: (_depth(item[0][0]), item[0])):
        is_block = any(own.startswith(("def ", "class ", "@")) for own in (text, previous))
        code, previous = code + ("\n\n" if is_block else "\n") + text, text
    return "\n".join(["from __future__ import annotations", "", *imports, code, ""])


@cache
def _depth(name: str) -> int:
    """Greater than that of each module that it imports."""
    homes = {home for home, _ in _module(name).imports.values() if home.startswith("pyrecover.")}
    return 1 + max(map(_depth, homes), default=0)
