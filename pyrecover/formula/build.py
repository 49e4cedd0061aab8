"""The formula of each step of a derivation."""

from collections.abc import Sequence

from ..answer.derivation import Step
from ..graph.bits import closure
from ..graph.numbered import Kernel, Numbered
from .algebra import Algebra
from .factors import FullLaw, Product, inverse


class StepFormulas:
    """`products[i]` is the value of step i in observed probabilities."""

    def __init__(self, graph: Numbered, derivation: Sequence[Step]) -> None:
        self.graph = graph
        self.algebra = Algebra(graph)
        self.kernels = [Kernel(*map(graph.set_of, step[2:6])) for step in derivation]
        self.products: list[Product] = []
        for step, kernel in zip(derivation, self.kernels, strict=True):
            self.products.append(self._product(step, kernel))

    def final(self) -> Product:
        return self.algebra.bound(
            self.products[-1], self.graph.scope(self.kernels[-1].nodes) & ~self.kernels[-1].hidden
        )

    def _product(self, step: Step, result: Kernel) -> Product:
        algebra, visible = self.algebra, result.nodes & ~result.hidden
        if step.rule == "data":
            return algebra.probabilities.of(visible, 0, result.pins)
        if step.rule == "full-law":
            unpinned = [x for x, r in self.graph.pairs if visible >> x & 1 and not result.pins >> r & 1]
            return {FullLaw(visible, sum(1 << x for x in unpinned), result.pins): 1}
        pins = result.pins
        for premise in step.premises:
            pins |= self.kernels[premise].pins
        first, *others = [algebra.pinned(self.products[premise], pins) for premise in step.premises]
        source = self.kernels[step.premises[0]]
        source_visible = source.nodes & ~source.hidden
        match step.rule:
            case "sum":
                return algebra.summed(first, source_visible & ~visible)
            case "extract":
                return self._lemma_2(first, source, result.nodes)
            case "divide" if not others:
                return algebra.times(first, inverse(self._lemma_2(first, source, source.nodes & ~result.nodes)))
            case "divide" | "fix":
                return algebra.times(first, *map(inverse, others))
            case "multiply" | "chain":
                return algebra.times(first, *others)
        if result.focus == source_visible:
            return first
        return algebra.conditional(first, result.focus, self.graph.scope(result.nodes) & ~result.hidden, source_visible)

    def _lemma_2(self, product: Product, source: Kernel, wanted: int) -> Product:
        """Eq. (16), in the order that keeps `wanted` together and conditions on the fewest nodes."""
        graph, algebra = self.graph, self.algebra
        visible = source.nodes & ~source.hidden
        present = remaining = source.nodes
        conditionals = []
        while wanted & visible & remaining:
            kept = closure((wanted & visible | source.pins) & remaining, graph.parents, remaining)
            product = algebra.summed(product, visible & present & ~kept)
            present, remaining = kept, closure(kept & ~wanted, graph.parents, kept)
            if remaining == kept:
                raise ValueError("a step uses Lemma 2 on an ancestor of a pin")
            scope = graph.scope(wanted & kept) & ~source.hidden
            conditionals.append(algebra.conditional(product, kept & visible & ~remaining, scope, visible))
        return algebra.times(*conditionals)
