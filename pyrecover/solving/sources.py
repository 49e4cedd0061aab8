"""The smallest further source that would make a query recoverable: what to go and measure."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from time import monotonic

from ..answer.result import RECOVERABLE
from ..answer.witness import Witness
from ..graph.query import Query
from ..graph.records import graph_from_json
from .case import Case
from .pipeline import solve_cases

_MOST_CANDIDATES, _MOST_NAMED = 6, 3
_BUDGET = 5_000


def smallest_sources(case: Case, witness: Witness, limit: int, seconds: float) -> list[str]:
    """By the number of variables named, among those to blame. A conditional goes before the margin that implies it."""
    graph, query, deadline = case.graph.graph, case.graph.query, monotonic() + seconds
    blamed = {name for edge in witness.directed + witness.bidirected for name in edge}
    names = [name for name in graph.variables if name in blamed or graph.missing.get(name) in blamed]
    record, known = graph.to_json(), graph.assume.get("sources", [])
    for sources in _candidates(names[:_MOST_CANDIDATES], query):
        if (left := deadline - monotonic()) <= 0:
            break
        options = replace(case.options, strategy="calculus", budget=_BUDGET, timeout=left, verdicts_only=True)
        graphs = [graph_from_json(record | {"assume": graph.assume | {"sources": [*known, text]}}) for text in sources]
        results = solve_cases([Case(wider, query, options) for wider in graphs])
        if found := [text for text, result in zip(sources, results, strict=True) if result.verdict == RECOVERABLE]:
            return found[:limit]
    return [] if query.full_law else [str(query)]


def _candidates(names: list[str], query: Query) -> Iterator[list[str]]:
    for size in range(1, min(_MOST_NAMED, len(names)) + 1):
        groups = list(combinations(names, size))
        if size > 1:
            yield [str(Query((y,), tuple(x for x in group if x != y))) for group in groups for y in group]
        yield [str(Query(group)) for group in groups]
        if query.intervened:
            yield [
                str(Query(group, (), query.intervened)) for group in groups if set(group).isdisjoint(query.intervened)
            ]
