"""The propensity fixed point as a recipe for weights: what to fit, on which cases, and in which order."""

from collections.abc import Iterable
from typing import NamedTuple

from ...derive.weighting.fixed_point import Weighting, run_fixed_points
from ...graph.bits import members
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query


class Propensity(NamedTuple):
    indicator: str
    #: Its parents that vary among the selected cases, and the variables that act on it only as recorded.
    causes: tuple[str, ...]
    recorded: tuple[str, ...]
    selected: tuple[str, ...]
    weights: tuple[str, ...]


class Recipe(NamedTuple):
    """Each propensity comes after those that it is weighted by. With any `stuck` indicator there are none."""

    propensities: tuple[Propensity, ...]
    weights: tuple[str, ...]
    stuck: tuple[str, ...]


def recipe_for(graph: MGraph, variables: Iterable[str]) -> Recipe:
    numbered = Numbered(graph, Query(tuple(dict.fromkeys(variables))))
    # A recorded value can be read in every case, so an edge out of a proxy selects none.
    numbered.edges = [edge for edge in numbered.edges if edge not in numbered.proxy_edges]
    weighting = Weighting(numbered)
    run_fixed_points([weighting])
    named, sets = numbered.named, weighting.sets
    if weighting.blocked:
        return Recipe((), (), named(weighting.stuck_here))
    needed = weights = numbered.indicators if weighting.is_joint else sets["weighted"]
    for indicator in members(numbered.indicators):
        needed |= sets["weights", indicator] * (needed >> indicator & 1)
    propensities = []
    for k in reversed(members(needed)):
        selected = sets["selected", k]
        recorded = sum(1 << x for x, r in numbered.proxy_edges if r == k and not numbered.indicator[x] & selected)
        causes = numbered.parents[k] & ~selected & ~recorded
        propensities.append(
            Propensity(numbered.names[k], *map(named, (causes, recorded, selected, sets["weights", k])))
        )
    return Recipe(tuple(propensities), named(weights), ())
