"""The stages that weight by propensities, and untie the knots at which that sticks."""

from collections.abc import Callable, Mapping, Sequence

from ..derive.local.untying import Untying, untie
from ..derive.rules import RuleSet
from ..derive.search.agenda import Search
from ..derive.search.waves import advance
from ..derive.weighting.districts import DistrictWeighting
from ..derive.weighting.fixed_point import Weighting, run_fixed_points
from ..graph.numbered import Kernel
from .case import Case
from .deriving import SMALL, Progress, may_search

# With no switch on, a query is cut out of the joint by the ID algorithm.
_FROM_JOINT = RuleSet(frozenset())


def may_weigh(case: Case) -> bool:
    return bool({"propensity", "knots"} & case.options.rules.switches) and not case.graph.query.full_law


def has_knots(case: Case) -> bool:
    return case.weighting is not None and "knots" in case.options.rules


def fixed_point(cases: Sequence[Case], _: Progress) -> None:
    for case in cases:
        case.weighting = Weighting(case.graph)
    run_fixed_points([case.weighting for case in cases if case.weighting])
    _conclude({case: case.weighting for case in cases})


def has_districts(case: Case) -> bool:
    """A small graph goes to the kernel rules, which often give a shorter formula."""
    graph = case.graph
    is_large = len(graph.names) > SMALL
    return is_large and has_knots(case) and "fix" in case.options.rules and graph.is_tangled and may_search(case)


def by_districts(cases: Sequence[Case], _: Progress) -> None:
    weightings = {case: DistrictWeighting(case.graph, case.weighting.ledger) for case in cases if case.weighting}
    run_fixed_points(list(weightings.values()))
    _conclude(weightings)


def knots(effort: int) -> Callable[[Sequence[Case], Progress], None]:
    def run(cases: Sequence[Case], progress: Progress) -> None:
        questions = []
        for case in cases:
            assert case.weighting is not None
            question = case.untying = case.untying or Untying(case.weighting, case.options.rules, case.options.budget)
            question.seconds, question.seconds_allowed = 0.0, case.time_left / 2
            questions.append(question)
        untie(questions, effort, progress)
        for case, question in zip(cases, questions, strict=True):
            case.seconds += question.seconds
            case.derive = question.answer
        _conclude({case: case.weighting for case in cases if not case.derive})

    return run


def _conclude(weightings: Mapping[Case, Weighting | None]) -> None:
    effects = []
    for case, weighting in weightings.items():
        if weighting is None or weighting.blocked:
            continue
        if not case.graph.intervened:
            case.derive = weighting.weighted_answer
            continue
        search = Search(case.graph, _FROM_JOINT)
        search.weighting = weighting
        search.grant("joint", Kernel(case.graph.variables), weighting.recovered())
        effects.append((case, search))
    advance([search for _, search in effects])
    for case, search in effects:
        if search.solved:
            case.search = search
