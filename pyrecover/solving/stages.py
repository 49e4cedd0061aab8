"""The stages of a strategy, the cheapest first. A question leaves at the first that settles it."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

from ..answer.witness import Witness
from ..derive.local.rounds import BRIDGES, LOOSE, THOROUGH
from ..derive.rules import rule_set
from . import deriving, refuting, weighing
from .case import Case
from .deriving import Progress


class Pace(Enum):
    """How many small graphs may go through a stage together, given its time and its memory."""

    QUICK = "all"
    WIDE = "a few"
    SLOW = "one"


class Stage(NamedTuple):
    pace: Pace
    name: str
    run: Callable[[Sequence[Case], Progress], None]
    applies: Callable[[Case], bool] = lambda case: True


def _refutation(
    pace: Pace,
    name: str,
    find: Callable[[Sequence[Case]], list[Witness | None]],
    applies: Callable[[Case], bool] = lambda case: True,
) -> Stage:
    def run(cases: Sequence[Case], _: Progress) -> None:
        for case, witness in zip(cases, find(cases), strict=True):
            case.witness = witness

    return Stage(pace, name, run, lambda case: case.options.strategy == "auto" and applies(case))


def _each(find: Callable[[Case], Witness | None]) -> Callable[[Sequence[Case]], list[Witness | None]]:
    return lambda cases: list(map(find, cases))


def _reads_best_unweighted(case: Case) -> bool:
    """A margin or a conditional of a small graph seldom needs weights."""
    graph, form = case.graph, case.options.form
    is_small_part = graph.outcome != graph.variables and len(graph.names) <= deriving.SMALL
    return deriving.may_search(case) and (is_small_part if form == "auto" else form == "factors")


def _searches_before_knots(case: Case) -> bool:
    """An indicator with a latent parent has no propensity, so it is no knot's to find."""
    is_small = len(case.graph.names) <= deriving.SMALL
    return deriving.may_search(case) and (is_small or case.graph.is_tangled or not weighing.has_knots(case))


def _searches_before_bridges(case: Case) -> bool:
    """A formula of format 1 is preferred. In the families that were hunted through, the knots find all of those."""
    return deriving.may_search(case) and (refuting.is_new(case) or case.options.rules != rule_set("auto"))


def _searches_on(case: Case) -> bool:
    return deriving.may_search(case) and not deriving.is_left_to_knots(case)


QUICK, WIDE, SLOW = Pace
STAGES = (
    _refutation(QUICK, "obstructions", refuting.by_paths, refuting.paths_hold),
    _refutation(QUICK, "hedges", refuting.by_hedges, refuting.hedges_hold),
    Stage(QUICK, "complete cases", deriving.promising_moves, _reads_best_unweighted),
    Stage(QUICK, "propensities", weighing.fixed_point, weighing.may_weigh),
    Stage(QUICK, "districts", weighing.by_districts, weighing.has_districts),
    _refutation(QUICK, "catalogue", refuting.by_catalogue, refuting.catalogue_holds),
    Stage(QUICK, "promising moves", deriving.promising_moves, _searches_before_knots),
    _refutation(QUICK, "relays", refuting.by_relays, refuting.relays_hold),
    _refutation(WIDE, "rank test", _each(refuting.rank_test_nearby), refuting.is_new),
    Stage(WIDE, "knots", weighing.knots(LOOSE), weighing.has_knots),
    _refutation(WIDE, "rank test on the knot", _each(refuting.rank_test_on_knot), refuting.has_core),
    Stage(WIDE, "promising moves", deriving.promising_moves, deriving.is_left_to_knots),
    Stage(WIDE, "all moves", deriving.all_moves, lambda case: _searches_before_bridges(case) and _searches_on(case)),
    Stage(WIDE, "full law", deriving.full_law, _searches_before_bridges),
    Stage(WIDE, "bridges and theorems", weighing.knots(BRIDGES), weighing.has_knots),
    _refutation(SLOW, "rank test on subgraphs", _each(refuting.rank_test_further), refuting.is_new),
    Stage(SLOW, "knots, thoroughly", weighing.knots(THOROUGH), weighing.has_knots),
    _refutation(SLOW, "pairs of models", _each(refuting.pair_of_models), refuting.is_new),
    Stage(SLOW, "the rest of the budget", deriving.whole_budget, _searches_on),
)
