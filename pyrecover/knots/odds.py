"""A stuck propensity by the odds argument on the whole graph, which propensity/odds.lp finds at any size."""

from collections import defaultdict

from ..engine import solver
from ..engine.facts import STRIDE, placed
from ..engine.terms import parse
from ..engine.weighting import FIXED_POINT, Weighting
from ..graph.bits import members
from ..graph.numbered import Kernel


def by_odds(weighting: Weighting) -> tuple[int, Kernel] | None:
    """A stuck indicator, and its propensity."""
    graph = weighting.graph
    if graph.dropout or graph.selection or graph.proxy_edges or not weighting.stuck:
        return None
    program = solver.program((*FIXED_POINT, "propensity/odds")) + placed(weighting.facts(whole=True), 0)
    sets: defaultdict[str, int] = defaultdict(int)
    for atom in solver.consequences(program, r"\w+", ["--heuristic=Domain"]):
        if atom.startswith("odds"):
            _, name, node = parse(atom)
            sets[name] |= 1 << node % STRIDE
    return (members(sets["aim"])[0], _propensity(weighting, sets)) if sets else None


def _propensity(weighting: Weighting, sets: defaultdict[str, int]) -> Kernel:
    graph, aim, trouble, inside = weighting.graph, sets["aim"], sets["trouble"], sets["inside"]
    goal, scope = graph.named(aim), graph.scope(aim)

    def step(kernel: Kernel, rule: str, *premises: Kernel) -> Kernel:
        return weighting.ledger.add(kernel, rule, *premises, label="odds", goal=goal)

    cases = weighting.margin(sets["shown"], sets["shown"] & graph.indicators & ~aim, 0, goal)
    if divisors := sets["divisor"]:
        factors = map(weighting.factor, members(divisors))
        cases = step(graph.kernel(cases.nodes & ~divisors, cases.hidden, cases.pins), "divide", cases, *factors)
    observed = weighting.margin(scope, sets["picked"] | aim, sets["weight"], goal)
    margin = weighting.margin(scope & ~trouble, sets["picked"] & ~inside, sets["weight"] & ~inside, goal)
    both = observed._replace(pins=observed.pins & ~aim)
    ratio = step(both._replace(focus=trouble), "odds", observed, cases)
    return step(graph.kernel(aim, 0, both.pins), "extract", step(both, "chain", margin, ratio))
