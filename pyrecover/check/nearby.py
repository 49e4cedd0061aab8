"""Proves that an exact pair of models lies near one whose data agree only closely. All is in exact fractions.

Let F be the difference of the two manifests, less one cell, as a function of some parameters x, and let A be nearly the
inverse of its Jacobian. If x - A F(x) contracts a ball into itself, F has a zero there (Banach). Norms are sums of
absolute values. A parameter moves one row of one table, so a second derivative of F has a norm of at most 4.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..arithmetic.field import Array
from ..errors import demand
from .models import Model, Models

RADIUS = Fraction(1, 10**9)
_CURVATURE = 4
_MOST_SOLVED = 150


def check_nearby(space: Models, first: Model, second: Model, solved: Sequence[int]) -> None:
    """`solved` numbers the parameters that may move, through the first model and then the second."""
    demand(not space.graph.assume, "the data are not polynomial in the tables")
    demand(len(solved) == len(set(solved)) == space.data.width - 1 <= _MOST_SOLVED, "the system is not square")
    slopes = np.hstack([space.data.slopes(first)[0], -space.data.slopes(second)[0]])
    demand(all(type(n) is int and 0 <= n < slopes.shape[1] for n in solved), "there is no such parameter")
    slopes, difference = slopes[1:, list(solved)], (space.manifest(first) - space.manifest(second))[1:]
    demand(np.linalg.matrix_rank(slopes.astype(float)) == len(solved), "the system is singular")
    inverse = np.vectorize(Fraction, otypes=[object])(np.linalg.inv(slopes.astype(float)))
    drift = _norm(np.eye(len(solved), dtype=int) - inverse @ slopes) + _norm(inverse) * _CURVATURE * RADIUS
    demand(drift <= Fraction(1, 2), "Newton's method is not shown to contract")
    demand(abs(inverse @ difference).sum() <= RADIUS / 2, "the two models have different manifest distributions")
    # No entry changes by more than this share, and an answer is a ratio of at most four sums of their products.
    share = RADIUS / min(table.min() for table in (*first.values(), *second.values()))
    demand(share < Fraction(1, 2), "a model is not shown to stay positive")
    room = ((1 + share) / (1 - share)) ** (4 * len(first))
    one, other = space.answer(first), space.answer(second)
    demand(((one > other * room) | (other > one * room)).any(), "the two models give the same answer")


def _norm(matrix: Array) -> Fraction:
    return Fraction(abs(matrix).sum(axis=0).max())
