"""Products, sums and conditionals of formulas, simplified as they are formed."""

from dataclasses import replace

from ..graph.bits import members
from ..graph.numbered import Numbered
from .factors import (
    Compound,
    Factor,
    FullLaw,
    Probability,
    Product,
    Source,
    Sum,
    combined,
    free_nodes,
    inverse,
    mentioning,
)
from .probabilities import Probabilities

_MOST_TO_WRITE_OUT = 3


class LostCount(ArithmeticError):
    """A summand has ceased to mention a node, so the sum holds the number of its states, which is best avoided."""


class Algebra:
    """With `averaging`, a node without a factor of its own is summed with weights, which seldom leaves a count.

    One that is left all the same is written as a sum of ones.
    """

    def __init__(self, graph: Numbered, *, averaging: bool = False, keeps_sums: bool = False) -> None:
        self.graph = graph
        self.averaging = averaging
        #: Leave each sum whole, so that it can be named once wherever it recurs.
        self.keeps_sums = keeps_sums
        self.probabilities = Probabilities(graph)
        self._sums: dict[tuple[int, frozenset[tuple[Factor, int]]], Sum] = {}
        self._pinned: dict[tuple[Sum | Compound, int, int], Product] = {}
        self._compounds: dict[object, Compound] = {}

    def times(self, *products: Product) -> Product:
        """The product, with each probability cancelled against a larger one across the fraction bar."""
        return self.probabilities.cancelled(combined(*products))

    def without(self, product: Product, one: Product) -> Product:
        """The product over one that is known to be 1, if that cancels all of the latter's sums."""
        sums = {factor: exponent for factor, exponent in one.items() if isinstance(factor, Sum)}
        for divisor in (one, inverse(one)) if sums else ():
            if all(product.get(factor) == divisor[factor] for factor in sums):
                return self.times(product, inverse(divisor))
        return product

    def pinned(self, product: Product, pins: int, zeros: int = 0) -> Product:
        """The product with `pins` at "observed" and `zeros` at "missing"."""
        pins |= zeros
        touched, result = mentioning(product, pins)
        if not touched:
            return product
        for factor, exponent in touched.items():
            replacement = self._pinned_factor(factor, pins & factor.free, zeros & factor.free)
            result = combined(result, {part: power * exponent for part, power in replacement.items()})
        return self.times(result)

    def _pinned_factor(self, factor: Factor, pins: int, zeros: int) -> Product:
        if isinstance(factor, Probability):
            return {factor._replace(fixed=factor.fixed | pins, zeros=factor.zeros | zeros): 1}
        if isinstance(factor, FullLaw):
            return {FullLaw(factor.nodes, factor.missing, factor.fixed | pins): 1}
        assert not isinstance(factor, Source)
        if (factor, pins, zeros) not in self._pinned:
            self._pinned[factor, pins, zeros] = self._pinned_parts(factor, pins, zeros)
        return self._pinned[factor, pins, zeros]

    def _pinned_parts(self, factor: Sum | Compound, pins: int, zeros: int) -> Product:
        if isinstance(factor, Sum):
            return self.summed(self.pinned(factor.body, pins, zeros), factor.over, factor.over)
        parts = tuple(self.pinned(part, pins, zeros) for part in factor.parts)
        if factor.kind == "cases" and factor.about & pins:
            return parts[bool(factor.about & zeros)]
        if factor.kind == "add":
            return self.added(*parts)
        if factor.kind == "propensity" and zeros:
            return parts[0]
        free = factor.free & ~pins if factor.kind == "bridge" else free_nodes(parts[0]) | free_nodes(parts[-1])
        free |= factor.about * (factor.kind == "cases")
        return self.compound(replace(factor, parts=parts, free=free, fixed=factor.fixed | pins))

    def compound(self, factor: Compound) -> Product:
        key = (
            factor.kind,
            factor.about,
            factor.fixed,
            factor.note,
            tuple(frozenset(part.items()) for part in factor.parts),
        )
        return {self._compounds.setdefault(key, factor): 1}

    def added(self, left: Product, right: Product) -> Product:
        """Their sum, with common factors outside it."""
        common = {factor: power for factor, power in left.items() if right.get(factor) == power}
        left, right = (combined(term, inverse(common)) for term in (left, right))
        return combined(common, self.compound(Compound("add", (left, right), free_nodes(left) | free_nodes(right))))

    def summed(self, product: Product, over: int, counted: int = 0) -> Product:
        """The sum, in closed form where it can be. A node that the summand lacks is skipped, unless it is `counted`."""
        product, over = self._counted(product, over, counted)
        if split := next((f.about for f in product if _is(f, "cases") and f.about & over), 0):  # type: ignore[union-attr]
            inside, outside = mentioning(product, split)
            both = self.added(self.pinned(inside, split), self.pinned(inside, 0, split))
            return self.summed(self.times(outside, both), over & ~split, counted)
        while over:
            before = over
            for node in reversed(members(before)):
                if over >> node & 1:
                    product, over = self._marginalised(product, over, 1 << node)
            if over == before:
                break
        # What is left falls into groups of nodes that share no factor.
        while True:
            product, over = self._counted(product, over, counted)
            if not over:
                return product
            group, wider = 0, over & -over
            while wider != group:
                group = wider
                body, outside = mentioning(product, group)
                wider = free_nodes(body) & over
            body, constants = (body, {}) if self.keeps_sums else self._without_constants(body, group)
            product = self.times(outside, constants, self._sum(body, group, counted))
            over &= ~group

    def _counted(self, product: Product, over: int, counted: int) -> tuple[Product, int]:
        """Takes the nodes that the summand lacks out of the sum."""
        free = free_nodes(product)
        for node in members(over & counted & ~free):
            if not self.averaging:
                raise LostCount
            product = combined(product, self._sum({}, 1 << node, 0))
        return product, over & free

    def _marginalised(self, product: Product, over: int, node: int) -> tuple[Product, int]:
        inside, outside = mentioning(product, node)
        if (source := _lone_source(inside)) and source.head & node:
            rest: Product = {replace(source, head=source.head & ~node): 1} if source.head != node else {}
            return self.times(outside, rest), over & ~node
        whole = self.probabilities.merged(inside)
        if whole is None or not whole.head & node:
            return product, over
        gone = whole.head & over & ~free_nodes(outside)
        margin = self.probabilities.of(whole.head & ~gone, whole.given, whole.fixed, whole.zeros)
        return self.times(outside, margin), over & ~gone

    def _without_constants(self, body: Product, over: int) -> tuple[Product, Product]:
        """Takes P(R = observed) out of a summand's P(x, R = observed), since it mostly cancels outside."""
        constants: Product = {}
        for factor, exponent in list(body.items()):
            if isinstance(factor, Probability) and exponent == 1 and factor.head & ~factor.fixed:
                pins = factor.head & factor.fixed
                constant = self.probabilities.of(pins, factor.given, factor.fixed, factor.zeros)
                if constant and not free_nodes(constant) & over:
                    rest = self.probabilities.of(factor.head & ~pins, factor.given | pins, factor.fixed, factor.zeros)
                    body, constants = combined(body, {factor: -1}, rest), combined(constants, constant)
        return body, constants

    def _sum(self, body: Product, over: int, counted: int) -> Product:
        if len(body) == 1:
            ((only, exponent),) = body.items()
            if isinstance(only, Sum) and exponent == 1:
                merged = self.summed(only.body, only.over | over, only.over | counted)
                if not self.keeps_sums or not any(isinstance(f, Sum) and f.over == only.over | over for f in merged):
                    return merged
        if (closed := self._unweighted(body, over)) is not None:
            return closed
        key = over, frozenset(body.items())
        if key not in self._sums:
            self._sums[key] = Sum(over, body, free_nodes(body) & ~over)
        return {self._sums[key]: 1}

    def _unweighted(self, body: Product, over: int) -> Product | None:
        """The sum as one probability, where writing its propensities out shows it to be one."""
        weights = {f: exponent for f, exponent in body.items() if isinstance(f, Compound) and f.kind == "propensity"}
        if not 0 < len(weights) <= _MOST_TO_WRITE_OUT:
            return None
        spelt = [{part: power * exponent for part, power in f.parts[0].items()} for f, exponent in weights.items()]
        plain = combined({f: exponent for f, exponent in body.items() if f not in weights}, *spelt)
        if not all(isinstance(factor, Probability) for factor in plain):
            return None
        whole = self.probabilities.merged(self.times(plain))
        if whole is None or over & ~whole.head:
            return None
        return self.probabilities.of(whole.head & ~over, whole.given, whole.fixed, whole.zeros)

    def conditional(self, product: Product, block: int, scope: int, summable: int) -> Product:
        """The product divided by its sum over `block`, which is known to be a function of `scope` alone.

        Summing another node out of both numerator and denominator therefore leaves the value as it is.
        """
        result = self._normalised(product, block)
        needless = free_nodes(result) & ~scope
        if not needless:
            return result
        context = needless & ~summable & ~self.graph.variables
        product = self.weighted(self.pinned(product, context), needless & ~context & ~summable)
        return self._normalised(self.summed(product, needless & ~context), block)

    def weighted(self, product: Product, nodes: int) -> Product:
        """The product, made ready for a sum over nodes that any positive weights would suit."""
        return self.times(product, self._weights(nodes)) if self.averaging else product

    def _weights(self, nodes: int) -> Product:
        indicators = self.graph.indicators_of(nodes) & ~nodes | self.graph.selection
        return self.probabilities.of(nodes, indicators, indicators)

    def _normalised(self, product: Product, block: int) -> Product:
        inside, _ = mentioning(product, block)
        whole = self.probabilities.merged(inside)
        if whole is not None and not block & ~whole.head:
            return self.probabilities.of(block, whole.given | whole.head & ~block, whole.fixed, whole.zeros)
        if (source := _lone_source(inside)) and not block & ~source.head:
            return {replace(source, head=block, given=source.given | source.head & ~block): 1}
        return self.times(inside, inverse(self.summed(inside, block)))

    def bound(self, product: Product, scope: int) -> Product:
        """A function of `scope` alone, written without other free nodes: any average over them will do."""
        product = self.pinned(product, ~scope & ~self.graph.variables & self.graph.everything)
        needless = free_nodes(product) & ~scope
        if not needless:
            return product
        return self.summed(self.times(product, self._weights(needless)), needless)


def _is(factor: Factor, kind: str) -> bool:
    return isinstance(factor, Compound) and factor.kind == kind


def _lone_source(product: Product) -> Source | None:
    factor = next(iter(product), None)
    return factor if isinstance(factor, Source) and product == {factor: 1} else None
