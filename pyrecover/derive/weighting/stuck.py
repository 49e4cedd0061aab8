"""Stuck propensities at any size: by the odds argument, or from shadows. Each rule has its file beside trouble.lp."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import or_
from time import monotonic

from ...asp import solver
from ...asp.facts import STRIDE, placed, slotted
from ...asp.guard import Overdue
from ...asp.terms import parse
from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import SHOWN, Sets, Weighting, run_fixed_points

ODDS, SHADOWS = ("derive/weighting/odds", "derive/weighting/coarse"), ("derive/weighting/shadows",)
#: A conflict in one graph takes back the choices of the others, so only so many share a program.
_AT_ONCE = 32


def free_by_odds(weightings: Sequence[Weighting], deadline: float) -> None:
    """Hands propensities to each fixed point for as long as it sticks and the odds give one."""
    while weightings := [weighting for weighting in weightings if not weighting.answers]:
        if monotonic() > deadline:
            raise Overdue
        found = by_odds(weightings)
        for weighting, (indicator, propensity) in found.items():
            weighting.found[indicator] = propensity
        run_fixed_points(weightings := list(found))


def by_odds(weightings: Sequence[Weighting]) -> dict[Weighting, tuple[int, Kernel]]:
    """For each that has one, a stuck indicator and its propensity."""
    plain = [w for w in weightings if not (w.graph.dropout or w.graph.selection or w.graph.proxy_edges)]
    chosen = chosen_sets(dict.fromkeys(plain, 0), ODDS)
    return {w: (members(sets["aim"])[0], _Steps(w, sets).propensity()) for w, sets in chosen.items()}


def by_shadows(weightings: Sequence[Weighting]) -> dict[Weighting, tuple[int, Kernel]]:
    """For each that has one, a stuck indicator, and its propensity if the shadows are complete."""
    chosen = chosen_sets({w: w.graph.everything for w in weightings if not w.graph.selection}, SHADOWS)
    return {weighting: _from_shadows(weighting, sets) for weighting, sets in chosen.items()}


def _from_shadows(weighting: Weighting, sets: Sets) -> tuple[int, Kernel]:
    graph, aim, inside = weighting.graph, members(sets["aim"])[0], sets["inside"]
    kernel, goal = weighting.propensity_kernel(aim, sets["picked"] | sets["aim"]), graph.named(sets["aim"])
    shown = graph.scope(kernel.nodes) | sets["shadow"]
    observed = weighting.margin(shown, sets["picked"] | sets["aim"], sets["weight"], goal)
    everyone = weighting.margin(
        shown & ~sets["trouble"] & ~inside, sets["picked"] & ~inside, sets["weight"] & ~inside, goal
    )
    return aim, weighting.ledger.add(kernel, "shadow", observed, everyone, label="shadow", goal=goal)


def chosen_sets(allowed: Mapping[Weighting, int], rule: tuple[str, ...]) -> dict[Weighting, Sets]:
    """What a rule file beside trouble.lp chooses, where it applies. Each comes with the nodes that may be shadows."""
    chosen: defaultdict[Weighting, Sets] = defaultdict(Sets)
    for lot in _lots([weighting for weighting in allowed if weighting.stuck]):
        program = solver.program((*lot[0].files, "derive/weighting/trouble", *rule))
        for position, weighting in enumerate(lot):
            facts = "".join([f"allowed({slotted(node)})." for node in members(allowed[weighting])])
            program += placed(weighting.facts(whole=True) + facts, position)
        for atom in solver.consequences(program, f"chosen|{SHOWN}", ["--heuristic=Domain"]):
            if atom.startswith("chosen"):
                _, name, node = parse(atom)
                key = name if isinstance(name, str) else (name[0], name[1] % STRIDE)
                chosen[lot[node // STRIDE - 1]][key] |= 1 << node % STRIDE
    return dict(chosen)


def _lots(weightings: Sequence[Weighting]) -> Iterator[list[Weighting]]:
    for files in dict.fromkeys(weighting.files for weighting in weightings):
        alike = [weighting for weighting in weightings if weighting.files == files]
        yield from (alike[start : start + _AT_ONCE] for start in range(0, len(alike), _AT_ONCE))


class _Steps:
    def __init__(self, weighting: Weighting, sets: Sets) -> None:
        self.weighting, self.graph, self.sets = weighting, weighting.graph, sets
        self.aim = sets["aim"]
        self.goal = self.graph.named(self.aim)
        self._coarse_weights = cache(self._coarse_weight)

    def propensity(self) -> Kernel:
        graph, sets, aim, step = self.graph, self.sets, self.aim, self._step
        scope, trouble, inside = graph.scope(aim), sets["trouble"], sets["inside"]
        cases = self._cases(sets["shown"], sets["pinned"], 0)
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

    def _coarse_margin(self, visible: int, pins: int, weights: int) -> Kernel:
        """The same, where some of the weights are coarse."""
        graph, sets = self.graph, self.sets
        waiting = sorted(members(weights & sets["coarse"]), key=lambda node: (sets["late"] >> node & 1, -node))
        ratios = list(map(self._coarse_weights, waiting))

        def still_needed() -> int:
            return reduce(or_, [graph.scope(ratio.nodes) & ~ratio.hidden for ratio in ratios], visible | pins)

        cases = self._margin(still_needed(), pins, weights & ~sets["coarse"])
        while ratios:
            ratio = ratios.pop(0)
            cases = self._step(graph.kernel(cases.nodes & ~ratio.focus, cases.hidden, cases.pins), "fix", cases, ratio)
            cases = self._summed(cases, cases.nodes & ~still_needed())
        return cases

    def _coarse_weight(self, indicator: int) -> Kernel:
        graph, sets, tied = self.graph, self.sets, self.sets["tied", indicator]
        hidden = tied & graph.variables & ~sets["seen"]
        source = self._coarse_margin(graph.scope(tied) & ~hidden, sets["takes", indicator], sets["lifts", indicator])
        return self._step(graph.kernel(tied, hidden, source.pins, 1 << indicator), "ratio", source)

    def _summed(self, kernel: Kernel, hidden: int, focus: int = 0) -> Kernel:
        return self._step(self.graph.kernel(kernel.nodes, hidden, kernel.pins, focus), "sum", kernel)

    def _factor_of(self, variable: int) -> Kernel:
        scope, sets = self.graph.scope(1 << variable), self.sets
        margin = self._margin(scope, sets["reads", variable], sets["offsets", variable])
        return self._step(Kernel(1 << variable), "extract", margin)

    def _cases(self, shown: int, pins: int, weights: int) -> Kernel:
        """The data on these nodes, with the cuts made."""
        graph, cut = self.graph, self.sets["cut"]
        weights |= cut & graph.indicators | self.sets["coarse"]
        cases = self._coarse_margin(shown | self.sets["seen"], pins | weights, weights)
        if fixed := cut & graph.variables:
            factors = map(self._factor_of, members(fixed))
            cases = self._step(graph.kernel(cases.nodes & ~fixed, cases.hidden, cases.pins), "divide", cases, *factors)
        return self._summed(cases, cases.nodes & ~shown)

    def _rebuilt(self, cases: Kernel) -> Kernel:
        """The c-components of the rebuilt children, up to a factor that does not mention the aim."""
        graph, sets, children = self.graph, self.sets, self.sets["rebuilt"]
        nodes, opened = graph.joined(children, cases), graph.scope(children) & cases.hidden
        focus = self.aim | sets["passing"]
        twin = self._cases(sets["shown"] & ~sets["passing"] | opened, sets["pinned"] | self.aim, sets["lent"])
        hidden = cases.hidden & ~opened
        rest = self._step(graph.kernel(nodes & ~children, hidden, twin.pins, opened), "ratio", twin)
        factors = map(self.weighting.factor, members(children))
        whole = self._step(graph.kernel(nodes, hidden, cases.pins, opened | focus), "multiply", rest, *factors)
        return self._summed(whole, cases.hidden, focus)
