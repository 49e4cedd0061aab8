"""The three stages that derive."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..derive.local.untying import Untying, untie
from ..derive.rules import RuleSet
from ..derive.search.agenda import Search
from ..derive.search.waves import advance
from ..derive.weighting.fixed_point import DISTRICTS, FIXED_POINT, PIECES, Weighting, run_fixed_points
from ..graph.bits import members
from ..graph.numbered import Kernel
from .case import GROWTH, Case

Progress = Callable[[str], None]

# With no switch on, a query is cut out of the joint by the ID algorithm.
_FROM_JOINT = RuleSet(frozenset())
# The factors of c-components cost the grounder about the edges times the nodes, at this many for a unit of work.
_JOINS_PER_UNIT = 100


def may_weigh(case: Case) -> bool:
    return case.effort == 0 and bool({"propensity", "knots"} & case.options.rules.switches)


def weighting(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    """The propensity fixed point and, where an indicator has a latent parent, that of the districts."""
    for case in cases:
        case.weighting = case.weighting or Weighting(case.graph)
    run_fixed_points([case.weighting for case in cases if case.weighting])
    conclude({case: case.weighting for case in cases})
    by_districts = {
        case: Weighting(case.graph, case.weighting.ledger, DISTRICTS)
        for case in cases
        if case.weighting and not case.is_derived and case.graph.is_tangled and _may_fix(case)
    }
    run_fixed_points(list(by_districts.values()))
    conclude(dict(by_districts))


def _may_fix(case: Case) -> bool:
    return {"knots", "fix"} <= case.options.rules.switches and case.may_search


def conclude(weightings: dict[Case, Weighting | None]) -> None:
    answering = {case: found for case, found in weightings.items() if found and found.answers}
    for case in (case for case in answering if not case.graph.intervened):
        case.derive = answering[case].weighted_answer
    cut_from_joint({case: (found, found.recovered()) for case, found in answering.items() if case.graph.intervened})


def cut_from_joint(joints: dict[Case, tuple[Weighting, Kernel]]) -> None:
    """Each joint comes with the weighting in whose ledger it stands."""
    effects = [(case, Search(case.graph, _FROM_JOINT)) for case in joints]
    for case, search in effects:
        search.weighting, joint = joints[case]
        search.grant("joint", Kernel(case.graph.variables), joint)
    advance([search for _, search in effects])
    for case, search in effects:
        if search.solved:
            case.search = search


def has_local_rules(case: Case) -> bool:
    return case.weighting is not None and case.weighting.files == FIXED_POINT and "knots" in case.options.rules


def local_rules(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    for case in cases:
        assert case.weighting is not None
        form = None if case.options.verdicts_only else case.options.form
        case.untying = case.untying or Untying(case.weighting, case.options.rules, case.options.budget, form)
        case.untying.allowance = case.allowance()
    untie([case.untying for case in cases if case.untying], deadline, progress)
    for case in cases:
        case.derive = case.untying.answer if case.untying else None
    conclude({case: case.weighting for case in cases if not case.derive and case.weighting and case.weighting.found})


def search(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    """Backward from the query. The full law's long formula waits until the first moves have failed."""
    for case in cases:
        case.search = case.search or _new_search(case)
        # Beside the other stages it seldom wins, so it has the whole allowance only in the last round.
        is_held_back = case.options.strategy == "auto" and not case.is_in_last_round
        case.search.budget = case.allowance() / (GROWTH if is_held_back else 1)
        case.search.seconds, case.search.seconds_allowed = 0.0, case.time_left
        _grant(case, case.search)
        if case.effort > 1 or case.search.finished or case.graph.query.full_law and case.effort:
            case.search.resort()
    advance([case.search for case in cases if case.search], progress)


def _new_search(case: Case) -> Search:
    graph, switches = case.graph, case.options.rules.switches
    if len(graph.pairs) > graph.indicators.bit_count():
        # The full law's recursion goes variable by variable.
        switches -= {"full-law"}
    if case.options.form == "factors" and "weighting" in switches:
        switches |= {"factors-first"}
    return Search(graph, replace(case.options.rules, switches=switches))


def _grant(case: Case, search: Search) -> None:
    """Gives the search the factors that weighting and the local rules have found."""
    if not (found := case.weighting) or not case.effort and not found.found:
        return
    graph, search.weighting = case.graph, found
    factors = list(map(found.factor, members(graph.indicators & ~found.stuck)))
    work = len(graph.edges) * len(graph.names) / _JOINS_PER_UNIT
    if _may_fix(case) and case.allowance(case.effort - 1 if case.effort > 1 else -1) <= work < case.allowance():
        wider = Weighting(graph, found.ledger, PIECES)
        run_fixed_points([wider])
        factors += [
            *map(wider.factor, members(found.stuck & ~wider.stuck)),
            *(wider.pieces() if wider.is_joint else ()),
        ]
    for factor in factors:
        search.grant("ratio" if factor.focus else "factor", factor._replace(pins=0), factor)
