"""The stages that search backward with the kernel rules."""

from collections.abc import Callable, Sequence
from math import inf

from ..derive.rules import RuleSet
from ..derive.search.agenda import Search
from ..derive.search.waves import advance
from ..derive.weighting.districts import PieceWeighting
from ..derive.weighting.fixed_point import Weighting, run_fixed_points
from ..graph.bits import members
from ..graph.numbered import Kernel
from .case import Case
from .options import DEFAULT_BUDGET

Progress = Callable[[str], None]

#: Up to this many nodes, the whole graph is as cheap to search as a knot, and often gives a shorter formula.
SMALL = 8
# What the kernel rules may spend before the full law and the slower refutations get their turn.
_FIRST_BUDGET, _FIRST_BUDGET_PER_NODE = 20_000, 300
_MOST_WORK_FOR_PIECES = 1_000_000


def promising_moves(cases: Sequence[Case], progress: Progress) -> None:
    _search(cases, progress, _first_budget, ceiling=1)


def all_moves(cases: Sequence[Case], progress: Progress) -> None:
    _search(cases, progress, _first_budget)


def full_law(cases: Sequence[Case], progress: Progress) -> None:
    for case in cases:
        if case.search:
            case.search.resort()
    _search(cases, progress, lambda case: (case.search.spent if case.search else 0) + _first_budget(case), ceiling=0)


def whole_budget(cases: Sequence[Case], progress: Progress) -> None:
    _search(cases, progress, lambda case: inf)


def is_left_to_knots(case: Case) -> bool:
    """The knots' rounds apply the kernel rules to all that can matter, so the whole graph has little to add.

    It is searched all the same for one who raises the budget.
    """
    graph, options = case.graph, case.options
    if options.strategy != "auto" or options.without_rules or options.budget > DEFAULT_BUDGET or options.from_scratch:
        return False
    is_plain = graph.graph._is_plain and not graph.is_tangled
    is_large_joint = len(graph.names) > SMALL and graph.outcome == graph.variables
    return is_plain and is_large_joint and bool(case.untying and case.untying.reaches_every_view)


def _first_budget(case: Case) -> float:
    return _FIRST_BUDGET + _FIRST_BUDGET_PER_NODE * len(case.graph.names)


def may_search(case: Case) -> bool:
    """The kernel rules need a positive distribution, and data on every case."""
    graph = case.graph
    return case.options.strategy != "propensity" and not (graph.selection or graph.dropout)


def _new_search(case: Case) -> Search:
    graph, rules = case.graph, case.options.rules
    if len(graph.pairs) > graph.indicators.bit_count():
        # The full law's recursion goes variable by variable.
        rules = RuleSet(rules.switches - {"full-law"})
    if case.options.form == "factors" and "weighting" in rules:
        rules = RuleSet(rules.switches | {"factors-first"})
    search = Search(graph, rules)
    if (weighting := case.weighting) and len(graph.names) > SMALL:
        search.weighting = weighting
        for indicator in members(graph.indicators & ~weighting.stuck):
            search.grant("factor", Kernel(1 << indicator), weighting.factor(indicator))
        if weighting.blocked and "fix" in rules and len(graph.edges) * len(graph.names) <= _MOST_WORK_FOR_PIECES:
            for factor in _further_factors(weighting):
                search.grant("ratio" if factor.focus else "factor", factor._replace(pins=0), factor)
    return search


def _further_factors(weighting: Weighting) -> list[Kernel]:
    """The propensities of confounded indicators and the factors of variables, as far as weighting gives them."""
    wider = PieceWeighting(weighting.graph, weighting.ledger)
    run_fixed_points([wider])
    return [*map(wider.factor, members(weighting.stuck & ~wider.stuck)), *(wider.pieces() if wider.is_joint else ())]


def _search(cases: Sequence[Case], progress: Progress, budget: Callable[[Case], float], ceiling: float = inf) -> None:
    searches = []
    for case in cases:
        search = case.search = case.search or _new_search(case)
        search.budget, search.ceiling = min(budget(case), case.options.budget), ceiling
        search.seconds, search.seconds_allowed = 0.0, case.time_left
        searches.append(search)
    advance(searches, lambda *_: progress(f"deriving, {sum(s.spent for s in searches):,} of the budget spent"))
    for case, search in zip(cases, searches, strict=True):
        case.seconds += search.seconds
