"""A stuck propensity by the odds argument on the whole graph, which propensity/odds.lp finds at any size."""

from collections import defaultdict

from ..engine import solver
from ..engine.facts import STRIDE, placed
from ..engine.terms import Term, parse
from ..engine.weighting import FIXED_POINT, SHOWN, Weighting
from ..graph.bits import members
from ..graph.numbered import Kernel


def by_odds(weighting: Weighting) -> tuple[int, Kernel] | None:
    """A stuck indicator, and its propensity."""
    graph = weighting.graph
    if graph.dropout or graph.selection or graph.proxy_edges or not weighting.stuck:
        return None
    program = solver.program((*FIXED_POINT, "propensity/odds")) + placed(weighting.facts(whole=True), 0)
    sets: defaultdict[Term, int] = defaultdict(int)
    for atom in solver.consequences(program, f"odds|{SHOWN}", ["--heuristic=Domain"]):
        if atom.startswith("odds"):
            _, name, node = parse(atom)
            sets[name if isinstance(name, str) else (name[0], name[1] % STRIDE)] |= 1 << node % STRIDE
    return (members(sets["aim"])[0], _propensity(weighting, sets)) if sets else None


def _propensity(weighting: Weighting, sets: defaultdict[Term, int]) -> Kernel:
    graph, aim, trouble, inside = weighting.graph, sets["aim"], sets["trouble"], sets["inside"]
    goal, scope = graph.named(aim), graph.scope(aim)

    def step(kernel: Kernel, rule: str, *premises: Kernel) -> Kernel:
        return weighting.ledger.add(kernel, rule, *premises, label="odds", goal=goal)

    def factor_of(variable: int) -> Kernel:
        margin = weighting.margin(graph.scope(1 << variable), sets["reads", variable], sets["offsets", variable], goal)
        return step(Kernel(1 << variable), "extract", margin)

    cases = weighting.margin(sets["shown"] | sets["seen"], sets["pinned"], sets["cut"] & graph.indicators, goal)
    if fixed := sets["cut"] & graph.variables:
        factors = map(factor_of, members(fixed))
        cases = step(graph.kernel(cases.nodes & ~fixed, cases.hidden, cases.pins), "divide", cases, *factors)
    cases = step(graph.kernel(cases.nodes, cases.nodes & ~sets["shown"], cases.pins), "sum", cases)
    observed = weighting.margin(scope, sets["picked"] | aim, sets["weight"], goal)
    margin = weighting.margin(scope & ~trouble, sets["picked"] & ~inside, sets["weight"] & ~inside, goal)
    both = observed._replace(pins=observed.pins & ~aim)
    ratio = step(both._replace(focus=trouble), "odds", observed, cases)
    return step(graph.kernel(aim, 0, both.pins), "extract", step(both, "chain", margin, ratio))
