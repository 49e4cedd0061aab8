"""The target's numbers from weighted complete cases, and how each case moves them."""

from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...arithmetic.field import Array
from ..data.dataset import Dataset
from ..models.basis import Basis, Choices
from ..models.design import Regression
from ..models.fitting import LINEAR, LOGISTIC, Fit, effective_size, fit, fit_without_bias, inverse
from .targets import MEAN, REGRESSION, Target

_MOST_CELLS = 2_000
SEPARATION = (
    "separation: the terms predict the outcome perfectly in some cases, as when a group has no event. The "
    "coefficients are those of Firth's penalised fit, and their intervals are wide"
)


class Solved(NamedTuple):
    estimate: Array
    #: For some of the estimates, how each moves with the weight of each case.
    slopes: Callable[[Array], Array]
    cases: Array
    #: The share that each case has in its own fitted value.
    leverage: Array
    #: A model's own covariance, where the cases' spread would understate it.
    floor: Array | None = None


def cell_codes(data: Dataset, names: Sequence[str]) -> tuple[Array, int]:
    """Each row's place among the cells of these variables, or -1, and the number of cells."""
    codes, count = np.zeros(data.rows, dtype=np.int64), 1
    for own, levels in map(data.levels, names):
        codes, count = np.where((own < 0) | (codes < 0), -1, codes * len(levels) + own), count * len(levels)
    return codes, count


def regression_fit(
    regression: Regression, frame: Any, matrix: Array, weights: Array, cases: float
) -> tuple[Fit, Array | None]:
    """With Firth's penalty where the plain fit has no finite answer, and then with the model's own covariance."""
    outcome, offset = regression.outcome(frame), regression.design.offset(frame)
    fitted = fit(matrix, outcome, weights, regression.family, offset)
    if not fitted.separated:
        return fitted, None
    unit = weights.sum() / cases
    fitted = fit_without_bias(matrix, outcome, weights.clip(1e-9 * unit), regression.family, offset, unit)
    return fitted, fitted.bread * unit


class Estimand:
    """`rows` are the cases that will carry weight. `adjusted` is a back-door set, if the target is an effect."""

    def __init__(self, data: Dataset, target: Target, rows: Array, adjusted: Sequence[str], choices: Choices) -> None:
        self._data, self._target, self._rows, self._adjusted, self._choices = data, target, rows, adjusted, choices
        self.regression = target.regression(data) if target.kind == REGRESSION else None
        self.solve: Callable[[Array], Solved] = self._means
        if self.regression:
            self._frame = data.frame[list(target.variables)].iloc[rows]
            self._matrix, self.solve = self.regression.design.matrix(self._frame), self._coefficients
        elif is_standardised(data, target):
            self.solve = self._standardised

    def _coefficients(self, weights: Array) -> Solved:
        assert self.regression
        matrix, cases = self._matrix, effective_size(weights)
        fitted, floor = regression_fit(self.regression, self._frame, matrix, weights, cases)
        residuals = self.regression.outcome(self._frame) - fitted.fitted
        estimate = np.where(fitted.estimable, fitted.coefficients, np.nan)
        return Solved(
            estimate,
            lambda which: residuals[:, None] * fitted.pull(matrix, np.eye(len(estimate))[:, which]),
            np.full(len(estimate), cases),
            fitted.leverage(matrix, weights),
            floor,
        )

    def _outcomes(self) -> tuple[Array, Array, int]:
        """Each case's value, the outcome's cell to which it is credited, and the number of such cells."""
        data, target, rows = self._data, self._target, self._rows
        if target.kind == MEAN:
            return data.values(target.query.outcome[0])[rows], np.zeros(len(rows), dtype=int), 1
        cell, width = cell_codes(data, target.query.outcome)
        return np.ones(len(rows)), cell[rows], width

    def _means(self, weights: Array) -> Solved:
        """Of the outcome, or of being in each of its cells, in each cell of the conditions."""
        (group, groups), (values, cell, width) = cell_codes(self._data, self._target.conditions), self._outcomes()
        limits.require("cells for an estimate by weighting", groups * width, _MOST_CELLS)
        group = group[self._rows]
        totals = np.bincount(group, weights, groups)
        with np.errstate(invalid="ignore", divide="ignore"):
            means = np.bincount(group * width + cell, weights * values, groups * width) / np.repeat(totals, width)
            cases = np.nan_to_num(totals**2 / np.bincount(group, weights**2, groups))

        def slopes(which: Array) -> Array:
            residuals = values[:, None] * (cell[:, None] == which % width) - np.nan_to_num(means[which])
            return np.asarray((group[:, None] == which // width) * residuals / totals[group, None])

        return Solved(means, slopes, np.repeat(cases, width), weights / totals[group])

    def _standardised(self, weights: Array) -> Solved:
        """A model of the outcome, at the stated values, averaged over the adjusted variables."""
        data, target, rows, (values, cell, width) = self._data, self._target, self._rows, self._outcomes()
        outcomes = values[:, None] * (cell[:, None] == np.arange(width))
        family = LOGISTIC if target.is_probability(data) else LINEAR
        basis = Basis(data, list(dict.fromkeys([*target.conditions, *self._adjusted])), rows)
        self._choices.grown(
            "outcome", basis, rows, outcomes[:, -1:] if family == LOGISTIC else outcomes, abs(weights), family
        )
        matrix = basis.matrix(rows)
        fits = [fit(matrix, outcome, weights, family) for outcome in outcomes.T]
        stated = [
            target.levels(data, n) if data.is_numeric(n) else range(len(data.levels(n)[1])) for n in target.conditions
        ]
        limits.require("rows times cells for a continuous condition", len(rows) * prod(map(len, stated)) * width, 10**8)
        means, slopes = [], []
        for at in (dict(zip(target.conditions, levels, strict=True)) for levels in product(*stated)):
            shares = weights.copy()
            for name in filter(data.is_discrete, target.query.given):
                shares *= data.values(name)[rows] == at[name]
            shares, there = (shares != 0) / (shares.sum() or np.nan), basis.matrix(rows, **at)
            for outcome, fitted in zip(outcomes.T, fits, strict=True):
                linear = there @ fitted.coefficients
                predicted = linear if family == LINEAR else 0.5 + np.tanh(linear / 2) / 2
                gradient = there.T @ (weights * shares * (1 if family == LINEAR else predicted * (1 - predicted)))
                means.append((weights * shares) @ predicted)
                own = (outcome - fitted.fitted) * fitted.pull(matrix, gradient)
                slopes.append(np.nan_to_num(shares * (predicted - means[-1]) + own))
        leverage = weights * ((matrix @ inverse(matrix.T @ (matrix * abs(weights)[:, None]))) * matrix).sum(axis=1)
        cases = np.full(len(means), effective_size(weights))
        return Solved(np.array(means), lambda which: np.column_stack([slopes[n] for n in which]), cases, leverage)


def is_standardised(data: Dataset, target: Target) -> bool:
    return target.kind != REGRESSION and not all(map(data.is_discrete, target.conditions))
