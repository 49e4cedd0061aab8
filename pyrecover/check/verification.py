"""Re-checks a result without clingo."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..answer.measures import measured
from ..answer.result import NOT_RECOVERABLE, RECOVERABLE, VERDICTS, Result
from ..answer.step_formulas import StepFormulas
from ..errors import InputError
from ..formula.dag import formula_of
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query, stored_query
from .evaluate import check_formula
from .steps import check_derivation
from .structure import Rejected, demand
from .tables import TooLarge
from .witnesses import check_witness

PASSED, FAILED, NOT_RUN = "passed", "failed", "not run"
# What a checker raises when the evidence is not even of the right form.
_MALFORMED = (
    InputError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    AssertionError,
    MemoryError,
)


@dataclass(frozen=True)
class Verification:
    """`checks` maps each checker to "passed", "failed: why" or "not run: why". It is true if none failed."""

    checks: dict[str, str]

    @property
    def ok(self) -> bool:
        return not any(outcome.startswith(FAILED) for outcome in self.checks.values())

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "; ".join(f"{name} {outcome}" for name, outcome in self.checks.items()) or "nothing to check"


def verify(result: Result) -> Verification:
    """Check a result's evidence against its own graph and query. An `unknown` claims nothing.

    >>> import pyrecover
    >>> verify(pyrecover.solve("X -> Y; X -> R_Y")).checks["formula"]
    'passed'
    """
    graph = result.graph
    if result.verdict not in (RECOVERABLE, NOT_RECOVERABLE):
        return Verification({} if result.verdict in VERDICTS else {"verdict": f"{FAILED}: there is no such verdict"})
    if graph is None or result.query is None:
        return Verification({"question": f"{FAILED}: the result lacks its graph or its query"})
    try:
        query = stored_query(result.query, graph)
    except _MALFORMED as error:
        return Verification({"question": f"{FAILED}: {error}"})
    derivation, formula, witness = result.derivation, result.formula, result.witness
    if result.verdict == NOT_RECOVERABLE and witness:
        outcome = _outcome(lambda: check_witness(graph, query, witness))
        return Verification({"witness": outcome.replace(NOT_RUN, f"{FAILED}: nothing confirms it", 1)})
    if result.verdict == NOT_RECOVERABLE or not derivation or not formula:
        return Verification({"evidence": f"{FAILED}: the verdict comes without its evidence"})
    pins = derivation[-1].pins
    checks = {
        "steps": _outcome(lambda: check_derivation(graph, query, derivation)),
        "formula": _outcome(lambda: check_formula(graph, query, formula.nodes, pins)),
        "printing": _outcome(lambda: _check_printing(result)),
    }
    if checks["formula"].startswith(NOT_RUN) and checks["steps"] == PASSED:
        checks["formula on sparser models"] = _outcome(lambda: check_formula(graph, query, formula.nodes, pins, 1))
        checks["rebuilt"] = _outcome(lambda: _check_rebuilt(graph, query, result))
    if result.best:
        checks["best"] = _outcome(lambda: _check_best(result))
    return Verification(checks)


def verified(result: Result) -> Result:
    return replace(result, checks=verify(result).checks)


def _outcome(check: Callable[[], object]) -> str:
    try:
        check()
    except TooLarge as error:
        return f"{NOT_RUN}: {error}"
    except Rejected as error:
        return f"{FAILED}: {error}"
    except _MALFORMED as error:
        return f"{FAILED}: the evidence is malformed ({type(error).__name__}: {error})"
    return PASSED


def _check_best(result: Result) -> None:
    """That no derivation does better is the solver's word. The figure itself is checked."""
    assert result.formula is not None and result.derivation is not None
    value = measured(result.best["by"], result.derivation, result.formula)
    demand(result.best["value"] == value, f"the stated value is wrong: it is {value}")


def _check_printing(result: Result) -> None:
    assert result.formula is not None
    afresh = replace(result.formula)
    demand(afresh.text == result.formula.text, "the text is not that of the expression DAG")
    demand(afresh.latex == result.formula.latex, "the LaTeX is not that of the expression DAG")


def _check_rebuilt(graph: MGraph, query: Query, result: Result) -> None:
    """Where it cannot be evaluated, at least the formula is the one that the checked steps give."""
    assert result.formula is not None and result.derivation is not None
    numbered = Numbered(graph, query)
    named = any("propensity" in node for node in result.formula.nodes)
    steps = StepFormulas(numbered, result.derivation, named=named, edition=result.formula.edition)
    rebuilt = formula_of(numbered, steps.final, result.formula.observed, result.formula.edition)
    demand(rebuilt.nodes == result.formula.nodes, "the formula is not the one that its derivation gives")
