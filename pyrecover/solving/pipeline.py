"""Takes questions round the stages with rising effort, small ones together so that they share calls of clingo."""

from collections.abc import Iterator, Sequence

from ..answer.result import Result
from .case import Case
from .deriving import Progress
from .results import results_of
from .stages import run_round

# Graphs up to this size share their calls of the grounder, which none of them can hold up for long.
_SHARED_NODES = 16


class Watcher:
    """Is told what the work is at."""

    def __init__(self, show: Progress = lambda status: None) -> None:
        self._show = show

    def starting(self, cases: Sequence[Case], alone: bool) -> None: ...

    def progress(self, status: str) -> None:
        self._show(status)


def solve_cases(cases: Sequence[Case], watcher: Watcher | None = None) -> list[Result]:
    """Each result is what its case would have got alone, time limits aside."""
    results: dict[Case, Result] = {}
    for done in finished(cases, watcher or Watcher()):
        results.update(zip(done, results_of(done), strict=True))
    return [results[case] for case in cases]


def finished(cases: Sequence[Case], watcher: Watcher, *, shared: bool = True) -> Iterator[list[Case]]:
    """The cases, in lots, as they come to their end. Only the first round is shared: later ones hold more memory."""
    if small := [
        case for case in cases if shared and len(case.graph.names) <= _SHARED_NODES and not case.options.algorithm
    ]:
        watcher.starting(small, alone=False)
        run_round(small, watcher.progress)
    waiting = [case for case in cases if case.is_open]
    if settled := [case for case in cases if not case.is_open]:
        yield settled
    for case in waiting:
        while case.is_open:
            case.begin_round()
            watcher.starting([case], alone=True)
            run_round([case], watcher.progress)
        yield [case]
