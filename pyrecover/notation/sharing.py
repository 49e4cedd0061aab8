"""Finds the parts of a formula that repeat, if only with more indicators at "observed", so that each is printed once.

The result is a DAG for printing. It has one more kind of node, the `instance` of a `body` with some `pins`.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

from .nodes import free_names, operands, renumbered

Node = dict[str, Any]
Pins = frozenset[str]
# A name with its arguments and its own line costs about as much as this many names do.
_LEAST_WIDTH = 9
_PLAIN = ("probability", "product", "sum")
_MOST_NODES = 2_000


def shared(nodes: Sequence[Node]) -> Sequence[Node]:
    has_sum = any(node["op"] == "sum" for node in nodes)
    return _Sharing(nodes).rewritten() if has_sum and len(nodes) <= _MOST_NODES else nodes


class _Sharing:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.free = free_names(nodes)
        self.identity, self._written = cache(self._identity), cache(self._write)
        self.result: list[Node] = []
        self.width: list[int] = []
        #: Equal for nodes that differ only in their pins.
        self.shapes: list[int] = []
        numbers: dict[object, int] = {}
        for number, node in enumerate(nodes):
            is_plain = node["op"] in _PLAIN
            inner = (
                sum(self.width[part] for part in operands(node)) + len(node.get("of", ())) + len(node.get("given", ()))
            )
            self.width.append(inner if is_plain and "propensity" not in node else len(self.free[number]) + 1)
            shape = _outline(node, [self.shapes[part] for part in operands(node)]) if is_plain else number
            self.shapes.append(numbers.setdefault(shape, len(numbers)))
        self.alike: defaultdict[int, list[int]] = defaultdict(list)
        self.summands: defaultdict[int, list[int]] = defaultdict(list)
        for number, node in enumerate(nodes):
            if "propensity" in node:
                self.alike[self.shapes[number]].append(number)
            elif node["op"] == "sum" and self.width[number] >= _LEAST_WIDTH:
                self.alike[self.shapes[number]].append(number)
                if (body := nodes[node["body"]])["op"] == "product" and "propensity" not in body:
                    self.summands[self.shapes[operands(body)[0]]].append(node["body"])

    def rewritten(self) -> list[Node]:
        self._written(len(self.nodes) - 1)
        return self.result

    def _identity(self, number: int, pins: Pins = frozenset()) -> object:
        """Equal for nodes that are the same function once the further pins are put in."""
        node, pins = self.nodes[number], pins.intersection(self.free[number])
        if node["op"] == "probability":
            return self.shapes[number], pins.union(node["pins"])
        if node["op"] not in _PLAIN:
            return number, pins
        return _outline(node, [self.identity(part, pins) for part in operands(node)])

    def _pins_between(self, general: int, special: int) -> Pins:
        return frozenset(self.free[general].keys() - self.free[special].keys())

    def _add(self, node: Node) -> int:
        self.result.append(node)
        return len(self.result) - 1

    def _instance(self, body: int, pins: Pins) -> int:
        return self._add({"op": "instance", "body": self._written(body), "pins": sorted(pins)})

    def _write(self, number: int) -> int:
        node = self.nodes[number]
        for other in sorted(self.alike[self.shapes[number]], key=lambda other: -len(self.free[other])):
            if (more := self._pins_between(other, number)) and self.identity(other, more) == self.identity(number):
                return self._instance(other, more)
        if node["op"] != "product":
            return self._add(renumbered(node, self._written))
        sides = {key: list(node[key]) for key in ("numerator", "denominator")}
        references: dict[str, list[int]] = {key: [] for key in sides}
        for body in sorted(
            {body for part in operands(node) for body in self.summands[self.shapes[part]]} - {number},
            key=lambda body: (-self.width[body], body),
        ):
            for above, below in (sides, reversed(sides)):
                if (pins := self._taken_out(body, sides[above], sides[below], number)) is not None:
                    references[above].append(self._instance(body, pins))
        return self._add(node | {key: [*map(self._written, sides[key]), *references[key]] for key in sides})

    def _taken_out(self, body: int, above: list[int], below: list[int], whole: int) -> Pins | None:
        """Removes the factors of a summand from a product, if they are all there, and gives the pins that they have."""
        wanted = self.nodes[body]["numerator"], self.nodes[body]["denominator"]
        # Of two products with the same factors, only one may refer to the other.
        if len(operands(self.nodes[body])) == len(operands(self.nodes[whole])) and (len(self.free[body]), -body) <= (
            len(self.free[whole]),
            -whole,
        ):
            return None
        for pins in dict.fromkeys((Pins(), self._pins_between(body, whole))):
            needed = [Counter(self.identity(part, pins) for part in side) for side in wanted]
            if all(
                need <= Counter(map(self.identity, side)) for need, side in zip(needed, (above, below), strict=True)
            ):
                for need, side in zip(needed, (above, below), strict=True):
                    for factor in need.elements():
                        side.remove(next(part for part in side if self.identity(part) == factor))
                return pins
        return None


def _outline(node: Node, parts: Sequence[object]) -> object:
    """A probability, a product or a sum, with its pins left out and its operands replaced by these."""
    split = len(node.get("numerator", parts))
    lists = [frozenset(node.get(key, ())) for key in ("of", "given", "over", "zeros")]
    return (
        node["op"],
        node.get("propensity", {}).get("indicator"),
        *lists,
        frozenset(Counter(parts[:split]).items()),
        frozenset(Counter(parts[split:]).items()),
    )
