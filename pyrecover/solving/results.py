"""From cases that have been through the pipeline to results."""

from collections.abc import Sequence
from time import monotonic
from typing import Any

from ..answer.conditional import Conditional
from ..answer.derivation import Derivation
from ..answer.forms import formula_for
from ..answer.result import BUDGET, LIMIT, NO_DERIVATION, NOT_RECOVERABLE, RECOVERABLE, SIZE, TIME, UNKNOWN, Result
from ..answer.witness import Witness
from ..asp.guard import Overdue
from ..derive.search.failure import failure_of, failure_record, whole_failure
from ..derive.weighting.knots import knot_of
from ..errors import CONTRADICTION, ContradictionError
from ..graph.numbered import Kernel
from .case import Case
from .conditional import conditionals
from .derivations import derivations_of
from .stages import numerical

_KNOT_SECONDS = 0.3


def results_of(cases: Sequence[Case]) -> list[Result]:
    derivations = derivations_of([case for case in cases if not case.options.verdicts_only])
    found = _shadows([case for case in cases if _seeks_shadows(case)])
    return [result_of(case, derivations.get(case), found.get(case), sought=case in found) for case in cases]


def result_of(
    case: Case, derivation: Derivation | None, conditional: Conditional | None = None, *, sought: bool = False
) -> Result:
    """`sought` says whether the search for a conditional formula came to its end."""
    graph, options = case.graph, case.options
    evidence: dict[str, Any]
    if derivation and options.cross_check:
        _cross_check(case)
    if options.verdicts_only and (derivation or case.is_derived):
        evidence = {"verdict": RECOVERABLE}
    elif derivation:
        formula = formula_for(graph, derivation, options.observed, options.form)
        evidence = {"verdict": RECOVERABLE, "derivation": derivation, "formula": formula}
    elif case.witness:
        evidence = {"verdict": NOT_RECOVERABLE, "witness": _with_models(case, case.witness)}
    else:
        limit = _limit(case)
        evidence = {"verdict": UNKNOWN, "reason": LIMIT if limit else NO_DERIVATION, "limit": limit}
        evidence |= {"failure": _failure(case), "tried": case.tried}
    return Result(
        graph.graph,
        str(graph.query),
        options.strategy,
        name=graph.graph.name,
        meta=graph.graph.meta,
        conditional=conditional,
        _shadows_sought=sought,
        **options.echoed(),
        **evidence,
    )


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
    if weighting and weighting.stuck_here and (knot := knot_of(weighting, monotonic() + _KNOT_SECONDS)):
        records.append(
            failure_record(graph, Kernel(weighting.stuck_here), data, weighting.stuck_here)
            | {"knot": {"directed": list(map(list, knot[0])), "bidirected": list(map(list, knot[1]))}}
            | {"recovered": list(graph.named(graph.indicators & ~weighting.stuck))}
        )
    records += failure_of(case.search) if case.search else ()
    return tuple(records) or (whole_failure(graph),)


def _with_models(case: Case, witness: Witness) -> Witness:
    if not case.options.models:
        return witness
    from ..refute.illustrate import with_models

    return with_models(case.graph, witness)
