"""The stages that search backward with the kernel rules."""

from collections.abc import Callable, Sequence
from math import inf

from ..engine.search import Search
from ..engine.waves import advance
from .case import Case

Progress = Callable[[str], None]

# What the kernel rules may spend before the full law and the slower refutations get their turn.
_FIRST_BUDGET, _FIRST_BUDGET_PER_NODE = 20_000, 300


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


def _first_budget(case: Case) -> float:
    return _FIRST_BUDGET + _FIRST_BUDGET_PER_NODE * len(case.graph.names)


def _search(cases: Sequence[Case], progress: Progress, budget: Callable[[Case], float], ceiling: float = inf) -> None:
    searches = []
    for case in cases:
        search = case.search = case.search or Search(case.graph, case.options.rules)
        search.budget, search.ceiling = min(budget(case), case.options.budget), ceiling
        search.seconds, search.seconds_allowed = 0.0, case.time_left
        searches.append(search)
    advance(searches, lambda *_: progress(f"deriving, {sum(s.spent for s in searches):,} of the budget spent"))
    for case, search in zip(cases, searches, strict=True):
        case.seconds += search.seconds
