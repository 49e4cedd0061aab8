"""A formula's DAG while its parts are being named: how often each part is printed, and how wide."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from ..nodes import operands, renumbered
from .likeness import Pins
from .printer import Node

# Widths in characters: of a name in a list, of a pinned one, of a factor's frame, and of a line's.
_NAME, _PIN, _FRAME, _LINE = 4, 7, 3, 6

#: Nodes with their exponents.
Factors = dict[int, int]


class Instance(NamedTuple):
    body: int
    pins: Pins


class Draft:
    """Instances and new products are numbered on from the formula's own nodes."""

    def __init__(self, nodes: Sequence[Node], free: Sequence[frozenset[str]]) -> None:
        self.nodes, self.free = list(nodes), list(free)
        self.root = len(nodes) - 1
        self.products = {n: _factors(node) for n, node in enumerate(nodes) if node["op"] == "product"}
        self.propensities = {n for n, node in enumerate(nodes) if "propensity" in node}
        self.instances: dict[int, Instance] = {}
        self.named = set(self.propensities)
        self.uses: Counter[int] = Counter()

    def new(self, free: frozenset[str]) -> int:
        self.free.append(free)
        return len(self.free) - 1

    def count_uses(self) -> None:
        self.uses, waiting = Counter([self.root]), [self.root]
        for number in waiting:
            for part in self._operands(number):
                self.uses[part] += 1
                if self.uses[part] == 1:
                    waiting.append(part)

    def printed(self, operation: str) -> list[int]:
        return [n for n in sorted(self.uses) if self._operation(n) == operation]

    def _operation(self, number: int) -> str:
        if number in self.instances:
            return "instance"
        return "product" if number in self.products else str(self.nodes[number]["op"])

    def _operands(self, number: int) -> list[int]:
        if number in self.instances:
            return [self.instances[number].body]
        if number in self.products:
            return [factor for factor, exponent in self.products[number].items() for _ in range(abs(exponent))]
        return operands(self.nodes[number])

    def join_nested_sums(self, spared: Collection[int] = ()) -> None:
        """A sum that stands only inside another is printed as part of it."""
        count = len(self.free)
        for number in self.printed("sum"):
            node = self.nodes[number]
            factors = self._factors_of(node["body"])
            for inner in [f for f in factors if factors[f] == 1 and f not in spared and self._is_lone_sum(f)]:
                others = {factor: exponent for factor, exponent in factors.items() if factor != inner}
                over, body = self.nodes[inner]["over"], self._factors_of(self.nodes[inner]["body"])
                taken = set(node["over"]).union(*(self.free[factor] for factor in others))
                if taken.isdisjoint(over) and others.keys().isdisjoint(body):
                    factors, over = body | others, [*node["over"], *over]
                    node = self.nodes[number] = node | {"over": over, "body": self.new(self.free[number].union(over))}
                    self.products[node["body"]] = factors
        if len(self.free) > count:
            self.count_uses()

    def _is_lone_sum(self, number: int) -> bool:
        return self._operation(number) == "sum" and self.uses[number] == 1 and number not in self.named

    def _factors_of(self, number: int) -> Factors:
        return self.products[number] if number in self.products and number not in self.named else {number: 1}

    # ---- Widths

    def gain_of_name(self, number: int) -> int:
        return _gain(self._spelt_width(number), self.free[number], self.references(number))

    def references(self, number: int) -> int:
        instances = [n for n, (body, _) in self.instances.items() if body == number and self.uses[n]]
        return self.uses[number] + sum(self.uses[n] - 1 for n in instances)

    def gain_of_naming(self, factors: Factors, occurrences: int) -> int:
        width = sum(self._width(factor) * abs(exponent) for factor, exponent in factors.items())
        # A sum that occurs only among these factors no longer needs a line of its own.
        freed = [f for f in factors if self._is_repeated(f) and self.references(f) == occurrences]
        return _gain(width, self.free_in(factors), occurrences) + sum(2 * self._width(f) + _LINE for f in freed)

    def free_in(self, factors: Factors) -> frozenset[str]:
        return frozenset().union(*(self.free[factor] for factor in factors))

    def _is_repeated(self, number: int) -> bool:
        return self.uses[number] > 1 and self._operation(number) in ("sum", "add")

    def _width(self, number: int) -> int:
        if number in self.instances:
            return _list_width(self.free[number], self.instances[number].pins)
        if number in self.named or self._is_repeated(number):
            return _list_width(self.free[number])
        return self._spelt_width(number)

    def _spelt_width(self, number: int) -> int:
        inner = sum(map(self._width, self._operands(number)))
        if number in self.products:
            return inner
        node = self.nodes[number]
        if node["op"] in ("sum", "add"):
            return inner + _FRAME + _list_width(node.get("over", ()))
        return _list_width(self.free[number], [*node.get("pins", ()), *node.get("zeros", ())])

    # ---- Writing

    def written(self) -> list[Node]:
        result: list[Node] = []

        @cache
        def write(number: int) -> int:
            node = self.nodes[number] if number <= self.root else {"op": "product"}
            if number in self.instances:
                body, pins = self.instances[number]
                node = {"op": "instance", "body": write(body), "pins": sorted(pins)}
            elif number in self.products:
                factors = self.products[number].items()
                above, below = ([write(n) for n, power in factors for _ in range(sign * power)] for sign in (1, -1))
                node = node | {"numerator": above, "denominator": below}
            else:
                node = renumbered(node, write)
            result.append(node)
            return len(result) - 1

        write(self.root)
        return result


def _factors(node: Node) -> Factors:
    exponents: Counter[int] = Counter(node["numerator"])
    exponents.subtract(node["denominator"])
    return dict(exponents)


def _list_width(free: Collection[str], pins: Collection[str] = ()) -> int:
    return _FRAME + _NAME * len(free) + _PIN * len(pins)


def _gain(width: int, free: Collection[str], references: int) -> int:
    reference = _list_width(free)
    return references * (width - reference) - (width + reference + _LINE)
