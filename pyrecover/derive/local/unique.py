"""Knots that a theorem settles: their factors are the only solution of a system of equations."""

from collections.abc import Sequence
from itertools import product

from ...asp import solver
from ...asp.terms import parse
from ...graph.bits import image, members
from ...graph.numbered import Kernel
from ...graph.theorems import THEOREMS
from .decode import observed
from .views import View


def by_theorems(views: Sequence[View]) -> list[tuple[int, Kernel] | None]:
    """For each view, the stuck indicator whose propensity a theorem gives, and that propensity."""
    facts = "".join(view.facts.replace("@", str(n)) for n, view in enumerate(views))
    for name, theorem in THEOREMS.items():
        facts += f'theorem_gives({name},"{theorem.stuck}").'
        facts += "".join(f'theorem_edge({name},"{a}","{b}").' for a, b in theorem.edges)
        facts += "".join(f'theorem_apart({name},"{a}","{b}").' for a, b in product(*theorem.independent))
    found: list[tuple[int, Kernel] | None] = [None] * len(views)
    for _, number, name, *roles in sorted(
        map(parse, solver.consequences(solver.encoding("derive/local/unique") + facts, "unique"))
    ):
        view = views[number]
        *variables, stuck = (members(view.nodes(role))[0] for role in roles)
        if not found[number] and view.weighting.stuck >> stuck & 1:
            found[number] = stuck, _solution(view, name, variables, stuck)
    return found


def _solution(view: View, theorem: str, variables: list[int], stuck: int) -> Kernel:
    graph = view.graph
    knot = sum(1 << x for x in variables)
    patterns = []
    for seen in map(sum, product(*((1 << x, 0) for x in variables))):
        pins = image(seen, graph.indicator)
        visible = view.mask(view.kept & ~(knot & ~seen))
        patterns.append(observed(view, view.mask(pins), 0, visible, (graph.names[stuck],)))
    factor = graph.kernel(1 << stuck, 0, graph.indicators)
    goal = tuple(graph.names[x] for x in variables)
    return view.weighting.ledger.add(factor, "unique", *patterns, label=theorem, goal=goal)
