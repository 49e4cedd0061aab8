"""Tests the independences that a graph implies, on the cases in which they can be seen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc, ndtri

from ...arithmetic.field import Array
from ...graph.numbered import Numbered
from ...graph.query import Query
from ..advice.advice import Advice, Test
from ..advice.separations import Independence, implications
from ..data.dataset import Dataset
from ..models.basis import Basis
from ..models.fitting import LINEAR, LOGISTIC, fit, thinned

_FEWEST_ROWS, _FEWEST_EXPECTED, _FEWEST_EVENTS, _ROWS_PER_COLUMN = 20, 5, 10, 8
_MOST_ROWS, _MOST_LEVELS, _MOST_CODES = 100_000, 8, 200
#: The chi-square test leaves out the strata that are too thin for it, if the others hold this share of the rows.
_LEAST_SHARE = 0.8
#: An estimate warns unasked, so it wants stronger evidence than `advise` does.
_MOST_LISTED_QUICKLY, _MOST_TESTED_QUICKLY, _ROWS_FOR_A_QUICK_LOOK, _LEVEL_FOR_A_QUICK_LOOK = 60, 12, 5_000, 0.01


def tested(advice: Advice, data: Dataset) -> Advice:
    return replace(advice, tests=tuple(_tests(data, advice.implications)))


def rejection(data: Dataset, observed: int, seconds: float) -> str | None:
    """A quick look, at a sample of the rows and at the independences of the indicators first."""
    claims = implications(Numbered(data.graph, Query(data.graph.variables)), _MOST_LISTED_QUICKLY, seconds)[0]
    claims = sorted(claims, key=lambda claim: (claim.right not in data.seen, len(claim.given)))[:_MOST_TESTED_QUICKLY]
    some = data.altered(data.graph, thinned(np.arange(data.rows), _ROWS_FOR_A_QUICK_LOOK))
    tests = [(test.adjusted_p_value or 0, n) for n, test in enumerate(_tests(some, claims)) if test.rejected]
    if not tests or min(tests)[0] > _LEVEL_FOR_A_QUICK_LOOK:
        return None
    return (
        f"the data reject the graph: they contradict {claims[min(tests)[1]].text(observed)} "
        f"(adjusted p = {max(min(tests)[0], 1e-300):.1g}); advise --data lists every test"
    )


def _tests(data: Dataset, claims: Sequence[Independence]) -> list[Test]:
    # Normal scores keep every independence, and take away skew and outliers.
    ranked = data.altered(
        data.graph, **{name: _scores(data, name) for name in data.frame if not data.is_discrete(name)}
    )
    tests = [_test(data, ranked, claim) for claim in claims]
    ordered = sorted((test.p_value, number) for number, test in enumerate(tests) if test.p_value is not None)
    adjusted = 0.0
    for rank, (p_value, number) in enumerate(ordered):
        adjusted = min(1.0, max(adjusted, p_value * (len(ordered) - rank)))
        tests[number] = tests[number]._replace(adjusted_p_value=adjusted)
    return tests


def _scores(data: Dataset, name: str) -> Array:
    column = data.frame[name]
    return np.asarray(ndtri(column.rank() / (column.count() + 1)))


def _test(data: Dataset, ranked: Dataset, claim: Independence) -> Test:
    rows = thinned(np.flatnonzero(data.all_seen(claim.observed)), _MOST_ROWS)
    if len(rows) < _FEWEST_ROWS:
        return Test("none", len(rows), None)
    is_simple = data.clusters is None and not np.ptp(data.weights)
    is_simple = is_simple and all(map(data.is_discrete, (claim.left, claim.right, *claim.given)))
    if is_simple and (p_value := _pearson(data, claim, rows)) is not None:
        return Test("chi-square within strata", len(rows), p_value)
    p_value = _residual_covariance(data, ranked, claim, rows)
    return Test("none" if p_value is None else "covariance of residuals", len(rows), p_value)


def _pearson(data: Dataset, claim: Independence, rows: Array) -> float | None:
    strata = np.unique(data.cells(claim.given)[rows], return_inverse=True)[1]
    (left, lefts), (right, rights) = data.levels(claim.left), data.levels(claim.right)
    if (strata.max() + 1) * len(lefts) * len(rights) > len(rows):
        return None
    counts = np.zeros((strata.max() + 1, len(lefts), len(rights)))
    np.add.at(counts, (strata, left[rows], right[rows]), 1)
    by_left, by_right = counts.sum(axis=2, keepdims=True), counts.sum(axis=1, keepdims=True)
    expected = by_left * by_right / counts.sum(axis=(1, 2), keepdims=True)
    kept = ((expected == 0) | (expected >= _FEWEST_EXPECTED)).all(axis=(1, 2))
    freedom = (((by_left > 0).sum(axis=(1, 2)) - 1) * ((by_right > 0).sum(axis=(1, 2)) - 1))[kept].sum()
    if not freedom or counts[kept].sum() < _LEAST_SHARE * len(rows):
        return None
    return float(chdtrc(freedom, ((counts - expected) ** 2 / expected.clip(1e-300))[kept].sum()))


def _columns(ranked: Dataset, name: str, rows: Array) -> Array:
    """Its scores, or a column for each of its commoner levels but the commonest."""
    if not ranked.is_discrete(name):
        return np.asarray(ranked.values(name)[rows, None])
    codes = ranked.levels(name)[0][rows]
    counts = np.bincount(codes)
    common = [code for code in np.argsort(-counts)[1:_MOST_LEVELS] if counts[code] >= _FEWEST_EVENTS]
    return np.asarray(codes[:, None] == np.array(common, dtype=int), dtype=float)


def _residual_covariance(data: Dataset, ranked: Dataset, claim: Independence, rows: Array) -> float | None:
    """Shah and Peters (2020): each side is regressed on the conditions, and the residuals must be unrelated."""
    sides = [(_columns(ranked, name, rows), data.is_discrete(name)) for name in (claim.left, claim.right)]
    # Whole numbers may be labels, which scores would hide from the choice of terms.
    codes = {n: data.values(n) for n in claim.given if not data.is_discrete(n) and _may_be_codes(data.values(n)[rows])}
    weights, basis = (
        data.weights[rows],
        Basis(ranked.altered(data.graph, **codes) if codes else ranked, claim.given, rows).bend(),
    )
    if basis.width * _ROWS_PER_COLUMN > len(rows) or not all(columns.size for columns, _ in sides):
        return None
    for columns, is_discrete in sides if claim.given else ():
        basis.grow(rows, columns, weights, LOGISTIC if is_discrete and columns.shape[1] == 1 else LINEAR)
    matrix, residuals, spreads = basis.matrix(rows), [], []
    for columns, is_discrete in sides:
        fits = [fit(matrix, column, weights, LOGISTIC if is_discrete else LINEAR) for column in columns.T]
        own = [
            (c - f.fitted) / (1 - f.leverage(matrix, weights).clip(0, 0.8)) ** 0.25
            for c, f in zip(columns.T, fits, strict=True)
        ]
        residuals.append(own)
        spreads.append([f.slope if is_discrete else r**2 for f, r in zip(fits, own, strict=True)])
    terms, floors = [], []
    for left, left_spread in zip(residuals[0], spreads[0], strict=True):
        for right, right_spread in zip(residuals[1], spreads[1], strict=True):
            # Two rare events that are not expected to meet cannot be tested.
            if not (sides[0][1] and sides[1][1]) or left_spread @ right_spread >= _FEWEST_EXPECTED / 2:
                terms.append(np.bincount(rows, weights * left * right, data.rows))
                floors.append((weights**2 * left_spread) @ right_spread)
    if not terms:
        return None
    by_case = data.by_unit(np.column_stack(terms))
    squares = by_case.T @ by_case
    squares += np.diag((np.array(floors) - squares.diagonal()).clip(0))
    sums, freedom = np.sum(terms, axis=1), np.linalg.matrix_rank(squares, hermitian=True)
    return float(chdtrc(freedom, sums @ np.linalg.pinv(squares, hermitian=True) @ sums)) if freedom else None


def _may_be_codes(values: Array) -> bool:
    return not (values % 1).any() and len(np.unique(values)) <= _MOST_CODES
