"""Tables over named variables, and sums of their products by variable elimination, in exact or real arithmetic."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from .field import PRIME, Array, divided, ranks, solved

MOST_CELLS = 1 << 21


class TooLarge(Exception):
    """The work would cost more than it may, so it was not done."""


class Table(NamedTuple):
    axes: tuple[str, ...]
    array: Array

    def at(self, values: Mapping[str, int]) -> "Table":
        index = tuple(values.get(axis, slice(None)) for axis in self.axes)
        return Table(tuple(axis for axis in self.axes if axis not in values), np.asarray(self.array[index]))

    def along(self, axes: Sequence[str]) -> Array:
        """The array with these axes, of length one where the table lacks them."""
        if tuple(axes) == self.axes:
            return self.array
        size = dict(zip(self.axes, self.array.shape, strict=True))
        order = [self.axes.index(axis) for axis in axes if axis in size]
        return self.array.transpose(order).reshape([size.get(axis, 1) for axis in axes])


def sizes_of(tables: Iterable[Table]) -> dict[str, int]:
    return {axis: size for table in tables for axis, size in zip(table.axes, table.array.shape, strict=True)}


def afford(sizes: Iterable[int], most: int = MOST_CELLS) -> None:
    sizes = list(sizes)
    if prod(sizes) > most or len(sizes) > 60:
        raise TooLarge(f"it needs a table of more than {most:,} cells")


class Reals:
    """Floating point. A quotient by zero is not a number."""

    one = Table((), np.array(1.0))
    most_cells = MOST_CELLS

    def reduced(self, array: Array) -> Array:
        return array

    def quotient(self, above: Array, below: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(below == 0, np.nan, above / below)

    def solution(self, matrix: Array, values: Array) -> Array:
        seen = np.isfinite(matrix).all(axis=1) & np.isfinite(values)
        return np.linalg.lstsq(matrix[seen], values[seen])[0] if seen.any() else np.full(matrix.shape[1], np.nan)

    def has_full_rank(self, matrix: Array) -> bool:
        """Floating point cannot tell."""
        return True

    def pair(self, left: Array, right: Array) -> Array:
        return left * right

    def aligned(self, tables: Sequence[Table]) -> tuple[tuple[str, ...], list[Array]]:
        sizes = sizes_of(tables)
        afford(sizes.values(), self.most_cells)
        axes = tuple(sizes)
        return axes, [table.along(axes) for table in tables]

    def times(self, tables: Sequence[Table]) -> Table:
        axes, (array, *others) = self.aligned(tables or [self.one])
        for other in others:
            array = self.reduced(self.pair(array, other))
        return Table(axes, array)

    def over(self, above: Table, below: Table) -> Table:
        axes, arrays = self.aligned([above, below])
        return Table(axes, self.quotient(*arrays))

    def plus(self, tables: Sequence[Table]) -> Table:
        axes, arrays = self.aligned(tables)
        return Table(axes, self.reduced(np.asarray(sum(arrays))))

    def minus(self, whole: Table, part: Table) -> Table:
        axes, (left, right) = self.aligned([whole, part])
        return Table(axes, self.reduced(np.asarray(left - right)))

    def summed(self, table: Table, names: Iterable[str]) -> Table:
        gone = set(names)
        array = table.array.sum(axis=tuple(n for n, axis in enumerate(table.axes) if axis in gone))
        return Table(tuple(axis for axis in table.axes if axis not in gone), self.reduced(np.asarray(array)))

    def contracted(self, tables: Sequence[Table], names: Iterable[str]) -> Table:
        """The sum of a product, taking next the variable that leaves the smallest table."""
        sizes, live = sizes_of(tables), dict(enumerate(tables))
        holders: dict[str, set[int]] = {name: set() for name in names if name in sizes}
        for number, table in live.items():
            for axis in table.axes:
                holders.get(axis, set()).add(number)

        def cells(name: str) -> int:
            return prod(sizes[axis] for axis in {axis for number in holders[name] for axis in live[number].axes})

        costs = {name: cells(name) for name in holders}
        while costs:
            name = min(costs, key=costs.__getitem__)
            numbers = holders[name]
            product = self.times([live.pop(number) for number in sorted(numbers)])
            alone = [axis for axis in product.axes if axis in costs and holders[axis] <= numbers]
            live[min(numbers)] = self.summed(product, alone)
            for axis in product.axes:
                if axis in alone:
                    del costs[axis]
                elif axis in costs:
                    holders[axis] = holders[axis] - numbers | {min(numbers)}
                    costs[axis] = cells(axis)
        return self.times(list(live.values()))


class Residues(Reals):
    """Exact, modulo a prime."""

    one = Table((), np.array(1))

    def reduced(self, array: Array) -> Array:
        return array % PRIME

    def quotient(self, above: Array, below: Array) -> Array:
        return divided(above, below)

    def solution(self, matrix: Array, values: Array) -> Array:
        return solved(matrix, values)

    def has_full_rank(self, matrix: Array) -> bool:
        return bool(ranks(matrix.T, matrix.T[:0])[0] == matrix.shape[1])


def cross_ratio(
    arithmetic: Reals, table_at: Callable[[Mapping[str, int]], Table], pair: Sequence[str], values: Mapping[str, int]
) -> Table:
    """The odds ratio of two variables, against the first state of each."""
    x, y = ({name: 0} for name in pair)
    both, neither, one, other = (table_at({**values, **at}) for at in ({}, x | y, x, y))
    return arithmetic.over(arithmetic.times([both, neither]), arithmetic.times([one, other]))
