"""Discrete data as the weights of their distinct rows."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from scipy.sparse import csr_array

from ...arithmetic.dag import REPLICATE, Node, Values
from ...arithmetic.field import Array
from ...arithmetic.tables import Table, afford
from ...formula.nodes import operands
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..data.sampling import redrawn
from .plugin import MOST_CELLS, Samples

_ENTRIES_AT_ONCE = 4_000_000


class Frequencies:
    """`shares` has a row for each distinct row of the data, and a column for each replicate."""

    def __init__(self, data: Dataset, names: Sequence[str], rows: Array | None = None) -> None:
        chosen = np.arange(data.rows) if rows is None else np.flatnonzero(rows)
        _, first, self._cell = np.unique(data.cells(names)[chosen], return_index=True, return_inverse=True)
        self._weights, self._clusters = data.weights[chosen], None if data.clusters is None else data.clusters[chosen]
        self._strata = data.strata
        self.counts = np.bincount(self._cell, self._weights, len(first))
        self.codes = {name: data.levels(name)[0][chosen[first]] for name in names}
        self.levels = {name: data.levels(name)[1] for name in names}
        self.shares = (self.counts / (self.counts.sum() or 1))[:, None]
        self._indicators = data.seen.keys()
        self._sums: dict[object, csr_array] = {}
        self.arithmetic = Samples()

    def resampled(self, replicates: int, random: np.random.Generator) -> Iterator[int]:
        """The Bayesian bootstrap, which empties no cell, a few replicates at a time. It ignores the order of rows."""
        order, whole = np.lexsort(list(self.codes.values())), self.shares
        squares = np.bincount(self._cell, self._weights**2)[order, None]
        members = None if self._clusters is None else self._members(self._clusters)
        # A table in the making stands beside a few temporary ones of its size.
        widest = max(len(order), self.arithmetic.largest, members.shape[1] if members is not None else 0)
        at_once = max(1, _ENTRIES_AT_ONCE // (self.arithmetic.held + 4 * widest))
        for start in range(0, replicates, at_once):
            count, counts = min(at_once, replicates - start), self.counts[order, None]
            if members is None:
                self.shares = np.empty((len(order), count))
                self.shares[order] = random.gamma(counts**2 / squares, squares / counts, (len(order), count))
            else:
                self.shares = members @ redrawn(self._strata, members.shape[1], count, random)
            self.shares /= self.shares.sum(axis=0)
            yield count
        self.shares = whole

    def _members(self, clusters: Array) -> csr_array:
        units = clusters.max() + 1 if self._strata is None else len(self._strata)
        return csr_array((self._weights, (self._cell, clusters)), (len(self.counts), units))

    def conditional(self, of: Sequence[str], given: Sequence[str], values: Values) -> Table:
        return self.arithmetic.over(self.margin([*of, *given], values), self.margin(given, values))

    def margin(self, names: Sequence[str], values: Values) -> Table:
        free = [name for name in names if name not in values]
        sizes, held = (
            [len(self.levels[name]) for name in free],
            [(name, values[name]) for name in names if name in values],
        )
        afford([*sizes, self.shares.shape[1]], MOST_CELLS)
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
