"""A formula evaluated on an estimate of the observed data's distribution."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import Any, Protocol

import numpy as np

from ...arithmetic.dag import MISSING, OBSERVED, REPLICATE, Evaluator, Node, Values
from ...arithmetic.field import Array
from ...arithmetic.tables import Reals, Table
from ...formula.formula import Formula

MOST_CELLS = 1 << 24


class Samples(Reals):
    """A conditional of an empty cell is unknown but bounded, so a zero removes it. A division by zero stays."""

    most_cells = MOST_CELLS
    #: The size of the largest table so far, and the most cells that one evaluation has held at a time.
    largest = held = 1

    def quotient(self, above: Array, below: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            quotient = np.where(np.isinf(below), np.inf, above / below)
        self.largest = max(self.largest, quotient.size)
        return quotient

    def pair(self, left: Array, right: Array) -> Array:
        with np.errstate(invalid="ignore"):
            product = left * right
        self.largest = max(self.largest, product.size)
        if np.isfinite(product).all():
            return product
        return np.where(np.isinf(left) | np.isinf(right), np.inf, np.where((left == 0) | (right == 0), 0, product))


class Law(Protocol):
    """The distribution of the observed data, on finitely many `levels`."""

    levels: dict[str, list[Any]]
    arithmetic: Samples

    def margin(self, names: Sequence[str], values: Values) -> Table: ...

    def conditional(self, of: Sequence[str], given: Sequence[str], values: Values) -> Table: ...

    def resampled(self, replicates: int, random: np.random.Generator) -> Iterator[int]:
        """Stands for some replicates at a time, and gives their number."""


class _Evaluator(Evaluator):
    def __init__(self, nodes: Sequence[Node], law: Law, sources: Mapping[int, Table]) -> None:
        super().__init__(nodes, law, law.arithmetic)  # type: ignore[arg-type]
        self._law, self._sources = law, sources

    @property
    def cells_held(self) -> int:
        return sum(table.array.size for table in self._known.values())

    def _node(self, node: Node, values: Values) -> Table:
        if node["op"] == "probability":
            held = dict.fromkeys(node["pins"], OBSERVED) | dict.fromkeys(node.get("zeros", ()), MISSING)
            return self._law.conditional(node["of"], node["given"], {**values, **held})
        if node["op"] != "source":
            return super()._node(node, values)
        table = self._sources[node["source"]]
        both = self.arithmetic.summed(table, set(table.axes).difference(node["of"], node["given"], node["do"]))
        return self.arithmetic.over(both, self.arithmetic.summed(both, node["of"])).at(values)


class PlugIn:
    """`sources` holds the table of each further source, by its number."""

    def __init__(
        self, formula: Formula, conditions: Sequence[str], outcome: Sequence[str], sources: Mapping[int, Table]
    ) -> None:
        self.nodes, self._is_odds_ratio = formula.nodes, formula.query.odds_ratio
        self._conditions, self._axes, self._sources = conditions, (*conditions, *outcome), sources

    def __call__(self, law: Law, count: int = 1) -> Array:
        """By condition, outcome and replicate. On a sample a formula need not sum to one, so it is scaled to."""
        sizes = [len(law.levels[name]) for name in self._axes]
        evaluator = _Evaluator(self.nodes, law, self._sources)
        value = evaluator.value(len(self.nodes) - 1, {})
        law.arithmetic.held = max(law.arithmetic.held, evaluator.cells_held)
        table = np.broadcast_to(value.along([*self._axes, REPLICATE]), [*sizes, count])
        table = np.where(np.isfinite(table), table, np.nan).reshape(prod(sizes[: len(self._conditions)]), -1, count)
        law.arithmetic.largest = max(law.arithmetic.largest, table.size)
        if self._is_odds_ratio:
            return table
        totals = table.sum(axis=1, keepdims=True)
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.asarray(table / np.where(np.isnan(totals), 1, totals))


def named_in(nodes: Sequence[Mapping[str, list[str]]]) -> list[str]:
    """The variables and indicators whose frequencies a formula reads, or whose states it counts."""
    return list({name: None for node in nodes for key in ("of", "given", "over", "do") for name in node.get(key, ())})
