"""A user's criterion of recoverability, in Python or in ASP, and what it claims of each graph."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from ..asp import solver
from ..asp.records import QUESTION, Program, Record, ask, fact
from ..asp.user_rules import NODE, UserRules, Vocabulary
from ..errors import EncodingError, InputError
from ..formats.reading import text_of_file
from ..graph.bits import members
from ..graph.numbered import Numbered
from .code import Fault, UserCode, code_of

#: Recoverable, not recoverable, no claim, or what went wrong.
Claim = bool | None | Fault
Criterion = Callable[[Sequence[Numbered]], list[Claim]]

_CLAIMS = ("recoverable", "not_recoverable")
_VOCABULARY: Vocabulary = {
    **dict.fromkeys(("variable", "outcome", "given", "intervened"), (NODE,)),
    **dict.fromkeys(("indicator", "edge", "confounded", "ancestor"), (NODE, NODE)),
    **dict.fromkeys(_CLAIMS, ()),
}
_GRAPHS_PER_PROGRAM = 200


def criterion_of(text: str, seconds: float) -> Criterion:
    """From FILE.py:NAME or FILE.lp."""
    if not text.lower().endswith(".lp"):
        return partial(_by_code, code_of(text, seconds), seconds)
    rules = UserRules(text_of_file(Path(text)), Path(text).name)
    fenced = rules.fenced(_VOCABULARY, {}, derives=dict.fromkeys(_CLAIMS, lambda: None), for_each="graph")
    text = solver.encoding("families/criterion") + fenced
    return partial(
        _by_rules, rules, Program(text, "recoverable/1 not_recoverable/1", has_masks=True, owner=rules.source)
    )


def _by_code(code: UserCode, seconds: float, graphs: Sequence[Numbered]) -> list[Claim]:
    claims: list[Claim] = []
    for graph in graphs:
        try:
            claim = code.call(graph.graph, str(graph.query), seconds)
            if claim is not None and type(claim).__name__ not in ("bool", "bool_"):
                raise Fault(f"{code} returns {type(claim).__name__}, and not True, False or None")
            claims.append(claim if claim is None else bool(claim))
        except Fault as fault:
            claims.append(fault)
    return claims


def _by_rules(rules: UserRules, program: Program, graphs: Sequence[Numbered]) -> list[Claim]:
    facts = ["".join([fact(name, QUESTION, *rest) for name, *rest in _records(graph)]) for graph in graphs]
    try:
        answers = ask(program, facts, list, lambda facts: 1 / _GRAPHS_PER_PROGRAM)
    except EncodingError as error:
        raise InputError(f"{rules.source}: {error}") from None
    both = Fault(f"{rules.source} derives both recoverable and not_recoverable")
    return [both if len(said) > 1 else said[0][0] == "recoverable" if said else None for said in answers]


def _records(graph: Numbered) -> Iterator[Record]:
    yield ("graph",)
    for name, pairs in ("edge", graph.edges), ("confounded", graph.confounded), ("indicator", graph.pairs):
        yield from ((name, *pair) for pair in pairs)
    sets = {"variable": graph.variables, "outcome": graph.outcome, "given": graph.given, "intervened": graph.intervened}
    yield from ((name, node) for name, nodes in sets.items() for node in members(nodes))
