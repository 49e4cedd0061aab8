"""Identities between observed probabilities that hold in every model of the graph."""

from itertools import permutations

from ..graph.bits import image
from ..graph.numbered import Numbered
from .factors import Probability, Product, combined, inverse

# Pairs are quadratic, and a longer product reads better factor by factor.
_MOST_TO_GATHER = 10


class Probabilities:
    """Each result keeps a partly observed variable beside its indicator, so it can be read from the data."""

    def __init__(self, graph: Numbered) -> None:
        self.graph = graph
        self._connected: dict[tuple[int, int], int] = {}

    def connected(self, sources: int, given: int) -> int:
        """The nodes that are m-connected to `sources`, each given the others in `given`."""
        if (sources, given) not in self._connected:
            graph = self.graph
            # A node is entered by a tail or by an arrowhead, as in the Bayes-ball algorithm.
            by_tail, by_head = sources, 0
            new_tail, new_head = sources, 0
            while new_tail or new_head:
                upward = new_tail & ~given | new_head & given
                downward = (new_tail | new_head) & ~given
                new_tail = image(upward, graph.parents) & ~by_tail
                new_head = (image(upward, graph.siblings) | image(downward, graph.children)) & ~by_head
                by_tail |= new_tail
                by_head |= new_head
            self._connected[sources, given] = by_tail | by_head
        return self._connected[sources, given]

    def independent(self, left: int, right: int, given: int) -> bool:
        return not right or not self.connected(left, given) & right

    def of(self, head: int, given: int, fixed: int, zeros: int = 0) -> Product:
        """P(head | given) without needless conditioning."""
        if not head:
            return {}
        if given:
            needed = given & self.connected(head, given)
            given = needed | given & (self.graph.indicators_of(head | needed) | self.graph.selection)
        return {Probability(head, given, fixed & (head | given), zeros & (head | given)): 1}

    def is_observable(self, probability: Probability) -> bool:
        """P(R_Y = 1 | Y) is not, for its denominator P(Y) takes in the cases in which Y is missing."""
        head, given, fixed, zeros = probability
        indicators_of, seen = self.graph.indicators_of, fixed & ~zeros
        return not (indicators_of(head) & ~seen or (indicators_of(given) | self.graph.selection) & ~(given & seen))

    def chained(self, later: Probability, earlier: Probability) -> Probability | None:
        """P(a | b, c) P(b | c) as P(a, b | c), where independence lets the conditions be brought into line."""
        if later.head & (earlier.head | earlier.given) or _disagree(later, earlier):
            return None
        given = (later.given | earlier.given) & ~earlier.head
        if self.independent(earlier.head, given & ~earlier.given, earlier.given) and self.independent(
            later.head, (given | earlier.head) & ~later.given, later.given
        ):
            return Probability(
                later.head | earlier.head, given, later.fixed | earlier.fixed, later.zeros | earlier.zeros
            )
        return None

    def merged(self, product: Product) -> Probability | None:
        """A product of probabilities as one, if the chain rule makes it so."""
        parts = [f for f, exponent in product.items() if isinstance(f, Probability) and exponent == 1]
        if len(parts) < len(product) or not parts:
            return None
        whole: Probability | None = None
        while parts:
            heads = sum(part.head for part in parts)
            first = next((part for part in parts if not part.given & heads), None)
            if first is None:
                return None
            parts.remove(first)
            whole = first if whole is None else self.chained(first, whole)
            if whole is None:
                return None
        return whole if whole and self.is_observable(whole) else None

    def gathered(self, product: Product) -> Product:
        """The product with any two probabilities on one side of the bar made one, where the chain rule allows."""
        parts = [(f, exponent) for f, exponent in product.items() if isinstance(f, Probability) and abs(exponent) == 1]
        for (later, exponent), (earlier, its_exponent) in (
            permutations(parts, 2) if len(parts) <= _MOST_TO_GATHER else ()
        ):
            both = self.chained(later, earlier) if exponent == its_exponent and later.given & earlier.head else None
            if both and self.is_observable(both):
                return self.gathered(combined(product, {later: -exponent, earlier: -exponent}, {both: exponent}))
        return product

    def tidied(self, product: Product) -> Product:
        """Gathered, and cancelled again for as long as that leaves fewer factors, or fewer of them below the bar."""
        gathered = self.gathered(product)
        if gathered == product:
            return product
        cancelled = self.cancelled(gathered)
        return self.tidied(cancelled) if _bulk(cancelled) < _bulk(gathered) else gathered

    def cancelled(self, product: Product) -> Product:
        while (change := self._cancellation(product)) is not None:
            product = combined(product, change)
        return product

    def _cancellation(self, product: Product) -> Product | None:
        below = [f for f, exponent in product.items() if exponent < 0 and isinstance(f, Probability)]
        above = [f for f, exponent in product.items() if exponent > 0 and isinstance(f, Probability)] if below else []
        for lower in below:
            for upper in above:
                if not upper.head & lower.head:
                    continue
                if (rest := self.quotient(upper, lower)) is not None:
                    return combined(rest, {upper: -1, lower: 1})
                if (rest := self.quotient(lower, upper)) is not None:
                    return combined(inverse(rest), {upper: -1, lower: 1})
        return None

    def quotient(self, whole: Probability, part: Probability) -> Product | None:
        """P(a, r, u) / P(r | u) as P(a | r, u) P(u), where P(u) can be observed."""
        if part.head & ~whole.head or _disagree(whole, part):
            return None
        foreign = part.given & ~(whole.head | whole.given)
        if not self.independent(whole.head, foreign, whole.given):
            return None
        given = whole.given | foreign
        unrelated = ~self.connected(part.head, part.given)
        if given & ~part.given & ~unrelated:
            return None
        fixed, zeros = whole.fixed | part.fixed, whole.zeros | part.zeros
        earlier = given | part.given | whole.head & unrelated & ~self.graph.partial & ~fixed
        if self.graph.indicators_of(earlier) & (~earlier | zeros):
            return None
        return combined(
            self.of(earlier & ~given, given, fixed, zeros),
            self.of(whole.head & ~earlier & ~part.head, earlier | part.head, fixed, zeros),
        )


def _bulk(product: Product) -> tuple[int, int]:
    return sum(map(abs, product.values())), -sum(product.values())


def _disagree(left: Probability, right: Probability) -> bool:
    """Whether one holds an indicator at a value where the other leaves it free, or at the other value."""
    opposed = left.fixed & right.fixed & (left.zeros ^ right.zeros)
    return bool(left.fixed & right.free or right.fixed & left.free or opposed)
