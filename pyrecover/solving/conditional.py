"""What shadows would give where the query is not derived. It is no verdict, since it rests on a condition."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from time import monotonic

from ..answer.conditional import Conditional, conditional_of
from ..answer.forms import formula_for
from ..asp import solver
from ..asp.guard import grace
from ..derive.weighting.fixed_point import DISTRICTS, SHADOW_CANDIDATES, Weighting, run_fixed_points
from ..derive.weighting.shadow_room import without_room
from ..derive.weighting.stuck import Propensities, by_odds, by_shadows, free
from ..graph.subgraph import without_hidden_causes
from .case import FIRST_ALLOWANCE, Case
from .derivations import derivations_of
from .deriving import conclude
from .stages import QUICK_REFUTATION, run_round


def conditionals(cases: Sequence[Case]) -> dict[Case, Conditional | None]:
    """Raises `Overdue` if the time runs out. The cases share their calls of clingo."""
    deadline = monotonic() + sum(max(case.time_left, 0) + grace(case.options.timeout) / 2 for case in cases)
    found: dict[Case, Conditional | None] = dict.fromkeys(cases)
    with solver.until(deadline), solver.labelled("shadows"):
        again = {_resumed(case, weighting): case for case, weighting in _shadowed(cases).items()}
        conclude({resumed: resumed.weighting for resumed in again})
        run_round(list(again))
    for resumed, derivation in derivations_of(list(again)).items():
        if derivation:
            formula = formula_for(resumed.graph, derivation, resumed.options.observed, "weights")
            found[again[resumed]] = conditional_of(resumed.graph, derivation, formula)
    return found


def _shadowed(cases: Sequence[Case]) -> dict[Case, Weighting]:
    """The fixed points in which shadows give some propensities, unless the query is out of reach even so."""
    hopeless = without_room([case.graph for case in cases if case.witness and case.witness.kind == "self-masking"])
    weightings = {case: Weighting(case.graph, widened_by=DISTRICTS) for case in cases if case.graph not in hopeless}
    run_fixed_points(list(weightings.values()), SHADOW_CANDIDATES)
    hopeful = [weighting for weighting in weightings.values() if weighting.sets["may_have_shadow"]]
    free(hopeful, _by_odds_or_shadows, SHADOW_CANDIDATES)
    shadowed = {case: weighting for case, weighting in weightings.items() if weighting.shadowed}
    stuck = {case: w.shadowed for case, w in shadowed.items() if not w.answers and not w.sets["pinned_at_stuck"]}
    in_reach = set(_within_reach(stuck))
    return {case: weighting for case, weighting in shadowed.items() if case in in_reach or weighting.answers}


def _by_odds_or_shadows(weightings: Sequence[Weighting]) -> Propensities:
    """The odds go first, since they need no condition."""
    plain = {_without_districts(w): w for w in weightings if w.sets["try_odds"] and not w.graph.is_tangled}
    found = {plain[weighting]: news for weighting, news in by_odds(list(plain)).items()}
    for weighting, news in by_shadows([w for w in weightings if w not in found and w.sets["try_shadows"]]).items():
        found[weighting] = news
        weighting.shadowed |= 1 << news[0]
    return found


def _within_reach(known: Mapping[Case, int]) -> list[Case]:
    """The cases that the propensities of these indicators might answer.

    In the subgraph in which they have no hidden causes, the data show those propensities. If the query is refuted
    there, then no rule can derive it from them here.
    """
    trials = {}
    for case, indicators in known.items():
        simpler = without_hidden_causes(case.graph.graph, case.graph.named(indicators))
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
