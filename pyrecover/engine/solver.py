"""The one module that imports clingo. Programs go in as text and atoms come out as text."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from time import monotonic

import clingo
import clingo.ast

_PACKAGE = Path(__file__).parents[1]
# The wheel holds the encodings inside the package; a checkout holds them beside it.
ENCODINGS = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parent / "encodings"


class EncodingError(RuntimeError):
    """clingo complained about a program, if only about a predicate that nothing defines."""


@cache
def encoding(name: str) -> str:
    return (ENCODINGS / f"{name}.lp").read_text(encoding="ascii")


def program(names: Iterable[str]) -> str:
    return "\n".join(map(encoding, names))


def _ground(text: str, options: Sequence[str]) -> clingo.Control:
    # An exception in the logger would end the process, so messages are raised afterwards.
    messages: list[str] = []
    control = clingo.Control(list(options), logger=lambda _, message: messages.append(message))
    try:
        control.add("base", [], text)
        control.ground([("base", [])])
    except RuntimeError as error:
        messages.append(str(error))
    if messages:
        raise EncodingError("\n".join(messages))
    return control


@cache
def _atom_boundary(predicates: str) -> re.Pattern[str]:
    return re.compile(rf",(?=(?:{predicates})\()")


def _shown(model: clingo.Model, predicates: str) -> list[str]:
    # Printing one tuple is four times faster than printing its members.
    text = str(clingo.Function("all", model.symbols(shown=True)))
    return _atom_boundary(predicates).split(text[4:-1]) if text != "all" else []


def consequences(text: str, predicates: str, options: Sequence[str] = ()) -> list[str]:
    """The shown atoms of the first answer set, if any. `predicates` names them, as in "move|needs"."""
    control = _ground(text, options)
    with control.solve(yield_=True) as handle:
        for model in handle:
            return _shown(model, predicates)
    return []


@dataclass
class Enumeration:
    """Answer sets, one at a time. `complete` says afterwards whether clingo proved that there are no more."""

    text: str
    predicates: str
    options: Sequence[str] = ()
    deadline: float | None = None
    limit: int = 0
    complete: bool = False
    #: Whether the answer set just given is known to be among the best, as it is if there are no preferences.
    optimal: bool = True
    cost: Sequence[int] = ()

    def __iter__(self) -> Iterator[list[str]]:
        control = _ground(self.text, [f"--models={self.limit}", *self.options])
        with control.solve(yield_=True, async_=self.deadline is not None) as handle:
            while True:
                handle.resume()
                if self.deadline is not None and not handle.wait(max(0.0, self.deadline - monotonic())):
                    handle.cancel()
                    return
                model = handle.model()
                if model is None:
                    self.complete = handle.get().exhausted
                    return
                self.cost = model.cost
                self.optimal = model.optimality_proven or not model.cost
                yield _shown(model, self.predicates)


class _Renamer(clingo.ast.Transformer):
    def __init__(self, kept: Container[str]) -> None:
        self.kept = kept
        self.seen: list[tuple[str, int]] = []

    def visit_SymbolicAtom(self, atom: clingo.ast.AST) -> clingo.ast.AST:
        return atom.update(symbol=self._renamed(atom.symbol))

    def _renamed(self, term: clingo.ast.AST) -> clingo.ast.AST:
        if term.ast_type == clingo.ast.ASTType.Pool:
            return term.update(arguments=[self._renamed(argument) for argument in term.arguments])
        if term.ast_type == clingo.ast.ASTType.UnaryOperation:
            return term.update(argument=self._renamed(term.argument))
        self.seen.append((term.name, term.location.begin.line))
        return term if term.name in self.kept else term.update(name=f"user_{term.name}")


def rename_apart(text: str, kept: Container[str]) -> tuple[str, list[tuple[str, int]]]:
    """The program with every predicate outside `kept` renamed, and the predicates in its heads, with their lines."""
    messages: list[str] = []
    statements: list[clingo.ast.AST] = []
    try:
        clingo.ast.parse_string(text, statements.append, logger=lambda _, message: messages.append(message))
    except RuntimeError:
        raise EncodingError("\n".join(messages)) from None
    heads = _Renamer(kept)
    for head in (statement.head for statement in statements if statement.ast_type == clingo.ast.ASTType.Rule):
        # The conditions in a head only test.
        for element in getattr(head, "elements", [head]):
            heads(getattr(element, "literal", None) or getattr(getattr(element, "condition", None), "literal", element))
    return "\n".join(str(_Renamer(kept)(statement)) for statement in statements), heads.seen
