"""The evidence of a result that rests on a user's file. Only what the checkers confirm becomes a verdict."""

from collections.abc import Callable
from typing import Any

from ..answer.derivation import Derivation
from ..answer.result import ERROR, NO_DERIVATION, RECOVERABLE, UNKNOWN
from ..arithmetic.tables import TooLarge
from ..check.counterexample import model_against
from ..check.evaluate import check_formula
from ..check.steps import check_derivation
from ..errors import InputError, Rejected
from ..formats.formulas import read_formula
from ..formula.formula import Formula
from ..graph.mgraph import MGraph
from ..graph.query import Query
from .code import Fault, UserCode

#: Arguments of a `Result`.
Evidence = dict[str, Any]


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
    try:
        check_formula(graph, query, formula.nodes)
    except TooLarge as error:
        return {"verdict": ERROR, "reason": f"the formula of {code} cannot be checked: {error}"}
    except Rejected as error:
        failed = {"reason": f"{code} returns {text[:200]!r}: {error}", "checks": {"formula": f"failed: {error}"}}
        return {"verdict": ERROR, "model": model_against(graph, query, formula.nodes), **failed}
    return {"verdict": RECOVERABLE, "formula": formula, "checks": {"formula": "passed"}}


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
