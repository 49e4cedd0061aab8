"""Which nodes of a formula's DAG are the same function, once more indicators are put at "observed"."""

from collections.abc import Sequence

from ..nodes import free_names, operands
from .printer import Node

Pins = frozenset[str]
_TRANSPARENT = ("probability", "product", "sum", "add")


class Likeness:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.free = [frozenset(names) for names in free_names(nodes)]
        self._numbers: dict[object, int] = {}
        # A cached bound method would make a cycle, which only the collector frees.
        self._identities: dict[tuple[int, Pins], int] = {}
        #: Equal for nodes that differ only in their pins.
        self.shapes: list[int] = []
        for number, node in enumerate(nodes):
            parts = [self.shapes[part] for part in operands(node)]
            self.shapes.append(self._numbered(_outline(node, parts) if node["op"] in _TRANSPARENT else number))

    def identity(self, number: int, pins: Pins = frozenset()) -> int:
        """Equal for nodes that are the same function once the further pins are put in."""
        key = number, pins & self.free[number]
        if key not in self._identities:
            self._identities[key] = self._identity(*key)
        return self._identities[key]

    def pins_between(self, general: int, special: int) -> Pins:
        return self.free[general] - self.free[special]

    def _identity(self, number: int, pins: Pins) -> int:
        node = self.nodes[number]
        if node["op"] == "probability":
            return self._numbered((self.shapes[number], pins.union(node["pins"])))
        if node["op"] not in _TRANSPARENT:
            return self._numbered((self.shapes[number], pins))
        return self._numbered(_outline(node, [self.identity(part, pins) for part in operands(node)]))

    def _numbered(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers))


def _outline(node: Node, parts: Sequence[int]) -> object:
    """The node with its pins left out, and its operands replaced by these."""
    split = len(node.get("numerator", parts))
    lists = [frozenset(node.get(key, ())) for key in ("of", "given", "over", "zeros")]
    indicator = node.get("propensity", {}).get("indicator")
    return node["op"], indicator, *lists, tuple(sorted(parts[:split])), tuple(sorted(parts[split:]))
