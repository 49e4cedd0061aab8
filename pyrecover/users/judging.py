"""The evidence of a result that rests on a user's file. Only what the checkers confirm becomes a verdict."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..answer.derivation import Derivation
from ..answer.result import ERROR, NO_DERIVATION, RECOVERABLE, UNKNOWN
from ..arithmetic.tables import TooLarge
from ..check.counterexample import model_against
from ..check.evaluate import WrongValue, check_formula
from ..check.steps import check_derivation
from ..errors import InputError, Rejected
from ..formats.formulas import read_formula
from ..formula.formula import Formula
from ..graph.mgraph import MGraph
from ..graph.query import Query
from .code import Fault, UserCode

#: Arguments of a `Result`.
Evidence = dict[str, Any]


class Judgement(NamedTuple):
    """`correct` is None at a limit. `states` are those of the models on which it agreed."""

    correct: bool | None
    why: str
    model: dict[str, Any] = {}
    states: list[dict[str, int]] = []


def judged(graph: MGraph, formula: Formula) -> Judgement:
    try:
        tried = check_formula(graph, formula.query, formula.nodes, with_idle_names=True)
    except TooLarge as error:
        return Judgement(None, f"it cannot be evaluated: {error}")
    except WrongValue as error:
        return Judgement(False, str(error), model_against(graph, formula.query, formula.nodes))
    except Rejected as error:
        return Judgement(False, str(error))
    counts = "; ".join(dict.fromkeys(", ".join(map(str, states.values())) for states in tried))
    why = f"it uses only what is observed, and agrees exactly on random models in which {', '.join(graph.variables)}"
    return Judgement(True, f"{why} have these numbers of states: {counts}. Each latent has two", states=tried)


def by_algorithm(code: UserCode, graph: MGraph, query: Query, observed: int, seconds: float) -> Evidence:
    try:
        text = code.call(graph, str(query), seconds)
    except Fault as fault:
        return {"verdict": ERROR, "reason": str(fault)}
    if text is None:
        return {"verdict": UNKNOWN, "reason": NO_DERIVATION}
    if not isinstance(text, str):
        return {"verdict": ERROR, "reason": f"{code} returns {type(text).__name__}, and not a formula's text or None"}
    try:
        formula = read_formula(text, graph, query, observed)
    except InputError as error:
        return {"verdict": ERROR, "reason": f"{code} returns {text[:200]!r}: {error}"}
    correct, why, model, _ = judged(graph, formula)
    if correct:
        return {"verdict": RECOVERABLE, "formula": formula, "checks": {"formula": "passed"}}
    checks = {} if correct is None else {"formula": f"failed: {why}"}
    return {"verdict": ERROR, "reason": f"{code} returns {text[:200]!r}: {why}", "checks": checks, "model": model}


def against_derivation(
    graph: MGraph, query: Query, derivation: Derivation, formula: Callable[[], Formula]
) -> Evidence | None:
    """The step that does not follow, if there is one, and a model on which the formula is wrong, if one is found."""
    try:
        check_derivation(graph, query, derivation)
    except Rejected as error:
        failed = {"verdict": ERROR, "reason": f"a rule is unsound: {error}", "checks": {"steps": f"failed: {error}"}}
        try:
            return failed | {"model": model_against(graph, query, formula().nodes)}
        except (ValueError, LookupError, AssertionError, ArithmeticError):
            return failed
    return None
