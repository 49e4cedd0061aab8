"""From what odds.lp and coarse.lp chose to the steps that give one stuck propensity."""

from functools import cache, reduce
from operator import or_

from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import Sets, Weighting


class OddsSteps:
    def __init__(self, weighting: Weighting, sets: Sets) -> None:
        self.weighting, self.graph, self.sets = weighting, weighting.graph, sets
        self.aim = sets["aim"]
        self.goal = self.graph.named(self.aim)
        self._cut_off = sets["cut"] & self.graph.indicators
        self._coarse_weights = cache(self._coarse_weight)

    def propensity(self) -> Kernel:
        graph, sets, aim, step = self.graph, self.sets, self.aim, self._step
        scope, trouble, inside = graph.scope(aim), sets["trouble"], sets["inside"]
        cases = self._cases(sets["shown"], sets["pinned"], self._cut_off | sets["coarse"])
        if sets["rebuilt"]:
            known = self._rebuilt(cases)
            rest = graph.kernel(cases.nodes & ~known.nodes, cases.hidden, cases.pins, known.focus)
            cases = self._summed(step(rest, "divide", cases, known), cases.hidden | sets["passing"], aim)
        if sets["direct"]:
            ratio = step(graph.kernel(aim, 0, cases.pins, aim), "ratio", cases)
            return step(ratio._replace(focus=0), "chain", ratio)
        observed = self._margin(scope, sets["picked"] | aim, sets["weight"])
        margin = self._margin(scope & ~trouble, sets["picked"] & ~inside, sets["weight"] & ~inside)
        both = observed._replace(pins=observed.pins & ~aim)
        ratio = step(both._replace(focus=trouble), "odds", observed, cases)
        return step(graph.kernel(aim, 0, both.pins), "extract", step(both, "chain", margin, ratio))

    def _step(self, kernel: Kernel, rule: str, *premises: Kernel) -> Kernel:
        return self.weighting.ledger.add(
            kernel, rule, *premises, label="knot" if self.sets["direct"] else "odds", goal=self.goal
        )

    def _margin(self, visible: int, pins: int, weights: int) -> Kernel:
        return self.weighting.margin(visible, pins, weights, self.goal)

    def _cases(self, visible: int, pins: int, weights: int) -> Kernel:
        """As `_margin`, with the cut variables divided out, and where some of the weights may be coarse."""
        graph, sets = self.graph, self.sets
        coarse = sorted(members(weights & sets["coarse"]), key=lambda node: (sets["late"] >> node & 1, -node))
        ratios, fixed = list(map(self._coarse_weights, coarse)), sets["cut"] & graph.variables

        def summed(cases: Kernel) -> Kernel:
            return self._summed(cases, cases.nodes & ~needed())

        def needed() -> int:
            return reduce(or_, [graph.scope(ratio.nodes) & ~ratio.hidden for ratio in ratios], visible | pins)

        cases = self._margin(needed() | graph.scope(fixed), pins, weights & ~sets["coarse"])
        if fixed:
            rest = graph.kernel(cases.nodes & ~fixed, cases.hidden, cases.pins)
            cases = summed(self._step(rest, "divide", cases, *map(self._factor_of, members(fixed))))
        while ratios:
            ratio = ratios.pop(0)
            rest = graph.kernel(cases.nodes & ~ratio.focus, cases.hidden, cases.pins)
            cases = summed(self._step(rest, "fix", cases, ratio))
        return cases

    def _coarse_weight(self, indicator: int) -> Kernel:
        graph, sets, tied = self.graph, self.sets, self.sets["tied", indicator]
        hidden = tied & graph.variables & ~sets["kept"]
        source = self._cases(graph.scope(tied) & ~hidden, sets["takes", indicator], sets["lifts", indicator])
        return self._step(graph.kernel(tied, hidden, source.pins, 1 << indicator), "ratio", source)

    def _summed(self, kernel: Kernel, hidden: int, focus: int = 0) -> Kernel:
        return self._step(self.graph.kernel(kernel.nodes, hidden, kernel.pins, focus), "sum", kernel)

    def _factor_of(self, variable: int) -> Kernel:
        scope, sets = self.graph.scope(1 << variable), self.sets
        margin = self._margin(scope, sets["reads", variable], sets["offsets", variable])
        return self._step(Kernel(1 << variable), "extract", margin)

    def _rebuilt(self, cases: Kernel) -> Kernel:
        """The c-components of the rebuilt children, up to a factor that does not mention the aim."""
        graph, sets, children = self.graph, self.sets, self.sets["rebuilt"]
        nodes, opened = graph.joined(children, cases), graph.scope(children) & cases.hidden
        focus = self.aim | sets["passing"]
        twin = self._cases(
            sets["shown"] & ~sets["passing"] | opened,
            sets["pinned"] | self.aim | sets["lent"],
            self._cut_off | sets["lent"],
        )
        hidden = cases.hidden & ~opened
        rest = self._step(graph.kernel(nodes & ~children, hidden, twin.pins, opened), "ratio", twin)
        factors = map(self.weighting.factor, members(children))
        whole = self._step(graph.kernel(nodes, hidden, cases.pins, opened | focus), "multiply", rest, *factors)
        return self._summed(whole, cases.hidden, focus)
