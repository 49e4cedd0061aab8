"""The one module that imports clingo. Programs go in as text and atoms come out as text."""

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from math import inf
from pathlib import Path
from time import monotonic
from typing import NamedTuple

import clingo
import clingo.ast

from ..errors import EncodingError
from . import guard

_PACKAGE = Path(__file__).parents[1]
# The wheel holds the encodings inside the package; a checkout holds them beside it.
ENCODINGS = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parent / "encodings"
_SPELL_SECONDS, _CONFLICTS_PER_SPELL = 0.2, 5_000
#: The stage that ran a program, the program, and the options that it was solved with.
Call = tuple[str, str, Sequence[str]]
_LABEL: ContextVar[str] = ContextVar("label", default="")
_DEADLINE: ContextVar[float] = ContextVar("deadline", default=inf)
_CALLS: ContextVar[list[Call] | None] = ContextVar("calls", default=None)

_BETWEEN, _KEY = clingo.Function("_and_"), "_Key"
FILE_START, FILE_END = "% ==== encodings/", "% ===="


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Within it, `consequences` and `require_time` raise `Overdue` once this moment has passed."""
    token = _DEADLINE.set(min(deadline, _DEADLINE.get()))
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def time_left() -> float:
    return _DEADLINE.get() - monotonic()


def require_time() -> None:
    if time_left() < 0:
        raise guard.Overdue


@contextmanager
def labelled(stage: str) -> Iterator[None]:
    """Names the programs that are recorded within it, unless an outer stage has."""
    token = _LABEL.set(_LABEL.get() or stage)
    try:
        yield
    finally:
        _LABEL.reset(token)


@contextmanager
def recording() -> Iterator[list[Call]]:
    """Collects the programs that are solved within it."""
    calls: list[Call] = []
    token = _CALLS.set(calls)
    try:
        yield calls
    finally:
        _CALLS.reset(token)


def is_recording() -> bool:
    return _CALLS.get() is not None


@cache
def encoding(name: str) -> str:
    return f"{FILE_START}{name}.lp\n{(ENCODINGS / f'{name}.lp').read_text(encoding='ascii')}{FILE_END}\n"


@cache
def program(*names: str) -> str:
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


def _shown(model: clingo.Model) -> list[str]:
    # Printing one tuple is four times faster than printing its members.
    symbols = [symbol for shown in model.symbols(shown=True) for symbol in (_BETWEEN, shown)]
    return f",{str(clingo.Function('all', symbols))[4:-1]}".split(f",{_BETWEEN},")[1:]


def consequences(text: str, options: Sequence[str] = ()) -> list[str]:
    """The shown atoms of the first answer set, if any."""
    deadline = _DEADLINE.get()

    def first() -> list[str]:
        control = _ground(text, [*options, f"--solve-limit={_CONFLICTS_PER_SPELL}"])
        # Most programs need no search, and a thread to watch the clock would cost more than they do.
        while True:
            with control.solve(yield_=True) as handle:
                for model in handle:
                    return _shown(model)
                if handle.get().unsatisfiable:
                    return []
            if monotonic() > deadline:
                raise guard.Overdue

    if (calls := _CALLS.get()) is not None:
        calls.append((_LABEL.get(), text, options))
    return guard.call(first)


@dataclass
class Enumeration:
    """Answer sets, one at a time. `complete` says afterwards whether clingo proved that there are no more."""

    text: str
    options: Sequence[str] = ()
    deadline: float | None = None
    limit: int = 0
    complete: bool = False
    #: Whether the answer set just given is known to be among the best, as it is if there are no preferences.
    optimal: bool = True
    cost: Sequence[int] = ()

    def atoms(self) -> Iterator[list[str]]:
        if (calls := _CALLS.get()) is not None:
            calls.append((_LABEL.get(), self.text, [f"--models={self.limit}", *self.options]))
        control = guard.call(lambda: _ground(self.text, [f"--models={self.limit}", *self.options]))
        waits, deadline = self.deadline is not None or guard.is_guarded(), self.deadline or inf
        with control.solve(yield_=True, async_=waits) as handle:
            while True:
                handle.resume()
                # In short spells, since no signal is handled while clingo waits.
                while waits and not handle.wait(min(_SPELL_SECONDS, max(0.0, deadline - monotonic()))):
                    if monotonic() >= deadline:
                        handle.cancel()
                        return
                model = handle.model()
                if model is None:
                    self.complete = handle.get().exhausted
                    return
                self.cost = model.cost
                self.optimal = model.optimality_proven or not model.cost
                yield _shown(model)


class Atom(NamedTuple):
    """Where a predicate occurs. `arguments` holds, for each place, the constants and variables that stand there."""

    name: str
    line: int
    arguments: list[list[str]]
    terms: list[str]


class Statement(NamedTuple):
    heads: list[Atom]
    atoms: list[Atom]
    variables: list[str]
    line: int
    #: Whether it only derives an atom, and neither chooses, forbids nor prefers.
    is_plain: bool


class _Renamer(clingo.ast.Transformer):
    def __init__(self, kept: Container[str], prefix: str, is_keyed: bool) -> None:
        self.kept, self.prefix, self.is_keyed = kept, prefix, is_keyed
        self.seen: list[Atom] = []

    def visit_SymbolicAtom(self, atom: clingo.ast.AST) -> clingo.ast.AST:
        return atom.update(symbol=self._renamed(atom.symbol))

    def _renamed(self, term: clingo.ast.AST) -> clingo.ast.AST:
        if term.ast_type == clingo.ast.ASTType.Pool:
            return term.update(arguments=[self._renamed(argument) for argument in term.arguments])
        if term.ast_type == clingo.ast.ASTType.UnaryOperation:
            return term.update(argument=self._renamed(term.argument))
        terms = list(map(str, term.arguments))
        self.seen.append(Atom(term.name, term.location.begin.line, [re.findall(r"\w+", text) for text in terms], terms))
        key = [clingo.ast.Variable(term.location, _KEY)] * self.is_keyed
        name = term.name if term.name in self.kept else f"{self.prefix}_{term.name}"
        return term.update(name=name, arguments=[*key, *term.arguments])


def rename_apart(text: str, kept: Container[str], prefix: str, for_each: str = "") -> tuple[str, list[Statement]]:
    """The program with every predicate outside `kept` renamed, and what each of its statements mentions.

    With the predicate `for_each`, all atoms get a further first argument, which ranges over that.
    """
    messages: list[str] = []
    parsed: list[clingo.ast.AST] = []
    try:
        clingo.ast.parse_string(text, parsed.append, logger=lambda _, message: messages.append(message))
    except RuntimeError:
        raise EncodingError("\n".join(messages)) from None
    renamed, statements = [], []
    for statement in parsed:
        heads, everywhere = (_Renamer(kept, prefix, bool(for_each)) for _ in range(2))
        is_rule = statement.ast_type == clingo.ast.ASTType.Rule
        if is_rule:
            # The conditions in a head only test.
            for element in getattr(statement.head, "elements", [statement.head]):
                heads(
                    getattr(element, "literal", None)
                    or getattr(getattr(element, "condition", None), "literal", element)
                )
        renamed.append(str(everywhere(statement)))
        is_plain = is_rule and statement.head.ast_type == clingo.ast.ASTType.Literal and bool(heads.seen)
        variables, line = re.findall(r"\b[A-Z]\w*", renamed[-1]), statement.location.begin.line
        if statement.ast_type not in (clingo.ast.ASTType.Program, clingo.ast.ASTType.Comment):
            statements.append(Statement(heads.seen, everywhere.seen, variables, line, is_plain))
        if for_each and is_rule:
            head, _, body = renamed[-1][:-1].partition(" :- ")
            renamed[-1] = f"{head} :- {for_each}({_KEY}){'; ' * bool(body)}{body}."
    return "\n".join(renamed), statements
