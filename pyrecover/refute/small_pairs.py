"""Moves a pair of models to fractions that a reader can add up.

One parameter after another is fixed at a simple value, for as long as the others can make up for it. Those that are
left in the end have no freedom, and are often simple fractions too. Then a few at a time are freed and fixed anew.
"""

from fractions import Fraction
from itertools import chain, product
from math import inf

import numpy as np

from ..arithmetic.field import Array
from .floating import if_it_converges
from .pairs import PairSearch

#: Each pass offers the nearest multiple of 1 over this number times the number of states.
_PASSES = (1, 2, 3, 5, 10, 50)
SMALL, _MOST_DENOMINATOR = 100, 10**6
#: How many are freed at a time, and by what factor the denominators may grow on the way to smaller ones.
_FREED, _WORSE = 3, 2
_ITERATIONS, _FLOOR, _LEAST_GAP = 12, 0.01, 0.003


@if_it_converges
def small_pair(search: PairSearch, point: Array, steps: int) -> Array | None:
    """It goes on until the denominators are small, or the search has taken so many steps."""
    random, tables = search.random, np.split(np.arange(2 * search.half), np.cumsum(search.widths * 2)[:-1])
    order = np.concatenate([tables[number] for number in random.permutation(len(tables))])
    point, free = _fixed(search, point, np.ones(len(point), dtype=bool), order, 0)
    best, size = _recognised(search, point)
    while size >= SMALL and not free.all() and search.steps < steps:
        freed = free.copy()
        freed[random.choice(np.flatnonzero(~free), _FREED)] = True
        trial, left = _fixed(
            search, point, freed, random.permutation(np.flatnonzero(freed)), int(random.integers(1, 4))
        )
        exact, its_size = _recognised(search, trial)
        if its_size <= size * _WORSE or best is None:
            point, free = trial, left
        best, size = (exact, its_size) if its_size < size else (best, size)
    return best


def _fixed(search: PairSearch, point: Array, free: Array, order: Array, first_pass: int) -> tuple[Array, Array]:
    states = np.tile(np.repeat([columns for _, columns in search.space.shapes], search.widths), 2)
    movable = _movable(search, point, free)
    for parts, place in product(_PASSES[first_pass:], order):
        if movable[place]:
            trial, others, grid = point.copy(), free.copy(), parts * states[place]
            nearest = round(point[place] * grid + search.random.uniform(-1, 1) * bool(first_pass))
            trial[place], others[place] = min(max(nearest, 1), grid - 1) / grid, False
            if _made_up_for(search, trial, others):
                point, free, movable = trial, others, _movable(search, trial, others)
    return point, free


def _recognised(search: PairSearch, point: Array) -> tuple[Array | None, float]:
    """The pair in fractions, if it is exact in those, and their largest denominator."""
    exact = np.array([Fraction(value).limit_denominator(_MOST_DENOMINATOR) for value in point.tolist()])
    for pair in np.array([value.limit_denominator(1_000) for value in exact]), exact:
        is_near = abs(search.difference(pair.astype(float))).max() < 1e-15
        if is_near and not search.difference(pair).any() and search.lowest(pair) > 0 and search.gap(pair).any():
            tables = chain(*search.models(pair))
            return pair, max(entry.denominator for table in tables for entry in table.flat)
    return None, inf


def _movable(search: PairSearch, point: Array, free: Array) -> Array:
    """The parameters that can change, to first order, while the data stay the same."""
    movable, search.steps = free.copy(), search.steps + 1
    if free.any():
        _, values, rows = np.linalg.svd(search.slopes(point)[:, free], full_matrices=False)
        movable[free] = (rows[values > 1e-7] ** 2).sum(axis=0) < 1 - 1e-8
    return movable


def _made_up_for(search: PairSearch, point: Array, free: Array) -> bool:
    """Newton's method, which moves the point."""
    for _ in range(_ITERATIONS):
        difference, search.steps = search.difference(point), search.steps + 1
        if abs(difference).max() < 1e-15:
            return bool(search.lowest(point) > _FLOOR and abs(search.gap(point)).max() > _LEAST_GAP)
        step = np.linalg.lstsq(search.slopes(point)[:, free], difference, 1e-9)[0]
        if not 1e-15 < abs(step).max(initial=0) < 1:
            return False
        point[free] -= step
    return False
