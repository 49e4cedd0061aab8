"""Stuck propensities at any size: by the odds argument, or from shadows. Each rule has its file beside trouble.lp."""

from collections import defaultdict

from ...asp import solver
from ...asp.facts import SLOT, STRIDE, placed
from ...asp.terms import Term, parse
from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import SHOWN, Weighting

Sets = defaultdict[Term, int]
SHADOWS = "derive/weighting/shadows"


def by_odds(weighting: Weighting) -> tuple[int, Kernel] | None:
    """A stuck indicator, and its propensity."""
    graph = weighting.graph
    if (
        graph.dropout
        or graph.selection
        or graph.proxy_edges
        or not (sets := chosen_sets(weighting, "derive/weighting/odds"))
    ):
        return None
    return members(sets["aim"])[0], _Steps(weighting, sets).propensity()


def by_shadows(weighting: Weighting) -> tuple[int, Kernel] | None:
    """A stuck indicator, and its propensity if the shadows are complete."""
    if weighting.graph.selection or not (sets := chosen_sets(weighting, SHADOWS, weighting.graph.everything)):
        return None
    graph, aim, inside = weighting.graph, members(sets["aim"])[0], sets["inside"]
    kernel, goal = weighting.propensity_kernel(aim, sets["picked"] | sets["aim"]), graph.named(sets["aim"])
    shown = graph.scope(kernel.nodes) | sets["shadow"]
    observed = weighting.margin(shown, sets["picked"] | sets["aim"], sets["weight"], goal)
    everyone = weighting.margin(
        shown & ~sets["trouble"] & ~inside, sets["picked"] & ~inside, sets["weight"] & ~inside, goal
    )
    return aim, weighting.ledger.add(kernel, "shadow", observed, everyone, label="shadow", goal=goal)


def chosen_sets(weighting: Weighting, rule: str, allowed: int = 0) -> Sets:
    """What a rule file beside trouble.lp chooses. It is empty if the rule does not apply."""
    facts = "".join(f"allowed({SLOT}{node:04})." for node in members(allowed))
    sets: Sets = defaultdict(int)
    if weighting.stuck:
        program = solver.program((*weighting.files, "derive/weighting/trouble", rule))
        program += placed(weighting.facts(whole=True) + facts, 0)
        for atom in solver.consequences(program, f"chosen|{SHOWN}", ["--heuristic=Domain"]):
            if atom.startswith("chosen"):
                _, name, node = parse(atom)
                sets[name if isinstance(name, str) else (name[0], name[1] % STRIDE)] |= 1 << node % STRIDE
    return sets


class _Steps:
    def __init__(self, weighting: Weighting, sets: Sets) -> None:
        self.weighting, self.graph, self.sets = weighting, weighting.graph, sets
        self.aim = sets["aim"]
        self.goal = self.graph.named(self.aim)

    def propensity(self) -> Kernel:
        graph, sets, aim, step = self.graph, self.sets, self.aim, self._step
        scope, trouble, inside = graph.scope(aim), sets["trouble"], sets["inside"]
        cases = self._cases(sets["shown"], sets["pinned"], 0)
        if sets["rebuilt"]:
            known = self._rebuilt(cases)
            cases = step(
                graph.kernel(cases.nodes & ~known.nodes, cases.hidden, cases.pins, aim), "divide", cases, known
            )
        observed = self._margin(scope, sets["picked"] | aim, sets["weight"])
        margin = self._margin(scope & ~trouble, sets["picked"] & ~inside, sets["weight"] & ~inside)
        both = observed._replace(pins=observed.pins & ~aim)
        ratio = step(both._replace(focus=trouble), "odds", observed, cases)
        return step(graph.kernel(aim, 0, both.pins), "extract", step(both, "chain", margin, ratio))

    def _step(self, kernel: Kernel, rule: str, *premises: Kernel) -> Kernel:
        return self.weighting.ledger.add(kernel, rule, *premises, label="odds", goal=self.goal)

    def _margin(self, visible: int, pins: int, weights: int) -> Kernel:
        return self.weighting.margin(visible, pins, weights, self.goal)

    def _summed(self, kernel: Kernel, hidden: int, focus: int = 0) -> Kernel:
        return self._step(self.graph.kernel(kernel.nodes, hidden, kernel.pins, focus), "sum", kernel)

    def _factor_of(self, variable: int) -> Kernel:
        scope, sets = self.graph.scope(1 << variable), self.sets
        margin = self._margin(scope, sets["reads", variable], sets["offsets", variable])
        return self._step(Kernel(1 << variable), "extract", margin)

    def _cases(self, shown: int, pins: int, weights: int) -> Kernel:
        """The data on these nodes, with the cuts made."""
        graph, cut = self.graph, self.sets["cut"]
        cases = self._margin(shown | self.sets["seen"], pins | weights, cut & graph.indicators | weights)
        if fixed := cut & graph.variables:
            factors = map(self._factor_of, members(fixed))
            cases = self._step(graph.kernel(cases.nodes & ~fixed, cases.hidden, cases.pins), "divide", cases, *factors)
        return self._summed(cases, cases.nodes & ~shown)

    def _rebuilt(self, cases: Kernel) -> Kernel:
        """The c-components of the rebuilt children, up to a factor that does not mention the aim."""
        graph, sets, children = self.graph, self.sets, self.sets["rebuilt"]
        nodes, opened = graph.joined(children, cases), graph.scope(children) & cases.hidden
        twin = self._cases(sets["shown"] | opened, sets["pinned"] | self.aim, sets["lent"])
        hidden = cases.hidden & ~opened
        rest = self._step(graph.kernel(nodes & ~children, hidden, twin.pins, opened), "ratio", twin)
        factors = map(self.weighting.factor, members(children))
        whole = self._step(graph.kernel(nodes, hidden, cases.pins, opened | self.aim), "multiply", rest, *factors)
        return self._summed(whole, cases.hidden, self.aim)
