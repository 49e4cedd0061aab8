"""The propensity fixed point as a recipe for weights: what to fit, on which cases, and in which order."""

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import NamedTuple

from ...derive.weighting.fixed_point import DISTRICTS, Sets, Weighting, run_fixed_points
from ...derive.weighting.stuck import SHADOWS, chosen_sets
from ...graph.bits import closure, members
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query
from ...graph.subgraph import subgraph

Names = tuple[str, ...]


class Propensity(NamedTuple):
    indicator: str
    #: What it depends on and what varies among the selected cases. A value that acts as recorded may be missing.
    causes: Names
    #: It is fitted where the `selected` indicators say "observed", and holds wherever those that it `needs` do.
    selected: Names
    weights: Names
    needs: Names
    #: Of a stuck one: the causes that are hidden when it matters, the indicators that hide them, and their shadows.
    trouble: Names = ()
    inside: Names = ()
    shadows: Names = ()


class Recipe(NamedTuple):
    """Each propensity comes after those that it is weighted by. With any `stuck` indicator there are none."""

    propensities: tuple[Propensity, ...] = ()
    weights: Names = ()
    stuck: Names = ()
    #: Those whose distribution the weights restore.
    variables: Names = ()

    def closure(self, indicators: Iterable[str]) -> set[str]:
        """With all that they need. Weighting by such a set gives the distribution of the variables."""
        needs = {propensity.indicator: propensity.needs for propensity in self.propensities}
        found = {name for name in indicators if name in needs}
        while fresh := {other for name in found for other in needs[name]} - found:
            found |= fresh
        return found

    def blocks(self, indicators: Iterable[str]) -> list[Names]:
        """Those that need each other go together, after all else that they need."""
        wanted, blocks = set(indicators), dict[frozenset[str], Names]()
        for name in (name for name in self.weights if name in wanted):
            key = frozenset(self.closure([name]))
            blocks[key] = (*blocks.get(key, ()), name)
        return [blocks[key] for key in sorted(blocks, key=len)]


def recipe_for(
    graph: MGraph, variables: Iterable[str], *, shadows: Names | None = None, offsets: bool = False
) -> Recipe:
    """Among the selected cases.

    A stuck propensity is solved from some of the `shadows`, or with `offsets` from none.
    """
    query = Query(tuple(dict.fromkeys(variables)))
    numbered = Numbered(graph, query)
    wider = [parents | indicator for parents, indicator in zip(numbered.parents, numbered.indicator, strict=True)]
    # Any other variable can only draw more into the district of an indicator.
    near = closure(numbered.outcome | numbered.selection, wider)
    near |= sum(1 << variable for variable, indicator in numbered.pairs if near >> indicator & 1)
    whole = _recipe(numbered, None, False)
    if whole.stuck and numbered.is_tangled and ~(near := closure(near, wider)) & numbered.variables:
        part = subgraph(graph.projected(), variables=numbered.named(near & numbered.variables))
        if (
            set(part.nodes) >= set(numbered.named(near))
            and not (recipe := _recipe(Numbered(part, query), None, False)).stuck
        ):
            return recipe
    return _recipe(Numbered(graph, query), shadows, offsets) if whole.stuck and (shadows or offsets) else whole


def _recipe(numbered: Numbered, shadows: Names | None, offsets: bool) -> Recipe:
    # A recorded value can be read in every case, so an edge out of a proxy selects none.
    numbered.edges = [edge for edge in numbered.edges if edge not in numbered.proxy_edges]
    selection, numbered.selection = numbered.selection, 0
    weighting, solved = Weighting(numbered, None, (*DISTRICTS, "analysis/recipe")), dict[int, Sets]()
    run_fixed_points([weighting])
    stuck = weighting.stuck_here or numbered.outcome & numbered.indicators
    while weighting.blocked:
        rule = ("analysis/offsets",) if offsets else SHADOWS
        allowed = {weighting: numbered.set_of(shadows or ())}
        if not (offsets or shadows) or not (sets := chosen_sets(allowed, rule).get(weighting)):
            return Recipe(stuck=numbered.named(stuck))
        (aim,) = members(sets["aim"])
        solved[aim], weighting.found[aim] = sets, weighting.propensity_kernel(aim, sets["picked"] | sets["aim"])
        run_fixed_points([weighting])
    weights = numbered.indicators if weighting.is_joint else weighting.sets["weighted"]
    found, waiting = dict[str, Propensity](), list(members(weights))
    while waiting:
        if numbered.names[node := waiting.pop()] not in found:
            found[numbered.names[node]] = propensity = _propensity(weighting, node, solved.get(node), selection)
            waiting += [numbered.number[name] for name in propensity.weights]
    order = TopologicalSorter({name: propensity.weights for name, propensity in found.items()}).static_order()
    return Recipe(tuple(found[name] for name in order), numbered.named(weights), variables=numbered.graph.variables)


def _propensity(weighting: Weighting, node: int, solved: Sets | None, selection: int) -> Propensity:
    graph, sets = weighting.graph, weighting.sets
    selected = solved["picked"] if solved else sets["selected", node]
    weights = solved["weight"] if solved else sets["weights", node]
    causes = graph.scope(weighting.district(1 << node)) & ~(1 << node | selected | selection)
    further = (solved["trouble"], solved["inside"], solved["shadow"]) if solved else ()
    return Propensity(graph.names[node], *map(graph.named, (causes, selected, weights, sets["needs", node], *further)))
