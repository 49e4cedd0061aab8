"""Lays a formula DAG out as equations: shared or deep parts are named, and summed variables renamed.

This is edition 1, by which stored results are still verified. `layout.py` builds the current one on it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...graph.query import Query
from ..nodes import free_names, operands
from .styles import Notation

Node = dict[str, Any]
#: For each variable in scope, the primes that it is written with.
Primes = dict[str, int]

# A sum inside more sums than this, or wider than this, gets a line of its own.
_DEPTH = 1
_WIDTH = 60


class Printer:
    def __init__(self, nodes: Sequence[Node], notation: Notation) -> None:
        self.nodes = nodes
        self.notation = notation
        self.uses = Counter(operand for node in nodes for operand in operands(node))
        self.free = free_names(nodes)
        self.width: list[int] = []
        for node in nodes:
            own = len(node.get("of", ())) + len(node.get("given", ()))
            self.width.append(own + sum(self.width[part] for part in operands(node)))
        taken = {name for free in self.free for name in free}
        self.letter = next((c for c in "QFGTW" if not any(n[0] == c and n[1:].isdigit() for n in taken)), "Q")
        self.named: dict[int, int] = {}
        self._defined = 0

    def equations(self, query: Query) -> str:
        root = len(self.nodes) - 1
        outcome = list(self.free[root]) if query.full_law else query.outcome
        left = self.notation.query(outcome, query.intervened, query.given * (not query.full_law))
        left = self.notation.odds_ratio + left[1:] if query.odds_ratio else left
        in_scope = dict.fromkeys((*outcome, *query.intervened, *query.given, *self.free[root]), 0)
        if query.factor:
            left = f"Q[{', '.join(self._symbols(query.outcome + query.summed, {}))}]"
            left = self.notation.sum(self._symbols(query.summed, {}), left) if query.summed else left
        return self.notation.system([(left, self.expression(root, in_scope)), *self.definitions()])

    def expression(self, number: int, primes: Primes) -> str:
        is_law = self.nodes[number]["op"] == "full-law"
        return self._reference(number, primes) if is_law else self._spelt_out(number, primes, 0)

    def definitions(self) -> list[tuple[str, str]]:
        """The named parts that have been referred to but not yet defined."""
        lines = []
        while self._defined < len(self.named):
            number = list(self.named)[self._defined]
            self._defined += 1
            node, primes = self.nodes[number], dict.fromkeys(self.free[number], 0)
            left = self._reference(number, primes)
            if node["op"] == "full-law":
                lines += self.notation.full_law(left, node["of"], node["missing"], node["pins"])
            else:
                lines.append((left, self._spelt_out(number, primes, 0)))
        return lines

    def _reference(self, number: int, primes: Primes) -> str:
        index = self.named.setdefault(number, len(self.named) + 1)
        return self.notation.part(self.letter, index, self._symbols(self.free[number], primes))

    def _operand(self, number: int, primes: Primes, depth: int) -> str:
        operation = self.nodes[number]["op"]
        unwieldy = self.uses[number] > 1 or depth > _DEPTH or self.width[number] > _WIDTH or number in self.named
        if operation == "full-law" or (operation == "sum" and unwieldy):
            return self._reference(number, primes)
        return self._spelt_out(number, primes, depth)

    def _spelt_out(self, number: int, primes: Primes, depth: int) -> str:
        node, notation = self.nodes[number], self.notation
        if node["op"] == "probability":
            head, given = (self._symbols(node[key], primes, node["pins"]) for key in ("of", "given"))
            return notation.probability(head, given)
        if node["op"] == "sum":
            inner = primes | {name: primes.get(name, -1) + 1 for name in node["over"]}
            return notation.sum(self._symbols(node["over"], inner), self._operand(node["body"], inner, depth + 1))
        above, below = ([self._operand(n, primes, depth) for n in node[key]] for key in ("numerator", "denominator"))
        return notation.fraction(above, below)

    def _symbols(self, names: Any, primes: Primes, pins: Sequence[str] = ()) -> list[str]:
        free = [self.notation.symbol(name) + "'" * primes.get(name, 0) for name in names if name not in pins]
        return free + [self.notation.pinned(name) for name in names if name in pins]
