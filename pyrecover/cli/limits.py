"""Holds a command to its time limit."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from ..answer.result import MEMORY, TIME, UNKNOWN, Result
from ..asp.guard import Overdue, grace
from ..batch.timely import improving
from ..solving.case import Case
from ..solving.deriving import Progress
from ..solving.results import at_limit
from .signals import raising

_LONGEST_SECONDS = 1e8


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """The stages watch the clock themselves. This stops what they cannot."""
    with raising("SIGALRM", Overdue) as can_ring:
        if can_ring:
            signal.setitimer(signal.ITIMER_REAL, min(seconds + grace(seconds), _LONGEST_SECONDS))
        try:
            yield
        finally:
            if can_ring:
                signal.setitimer(signal.ITIMER_REAL, 0)


def within_limits(case: Case, best: str | None = None, progress: Progress = lambda status: None) -> Result:
    result = at_limit(case, TIME)
    try:
        with time_limit(case.options.timeout):
            for better in improving(case, best, progress):
                result = better
    except Overdue:
        pass
    except MemoryError:
        return at_limit(case, MEMORY) if result.verdict == UNKNOWN else result
    return result
