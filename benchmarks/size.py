"""The size of the engine, in this checkout and in the last release."""

import tempfile
from pathlib import Path

from clingo import ast
from releases import RELEASES, ROOT, unpack

from pyrecover.report.columns import columns

ENGINE = ("asp", "derive", "solving")


class Predicates(ast.Transformer):
    def __init__(self) -> None:
        self.seen: set[tuple[str, int]] = set()

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        terms = atom.symbol.arguments if atom.symbol.ast_type == ast.ASTType.Pool else [atom.symbol]
        self.seen.update((term.name, len(term.arguments)) for term in terms)
        return atom


def size(root: Path) -> tuple[int, int, int]:
    statements: list[ast.AST] = []
    for path in (root / "encodings").rglob("*.lp"):
        ast.parse_string(path.read_text(), statements.append)
    rules, predicates = [each for each in statements if each.ast_type == ast.ASTType.Rule], Predicates()
    for rule in rules:
        predicates(rule)
    sources = [path for package in ENGINE for path in (root / "pyrecover" / package).rglob("*.py")]
    return len(rules), len(predicates.seen), sum(len(path.read_text().splitlines()) for path in sources)


def main() -> None:
    release, commit = list(RELEASES.items())[-1]
    with tempfile.TemporaryDirectory() as folder:
        unpack(commit, folder)
        rows = [(release, *size(Path(folder))), ("this checkout", *size(ROOT))]
    print(columns([("", "rules", "predicates", "lines of Python"), *rows]))


if __name__ == "__main__":
    main()
