"""Weighted linear, logistic and Poisson fits, in any units and on columns that may depend on each other.

The libraries' solvers take neither offsets nor the negative weights of augmentation, and stop by the units of the data.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ...arithmetic.field import Array
from ...asp.solver import require_time
from ...errors import InputError

LINEAR, LOGISTIC, POISSON = "linear", "logistic", "poisson"
_ROWS_AT_ONCE = 50_000
#: A row is fitted perfectly once it is this near its event, or its count of 0, as a share of one case.
_PERFECT = 1e-8
#: A fit has converged once a step moves no other row's linear predictor by more than this.
_SETTLED = 1e-6
_FIRTH_ROUNDS, _NEWTON_STEPS, _FINISHING_STEPS, _HALVINGS = 200, 100, 12, 60
#: Gives the matrix of a model at some rows of the data.
Columns = Callable[[Array], Array]


class NotConverged(InputError):
    def __init__(self, family: str) -> None:
        super().__init__(f"a {family} fit does not converge, so it gives no number; look for extreme values or weights")


class Fit(NamedTuple):
    """A coefficient is `estimable` if no other columns can stand in for its own."""

    coefficients: Array
    estimable: Array
    fitted: Array
    #: The slope of the fitted mean in the linear predictor.
    slope: Array
    #: A map to well-scaled columns, and the inverse information of those. Their product would lose half the digits.
    to_basis: Array
    inner: Array
    separated: bool = False

    @property
    def bread(self) -> Array:
        """The inverse of the weighted information."""
        return np.asarray(self.to_basis @ self.inner @ self.to_basis.T)

    def pull(self, matrix: Array, gradients: Array) -> Array:
        """How a unit of each row's score moves the functions of the coefficients that have these gradients."""
        return np.asarray(matrix @ (self.to_basis @ (self.inner @ (self.to_basis.T @ gradients))))

    def leverage(self, matrix: Array, weights: Array) -> Array:
        return np.asarray(weights * self.slope * row_norms(matrix @ self.to_basis, self.inner))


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
    require_time()
    total = weights.sum() or 1
    to_basis, estimable = whitening(matrix, abs(weights) / total)
    basis, shift = matrix @ to_basis, np.zeros(len(matrix)) if offset is None else offset
    if family != LINEAR:
        return _maximised(basis, outcome, weights, family, shift, to_basis, estimable)
    inner = np.linalg.pinv(gram(basis, weights), hermitian=True)
    beta = inner @ (basis.T @ (weights * (outcome - shift)))
    beta += inner @ (basis.T @ (weights * (outcome - shift - basis @ beta)))
    return Fit(to_basis @ beta, estimable, basis @ beta + shift, np.ones(len(matrix)), to_basis, inner)


