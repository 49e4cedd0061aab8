"""Inferences, each kernel once, from which a derivation is read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..answer.derivation import Derivation, Step
from ..graph.numbered import Kernel, Numbered


class Entry(NamedTuple):
    rule: str
    premises: tuple[Kernel, ...]
    label: str
    goal: tuple[str, ...]
    proof: dict[str, Any] | None


class Ledger:
    def __init__(self, graph: Numbered) -> None:
        self.graph = graph
        self.entries: dict[Kernel, Entry] = {}

    def add(
        self,
        kernel: Kernel,
        rule: str,
        *premises: Kernel,
        label: str = "",
        goal: tuple[str, ...] = (),
        proof: dict[str, Any] | None = None,
    ) -> Kernel:
        """The first inference of a kernel stands, so steps that change nothing vanish."""
        if kernel not in self.entries:
            self.entries[kernel] = Entry(rule, premises, label, goal, proof)
        return kernel

    def conclusion(self, last: Sequence[Kernel]) -> Derivation:
        """The derivation of the query from its kernel. An odds ratio takes a last step, from one kernel or several."""
        graph = self.graph
        if not graph.query.odds_ratio:
            return self.derivation(*last)
        ratio = Kernel(0, focus=graph.outcome)
        return self.derivation(self.add(ratio, "odds-ratio", *last, label="query", goal=graph.named(graph.outcome)))

    def derivation(self, last: Kernel) -> Derivation:
        used = {last}
        for kernel in reversed(self.entries):
            if kernel in used:
                used.update(self.entries[kernel].premises)
        position = {kernel: number for number, kernel in enumerate(k for k in self.entries if k in used)}
        named, steps = self.graph.named, []
        for kernel in position:
            rule, premises, label, goal, proof = self.entries[kernel]
            nodes, hidden, pins, focus, zeros = kernel
            numbers = tuple([position[premise] for premise in premises])
            step = Step(rule, numbers, named(nodes), named(hidden), named(pins), named(focus), label, goal)
            steps.append(step.at_zero(named(zeros), proof) if zeros or proof else step)
        return tuple(steps)
