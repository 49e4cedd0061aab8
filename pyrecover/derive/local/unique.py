"""Knots that a theorem settles: their factors are the only solution of a system of equations."""

from collections.abc import Sequence
from itertools import product

from ...asp import solver
from ...asp.records import Program, Record, ask, fact
from ...graph.bits import image, members
from ...graph.numbered import Kernel
from ...graph.theorems import THEOREMS
from ..rules import RuleSet
from .decode import observed
from .views import View

_THEOREMS = "".join(
    fact(predicate, name, *(f'"{role}"' for role in roles))
    for name, theorem in THEOREMS.items()
    for predicate, rows in (
        ("theorem_gives", [[theorem.stuck]]),
        ("theorem_edge", theorem.edges),
        ("theorem_apart", product(*theorem.independent)),
    )
    for roles in rows
)


def by_theorems(views: Sequence[tuple[View, RuleSet]]) -> list[tuple[int, Kernel] | None]:
    """For each view, the stuck indicator whose propensity a theorem gives, and that propensity."""
    matches: dict[View, list[Record]] = {}
    for rules in dict.fromkeys(rules for _, rules in views):
        program = Program(
            solver.encoding("derive/local/unique") + rules.facts() + _THEOREMS, "unique/6", has_masks=True
        )
        alike = [view for view, its_rules in views if its_rules == rules]
        matches |= zip(alike, ask(program, [view.facts for view in alike], sorted), strict=True)
    return [_first(view, matches[view]) for view, _ in views]


def _first(view: View, matches: list[Record]) -> tuple[int, Kernel] | None:
    for _, name, *roles in matches:
        *variables, stuck = (members(view.nodes(role))[0] for role in roles)
        if view.weighting.stuck >> stuck & 1:
            return stuck, _solution(view, name, variables, stuck)
    return None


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
