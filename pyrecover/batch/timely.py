"""Holds one question to its time limit in a library, which can neither interrupt clingo nor end its caller's process.

Work that is sure to be brief is done on the spot. Any other goes to a child process, which is ended at the limit.
"""

import pickle
import sys
import warnings
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from time import monotonic
from typing import Any, TypeVar

from ..answer.measures import MEASURES
from ..answer.result import MEMORY, TIME, UNKNOWN, Result
from ..asp import solver
from ..asp.guard import grace
from ..errors import check_choice
from ..graph.records import graph_from_json
from ..solving.case import Case
from ..solving.deriving import Progress
from ..solving.results import at_limit, results_of, verdicts_of, with_shadows
from ..solving.stages import UP_TO_WEIGHTING, run_round

T = TypeVar("T")

#: What a second is enough for, at the slowest that was measured: nodes times edges, and units of one round's allowance.
_SIZE_PER_SECOND, _ALLOWANCE_PER_SECOND = 2_000, 2_000
#: Up to this size the first stages take less time than starting a child, and they derive most graphs of studies.
_SIZE_FOR_WEIGHTING = 80_000


def improving(case: Case, best: str | None = None, progress: Progress = lambda status: None) -> Iterator[Result]:
    """Ever better results, of which the last stands when the time runs out. So no extra can cost the verdict."""
    deadline = monotonic() + case.time_left
    while case.is_open:
        case.begin_round()
        yield at_limit(case, TIME)
        run_round([case], progress)
    yield (result := verdicts_of([case])[0])
    yield (result := with_shadows([case], [result])[0])
    if case.options.models and result.witness and monotonic() < deadline:
        from ..refute.illustrate import with_models

        progress("looking for two models")
        yield replace(result, witness=with_models(case.graph, result.witness, deadline))
    if best and result.formula:
        from ..orders.best import best_result

        yield best_result(case, best)[0]


def solved_in_time(case: Case, best: str | None = None) -> Result:
    if best is not None:
        check_choice("measure", best, MEASURES)
    options = case.options = replace(case.options, timeout=max(0.01, min(case.options.timeout, solver.time_left())))
    if _is_small(case) and not (best or options.models):
        # A child starts afresh, so dearer rounds are begun here only if all of them can be.
        rounds = 2 if options.budget > _ALLOWANCE_PER_SECOND * options.timeout else sys.maxsize
        while (
            case.is_open and case.effort < rounds and case.allowance() <= _ALLOWANCE_PER_SECOND * (case.time_left + 1)
        ):
            case.begin_round()
            run_round([case])
        if not case.is_open:
            return results_of([case])[0]
    elif _size(case) <= _SIZE_FOR_WEIGHTING and not (best or options.files):
        run_round([case], stages=UP_TO_WEIGHTING)
        if case.is_derived:
            return results_of([case])[0]
    found: list[Result] = [at_limit(case, TIME)]
    if _run_apart(improving, case, (best,), found) == MEMORY and found[0].verdict == UNKNOWN:
        return replace(about(case, found[0]), limit=MEMORY)
    return about(case, found[0])


def asked_in_time(work: Callable[..., T], case: Case, *arguments: Any, is_heavy: bool = False) -> T | None:
    """None if a limit came first."""
    if _is_small(case) and not is_heavy:
        return work(case, *arguments)
    found: list[T | None] = [None]
    _run_apart(work, case, arguments, found)
    return found[0]


def about(case: Case, result: Result) -> Result:
    """A child has the graph without what its user keeps on it."""
    return replace(result, graph=case.graph.graph, meta=case.graph.graph.meta)


def _size(case: Case) -> int:
    nodes = len(case.graph.names)
    return nodes * (nodes + len(case.graph.edges) + len(case.graph.confounded))


def _is_small(case: Case) -> bool:
    return not case.options.files and _size(case) <= _SIZE_PER_SECOND * max(1, case.options.timeout)


def _run_apart(work: Callable[..., Any], case: Case, arguments: tuple[Any, ...], found: list[Any]) -> str | None:
    """Keeps the latest value in `found`, and gives the limit that ended the work, if one did."""
    from .child import START_SECONDS, Child

    child, seconds = Child(__name__), case.time_left
    deadline = monotonic() + seconds + grace(case.options.timeout)
    try:
        child.send(
            (work, case.graph.graph.to_json(), case.graph.query, replace(case.options, timeout=seconds), arguments)
        )
        # A short limit is not spent on starting Python.
        report = child.report_within(START_SECONDS)
        deadline = max(deadline, monotonic() + seconds)
        while isinstance(report, tuple):
            kind, value = report
            if kind == "error":
                raise value
            if kind == "warning":
                warnings.warn(value, stacklevel=4)
            found[:] = [value] if kind == "value" else found
            report = child.report_within(deadline - monotonic())
    finally:
        child.end()
    if report not in (None, TIME, MEMORY):
        warnings.warn(f"{report}, most likely for want of memory", stacklevel=4)
    return report if report in (None, TIME) else MEMORY


def main() -> None:
    from .child import connect

    send = connect()
    warnings.showwarning = lambda message, *_, **__: send(("warning", str(message)))
    work, record, query, options, arguments = pickle.load(sys.stdin.buffer)
    send(("started", None))
    try:
        outcome = work(Case(graph_from_json(record), query, options), *arguments)
        for value in outcome if isinstance(outcome, Generator) else [outcome]:
            send(("value", value))
    except MemoryError:
        send(MEMORY)
    except Exception as error:
        send(("error", error))
    send(None)
