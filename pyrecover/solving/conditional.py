"""What shadows would give where the query is not derived. It is no verdict, since it rests on a condition."""

from dataclasses import replace
from time import monotonic

from ..answer.conditional import Conditional, conditional_of
from ..answer.forms import formula_for
from ..asp import solver
from ..asp.guard import Overdue
from ..derive.weighting.fixed_point import DISTRICTS, Weighting, run_fixed_points
from ..derive.weighting.stuck import by_odds, by_shadows
from ..graph.numbered import Numbered
from .case import FIRST_ALLOWANCE, Case
from .derivations import derivations_of
from .stages import run_round

#: The seconds that it may take even when the verdict has used up the time.
_LEAST_SECONDS = 0.3


def shadowed(graph: Numbered, allowed: int, deadline: float) -> Weighting:
    """The fixed point, with each stuck propensity found by the odds where they give it, and else from shadows."""
    plain = Weighting(graph)
    wider = Weighting(graph, plain.ledger, DISTRICTS)
    wider.found = plain.found
    while monotonic() < deadline:
        run_fixed_points([wider])
        found = None
        if wider.blocked and not graph.is_tangled:
            plain.blocked, plain.sets = wider.blocked, wider.sets
            found = by_odds(plain)
        if not (found := found or wider.blocked and by_shadows(wider, allowed)):  # type: ignore[assignment]
            return wider
        wider.found[found[0]] = found[1]
    raise Overdue


def _is_still_obstructed(case: Case, weighting: Weighting) -> bool:
    """The other rules are worth their time only once the shadows have dealt with the edges to blame."""
    blamed = {head for _, head in case.witness.directed} if case.witness else ()
    return bool(case.graph.set_of(blamed) & weighting.stuck)


def conditional(case: Case, allowed: int | None = None) -> Conditional | None:
    graph, deadline = case.graph, monotonic() + max(case.time_left, _LEAST_SECONDS)
    # Such a path leaves a propensity free where a value is missing, and a shadow tells of it only where that is seen.
    if graph.query.full_law and case.witness and case.witness.kind == "colluding-path":
        return None
    with solver.until(deadline), solver.labelled("shadows"):
        weighting = shadowed(graph, graph.everything if allowed is None else allowed, deadline)
        if not any(entry.rule == "shadow" for entry in weighting.ledger.entries.values()):
            return None
        if weighting.blocked and _is_still_obstructed(case, weighting):
            return None
        options = replace(case.options, strategy="calculus", budget=FIRST_ALLOWANCE, form="weights")
        again = Case(graph.graph, graph.query, options)
        again.weighting = weighting
        if weighting.blocked and not graph.is_tangled:
            again.weighting = Weighting(graph, weighting.ledger)
            again.weighting.found = weighting.found
        while again.is_open:
            run_round([again], lambda status: None)
    if not (derivation := derivations_of([again]).get(again)):
        return None
    return conditional_of(graph, derivation, formula_for(graph, derivation, case.options.observed, "weights"))
