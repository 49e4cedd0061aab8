"""Exact arithmetic on arrays, modulo a prime."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The product of two residues fits in 64 bits.
PRIME = 2**31 - 1

_SPARE_ROWS = 20

Array = NDArray[Any]


def reciprocal(values: Array) -> Array:
    if not values.all():
        raise ZeroDivisionError
    if values.size < 200:
        return np.array([pow(value, -1, PRIME) for value in values.ravel().tolist()]).reshape(values.shape)
    result = np.ones_like(values)
    for bit in bin(PRIME - 2)[2:]:
        result = result * result % PRIME
        if bit == "1":
            result = result * values % PRIME
    return result


def divided(above: Array, below: Array) -> Array:
    result: Array = above * reciprocal(below) % PRIME
    return result


def _mixed(rows: Array) -> Array:
    """A few more random sums of the rows than there are columns. They span the same space, but for a tiny chance."""
    weights = np.random.default_rng(0).integers(0, 256, (rows.shape[1] + _SPARE_ROWS, len(rows))).astype(float)
    # Exact, since no sum reaches 2^53.
    return np.asarray((weights @ rows).astype(np.int64) % PRIME)


def ranks(upper: Array, lower: Array) -> tuple[int, int]:
    """The rank of `upper`, and of both matrices stacked."""
    upper = _mixed(upper % PRIME) if len(upper) > 2 * upper.shape[1] + _SPARE_ROWS**2 else upper
    rows = np.vstack([upper, lower]) % PRIME
    rank = upper_rank = 0
    for position in range(len(rows)):
        row = rows[position]
        column = int(row.argmax())
        if row[column]:
            rank += 1
            later = position + 1 + rows[position + 1 :, column].nonzero()[0]
            scale = rows[later, column] * pow(int(row[column]), -1, PRIME) % PRIME
            rows[later] = (rows[later] - scale[:, None] * row) % PRIME
        if position < len(upper):
            upper_rank = rank
    return upper_rank, rank


def solved(matrix: Array, values: Array) -> Array:
    """A solution of a linear system, with its free unknowns drawn at random. ArithmeticError if it has none."""
    rows = np.column_stack([matrix, values]) % PRIME
    pivots: dict[int, int] = {}
    for position in range(len(rows)):
        (columns,) = rows[position].nonzero()
        if len(columns):
            if columns[0] == matrix.shape[1]:
                raise ArithmeticError("a linear system has no solution")
            pivots[position] = int(columns[0])
            row = rows[position] * pow(int(rows[position, columns[0]]), -1, PRIME) % PRIME
            rows = (rows - rows[:, columns[0], None] * row) % PRIME
            rows[position] = row
    solution: Array = np.asarray(np.random.default_rng(0).integers(0, PRIME, matrix.shape[1]))
    solution[list(pivots.values())] = 0
    free = solution.copy()
    for position, column in pivots.items():
        solution[column] = (rows[position, -1] - (rows[position, :-1] * free % PRIME).sum()) % PRIME
    return solution
