"""Moves a pair of models from floating point to nearby fractions whose manifests agree exactly.

The manifest is linear in each node's table. So if most parameters are rounded, and those that are solved for come
from one node as far as they can, the solution is often rational.
"""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from ..arithmetic.field import Array
from ..check.models import Models
from ..check.nearby import check_nearby
from ..errors import Rejected
from .floating import if_it_converges
from .pairs import PairSearch

_GRIDS = (10, 20, *(10**power for power in range(2, 8)))
#: A fraction is recognised from twice the digits of its denominator.
_DIGITS = (150, 600)
#: What one evaluation in many digits costs, in steps of the search.
_STEPS_PER_EVALUATION = 3


def rounded(point: Array) -> Array:
    return np.array([Fraction(round(value * 10**15), 10**15) for value in point.tolist()], dtype=object)


def exact_pair(search: PairSearch, point: Array) -> Array | None:
    return next((pair for pair in attempts(search, point) if pair is not None), None)


def attempts(search: PairSearch, point: Array) -> Iterator[Array | None]:
    """One for each choice of the parameters to solve for. Each adds its work to the search's steps.

    Whether the solution is rational depends on that choice, and hardly on the point. It mostly is where an indicator's
    table leads, so those go first. The others come in a random order, so that further pairs try further ones.
    """
    bases = list(dict.fromkeys(map(tuple, map(sorted, _bases(search, point)))))
    likely = min(search.space.indicator_count, len(bases))
    for number in [*range(likely), *(likely + search.random.permutation(len(bases) - likely))]:
        yield _attempt(search, point, list(bases[number]))


@if_it_converges
def nearby_pair(search: PairSearch, point: Array) -> tuple[Array, list[int]] | None:
    """Where the graph sets the data no equation, fractions near the pair, and parameters that can make it exact."""
    remainder = search.slopes(point)[1:]
    basis: list[int] = []
    while len(basis) < len(remainder) and (lengths := np.linalg.norm(remainder, axis=0)).max() > 1e-7:
        basis.append(int(lengths.argmax()))
        direction = remainder[:, basis[-1]] / lengths.max()
        remainder = remainder - np.outer(direction, direction @ remainder)
    if len(basis) < len(remainder) or (solved := _newton(search, point.copy(), basis)) is None:
        return None
    search.steps += len(basis)
    fractions = np.array([Fraction(round(value * 10**17), 10**17) for value in solved.tolist()], dtype=object)
    try:
        first, second = (dict(zip(search.space.names, model, strict=True)) for model in search.models(fractions))
        check_nearby(Models(*search.space.question), first, second, basis)
    except Rejected:
        return None
    return fractions, basis


@if_it_converges
def _attempt(search: PairSearch, point: Array, basis: list[int]) -> Array | None:
    for grid in _GRIDS:
        start = np.round(point * grid) / grid
        start[basis] = point[basis]
        solved = _newton(search, start, basis)
        if solved is not None and abs(search.gap(solved)).max() > abs(search.gap(point)).max() / 2:
            return _reconstructed(search, solved, basis, grid)
    return None


def _bases(search: PairSearch, point: Array) -> Iterator[list[int]]:
    """Columns that span the Jacobian's: one node's in both models, then the second model's, then the first's."""
    slopes, half = search.slopes(point), search.half
    tables = np.split(np.arange(half), np.cumsum(search.widths)[:-1])
    for order in (tables[::-1], tables):
        for table in order:
            remainder, basis = slopes / np.linalg.norm(slopes, axis=0).clip(1e-12), []
            for columns in (table + half, table, *(other + half for other in order), *order):
                while columns.size and (lengths := np.linalg.norm(remainder[:, columns], axis=0)).max() > 1e-7:
                    basis.append(int(columns[lengths.argmax()]))
                    direction = remainder[:, basis[-1]] / lengths.max()
                    remainder = remainder - np.outer(direction, direction @ remainder)
            yield basis


def _newton(search: PairSearch, point: Array, basis: list[int]) -> Array | None:
    for _ in range(12):
        if search.lowest(point) < 1e-3:
            return None
        difference, search.steps = search.difference(point), search.steps + 1
        if abs(difference).max() < 1e-15:
            return point
        point[basis] -= np.linalg.lstsq(search.slopes(point)[:, basis], difference)[0]
    return None


def _reconstructed(search: PairSearch, point: Array, basis: list[int], grid: int) -> Array | None:
    """Refine the solved parameters to many digits, and read them as fractions."""
    inverse = np.linalg.pinv(search.slopes(point)[:, basis])
    with localcontext(prec=60) as context:
        fine = np.array([Decimal(round(value * grid)) / grid for value in point.tolist()], dtype=object)
        fine[basis] = list(map(Decimal, point[basis].tolist()))
        previous = Decimal(1)
        for digits in _DIGITS:
            while (size := abs(difference := search.difference(fine)).max()) > Decimal(10) ** -digits:
                if size > previous / 100:
                    return None
                previous, context.prec = size, 60 - size.adjusted()
                search.steps += _STEPS_PER_EVALUATION
                fine[basis] -= [Decimal(step) * size for step in (inverse @ (difference / size).astype(float)).tolist()]
            exact = np.array([Fraction(value).limit_denominator(10 ** (digits // 2 - 10)) for value in fine])
            if all(
                abs(Fraction(value) - near) * 10 ** (digits - 8) < 1 for value, near in zip(fine, exact, strict=True)
            ):
                return exact if not search.difference(exact).any() and search.lowest(exact) > 0 else None
    return None
