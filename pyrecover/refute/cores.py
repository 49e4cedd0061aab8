"""The core of a knot: a subgraph on which weighting and the odds still stick, and from which nothing can be taken.

A knot alone is often recoverable. Its core also holds the few variables that join it, by a path or a common child.
"""

import random
from collections.abc import Callable, Iterator
from itertools import islice
from time import monotonic
from typing import TypeVar

from ..derive.weighting.districts import DistrictWeighting
from ..derive.weighting.fixed_point import Weighting, run_fixed_points
from ..derive.weighting.odds import by_odds
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query
from ..graph.subgraph import subgraph

T = TypeVar("T")
_CORES, _FEW_VARIABLES, _MOST_CORE_VARIABLES = 3, 4, 6


def small_cores(graph: MGraph, query: Query, deadline: float) -> Iterator[MGraph]:
    """A few, which are small however dense the graph is."""
    if len(graph.variables) <= _FEW_VARIABLES:
        # So small a graph is tested as it is, sooner than a core could be found.
        yield graph
        return
    met = set()
    for core in islice(_cores(graph, query, deadline), _CORES):
        if core not in met and len(core.variables) <= _MOST_CORE_VARIABLES:
            met.add(core)
            yield core


def _cores(graph: MGraph, query: Query, deadline: float) -> Iterator[MGraph]:
    """One for each of endless orders in which variables, indicators and edges are taken away."""
    chance = random.Random(0)

    def least(items: tuple[T, ...], without: Callable[[list[T]], MGraph]) -> MGraph:
        """Delta debugging: drop runs of items, ever shorter ones."""
        left, run = chance.sample(items, len(items)), len(items) + 1
        gone: list[T] = []
        while run > 1:
            run //= 2
            for part in [left[start : start + run] for start in range(0, len(left), run)]:
                if monotonic() < deadline and _sticks(without(gone + part), query):
                    gone += part
            left = [item for item in left if item not in gone]
        return without(gone)

    def core() -> MGraph:
        def without_variables(gone: list[str]) -> MGraph:
            return subgraph(graph, variables=set(graph.variables).difference(gone) or graph.variables[:1])

        few = least(graph.variables, without_variables)
        seen = least(tuple(few.missing), lambda gone: subgraph(few, observed=gone))
        plain = least(seen.bidirected, lambda gone: subgraph(seen, without_bidirected=gone))
        return least(plain.directed, lambda gone: subgraph(plain, without_directed=gone))

    while monotonic() < deadline:
        yield core()


def _sticks(graph: MGraph, query: Query) -> bool:
    if not (query := query.restricted(graph.variables)).outcome:
        return False
    weighting = Weighting(Numbered(graph, query))
    run_fixed_points([weighting])
    if weighting.blocked and weighting.graph.is_tangled and not weighting.graph.dropout:
        run_fixed_points([districts := DistrictWeighting(weighting.graph)])
        if not districts.blocked:
            return False
    while weighting.blocked and (found := by_odds(weighting)):
        weighting.found[found[0]] = found[1]
        run_fixed_points([weighting])
    return weighting.blocked
