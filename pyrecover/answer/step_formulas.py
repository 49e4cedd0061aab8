"""The formula of each step of a derivation."""

from collections.abc import Sequence

from ..formula.algebra import Algebra, LostCount
from ..formula.factors import Compound, FullLaw, Product, Source, free_nodes, inverse, mentioning
from ..formula.formula import EDITION
from ..graph.bits import closure
from ..graph.numbered import Kernel, Numbered
from .comparison_formulas import compared
from .derivation import Step
from .step_equations import beyond_format_1

# Their formulas hold no unknown factor.
_NORMALISED = ("odds-ratio", "shadow", "compare")


class StepFormulas:
    """`value(i)` is step i in observed probabilities. With `named`, each propensity stays a factor of its own."""

    def __init__(
        self, graph: Numbered, derivation: Sequence[Step], *, named: bool = False, edition: int = EDITION
    ) -> None:
        self.graph = graph
        self.derivation = derivation
        self.named, self.edition = named, edition
        self.kernels = [Kernel(*map(graph.set_of, (*step[2:6], step.zeros))) for step in derivation]
        try:
            self._build(Algebra(graph, keeps_sums=named))
        except LostCount:
            self._build(Algebra(graph, averaging=True, keeps_sums=named))

    def _build(self, algebra: Algebra) -> None:
        self.algebra = algebra
        #: A step with a focus is known only up to a factor, which these may still hold.
        self._products: list[Product] = []
        self._values: dict[int, Product] = {}
        #: The propensities that were divided or multiplied by, as they were first used.
        self.propensities: dict[tuple[int, int], Product] = {}
        #: Quotients of two formulas for one kernel, which are therefore 1.
        self.ones: list[Product] = []
        for step, kernel in zip(self.derivation, self.kernels, strict=True):
            product = self._product(step, kernel)
            if step.rule == "chain" and self.edition > 1:
                self.ones += self._quotients(kernel, product)
            self._products.append(product)
        last = self.kernels[-1]
        scope = self._scope(last) if last.nodes or not last.focus else last.focus | self.graph.given
        self.final = algebra.bound(self.value(len(self.kernels) - 1), scope)

    def value(self, position: int) -> Product:
        """With a focus, normalised over it."""
        kernel, product = self.kernels[position], self._products[position]
        if kernel.focus and position not in self._values and self.derivation[position].rule not in _NORMALISED:
            step = self.derivation[position]
            source = self.kernels[step.premises[0]] if step.rule == "ratio" else kernel
            summable = source.nodes & ~source.hidden
            if kernel.focus != summable or source.focus:
                scope = self._scope(kernel)
                product = self.algebra.conditional(product, kernel.focus & scope, scope, summable * (not source.focus))
            self._values[position] = product
        return self._values.get(position, product)

    def _quotients(self, kernel: Kernel, product: Product) -> list[Product]:
        """By the earlier steps that gave the same kernel with more pins."""
        if kernel.focus or kernel.zeros or self.graph.dropout:
            return []
        return [
            self.algebra.times(self.algebra.pinned(product, earlier.pins), inverse(its_product))
            for earlier, its_product in zip(self.kernels, self._products, strict=False)
            if earlier._replace(pins=kernel.pins) == kernel and earlier.pins & kernel.pins == kernel.pins
        ]

    def _scope(self, kernel: Kernel) -> int:
        return self.graph.at(kernel.zeros).scope(kernel.nodes) & ~kernel.hidden

    def _premise(self, position: int, result: Kernel, pins: int, zeros: int) -> Product:
        """Known up to a factor that does not mention the result's focus either."""
        kernel, product = self.kernels[position], self._products[position]
        if kernel.focus and free_nodes(product) & result.focus & ~kernel.focus:
            product = self.value(position)
        return self.algebra.pinned(product, pins, zeros)

    def _weight(self, position: int, product: Product, pins: int) -> Product:
        """The product under its name, if it is a propensity."""
        graph, kernel = self.graph, self.kernels[position]
        indicator = kernel.nodes & graph.indicators & pins
        if indicator != kernel.nodes or indicator.bit_count() != 1 or graph.siblings[indicator.bit_length() - 1]:
            return product
        scope = graph.scope(indicator)
        if kernel.focus not in (0, indicator) or kernel.zeros:
            return product
        key = indicator, pins & scope
        if key not in self.propensities:
            self.propensities[key] = self.algebra.bound(product, scope) if self.named else product
        if not self.named:
            return product
        body = self.propensities[key]
        return self.algebra.compound(Compound("propensity", (body,), free_nodes(body), *key))

    def _product(self, step: Step, result: Kernel) -> Product:
        if not step.premises:
            return self._given(step, result)
        if step.rule == "odds":
            return self._times_odds(step, result)
        if step.rule == "odds-ratio":
            return self._odds_ratio(step, result)
        if step.rule == "compare":
            return compared(self.algebra, step.proof, list(map(self.value, step.premises)))
        if step.rule in ("cases", "complement", "bridge", "unique", "shadow", "dropout"):
            parts = [self._products[premise] for premise in step.premises]
            return beyond_format_1(self.algebra, step, result, [self.kernels[p] for p in step.premises], parts)
        algebra, pins, zeros = self.algebra, result.pins, result.zeros
        for premise in step.premises:
            pins, zeros = pins | self.kernels[premise].pins, zeros | self.kernels[premise].zeros
        first, others = self._premise(step.premises[0], result, pins, zeros), []
        for premise in step.premises[1:]:
            is_ratio = step.rule in ("fix", "chain")
            other = (
                algebra.pinned(self.value(premise), pins, zeros)
                if is_ratio
                else self._premise(premise, result, pins, zeros)
            )
            for one in self.ones:
                other = algebra.without(other, algebra.pinned(one, pins, zeros))
            others.append(
                self._weight(premise, other, pins)
                if (is_ratio or not self.kernels[premise].focus) and not zeros
                else other
            )
        source = self.kernels[step.premises[0]]
        if step.rule == "multiply" and not (source.focus or zeros):
            first = self._weight(step.premises[0], first, pins)
        match step.rule:
            case "sum":
                product = algebra.summed(first, source.nodes & ~source.hidden & ~(result.nodes & ~result.hidden))
            case "extract":
                product = self._lemma_2(first, source, result.nodes)
            case "divide" if not others:
                product = algebra.times(first, inverse(self._lemma_2(first, source, source.nodes & ~result.nodes)))
            case "divide" | "fix":
                product = algebra.times(first, *map(inverse, others))
            case "chain" if not others:
                product = algebra.pinned(self.value(step.premises[0]), pins, zeros)
            case "multiply" | "chain":
                product = algebra.times(first, *others)
            case "join":
                product = self._joined(step, pins, zeros)
            case _:
                return first
        return mentioning(product, result.focus)[0] if result.focus else product

    def _given(self, step: Step, result: Kernel) -> Product:
        graph, visible = self.graph, result.nodes & ~result.hidden
        if step.rule == "full-law":
            unpinned = [x for x, r in graph.pairs if visible >> x & 1 and not result.pins >> r & 1]
            return {FullLaw(visible, sum(1 << x for x in unpinned), result.pins): 1}
        if step.rule == "source":
            number = int(step.label.removeprefix("source ")) - 1
            return {Source(number, *graph.sources[number]): 1}
        fixed, selection = result.pins | result.zeros, graph.selection
        return self.algebra.probabilities.of(visible & ~selection, selection, fixed, result.zeros)

    def _odds_ratio(self, step: Step, result: Kernel) -> Product:
        """Factors that mention only one of the two cancel."""
        body = self.algebra.times(*(self._products[premise] for premise in step.premises))
        body = {factor: power for factor, power in body.items() if factor.free & result.focus == result.focus}
        return self.algebra.compound(Compound("odds-ratio", (body,), free_nodes(body), result.focus)) if body else {}

    def _times_odds(self, step: Step, result: Kernel) -> Product:
        algebra, (observed, cases) = self.algebra, step.premises
        pins, opened = result.pins | self.kernels[cases].pins, self.kernels[observed].pins & ~result.pins
        both = algebra.pinned(self._products[cases], pins)
        odds = mentioning(algebra.times(both, inverse(algebra.pinned(both, opened))), result.focus)[0]
        return algebra.times(algebra.pinned(self._products[observed], result.pins | opened), odds)

    def _joined(self, step: Step, pins: int, zeros: int) -> Product:
        """A = K g and B = K h, with g free of A's focus and h of B's. So B over the sum of B / A is free of both."""
        algebra = self.algebra
        one, other = (algebra.pinned(self._products[premise], pins, zeros) for premise in step.premises)
        over = self.kernels[step.premises[1]].focus
        quotient = algebra.weighted(algebra.times(other, inverse(one)), over & self.graph.variables)
        return algebra.times(other, inverse(algebra.summed(quotient, over)))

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
