"""The observed data's distribution from models, for a formula that has continuous variables or empty cells.

A continuous variable lives on a grid. It is its regression's prediction plus a residual, and a value between two
points is shared among them so that its mean is kept. A discrete variable has logistic regressions.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit

from ...arithmetic.dag import Values
from ...arithmetic.field import Array
from ...arithmetic.tables import Table, afford
from ..data.dataset import Dataset
from ..data.sampling import redrawn
from ..models.basis import Basis
from ..models.fitting import LINEAR, LOGISTIC, fit, thinned
from .plugin import Samples

MOST_REPLICATES, MOST_CELLS = 100, 150_000
_MOST_RESAMPLED_ROWS, _FINE_POINTS, _LEAST_SHARE = 20_000, 600, 1e-12
_MOST_TILTS, _STEEPEST = 10, 8


class ActsAsLabels(Exception):
    """The numbers of this variable are labels, so nothing lies between two of them."""


class _Factor:
    """One variable given others, on the rows in which they are seen and some indicators have stated values."""

    def __init__(self, law: "Modelled", name: str, given: Sequence[str], rows: Array) -> None:
        data = law.data
        self._law, self._name, self._rows, self.axes = law, name, rows, (*given, name)
        self._shape = [len(law.points[axis]) for axis in self.axes]
        afford(self._shape, 4 * MOST_CELLS)
        if not len(rows):
            return
        self._is_discrete, weights = data.is_discrete(name), data.weights[rows]
        self._outcome = data.levels(name)[0][rows] if self._is_discrete else data.values(name)[rows]
        basis = Basis(data, given, rows)
        if given and np.ptp(self._outcome):
            is_binary = self._is_discrete and self._shape[-1] == 2
            outcomes = (
                self._outcome[:, None] == np.arange(1, min(12, self._shape[-1])) if self._is_discrete else self._outcome
            )
            basis.grow(rows, outcomes.astype(float), weights, LOGISTIC if is_binary else LINEAR)
        if basis.codes:
            raise ActsAsLabels(basis.codes[0])
        grid = np.meshgrid(*(law.points[other] for other in given), indexing="ij")
        at = {other: values.ravel() for other, values in zip(given, grid, strict=True)}
        self._matrix, self._there = basis.matrix(rows), basis.matrix(np.zeros(prod(self._shape[:-1]), dtype=int), **at)

    def table(self, weights: Array) -> Table:
        kept = np.flatnonzero(weights[self._rows])
        if not len(kept):
            return Table(self.axes, np.full(self._shape, np.nan))
        parts = self._matrix[kept], self._outcome[kept], weights[self._rows[kept]]
        return Table(
            self.axes, (self._levels(*parts) if self._is_discrete else self._values(*parts)).reshape(self._shape)
        )

    def _levels(self, matrix: Array, codes: Array, weights: Array) -> Array:
        shares, left = np.zeros((len(self._there), self._shape[-1])), np.ones(len(self._there))
        *lower, last = np.unique(codes)
        for code in lower:
            among = codes >= code
            fitted = fit(matrix[among], (codes[among] == code).astype(float), weights[among], LOGISTIC)
            shares[:, code] = left * expit(self._there @ fitted.coefficients).clip(_LEAST_SHARE, 1 - 1e-9)
            left = left - shares[:, code]
        shares[:, last] = left
        return shares

    def _values(self, matrix: Array, values: Array, weights: Array) -> Array:
        points, fitted, weights = (
            self._law.points[self._name],
            fit(matrix, values, weights, LINEAR),
            weights / weights.sum(),
        )
        residuals = values - fitted.fitted
        variance = max(weights @ residuals**2, 1e-12 * np.ptp(points) ** 2)
        # Smoothing, and sharing among the grid's points, both add spread. The residuals give up as much.
        above = np.searchsorted(points, values).clip(1, len(points) - 1)
        shared = weights @ ((values - points[above - 1]) * (points[above] - values))
        width = (variance * min(0.25, 1.5 * len(values) ** -0.3)) ** 0.5
        residuals = residuals * max(0.05, 1 - (shared + width**2) / variance) ** 0.5
        edges = np.linspace(residuals.min() - 7 * width, residuals.max() + 7 * width, _FINE_POINTS + 1)
        step, fine = edges[1] - edges[0], (edges[1:] + edges[:-1]) / 2
        shares = gaussian_filter1d(np.histogram(residuals, edges, weights=weights)[0], width / step, truncate=7)
        fine -= shares @ fine
        # The mean of max(0, t - residual), whose slopes between the points are the shares up to them.
        gaps = points - (self._there @ fitted.coefficients)[:, None]
        short = np.interp(gaps, fine, np.append(0, shares.cumsum()[:-1].cumsum() * step)) + (gaps - fine[-1]).clip(0)
        below = np.diff(short, axis=1) / np.diff(points)
        return _tilted(np.diff(below, axis=1, prepend=0, append=1).clip(_LEAST_SHARE), gaps)


def _tilted(shares: Array, gaps: Array) -> Array:
    """What would fall past an end of the grid lies on it, which moves the mean. An exponential tilt moves it back."""
    gaps = gaps / np.ptp(gaps[0])
    rows = np.flatnonzero((gaps[:, 0] < 0) & (gaps[:, -1] > 0))
    for _ in range(_MOST_TILTS):
        misses = (shares[rows] * gaps[rows]).sum(axis=1)
        rows, misses = rows[abs(misses) > 1e-5], misses[abs(misses) > 1e-5, None]
        if not len(rows):
            break
        spreads = (shares[rows] * (centred := gaps[rows] - misses) ** 2).sum(axis=1, keepdims=True)
        tilted = shares[rows] * np.exp(-centred * (misses / spreads).clip(-_STEEPEST, _STEEPEST))
        shares[rows] = tilted / tilted.sum(axis=1, keepdims=True)
    return shares


class Modelled:
    """Each continuous variable has about so many `points`, with those that are `stated` among them."""

    def __init__(
        self,
        data: Dataset,
        names: Sequence[str],
        points: int,
        stated: Mapping[str, list[Any]],
        rows: Array | None = None,
    ) -> None:
        self.data, self.arithmetic = data, Samples()
        self._weights = data.weights if rows is None else data.weights * rows
        #: The values by which the models know each level.
        self.points: dict[str, Array] = {}
        self.levels: dict[str, list[Any]] = {}
        for name in names:
            if data.is_discrete(name):
                levels = self.levels[name] = data.levels(name)[1]
                self.points[name] = np.array(levels if data.is_numeric(name) else range(len(levels)), dtype=float)
                continue
            quantiles = np.nanquantile(data.values(name), np.linspace(0, 1, points))
            grid = (quantiles + np.linspace(quantiles[0], quantiles[-1], points)) / 2
            self.points[name] = np.unique([*grid, *stated.get(name, ())])
            self.levels[name] = self.points[name].tolist()
        self._factors: dict[object, _Factor] = {}
        self._tables: dict[object, Table] = {}
        #: The share of the rows that a replicate uses, by which its variance is to be multiplied.
        self.resampled_share = 1.0

    def margin(self, names: Sequence[str], values: Values) -> Table:
        return self.conditional(names, (), values)

    def conditional(self, of: Sequence[str], given: Sequence[str], values: Values) -> Table:
        """By the chain rule. An indicator that must show a variable comes before it, and the other indicators last."""
        data, missing = self.data, self.data.graph.missing
        showing, place = {missing.get(name) for name in of}, data.graph._order.index
        order = sorted(of, key=lambda name: (name not in showing, name in data.seen, place(name)))
        tables, known = [], list(given)
        for name in order:
            held = {other: values[other] for other in known if other in data.seen and other in values}
            tables.append(self._table(name, sorted(set(known) - held.keys(), key=place), held).at(values))
            known.append(name)
        return self.arithmetic.times(tables)

    def _table(self, name: str, given: list[str], held: dict[str, int]) -> Table:
        data, key = self.data, (name, *given, frozenset(held.items()))
        if key not in self._factors:
            fits = data.complete([name, *given]) & (self._weights > 0)
            for indicator, state in held.items():
                fits &= data.seen[indicator] == state
            self._factors[key] = _Factor(self, name, given, np.flatnonzero(fits))
        if key not in self._tables:
            self._tables[key] = self._factors[key].table(self._weights)
        return self._tables[key]

    def resampled(self, replicates: int, random: np.random.Generator) -> Iterator[int]:
        """The Bayesian bootstrap, with the terms of the models as they were chosen."""
        data, whole, tables = self.data, self._weights, self._tables
        units = np.arange(data.rows) if data.clusters is None else data.clusters
        count = units.max() + 1
        some = thinned(np.arange(count), max(200, _MOST_RESAMPLED_ROWS * count // data.rows))
        some = some if data.strata is None else np.arange(count)
        self.resampled_share = len(some) / count
        for _ in range(replicates):
            drawn = np.zeros(count)
            drawn[some] = redrawn(data.strata, len(some), 1, random)[:, 0]
            self._weights, self._tables = whole * drawn[units], {}
            yield 1
        self._weights, self._tables = whole, tables
