"""From cases that have been through their stages to results."""

from collections.abc import Sequence
from time import monotonic
from typing import Any

from ..answer.derivation import Derivation
from ..answer.forms import formula_for
from ..answer.result import LIMIT, NO_DERIVATION, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..answer.witness import Witness
from ..derive.search.decode import choose_derivations
from ..derive.search.failure import failure_of
from ..derive.weighting.knots import knot_of
from ..errors import CONTRADICTION, ContradictionError
from .case import Case
from .deriving import may_search
from .refuting import rank_test_nearby

_KNOT_SECONDS = 0.3


def results_of(cases: Sequence[Case]) -> list[Result]:
    searched = [case for case in cases if case.search and not (case.witness or case.derive or _needs_no_steps(case))]
    derivations = dict(zip(searched, choose_derivations([c.search for c in searched if c.search]), strict=True))
    derivations |= {
        case: case.weighting.ledger.derivation(case.derive())
        for case in cases
        if case.derive and case.weighting and not _needs_no_steps(case)
    }
    return [result_of(case, derivations.get(case)) for case in cases]


def _needs_no_steps(case: Case) -> bool:
    return case.options.verdicts_only


def result_of(case: Case, derivation: Derivation | None) -> Result:
    graph, options = case.graph, case.options
    evidence: dict[str, Any]
    if derivation and options.cross_check and (witness := rank_test_nearby(case)):
        raise ContradictionError(f"{CONTRADICTION}: {graph.query} on {graph.graph!r}, refuted by {witness.edges}")
    if case.options.verdicts_only and (derivation or (case.is_derived and _needs_no_steps(case))):
        evidence = {"verdict": RECOVERABLE}
    elif derivation:
        formula = formula_for(graph, derivation, options.observed, options.form)
        evidence = {"verdict": RECOVERABLE, "derivation": derivation, "formula": formula}
    elif case.witness:
        evidence = {"verdict": NOT_RECOVERABLE, "witness": _with_models(case, case.witness)}
    else:
        failure = (*_knot_failure(case), *(failure_of(case.search) if case.search else ()))
        evidence = {"verdict": UNKNOWN, "reason": NO_DERIVATION if _is_exhausted(case) else LIMIT, "failure": failure}
    return Result(
        graph.graph,
        str(graph.query),
        options.strategy,
        name=graph.graph.name,
        meta=graph.graph.meta,
        **options.echoed(),
        **evidence,
    )


def _is_exhausted(case: Case) -> bool:
    untying = case.untying
    if case.time_left <= 0 or (untying and (untying.cut_short or untying.budget <= 0)):
        return False
    return case.search.exhausted if case.search else not may_search(case)


def _knot_failure(case: Case) -> list[dict[str, Any]]:
    weighting, named = case.weighting, case.graph.named
    if not weighting or not weighting.stuck_here or not (knot := knot_of(weighting, monotonic() + _KNOT_SECONDS)):
        return []
    return [
        {
            "factor": {"nodes": list(named(weighting.stuck_here)), "hidden": []},
            "knot": {"directed": list(map(list, knot[0])), "bidirected": list(map(list, knot[1]))},
            "recovered": list(named(case.graph.indicators & ~weighting.stuck)),
        }
    ]


def _with_models(case: Case, witness: Witness) -> Witness:
    if not case.options.models:
        return witness
    from ..refute.illustrate import with_models

    return with_models(case.graph, witness)
