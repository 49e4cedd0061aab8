"""Holds a command to its time limit."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..answer.result import LIMIT, MEMORY, TIME, UNKNOWN, Result
from ..asp.guard import GRACE_SECONDS, Overdue
from ..derive.search.failure import whole_failure
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query
from ..solving.options import Options
from .signals import raising

_LONGEST_SECONDS = 1e8


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """The stages watch the clock themselves. This stops what they cannot."""
    with raising("SIGALRM", Overdue) as can_ring:
        if can_ring:
            signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST_SECONDS) + GRACE_SECONDS)
        try:
            yield
        finally:
            if can_ring:
                signal.setitimer(signal.ITIMER_REAL, 0)


def within_limits(graph: MGraph, query: Query, options: Options, solve: Callable[[], Result]) -> Result:
    try:
        with time_limit(options.timeout):
            return solve()
    except (Overdue, MemoryError) as error:
        result = Result(
            graph,
            str(query),
            options.strategy,
            UNKNOWN,
            LIMIT,
            failure=(whole_failure(Numbered(graph, query)),),
            **options.echoed(),
        )
        return replace(result, name=graph.name, meta=graph.meta, limit=TIME if isinstance(error, Overdue) else MEMORY)
