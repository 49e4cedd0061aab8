"""Weighted linear, logistic and Poisson fits by scikit-learn, on columns that may depend on each other."""

import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import expit
from sklearn import config_context
from sklearn.linear_model import LogisticRegression, PoissonRegressor

from ...check.field import Array

LINEAR, LOGISTIC, POISSON = "linear", "logistic", "poisson"
_ROWS_AT_ONCE = 50_000
# A trace of ridge keeps a separated fit finite.
_RIDGE = 1e-11
_FIRTH_ROUNDS, _NEWTON_STEPS = 50, 8
#: Gives the matrix of a model at some rows of the data.
Columns = Callable[[Array], Array]


class Fit(NamedTuple):
    """`bread` inverts the weighted information.

    A coefficient is `estimable` if no other columns can stand in for its own.
    """

    coefficients: Array
    estimable: Array
    fitted: Array
    #: The slope of the fitted mean in the linear predictor.
    slope: Array
    bread: Array
    separated: bool = False

    def leverage(self, matrix: Array, weights: Array) -> Array:
        return np.asarray(weights * self.slope * row_norms(matrix, self.bread))


def row_norms(matrix: Array, metric: Array) -> Array:
    starts = range(0, max(1, len(matrix)), _ROWS_AT_ONCE)
    blocks = (matrix[start : start + _ROWS_AT_ONCE] for start in starts)
    return np.concatenate([np.einsum("ij,ij->i", block @ metric, block) for block in blocks])


def gram(matrix: Array, weights: Array) -> Array:
    total = np.zeros((matrix.shape[1], matrix.shape[1]))
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        block = matrix[start : start + _ROWS_AT_ONCE]
        total += block.T @ (block * weights[start : start + _ROWS_AT_ONCE, None])
    return total


def whitening(matrix: Array, shares: Array) -> tuple[Array, Array]:
    """A map to columns that are orthonormal under these shares, and which of the given ones no others can stand in
    for.
    """
    triangle = np.zeros((0, matrix.shape[1]))
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, matrix[rows] * np.sqrt(shares[rows, None])]), mode="r"))
    lengths = np.linalg.norm(triangle, axis=0)
    lengths[lengths == 0] = 1
    _, singular, directions = np.linalg.svd(triangle / lengths, full_matrices=False)
    kept = singular > 1e-10
    return directions[kept].T / singular[kept] / lengths[:, None], (directions[kept] ** 2).sum(axis=0) > 1 - 1e-7


def fit(matrix: Array, outcome: Array, weights: Array, family: str, offset: Array | None = None) -> Fit:
    """Augmented weights can be negative in a few rows."""
    total = weights.sum() or 1
    to_basis, estimable = whitening(matrix, abs(weights) / total)
    if family == LINEAR:
        bread = _inverse(matrix @ to_basis, weights, to_basis) if (weights < 0).any() else to_basis @ to_basis.T / total
        shift = 0 if offset is None else offset
        coefficients = bread @ (matrix.T @ (weights * (outcome - shift)))
        coefficients += bread @ (matrix.T @ (weights * (outcome - shift - matrix @ coefficients)))
        return Fit(coefficients, estimable, matrix @ coefficients + shift, np.ones(len(matrix)), bread)
    basis, exposure = matrix @ to_basis, np.ones(len(matrix)) if offset is None else np.exp(offset)
    beta = _maximised(basis, outcome / exposure, weights * exposure, family) if basis.size else np.zeros(basis.shape[1])
    fitted = expit(basis @ beta) if family == LOGISTIC else exposure * np.exp(basis @ beta)
    slope = fitted * (1 - fitted) if family == LOGISTIC else fitted
    information = gram(basis, weights * slope) / total
    separated = bool(basis.size and np.linalg.eigvalsh(information)[0] < 1e-6 * max(slope.mean(), 1e-2))
    bread = to_basis @ np.linalg.pinv(information, hermitian=True) @ to_basis.T / total
    return Fit(to_basis @ beta, estimable, fitted, slope, bread, separated)


def _inverse(basis: Array, weights: Array, to_basis: Array) -> Array:
    return np.asarray(to_basis @ np.linalg.pinv(gram(basis, weights), hermitian=True) @ to_basis.T)


