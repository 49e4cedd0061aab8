"""What shadows would give where the query is not derived. It is no verdict, since it rests on a condition."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from time import monotonic

from ..answer.conditional import Conditional, conditional_of
from ..answer.forms import formula_for
from ..asp import solver
from ..asp.guard import Overdue
from ..derive.weighting.fixed_point import DISTRICTS, SHADOW_CANDIDATES, Weighting, run_fixed_points
from ..derive.weighting.stuck import by_odds, by_shadows
from ..graph.bits import members
from ..graph.subgraph import without_hidden_causes
from .case import FIRST_ALLOWANCE, Case
from .derivations import derivations_of
from .deriving import conclude
from .stages import QUICK_REFUTATION, run_round

#: The seconds that it may take even when the verdict has used up the time.
_LEAST_SECONDS = 0.3


def conditionals(cases: Sequence[Case]) -> dict[Case, Conditional | None]:
    """Raises `Overdue` if the time runs out. The cases share their calls of clingo."""
    deadline = monotonic() + sum(max(case.time_left, _LEAST_SECONDS) for case in cases)
    found: dict[Case, Conditional | None] = dict.fromkeys(cases)
    with solver.until(deadline), solver.labelled("shadows"):
        again = {_resumed(case, weighting): case for case, weighting in _shadowed(cases, deadline).items()}
        conclude({resumed: resumed.weighting for resumed in again})
        run_round(list(again))
    for resumed, derivation in derivations_of(list(again)).items():
        if derivation:
            formula = formula_for(resumed.graph, derivation, resumed.options.observed, "weights")
            found[again[resumed]] = conditional_of(resumed.graph, derivation, formula)
    return found


def _shadowed(cases: Sequence[Case], deadline: float) -> dict[Case, Weighting]:
    """The fixed points in which shadows give some propensities, unless the query is out of reach even so."""
    weightings = {case: Weighting(case.graph, widened_by=DISTRICTS) for case in cases}
    run_fixed_points(list(weightings.values()), SHADOW_CANDIDATES)
    candidates = {case: some for case, weighting in weightings.items() if (some := weighting.sets["may_have_shadow"])}
    # This early look changes no answer, and saves time only where its calls are shared.
    waiting = _within_reach(candidates) if len(candidates) > 1 else list(candidates)
    solved = dict.fromkeys(waiting, 0)
    while waiting := [case for case in waiting if not weightings[case].answers]:
        if monotonic() > deadline:
            raise Overdue
        # If the odds gave the only stuck propensity, the query would have been derived.
        hopeful = [case for case in waiting if solved[case] or weightings[case].stuck.bit_count() > 1]
        plain = {_without_districts(weightings[case]): case for case in hopeful if not case.graph.is_tangled}
        found = {plain[weighting]: news for weighting, news in by_odds(list(plain)).items()}
        others = {weightings[c]: c for c in waiting if c not in found and weightings[c].sets["may_have_shadow"]}
        for weighting, news in by_shadows(list(others)).items():
            found[others[weighting]] = news
            solved[others[weighting]] |= 1 << news[0]
        for case, (indicator, propensity) in found.items():
            weightings[case].found[indicator] = propensity
        run_fixed_points([weightings[case] for case in found], SHADOW_CANDIDATES)
        waiting = list(found)
    stuck = {c: known for c, known in solved.items() if not weightings[c].answers and _are_free(weightings[c], known)}
    in_reach = set(_within_reach(stuck))
    return {c: weightings[c] for c, known in solved.items() if known and (c in in_reach or weightings[c].answers)}


def _are_free(weighting: Weighting, indicators: int) -> bool:
    """A propensity that is known only where a stuck indicator says "observed" seldom helps to untie that one."""
    return not any(weighting.pins_of(indicator) & weighting.stuck for indicator in members(indicators))


def _within_reach(known: Mapping[Case, int]) -> list[Case]:
    """The cases that the propensities of these indicators might answer.

    In the subgraph in which they have no hidden causes, the data show those propensities. If the query is refuted
    there, then no rule can derive it from them here.
    """
    trials = {}
    for case in filter(known.get, known):
        simpler = without_hidden_causes(case.graph.graph, case.graph.named(known[case]))
        trials[Case(simpler, case.graph.query, case.options)] = case
    run_round(list(trials), stages=QUICK_REFUTATION)
    return [case for trial, case in trials.items() if not trial.witness]


def _without_districts(weighting: Weighting) -> Weighting:
    plain = Weighting(weighting.graph, weighting.ledger)
    plain.found, plain.sets = weighting.found, weighting.sets
    return plain


def _resumed(case: Case, weighting: Weighting) -> Case:
    """For one round of derivation, which starts from the propensities that were found."""
    options = replace(case.options, strategy="calculus", budget=FIRST_ALLOWANCE, form="weights")
    resumed = Case(case.graph.graph, case.graph.query, options)
    resumed.weighting = _without_districts(weighting) if weighting.blocked and not case.graph.is_tangled else weighting
    return resumed
