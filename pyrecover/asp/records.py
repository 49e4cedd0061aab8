"""The one boundary with the logic programs: records go in as facts, and atoms come back as records.

Many questions share a program. Each gets a number, from 1, and node 3 of question 17 is 170003. Were it 3 in every
question, the grounder would join each one's kernels with the edges of all others, which is quadratic.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError
from . import solver

#: A number, a constant, or a function as (name, *arguments). A tuple is a function with the name "".
Term = Any
#: An atom, as (predicate, *arguments).
Record = tuple[Any, ...]
Answer = TypeVar("Answer")

#: Stands in a fact for the question's own number. A record leaves that out where it is the first argument.
QUESTION = "@"
_STRIDE = 10_000
_OWNER = re.compile(r"\w+\((\d{1,4})[,)]|.*?(\d+)\d{4}[,)]")
_QUESTION_OF_A_NODE = re.compile(r"[1-9][0-9]*?(?=[0-9]{4}[,)])")
_TOKEN = re.compile(r"-?\d+|\w*\(|\w+|\)")
_MOST_REMEMBERED, _LONGEST_REMEMBERED = 8_000, 4_000
_remembered: dict[Hashable, Any] = {}


@cache
def node(number: int) -> str:
    """A node of the question's graph, or anything else that is counted within one question, as tasks are."""
    assert number < _STRIDE
    return f"{QUESTION}{number:04}"


def fact(*record: Term) -> str:
    return f"{_text(record)}."


def _text(term: Term) -> str:
    return f"{term[0]}({','.join(map(_text, term[1:]))})" if isinstance(term, tuple) else str(term)


def placed(facts: str, number: int = 1) -> str:
    return facts.replace(QUESTION, str(number))


class Program(NamedTuple):
    rules: str
    #: The predicates that are read, as in "move/4 needs/3". Whatever else the rules show is passed over.
    read: str
    options: tuple[str, ...] = ()
    #: Whether its numbers are sets of bits, and no nodes.
    has_masks: bool = False
    #: The user's files among the rules. Those may leave a program without an answer set, which must not pass for "no".
    owner: str = ""


def ask(
    program: Program,
    questions: Sequence[str],
    convert: Callable[[list[Record]], Answer],
    share: Callable[[str], float] = lambda facts: 0,
) -> list[Answer]:
    """For the facts of each question, its part of the first answer set. The shares in one call add up to about 1.

    A part must depend on nothing but its own facts, so it is kept: the graphs of a collection often ask the same.
    """
    # Whoever records the programs wants to see them all.
    if len(_remembered) > _MOST_REMEMBERED or solver.is_recording():
        forget()
    # Another thread may clear them meanwhile.
    known = {facts: answer for facts in questions if (answer := _remembered.get((program, facts))) is not None}
    lots: list[list[str]] = []
    filled = 1.0
    for facts in dict.fromkeys(questions):
        if facts not in known:
            if filled >= 1:
                lots.append([])
                filled = 0
            lots[-1].append(facts)
            filled += share(facts) + 1 / _STRIDE
    for lot in lots:
        known.update(zip(lot, map(convert, _solved(program, lot)), strict=True))
        _remembered.update({(program, facts): known[facts] for facts in lot if len(facts) <= _LONGEST_REMEMBERED})
    return [known[facts] for facts in questions]


def forget() -> None:
    _remembered.clear()


def _solved(program: Program, questions: list[str]) -> list[list[Record]]:
    text = program.rules + "".join([placed(facts, number) for number, facts in enumerate(questions, 1)])
    parts: list[list[str]] = [[] for _ in questions]
    shown = solver.consequences(text + "#show solved." * bool(program.owner), program.options)
    if program.owner and not shown:
        raise InputError(f"{program.owner}: the rules have no answer set, as when an atom depends on its own negation")
    for atom in _wanted(shown, program.read):
        if owner := _OWNER.match(atom):
            parts[int(owner[1] or owner[2]) - 1].append(
                f"{atom[: owner.start(1)]}_{atom[owner.end(1) :]}" if owner[1] else atom
            )
    # The order of atoms depends on what else was in the program, and the outcome must not.
    texts = "\n".join([" ".join(sorted(atoms)) for atoms in parts])
    texts = texts if program.has_masks else _QUESTION_OF_A_NODE.sub("", texts)
    return [_records(text, program.read) for text in texts.split("\n")]


class AnswerSets(solver.Enumeration):
    """Those of one question. Without its `facts`, the rules hold all that there is, and numbers stay as they are."""

    def __init__(self, program: Program, facts: str = "", deadline: float | None = None, limit: int = 0) -> None:
        super().__init__(program.rules + placed(facts), program.options, deadline, limit)
        self._read, self._has_nodes = program.read, bool(facts)

    def __iter__(self) -> Iterator[list[Record]]:
        for atoms in self.atoms():
            text = " ".join(_wanted(atoms, self._read))
            yield _records(_QUESTION_OF_A_NODE.sub("", text) if self._has_nodes else text, self._read)


@cache
def _arities(read: str) -> dict[str, int]:
    return {name: int(arity) for name, arity in re.findall(r"(\w+)/(\d+)", read)}


def _wanted(atoms: list[str], read: str) -> list[str]:
    names = _arities(read)
    return [atom for atom in atoms if atom[: atom.find("(")] in names and '"' not in atom]


def _records(atoms: str, read: str) -> list[Record]:
    arities = _arities(read)
    return [record for arity, record in map(_parse, atoms.split()) if arities[record[0]] == arity]


@lru_cache(maxsize=1 << 15)
def _parse(atom: str) -> tuple[int, Record]:
    """Its arity, and its record."""
    predicate, first, *rest = term_of(atom)
    return 1 + len(rest), (predicate, *[first] * (first != "_"), *rest)


def term_of(text: str) -> Term:
    stack: list[list[Term]] = [[]]
    for token in _TOKEN.findall(text):
        if token[-1] == "(":
            stack.append([token[:-1]])
        elif token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        else:
            stack[-1].append(int(token) if token.lstrip("-").isdigit() else token)
    return stack[0][0]


def functor(term: Term) -> str:
    return str(term if isinstance(term, str) else term[0])