def _maximised(basis: Array, outcome: Array, weights: Array, family: str) -> Array:
    shared = {"solver": "newton-cholesky", "fit_intercept": False, "tol": 1e-9, "max_iter": 60}
    weights = weights / weights.mean()
    if family == LOGISTIC:
        if outcome.min() == outcome.max():
            # The library asks for both classes.
            basis, outcome, weights = (
                np.vstack([basis, basis[:1]]),
                np.append(outcome, 1 - outcome[0]),
                np.append(weights, 1e-12),
            )
        model = LogisticRegression(C=1 / (_RIDGE * len(basis)), **shared)
    else:
        model = PoissonRegressor(alpha=_RIDGE, **shared)
    with warnings.catch_warnings(), config_context(assume_finite=True, skip_parameter_validation=True):
        warnings.simplefilter("ignore")
        return np.asarray(model.fit(basis, outcome, weights).coef_).ravel()


def fit_without_bias(
    matrix: Array, outcome: Array, weights: Array, family: str, offset: Array | None, unit: float
) -> Fit:
    """Firth (1993): each row gains half its leverage in events, and in non-events. `unit` is the weight of one case."""
    count, extra = len(matrix), np.full(len(matrix), matrix.shape[1] / len(matrix))
    for _ in range(_FIRTH_ROUNDS):
        if family == LOGISTIC:
            both = np.concatenate([weights * outcome + unit * extra / 2, weights * (1 - outcome) + unit * extra / 2])
            fitted = fit(np.vstack([matrix, matrix]), np.repeat([1.0, 0.0], count), both, family)
        else:
            fitted = fit(matrix, outcome + unit * extra / 2 / weights, weights, family, offset)
        slope = fitted.slope[:count]
        to_basis, _ = whitening(matrix, weights * slope)
        fitted = fitted._replace(fitted=fitted.fitted[:count], slope=slope, bread=to_basis @ to_basis.T, separated=True)
        extra, before = fitted.leverage(matrix, weights), extra
        if abs(extra - before).max() < 1e-7:
            break
    return fitted


def blocks(columns: Columns, rows: Array) -> Iterator[tuple[slice, Array]]:
    """A matrix in parts, so that a large one is never held whole."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        yield (part := slice(start, start + _ROWS_AT_ONCE)), columns(rows[part])


def times(columns: Columns, rows: Array, coefficients: Array) -> Array:
    product = np.empty((len(rows), *coefficients.shape[1:]))
    for part, matrix in blocks(columns, rows):
        product[part] = matrix @ coefficients
    return product


def totals(columns: Columns, rows: Array, values: Array) -> Array:
    return np.asarray(sum(matrix.T @ values[part] for part, matrix in blocks(columns, rows)))


def inverse(symmetric: Array) -> Array:
    """Of a matrix of sums of products, whatever the units of its columns, and even if they depend on each other."""
    lengths = np.sqrt(np.where(symmetric.diagonal() > 0, symmetric.diagonal(), np.inf))
    scales = np.outer(lengths, lengths)
    return np.asarray(np.linalg.pinv(symmetric / scales, 1e-11, hermitian=True) / scales)


def logistic(columns: Columns, rows: Array, outcome: Array, weights: Array) -> tuple[Array, Array]:
    """The coefficients and the inverse information. On many rows, Newton's steps finish a fit that some have begun."""
    some = thinned(np.arange(len(rows)), _ROWS_AT_ONCE)
    start = fit(columns(rows[some]), outcome[some], weights[some], LOGISTIC)
    coefficients, bread = start.coefficients, start.bread
    for _ in range(_NEWTON_STEPS * (len(some) < len(rows))):
        score, information = np.zeros(len(bread)), np.zeros_like(bread)
        for part, matrix in blocks(columns, rows):
            chance = expit(matrix @ coefficients)
            score += matrix.T @ (weights[part] * (outcome[part] - chance))
            information += gram(matrix, weights[part] * chance * (1 - chance))
        step = (bread := inverse(information)) @ score
        coefficients = coefficients + step / max(1, abs(step).max() / 2)
        if score @ step < 1e-3 * weights.mean():
            break
    return coefficients, bread


def thinned(rows: Array, most: int) -> Array:
    return rows if len(rows) <= most else np.sort(np.random.default_rng(0).choice(rows, most, replace=False))


def effective_size(weights: Array) -> float:
    """Kish's: so many cases of equal weight would be as precise."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0
