"""The stages of a strategy, the cheapest first. A question leaves at the first that settles it."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

from ..answer.witness import Witness
from . import deriving, refuting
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


QUICK, WIDE, SLOW = Pace
STAGES = (
    _refutation(QUICK, "obstructions", refuting.by_paths),
    _refutation(QUICK, "hedges", refuting.by_hedges, lambda case: bool(case.graph.intervened)),
    _refutation(QUICK, "catalogue", refuting.by_catalogue, lambda case: not case.options.from_scratch),
    Stage(QUICK, "promising moves", deriving.promising_moves),
    _refutation(WIDE, "rank test", _each(refuting.rank_test_nearby), refuting.is_new),
    Stage(WIDE, "all moves", deriving.all_moves),
    Stage(WIDE, "full law", deriving.full_law),
    _refutation(SLOW, "rank test on subgraphs", _each(refuting.rank_test_further), refuting.is_new),
    Stage(SLOW, "the whole budget", deriving.whole_budget),
)