def _maximised(
    basis: Array, outcome: Array, weights: Array, family: str, offset: Array, to_basis: Array, estimable: Array
) -> Fit:
    """Newton's method. The fit is separated if it would still move the rows that it fits perfectly."""
    is_logistic, used = family == LOGISTIC, weights != 0
    one = 1.0 if is_logistic or not outcome.any() else outcome[outcome > 0].min()
    start = -offset if is_logistic else np.log(outcome + one / 2) - offset
    beta = basis.T @ (abs(weights) * start) / (weights.sum() or 1)
    coefficients, linear = to_basis @ beta, basis @ beta + offset

    def likelihood(linear: Array) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            terms = outcome * linear - (np.logaddexp(0, linear) if is_logistic else np.exp(linear))
            return float(weights[used] @ terms[used])

    first, is_settled, separated = (basis, to_basis), False, False
    for _ in range(_NEWTON_STEPS):
        fitted = expit(linear) if is_logistic else np.exp(linear.clip(max=600))
        slope = fitted * expit(-linear) if is_logistic else fitted
        if is_settled and separated:
            # What only the perfectly fitted rows inform is as good as fixed.
            inner = np.linalg.pinv(gram(first[0], weights * slope), 1e-10, hermitian=True)
            return Fit(coefficients, estimable, fitted, slope, first[1], inner, separated=True)
        sizes, directions = np.linalg.eigh(gram(basis, weights * slope))
        if is_settled or not sizes.any():
            inner = (directions / np.where(sizes, sizes, np.inf)) @ directions.T
            return Fit(coefficients, estimable, fitted, slope, to_basis, inner)
        root = directions / np.sqrt(abs(sizes).clip(1e-14 * abs(sizes).max()))
        step = root @ (root.T @ (basis.T @ (weights * (outcome - fitted))))
        moves = basis @ step
        is_perfect = (abs(outcome - fitted) < _PERFECT * one) & ((outcome == 0) | is_logistic)
        is_settled = abs(moves[used & ~is_perfect]).max(initial=0) < _SETTLED
        separated = bool(abs(moves[used & is_perfect]).max(initial=0) > 0.1)
        # Within one unit of the linear predictor the curvature changes too little for a step to overshoot.
        share, furthest = 1.0, abs(moves[used]).max()
        before = likelihood(linear) if furthest > 1 else 0
        while furthest * share > 1 and share > 0.5**_HALVINGS and not likelihood(linear + share * moves) > before:
            share /= 2
        coefficients, linear = coefficients + share * to_basis @ step, linear + share * moves
        if abs(sizes).min() < 1e-5 * abs(sizes).max():
            # Rates may lie many orders of magnitude apart, and the columns are scaled anew to follow them.
            basis, to_basis = basis @ root, to_basis @ root
    raise NotConverged(family)


def fit_without_bias(
    matrix: Array, outcome: Array, weights: Array, family: str, offset: Array | None, unit: float
) -> Fit:
    """Firth (1993): each row gains half its leverage in events, and in non-events. `unit` is the weight of one case."""
    count, extra = len(matrix), np.full(len(matrix), matrix.shape[1] / len(matrix))
    for _ in range(_FIRTH_ROUNDS):
        if family == LOGISTIC:
            both = np.concatenate([weights * outcome + unit * extra / 2, weights * (1 - outcome) + unit * extra / 2])
            shift = None if offset is None else np.tile(offset, 2)
            fitted = fit(np.vstack([matrix, matrix]), np.repeat([1.0, 0.0], count), both, family, shift)
        else:
            fitted = fit(matrix, outcome + unit * extra / 2 / weights, weights, family, offset)
        slope = fitted.slope[:count]
        to_basis, _ = whitening(matrix, weights * slope)
        inner = np.eye(to_basis.shape[1])
        fitted = Fit(fitted.coefficients, fitted.estimable, fitted.fitted[:count], slope, to_basis, inner, True)
        extra, before = fitted.leverage(matrix, weights), extra
        if abs(extra - before).max() < 1e-7:
            return fitted
    raise NotConverged(family)


def blocks(columns: Columns, rows: Array) -> Iterator[tuple[slice, Array]]:
    """A matrix in parts, so that a large one is never held whole."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        require_time()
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
    if len(some) == len(rows):
        return coefficients, bread
    for _ in range(0 if start.separated else _FINISHING_STEPS):
        score, information = np.zeros(len(bread)), np.zeros_like(bread)
        for part, matrix in blocks(columns, rows):
            chance = expit(matrix @ coefficients)
            score += matrix.T @ (weights[part] * (outcome[part] - chance))
            information += gram(matrix, weights[part] * chance * (1 - chance))
        step = (bread := inverse(information)) @ score
        coefficients = coefficients + step / max(1, abs(step).max() / 2)
        if score @ step < 1e-3 * weights.mean():
            return coefficients, bread
    # Where events are rare, those rows may hold too few of them to give a start.
    whole = fit(columns(rows), outcome, weights, LOGISTIC)
    return whole.coefficients, whole.bread


def thinned(rows: Array, most: int) -> Array:
    return rows if len(rows) <= most else np.sort(np.random.default_rng(0).choice(rows, most, replace=False))


def effective_size(weights: Array) -> float:
    """Kish's: so many cases of equal weight would be as precise."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0
