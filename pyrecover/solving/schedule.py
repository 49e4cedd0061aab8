"""Takes many questions through the stages, small ones together so that they share calls of clingo."""

from collections.abc import Iterator, Sequence
from time import monotonic

from ..answer.result import Result
from .case import Case
from .deriving import Progress
from .results import results_of
from .stages import QUICK, SLOW, STAGES, WIDE, Pace

# Graphs up to this size share their calls of the grounder, which none of them can hold up for long.
_SHARED_NODES = 16
_WIDE_AT_ONCE = 32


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
    """The cases, in lots, as they come to their end."""
    small = {case: None for case in cases if shared and len(case.graph.names) <= _SHARED_NODES}
    yield from _together(list(small), QUICK, watcher)
    waiting = [case for case in cases if case.is_open or case not in small]
    for start in range(0, len(waiting), _WIDE_AT_ONCE):
        group = waiting[start : start + _WIDE_AT_ONCE]
        yield from _together([case for case in group if case in small], WIDE, watcher)
        for case in [case for case in group if case.is_open]:
            watcher.starting([case], alone=True)
            for pace in [SLOW] if case in small else Pace:
                _run([case], pace, watcher)
            yield [case]


def _together(cases: list[Case], pace: Pace, watcher: Watcher) -> Iterator[list[Case]]:
    if cases:
        watcher.starting(cases, alone=False)
        _run(cases, pace, watcher)
        if settled := [case for case in cases if not case.is_open]:
            yield settled


def _run(cases: list[Case], pace: Pace, watcher: Watcher) -> None:
    for stage in (stage for stage in STAGES if stage.pace is pace):
        cases = [case for case in cases if case.is_open]
        if chosen := list(filter(stage.applies, cases)):
            watcher.progress(stage.name)
            started = monotonic() - sum(case.seconds for case in chosen)
            try:
                stage.run(chosen, watcher.progress)
            except MemoryError:
                if len(chosen) > 1:
                    raise
                chosen[0].give_up()
                return
            # What the stage has not charged to a case is shared out.
            rest = (monotonic() - started - sum(case.seconds for case in chosen)) / len(chosen)
            for case in chosen:
                case.seconds += rest
