"""Discrete data as counts of their distinct rows, and a formula evaluated on them."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from ...check.dag import REPLICATE, Evaluator, Node, Values
from ...check.field import Array
from ...check.tables import Reals, Table, afford
from ...formula.nodes import operands
from ..data.dataset import Dataset, level_text

_MOST_CELLS = 1 << 24


def cell_numbers(data: Dataset, names: Sequence[str]) -> Array:
    """Equal for the rows that agree on these variables and indicators."""
    numbers = np.zeros(data.rows, dtype=np.int64)
    for name in names:
        codes, levels = data.levels(name)
        numbers = pd.factorize(numbers * (len(levels) + 1) + codes + 1)[0]
    return numbers


class Frequencies:
    """`shares` has a row for each distinct row of the data, and a column for each replicate."""

    def __init__(self, data: Dataset, names: Sequence[str], rows: Array | None = None) -> None:
        chosen = np.arange(data.rows) if rows is None else np.flatnonzero(rows)
        _, first, self.counts = np.unique(cell_numbers(data, names)[chosen], return_index=True, return_counts=True)
        self.codes = {name: data.levels(name)[0][chosen[first]] for name in names}
        self.levels = {name: data.levels(name)[1] for name in names}
        self.shares = (self.counts / max(1, len(chosen)))[:, None]
        self._indicators = data.seen.keys()
        self._sums: dict[object, csr_array] = {}

    def margin(self, names: Sequence[str], values: Values) -> Table:
        free = [name for name in names if name not in values]
        sizes, held = (
            [len(self.levels[name]) for name in free],
            [(name, values[name]) for name in names if name in values],
        )
        afford([*sizes, self.shares.shape[1]], _MOST_CELLS)
        if (key := (*free, *held)) not in self._sums:
            fits, cell = np.ones(len(self.counts), dtype=bool), np.zeros(len(self.counts), dtype=np.int64)
            for name, value in held:
                fits &= self.codes[name] == value
            for name, size in zip(free, sizes, strict=True):
                fits &= self.codes[name] >= 0
                cell = cell * size + self.codes[name]
            (rows,) = fits.nonzero()
            self._sums[key] = csr_array((np.ones(len(rows)), (cell[rows], rows)), (prod(sizes), len(fits)))
        return Table((*free, REPLICATE), (self._sums[key] @ self.shares).reshape(*sizes, -1))

    def experiment(self, names: Sequence[str], intervened: Sequence[str], values: Values) -> Table:
        raise AssertionError("estimates use no further source")

    def empty_cells(self, nodes: Sequence[Node], observed: int) -> Iterator[str]:
        """For each probability that the formula conditions on or divides by, a cell that has no case."""
        divisors = {number for node in nodes for number in node.get("denominator", ())}
        for number in reversed(range(len(nodes))):
            divisors.update(operands(nodes[number]) if number in divisors else ())
        for number, node in enumerate(nodes):
            if node["op"] != "probability":
                continue
            held = dict.fromkeys(node["pins"], 1) | dict.fromkeys(node.get("zeros", ()), 0)
            names = [*node["given"], *node["of"] * (number in divisors)]
            table = self.margin(names, held).at({REPLICATE: 0})
            if not table.array.all():
                cell = held | dict(zip(table.axes, np.argwhere(table.array == 0)[0], strict=True))
                shown = {
                    n: int(cell[n] == observed) if n in self._indicators else self.levels[n][cell[n]] for n in names
                }
                yield ", ".join(f"{name}={level_text(level)}" for name, level in shown.items())


class _Samples(Reals):
    """A conditional of an empty cell is unknown but bounded, so a zero removes it. A division by zero stays."""

    most_cells = _MOST_CELLS
    #: The size of the largest table so far.
    largest = 1

    def quotient(self, above: Array, below: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(np.isinf(below), np.inf, above / below)

    def pair(self, left: Array, right: Array) -> Array:
        with np.errstate(invalid="ignore"):
            product = left * right
        self.largest = max(self.largest, product.size)
        if np.isfinite(product).all():
            return product
        return np.where(np.isinf(left) | np.isinf(right), np.inf, np.where((left == 0) | (right == 0), 0, product))


class PlugIn:
    """A formula's value on frequencies, with the replicates last."""

    def __init__(self, nodes: Sequence[Node], conditions: Sequence[str], outcome: Sequence[str], data: Dataset) -> None:
        self.nodes = nodes
        self.axes = (*conditions, *outcome)
        self.sizes = [len(data.levels(name)[1]) for name in self.axes]
        self.rows = prod(self.sizes[: len(conditions)])
        self.arithmetic = _Samples()

    def __call__(self, frequencies: Frequencies) -> Array:
        """With sampled data a formula need not sum to one, so each distribution is scaled to."""
        count = frequencies.shares.shape[1]
        value = Evaluator(self.nodes, frequencies, self.arithmetic).value(len(self.nodes) - 1, {})
        table = np.broadcast_to(value.along([*self.axes, REPLICATE]), [*self.sizes, count]).reshape(
            self.rows, -1, count
        )
        table = np.where(np.isfinite(table), table, np.nan)
        self.arithmetic.largest = max(self.arithmetic.largest, table.size)
        totals = table.sum(axis=1, keepdims=True)
        with np.errstate(invalid="ignore"):
            return np.asarray(table / np.where(np.isnan(totals), 1, totals))


def named_in(nodes: Sequence[Mapping[str, list[str]]]) -> list[str]:
    """The variables and indicators whose frequencies a formula reads, or whose states it counts."""
    return list({name: None for node in nodes for key in ("of", "given", "over") for name in node.get(key, ())})
