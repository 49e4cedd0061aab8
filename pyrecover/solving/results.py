"""From cases that have been through their stages to results."""

from collections.abc import Sequence
from typing import Any

from ..answer.derivation import Derivation
from ..answer.result import LIMIT, NO_DERIVATION, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..answer.witness import Witness
from ..engine.decode import choose_derivations
from ..engine.failure import failure_of
from ..errors import CONTRADICTION, ContradictionError
from ..formula.forms import formula_for
from ..space.policies import without_backtracking
from .case import Case
from .refuting import rank_test_nearby


def results_of(cases: Sequence[Case]) -> list[Result]:
    searched = [case for case in cases if case.search and not (case.witness or case.derive)]
    derivations = dict(zip(searched, choose_derivations([c.search for c in searched if c.search]), strict=True))
    derivations |= {
        case: case.weighting.ledger.derivation(case.derive()) for case in cases if case.derive and case.weighting
    }
    if greedy := [case for case in cases if derivations.get(case) and case.options.policy in ("figure", "random")]:
        spaces = without_backtracking([(case.graph, case.options) for case in greedy])
        for case, (derivation, complete) in zip(greedy, spaces, strict=True):
            derivations[case], case.policy_failed = derivation, complete
    return [result_of(case, derivations.get(case)) for case in cases]


def result_of(case: Case, derivation: Derivation | None) -> Result:
    graph, options = case.graph, case.options
    evidence: dict[str, Any]
    if derivation and options.cross_check and (witness := rank_test_nearby(case)):
        raise ContradictionError(f"{CONTRADICTION}: {graph.query} on {graph.graph!r}, refuted by {witness.edges}")
    if derivation:
        formula = formula_for(graph, derivation, options.observed, options.form)
        evidence = {"verdict": RECOVERABLE, "derivation": derivation, "formula": formula}
    elif case.witness:
        evidence = {"verdict": NOT_RECOVERABLE, "witness": _with_models(case, case.witness)}
    else:
        reason = NO_DERIVATION if case.policy_failed or (case.search and case.search.exhausted) else LIMIT
        evidence = {"verdict": UNKNOWN, "reason": reason, "failure": failure_of(case.search) if case.search else ()}
    return Result(
        graph.graph,
        str(graph.query),
        options.strategy,
        name=graph.graph.name,
        meta=graph.graph.meta,
        **options.echoed(),
        **evidence,
    )


def _with_models(case: Case, witness: Witness) -> Witness:
    if not case.options.models:
        return witness
    from ..refute.illustrate import with_models

    return with_models(case.graph, witness)
