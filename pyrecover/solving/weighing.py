"""The stages that weight by propensities, and untie the knots at which that sticks."""

from collections.abc import Callable, Sequence

from ..engine.rules import RuleSet
from ..engine.search import Search
from ..engine.waves import advance
from ..engine.weighting import Weighting, run_fixed_points
from ..graph.numbered import Kernel
from ..knots.untying import Untying, untie
from .case import Case
from .deriving import Progress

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
    _conclude(cases)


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
        _conclude([case for case in cases if not case.derive])

    return run


def _conclude(cases: Sequence[Case]) -> None:
    effects = []
    for case in cases:
        if (weighting := case.weighting) is None or weighting.blocked:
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
