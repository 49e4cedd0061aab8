"""From cases that have been through the pipeline to results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

from ..answer.conditional import Conditional
from ..answer.derivation import Derivation
from ..answer.forms import formula_for
from ..answer.result import (
    BUDGET,
    LIMIT,
    NO_DERIVATION,
    NOT_RECOVERABLE,
    RECOVERABLE,
    SIZE,
    TIME,
    UNKNOWN,
    Result,
)
from ..asp.guard import Overdue, grace
from ..derive.search.failure import failure_of, failure_record, whole_failure
from ..derive.weighting.knots import knot_of
from ..errors import CONTRADICTION, ContradictionError
from ..formula.formula import Formula
from ..graph.numbered import Kernel
from .case import Case
from .conditional import conditionals
from .derivations import derivations_of
from .stages import numerical


def results_of(cases: Sequence[Case]) -> list[Result]:
    return with_shadows(cases, verdicts_of(cases))


def verdicts_of(cases: Sequence[Case]) -> list[Result]:
    """With their evidence, and nothing that is optional."""
    derivations = derivations_of([case for case in cases if not case.options.verdicts_only or case.options.files])
    return [result_of(case, derivations.get(case)) for case in cases]


def with_shadows(cases: Sequence[Case], results: Sequence[Result]) -> list[Result]:
    found = _shadows([case for case in cases if _seeks_shadows(case)])
    return [
        replace(result, conditional=found[case], _shadows_sought=True) if case in found else result
        for case, result in zip(cases, results, strict=True)
    ]


def result_of(case: Case, derivation: Derivation | None) -> Result:
    graph, options = case.graph, case.options
    if case.outcome:
        return _result(case, **case.outcome)
    formula = partial(formula_for, graph, derivation or (), options.observed, options.form)
    if derivation and options.files and (failure := _unsound(case, derivation, formula)):
        return failure
    if derivation and options.cross_check:
        _cross_check(case)
    if options.verdicts_only and (derivation or case.is_derived):
        return _result(case, RECOVERABLE)
    if derivation:
        try:
            return _result(
                case,
                RECOVERABLE,
                derivation=derivation,
                formula=formula(),
                checks={"steps": "passed"} if options.files else {},
            )
        except (ValueError, LookupError, AssertionError, ArithmeticError):
            # Steps that give no formula are most likely those of a rule that someone has edited.
            if failure := _unsound(case, derivation, formula):
                return failure
            raise
    if case.witness:
        return _result(case, NOT_RECOVERABLE, witness=case.witness)
    limit = _limit(case)
    reason = LIMIT if limit else NO_DERIVATION
    return _result(case, UNKNOWN, reason=reason, limit=limit, failure=_failure(case), tried=case.tried)


def at_limit(case: Case, limit: str) -> Result:
    """What stands if the case is broken off from outside."""
    tried = case.tried if case.effort else {}
    return _result(case, UNKNOWN, reason=LIMIT, limit=limit, failure=(whole_failure(case.graph),), tried=tried)


def _result(case: Case, verdict: str, **evidence: Any) -> Result:
    graph, options = case.graph.graph, case.options
    evidence |= {"name": graph.name, "meta": graph.meta, **options.echoed()}
    return Result(graph, str(case.graph.query), options.strategy, verdict, **evidence)


def _unsound(case: Case, derivation: Derivation, formula: Callable[[], Formula]) -> Result | None:
    from ..users.judging import against_derivation

    evidence = against_derivation(case.graph.graph, case.graph.query, derivation, formula)
    return _result(case, **evidence) if evidence else None


def _cross_check(case: Case) -> None:
    fresh = Case(case.graph.graph, case.graph.query, case.options)
    numerical([fresh], monotonic() + case.time_left, lambda status: None)
    if witness := fresh.witness:
        graph = case.graph
        raise ContradictionError(f"{CONTRADICTION}: {graph.query} on {graph.graph!r}, refuted by {witness.edges}")


def _seeks_shadows(case: Case) -> bool:
    options = case.options
    is_wanted = options.strategy == "auto" and options.shadows and not options.verdicts_only
    return is_wanted and not (case.is_derived or case.stopped_by)


def _shadows(cases: Sequence[Case]) -> dict[Case, Conditional | None]:
    """A case that meets a limit is left out."""
    try:
        return conditionals(cases)
    except (Overdue, MemoryError):
        return {} if len(cases) == 1 else {case: found for one in cases for case, found in _shadows([one]).items()}


def _limit(case: Case) -> str | None:
    if case.stopped_by or not case.has_had_every_round:
        return case.stopped_by or TIME
    if all(case.exhausted.values()):
        return None
    has_more = (case.search and not case.search.has_ended) or (case.untying and not case.untying.exhausted)
    return BUDGET if has_more else SIZE


def _failure(case: Case) -> tuple[dict[str, Any], ...]:
    graph, weighting = case.graph, case.weighting
    data, records = Kernel(graph.everything, 0, graph.indicators), []
    deadline = monotonic() + max(case.time_left, 0) + grace(case.options.timeout) / 2
    if weighting and weighting.stuck_here and (knot := knot_of(weighting, deadline)):
        records.append(
            failure_record(graph, Kernel(weighting.stuck_here), data, weighting.stuck_here)
            | {"knot": {"directed": list(map(list, knot[0])), "bidirected": list(map(list, knot[1]))}}
            | {"recovered": list(graph.named(graph.indicators & ~weighting.stuck))}
        )
    records += failure_of(case.search) if case.search else ()
    return tuple(records) or (whole_failure(graph),)
