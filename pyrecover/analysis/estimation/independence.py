"""Tests the independences that a graph implies, on the cases in which they can be seen."""

from dataclasses import replace

import numpy as np
from scipy.stats import chi2

from ...check.field import Array
from ..advice.advice import Advice, Test
from ..advice.separations import Independence
from ..data.dataset import Dataset
from .frequencies import cell_numbers
from .regression import fit

_FEWEST_ROWS, _FEWEST_PER_CELL = 20, 5
_MOST_LEVELS = 30


def tested(advice: Advice, data: Dataset) -> Advice:
    tests = [_test(data, claim) for claim in advice.implications]
    ranked = sorted((test.p_value, number) for number, test in enumerate(tests) if test.p_value is not None)
    adjusted = 0.0
    for rank, (p_value, number) in enumerate(ranked):
        adjusted = min(1.0, max(adjusted, p_value * (len(ranked) - rank)))
        tests[number] = tests[number]._replace(adjusted_p_value=adjusted)
    return replace(advice, tests=tuple(tests))


def _test(data: Dataset, claim: Independence) -> Test:
    rows = np.flatnonzero(data.all_seen(claim.observed))
    names = claim.left, claim.right, *claim.given
    if len(rows) < _FEWEST_ROWS or any(not data.is_numeric(n) and len(data.levels(n)[1]) > _MOST_LEVELS for n in names):
        return Test("none", len(rows), None)
    strata = np.unique(cell_numbers(data, claim.given)[rows], return_inverse=True)[1]
    cells = (strata.max() + 1) * len(data.levels(claim.left)[1]) * len(data.levels(claim.right)[1])
    if all(map(data.is_discrete, names)) and cells * _FEWEST_PER_CELL <= len(rows):
        method, (statistic, freedom) = "chi-square within strata", _pearson(data, claim, rows, strata)
    else:
        method, (statistic, freedom) = "covariance of residuals", _residual_covariance(data, claim, rows)
    return Test(method, len(rows), float(chi2.sf(statistic, freedom)) if freedom else None)


def _pearson(data: Dataset, claim: Independence, rows: Array, strata: Array) -> tuple[float, int]:
    (left, lefts), (right, rights) = data.levels(claim.left), data.levels(claim.right)
    counts = np.zeros((strata.max() + 1, len(lefts), len(rights)))
    np.add.at(counts, (strata, left[rows], right[rows]), 1)
    by_left, by_right = counts.sum(axis=2, keepdims=True), counts.sum(axis=1, keepdims=True)
    expected = by_left * by_right / counts.sum(axis=(1, 2), keepdims=True)
    freedom = ((by_left > 0).sum(axis=(1, 2)) - 1) @ ((by_right > 0).sum(axis=(1, 2)) - 1)
    return float(((counts - expected) ** 2 / expected.clip(1e-300)).sum()), int(freedom)


def _residual_covariance(data: Dataset, claim: Independence, rows: Array) -> tuple[float, int]:
    """Shah and Peters (2020), with regressions on cubics of the conditions and on their products in pairs."""

    def columns(name: str, powers: int) -> Array:
        if data.is_discrete(name):
            codes = data.levels(name)[0][rows]
            return np.asarray(codes[:, None] == np.unique(codes)[1:], dtype=float)
        values = data.frame[name].to_numpy()[rows]
        return np.asarray(((values - values.mean()) / (values.std() or 1))[:, None] ** np.arange(1, powers + 1))

    linear = [columns(name, 1) for name in claim.given]
    products = [
        a[:, :1] * b[:, :1] for n, a in enumerate(linear) for b in linear[:n] if a.size and b.size and len(linear) <= 6
    ]
    matrix = np.hstack([np.ones((len(rows), 1)), *(columns(name, 3) for name in claim.given), *products])
    if matrix.shape[1] * _FEWEST_PER_CELL > len(rows):
        return 0.0, 0
    left, right = (
        [
            column - fit(matrix, column, np.ones(len(rows)), data.is_discrete(name)).fitted
            for column in columns(name, 1).T
        ]
        for name in (claim.left, claim.right)
    )
    if not left or not right:
        return 0.0, 0
    terms = np.array([a * b for a in left for b in right])
    sums, squares = terms.sum(axis=1), terms @ terms.T
    return float(sums @ np.linalg.pinv(squares, hermitian=True) @ sums), int(
        np.linalg.matrix_rank(squares, hermitian=True)
    )
