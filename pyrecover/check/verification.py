"""Re-checks a result without clingo."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..answer.conditional import Conditional, conditional_of
from ..answer.derivation import Derivation
from ..answer.measures import measured
from ..answer.result import ERROR, LIMIT, LIMITS, NO_DERIVATION, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, VERDICTS, Result
from ..answer.step_formulas import StepFormulas
from ..arithmetic.tables import TooLarge
from ..errors import InputError, Rejected, demand
from ..formula.dag import formula_of
from ..formula.formula import EDITION, Formula
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query, stored_query
from .evaluate import check_formula
from .steps import check_derivation
from .strategies import Unchecked, check_strategy, makes_claim
from .witnesses import check_witness

PASSED, FAILED, NOT_RUN = "passed", "failed", "not run"
#: What commands print beside a result. It is named as unchecked.
_UNCHECKED = ("repairs", "order", "local_identification")
_BELONGS = {
    (RECOVERABLE,): ("formula", "derivation", "best"),
    (NOT_RECOVERABLE,): ("witness",),
    (NOT_RECOVERABLE, UNKNOWN): ("conditional",),
    (UNKNOWN,): ("failure", "tried"),
    (ERROR,): ("model",),
    (UNKNOWN, ERROR): ("reason",),
}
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

    Examples:
        >>> import pyrecover
        >>> verify(pyrecover.solve("X -> Y; X -> R_Y")).checks["formula"]
        'passed'
    """
    if complaint := _misfit(result):
        return Verification({"record": f"{FAILED}: {complaint}"})
    checks = {key: f"{NOT_RUN}: it is the solver's word" for key in _UNCHECKED if key in result._further}
    graph = result.graph
    if result.verdict not in (RECOVERABLE, NOT_RECOVERABLE) and not result.conditional:
        return Verification(checks)
    if graph is None or result.query is None:
        return Verification({"question": f"{FAILED}: the result lacks its graph or its query"})
    try:
        query = stored_query(result.query, graph)
    except _MALFORMED as error:
        return Verification({"question": f"{FAILED}: {error}"})
    if witness := result.witness:
        outcome = _outcome(lambda: check_witness(graph, query, witness))
        checks["witness"] = outcome.replace(NOT_RUN, f"{FAILED}: nothing confirms it", 1)
    elif result.derivation and result.formula:
        checks |= _formula_checks(graph, query, result.derivation, result.formula)
        if makes_claim(result) and checks["steps"] == PASSED:
            checks["strategy"] = _outcome(lambda: check_strategy(result, query))
    elif (formula := result.formula) and any(result.strategy.startswith(f"{file}:") for file in result.files):
        outcome = _outcome(lambda: check_formula(graph, query, formula.nodes, with_idle_names=True))
        checks["formula"] = outcome.replace(NOT_RUN, f"{FAILED}: nothing confirms it", 1)
        checks["printing"] = _outcome(lambda: _check_printing(formula))
        checks["strategy"] = f"{NOT_RUN}: a stored result never runs an algorithm"
    elif result.verdict != UNKNOWN:
        return Verification({"evidence": f"{FAILED}: the verdict comes without its evidence"})
    if conditional := result.conditional:
        own = _formula_checks(graph, query, conditional.derivation, conditional.formula, with_shadows=True)
        own["wording"] = _outcome(lambda: _check_wording(graph, query, conditional))
        checks |= {f"conditional {name}": outcome for name, outcome in own.items()}
    if result.best:
        checks["best"] = _outcome(lambda: _check_best(result))
    return Verification(checks)


def _misfit(result: Result) -> str | None:
    """What the record holds that does not go with its verdict, and so could not be checked."""
    if result.verdict not in VERDICTS:
        return "there is no such verdict"
    for key in sorted(result._further.keys() - _UNCHECKED):
        return f"it has the unknown key {key!r}"
    for verdicts, keys in _BELONGS.items():
        for key in (key for key in keys if getattr(result, key) and result.verdict not in verdicts):
            return f"the verdict {result.verdict} comes with a {key}"
    if result.verdict == UNKNOWN and result.reason not in (NO_DERIVATION, LIMIT):
        return "an unknown lacks its reason"
    if result.limit and (result.limit not in LIMITS or result.reason != LIMIT):
        return "its limit does not fit its reason"
    return "only the strategy auto refutes" if result.witness and result.strategy != "auto" else None


def _formula_checks(
    graph: MGraph, query: Query, derivation: Derivation, formula: Formula, *, with_shadows: bool = False
) -> dict[str, str]:
    pins = derivation[-1].pins if query.factor else ()

    def evaluate(most_parents: int | None = None) -> None:
        demand(with_shadows or not any("unique" in node for node in formula.nodes), "it holds only under a condition")
        check_formula(graph, query, formula.nodes, pins, most_parents)

    checks = {
        "steps": _outcome(lambda: check_derivation(graph, query, derivation, with_shadows=with_shadows)),
        "formula": _outcome(evaluate),
        "printing": _outcome(lambda: _check_printing(formula)),
    }
    if checks["formula"].startswith(NOT_RUN) and checks["steps"] == PASSED:
        checks["formula on sparser models"] = _outcome(lambda: evaluate(1))
        checks["rebuilt"] = _outcome(lambda: _check_rebuilt(graph, query, derivation, formula))
    return checks


def verified(result: Result) -> Result:
    """An error keeps the check that made it one."""
    return replace(result, checks=verify(result).checks | (result.checks if result.verdict == ERROR else {}))


def _outcome(check: Callable[[], object]) -> str:
    try:
        check()
    except (TooLarge, Unchecked) as error:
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


def _check_wording(graph: MGraph, query: Query, stated: Conditional) -> None:
    afresh = conditional_of(Numbered(graph, query), stated.derivation, stated.formula)
    demand(afresh == stated, "the shadows or the condition are not those of the derivation")


def _check_printing(formula: Formula) -> None:
    demand(formula.observed in (0, 1) and formula.edition in range(1, EDITION + 1), "there is no such way to print it")
    afresh = replace(formula)
    demand(afresh.text == formula.text, "the text is not that of the expression DAG")
    demand(afresh.latex == formula.latex, "the LaTeX is not that of the expression DAG")


def _check_rebuilt(graph: MGraph, query: Query, derivation: Derivation, formula: Formula) -> None:
    """Where it cannot be evaluated, at least the formula is the one that the checked steps give."""
    numbered = Numbered(graph, query)
    named = any("propensity" in node for node in formula.nodes)
    steps = StepFormulas(numbered, derivation, named=named, edition=formula.edition)
    rebuilt = formula_of(numbered, steps.final, formula.observed, formula.edition)
    demand(rebuilt.nodes == formula.nodes, "the formula is not the one that its derivation gives")
