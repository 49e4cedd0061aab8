"""The stages, and one round through them. A question leaves at the first that settles it."""

from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic
from typing import NamedTuple

from ..answer.result import MEMORY, TIME
from ..asp import solver
from ..asp.guard import Overdue
from ..graph.mgraph import MGraph
from ..graph.query import Query
from ..refute.catalogue import find_in_catalogue
from ..refute.obstructions import find_hedge, find_paths
from ..refute.relays import relays_of, widened, with_relays
from . import deriving
from .case import FIRST_ALLOWANCE, Case
from .consequences import conclude_from, wider_cases
from .deriving import Progress
from .options import Options

# The joins that the grounder makes for a unit of work.
_JOINS_PER_UNIT = 500
# A core takes some dozens of trials, and each trial a few calls of clingo.
_TRIALS_PER_ALLOWANCE, _WORK_PER_TRIAL = 200, 150


class Stage(NamedTuple):
    name: str
    #: Works on these cases up to their allowance, and no later than the deadline.
    run: Callable[[Sequence[Case], float, Progress], None]
    applies: Callable[[Case], bool]


def _refutes(case: Case) -> bool:
    return case.options.strategy == "auto"


def _obstructions(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    for case, witness in zip(cases, find_paths([case.graph for case in cases]), strict=True):
        case.witness = witness or find_hedge(case.graph)


def _patterns(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    """The catalogue's graphs as subgraphs, with the edges that the graph has, and then with those that it can relay."""
    joins = cases[0].allowance(cases[0].effort - 1) * _JOINS_PER_UNIT, cases[0].allowance() * _JOINS_PER_UNIT
    for case, witness in zip(cases, find_in_catalogue([case.graph for case in cases], joins), strict=True):
        case.witness = witness
    confounded = [case for case in cases if case.graph.confounded and not case.witness]
    relayed = {
        c: relays for c, relays in zip(confounded, relays_of([c.graph for c in confounded]), strict=True) if relays
    }
    wider = [widened(case.graph, relays) for case, relays in relayed.items()]
    for (case, relays), witness in zip(relayed.items(), find_in_catalogue(wider, joins), strict=True):
        case.witness = witness and with_relays(witness, relays)


def numerical(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    from ..refute.numerical import Refuter

    for case in cases:
        graph = case.graph
        if not case.refuter:
            (relays,) = relays_of([graph])
            stuck = case.weighting.stuck_here if case.weighting and graph.is_joint else 0
            case.refuter = Refuter(graph, stuck, relays, partial(_trial, case))
        progress("refuting numerically")
        case.witness = case.refuter.run(case.allowance(), deadline)


def _trial(parent: Case, question: tuple[MGraph, Query]) -> tuple[bool, int]:
    """One round of derivation. On few variables its allowance rises with that of the case that it serves."""
    from ..refute.cores import FEW_VARIABLES

    share = int(parent.allowance()) // _TRIALS_PER_ALLOWANCE * (len(question[0].variables) <= FEW_VARIABLES)
    budget = min(FIRST_ALLOWANCE, share + 1)
    case = Case(*question, Options("calculus", parent.options.timeout, budget, verdicts_only=True))
    run_round([case])
    work = sum(engine.spent for engine in (case.search, case.untying) if engine)
    return not case.is_derived, _WORK_PER_TRIAL + work + len(case.graph.edges)


def _follows_early(case: Case) -> bool:
    """In the long rounds, a wider question must not take the time that would have refuted this one."""
    return _refutes(case) and case.effort < 2


def _follows(case: Case) -> bool:
    return case.may_follow and (case.effort > 0 or case.is_at_its_end)


def _consequences(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    """Wider questions keep a round behind, since they are mostly harder, and are dropped once plainly refuted."""
    for case in cases:
        case.wider = list(wider_cases(case)) if case.wider is None else case.wider
        for wider in case.wider:
            while wider.is_open and not case.is_derived and (wider.effort < case.effort or case.is_at_its_end):
                run_round(
                    [wider], stages=[stage for stage in STAGES if stage.name not in ("numerical", "consequences")]
                )
                if wider.is_derived:
                    conclude_from(wider, case)


def _algorithm(cases: Sequence[Case], deadline: float, progress: Progress) -> None:
    from ..users.judging import by_algorithm

    for case in cases:
        assert case.options.algorithm is not None
        case.outcome = by_algorithm(
            case.options.algorithm, case.graph.graph, case.graph.query, case.options.observed, case.options.timeout
        )


def _searches_first(case: Case) -> bool:
    """The first moves give a margin or a conditional without weights, which reads better."""
    form = case.options.form
    return (
        case.effort == 0
        and case.may_search
        and (form == "factors" or form == "auto" and not case.graph.is_joint and not case.graph.query.odds_ratio)
    )


def _searches_early(case: Case) -> bool:
    """The last round of refutation takes most of the time, so in that round the search goes before it."""
    return _refutes(case) and case.may_search and case.effort > 0 and case.is_in_last_round


STAGES = (
    Stage("algorithm", _algorithm, lambda case: bool(case.options.algorithm)),
    Stage("obstructions", _obstructions, lambda case: _refutes(case) and case.effort == 0),
    Stage("search", deriving.search, _searches_first),
    Stage("weighting", deriving.weighting, deriving.may_weigh),
    Stage("patterns", _patterns, lambda case: _refutes(case) and not case.options.from_scratch),
    Stage("local", deriving.local_rules, deriving.has_local_rules),
    Stage("search", deriving.search, _searches_early),
    Stage("consequences", _consequences, lambda case: _follows_early(case) and _follows(case)),
    Stage("numerical", numerical, _refutes),
    Stage("search", deriving.search, lambda case: case.may_search),
    Stage("consequences", _consequences, lambda case: not _follows_early(case) and _follows(case)),
)


UP_TO_WEIGHTING = STAGES[: 1 + [stage.name for stage in STAGES].index("weighting")]
QUICK_REFUTATION = tuple(stage for stage in STAGES if stage.name in ("obstructions", "patterns"))


def run_round(
    cases: Sequence[Case], progress: Progress = lambda status: None, stages: Sequence[Stage] = STAGES
) -> None:
    """They must have been through as many rounds as each other."""
    for stage in stages:
        cases = [case for case in cases if case.is_open]
        chosen = list(filter(stage.applies, cases))
        for budget in dict.fromkeys(case.allowance() for case in chosen):
            _run(stage, [case for case in chosen if case.allowance() == budget], progress)
    for case in cases:
        case.effort += case.is_open


def _run(stage: Stage, cases: list[Case], progress: Progress) -> None:
    progress(stage.name)
    started = monotonic()
    deadline = started + sum(case.time_left for case in cases)
    try:
        with solver.until(deadline), solver.labelled(stage.name):
            stage.run(cases, deadline, progress)
    except (MemoryError, Overdue) as error:
        if len(cases) > 1 and isinstance(error, MemoryError):
            raise
        for case in (case for case in cases if not case.is_settled):
            case.close(TIME if isinstance(error, Overdue) else MEMORY)
    for case in cases:
        case.seconds += (monotonic() - started) / len(cases)
