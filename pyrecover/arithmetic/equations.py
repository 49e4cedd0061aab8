"""Solves the equations of a "system" node in floating point. The unknowns are the logarithms of its tables."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

import numpy as np

from .field import Array
from .systems import descend
from .tables import Table, afford

_STARTS, _MOST_CELLS = 4, 2_000
#: The sum of squares below which the equations count as solved.
SOLVED = 1e-22


class Equations:
    def __init__(self, node: Mapping[str, Any], sizes: Mapping[str, int]) -> None:
        self.node, self.sizes = node, sizes
        counts = [prod(sizes[name] for name in names) for names in node["unknowns"]]
        afford([sum(counts)], _MOST_CELLS)
        self.count = sum(counts)
        self._places = [
            Table(tuple(names), start + np.arange(count).reshape([sizes[name] for name in names]))
            for names, start, count in zip(node["unknowns"], np.cumsum([0, *counts]), counts, strict=False)
        ]

    def _cells(self, unknowns: Sequence[int], axes: Sequence[str], over: Sequence[str] = ()) -> Array:
        """For each cell and each summand, the places of its factors."""
        shape = [self.sizes[name] for name in (*axes, *over)]
        places = [np.broadcast_to(self._places[number].along([*axes, *over]), shape) for number in unknowns]
        return np.array(places, dtype=int).reshape(len(places), prod(shape[: len(axes)]), prod(shape[len(axes) :]))

    def solved(self, values: Sequence[Table], start: Array | None) -> tuple[Array, float]:
        """With sampled data no tables fit exactly, and the nearest are taken. Also gives how near they are."""
        sides, given = [], iter(values)
        for equation in self.node["equations"]:
            over, value = equation.get("over", []), next(given) if "value" in equation else None
            used = [number for product in (equation["left"], *equation["right"]) for number in product]
            names = [*(value.axes if value else ()), *(n for number in used for n in self.node["unknowns"][number])]
            axes = [name for name in dict.fromkeys(names) if name not in over]
            wanted = value and np.broadcast_to(value.along(axes), [self.sizes[name] for name in axes]).ravel()
            right = [self._cells(product, axes, over) for product in equation["right"]]
            sides.append((self._cells(equation["left"], axes), right, wanted))

        def misfit(logs: Array) -> tuple[Array, Array]:
            residuals, slopes = zip(*(_misfit(logs, *side) for side in sides), strict=True)
            return np.concatenate(residuals), np.concatenate(slopes)

        if start is not None:
            return descend(misfit, start)
        random, fits = np.random.default_rng(0), list[tuple[Array, float]]()
        while len(fits) < _STARTS and all(error > SOLVED for _, error in fits):
            fits.append(descend(misfit, random.normal(-1, 0.2 * len(fits), self.count)))
        return min(fits, key=lambda fit: fit[1])

    def answer(self, logs: Array) -> Table:
        axes = self.node["given"]
        above, below = (logs[self._cells(self.node[key], axes)].sum(axis=(0, 2)) for key in ("above", "below"))
        return Table(tuple(axes), np.exp(above - below).reshape([self.sizes[name] for name in axes]))


def _misfit(logs: Array, left: Array, right: Sequence[Array], wanted: Array | None) -> tuple[Array, Array]:
    """Between logarithms, but against the data between square roots, since a cell of the data may be empty."""
    rows = np.arange(left.shape[1])[:, None]
    summands = [logs[places].sum(axis=0) for places in right]
    total = np.logaddexp.reduce(np.hstack(summands), axis=1)
    residual, slopes = logs[left].sum(axis=(0, 2)) - total, np.zeros((len(rows), len(logs)))
    np.add.at(slopes, (rows, left), 1)
    for places, summand in zip(right, summands, strict=True):
        np.add.at(slopes, (rows, places), -np.exp(summand - total[:, None]))
    if wanted is None:
        return residual, slopes
    root, is_seen = np.exp(residual.clip(max=60) / 2), np.isfinite(wanted)
    return 4 * (root - np.sqrt(wanted.clip(0)))[is_seen], 2 * (slopes * root[:, None])[is_seen]
