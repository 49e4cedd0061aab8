"""An oracle for REJ: every derivation by plain recursion over sets, after docs/calculus.md."""

from collections import defaultdict
from itertools import product

from pyrecover.check.structure import Structure

NONE = frozenset()


class BruteForce(Structure):
    """An item is ("at", goal, phase, kernel) or ("known", goal, pins). A goal is (kind, nodes, hidden)."""

    def __init__(self, graph, any_order=False):
        super().__init__(graph)
        self.any_order = any_order
        self.ways = defaultdict(set)
        self.answers = defaultdict(set)
        self.root = "joint", self.variables, NONE
        self.goals = {self.root}
        size = None
        while size != (size := (len(self.goals), sum(map(len, self.ways.values())))):
            for goal in list(self.goals):
                self._open(goal)
            for item in [item for item in self.ways if item[0] == "at"]:
                (self._reduce if item[2] == "reduce" else self._cut)(item)

    def count(self):
        return sum(1 for _ in self._choices({}, [("known", self.root, NONE)])) if self.answers[self.root] else 0

    def _choices(self, chosen, needed):
        if not needed:
            yield chosen
        elif needed[0] in chosen:
            yield from self._choices(chosen, needed[1:])
        else:
            for premises, _ in self.ways[needed[0]]:
                if not any(self._rests_on(premise, needed[0], chosen) for premise in premises):
                    yield from self._choices(chosen | {needed[0]: premises}, [*premises, *needed[1:]])

    def _rests_on(self, item, other, chosen):
        return item == other or any(self._rests_on(premise, other, chosen) for premise in chosen.get(item, ()))

    def _known(self, *goal):
        self.goals.add(goal)
        return [("known", goal, pins) for pins in self.answers[goal]]

    def _answer(self, goal, pins, *premises, how=""):
        pins &= self.scope(goal[1])
        self.answers[goal].add(pins)
        self.ways["known", goal, pins].add((premises, how))

    def _reach(self, goal, phase, nodes, hidden, pins, *premises):
        nodes, hidden = self.without_barren(nodes, hidden & nodes)
        self.ways["at", goal, phase, (nodes, hidden, pins & self.scope(nodes))].add((premises, ""))

    def _open(self, goal):
        kind, nodes, hidden = goal
        if kind == "factor":
            revealed = (self.scope(nodes) - hidden) & self.missing.keys()
            pins = frozenset(self.missing[name] for name in revealed)
            self._reach(goal, "reduce", self.nodes, frozenset(self.missing.keys() - revealed), pins)
            return
        if kind == "joint" or hidden:
            pieces = [self._known("factor" if kind == "joint" else kind, p, NONE) for p in self.components(nodes, NONE)]
            for answers in product(*pieces):
                self._answer(goal, NONE.union(*(answer[2] for answer in answers)), *answers, how="pieces")
        if kind == "divisor":
            for answer in self._known("factor", nodes, hidden):
                self._answer(goal, answer[2], answer)
            whole = NONE.union(*(part for part in self.components(self.nodes, NONE) if part & nodes))
            for answer in self._known("factor", whole, NONE) if not hidden and whole != nodes else ():
                self._reach(goal, "cut", whole, NONE, answer[2], answer)

    def _steps_2_and_3(self, item):
        """Takes them where they apply. Returns the parts that are left to step 4, and the ancestors of pins."""
        _, goal, phase, (nodes, hidden, pins) = item
        parts = self.components(nodes, hidden)
        closed = self.ancestors(pins & nodes, nodes)
        if goal[1] in parts and goal[2] == hidden & goal[1] and not goal[1] & closed:
            self._answer(goal, pins, item)
            return [], closed
        kept = self.ancestors(goal[1], nodes) | closed
        if kept != nodes:
            self._reach(goal, phase, kept, hidden, pins, item)
        return parts if kept == nodes or (self.any_order and phase == "reduce") else [], closed

    def _reduce(self, item):
        _, goal, _, (nodes, hidden, pins) = item
        parts, closed = self._steps_2_and_3(item)
        for part in (part for part in parts if not part & goal[1]):
            if not part & closed:
                self._reach(goal, "reduce", nodes - part, hidden, pins, item)
            for answer in self._known("divisor", part, hidden & part) if part & closed else ():
                self._reach(goal, "reduce", nodes - part, hidden, pins | answer[2], item, answer)

    def _cut(self, item):
        _, goal, _, (_, hidden, pins) = item
        parts, closed = self._steps_2_and_3(item)
        for part in parts if len(parts) > 1 else ():
            if part & goal[1] and not part & closed:
                self._reach(goal, "cut", part, hidden, pins, item)
