"""Repeats a rank test: at random points, modulo a prime, the query's derivative lies outside the span of the data's."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arithmetic.field import PRIME, Array
from ..errors import demand
from .models import Distribution, Model, Models

FIGURES = ("manifest_rank", "joint_rank", "error_chance")
_POINTS = 3


def check_rank(models: Models, proof: Mapping[str, Any], seed: int) -> None:
    random, alone, together = np.random.default_rng(seed), 0, 0
    for _ in range(_POINTS):
        model = {name: _random_table(random, *models.shape(name)) for name in models.names}
        data = np.vstack([_relative_slopes(part, model) for part in (models.data, *models.sources)])
        asked = _odds_slopes(models, model) if models.is_odds_ratio else _relative_slopes(models.asked, model)
        mix = (asked * random.integers(1, PRIME, (len(asked), 1)) % PRIME).sum(axis=0) % PRIME
        rank, is_outside = _eliminated(_fewer(data, random), mix)
        alone, together = max(alone, rank), max(together, rank + is_outside)
        demand(together > alone, "the query adds nothing to the rank of the manifest distribution")
    # Schwartz and Zippel's bound, for a minor whose entries multiply this many tables.
    is_quotient = bool(models.sources or models.graph.assume.get("selection"))
    degree = len(models.names) * (4 if models.is_odds_ratio else 1 + is_quotient)
    chance = float(f"{(together * degree / PRIME) ** _POINTS:.1e}")
    for figure, value in zip(FIGURES, (alone, together, chance), strict=True):
        demand(proof[figure] == value, f"the stated {figure} is wrong")


def _fewer(rows: Array, random: np.random.Generator) -> Array:
    """Random sums of the rows. With 40 more than the columns, they lose rank with a chance under 2^-200."""
    if len(rows) <= rows.shape[1] + 40:
        return rows
    weights = random.integers(0, 64, (rows.shape[1] + 40, len(rows))).astype(float)
    demand(64 * PRIME * len(rows) < 2**53, "there are too many rows to add exactly")
    return np.asarray((weights @ rows).astype(np.int64) % PRIME)


def _random_table(random: np.random.Generator, rows: int, columns: int) -> Array:
    free = random.integers(0, PRIME, (rows, columns - 1))
    return np.column_stack([(1 - free.sum(axis=1)) % PRIME, free])


def _relative_slopes(distribution: Distribution, model: Model) -> Array:
    """Those of each weight over the total of its row, times the square of that total."""
    weights, slopes = distribution.weights(model, PRIME)[..., None], distribution.slopes(model, PRIME)
    total, total_slope = (values.sum(axis=1, keepdims=True) % PRIME for values in (weights, slopes))
    return np.asarray((slopes * total - weights * total_slope) % PRIME).reshape(weights.size, slopes.shape[2])


def _odds_slopes(models: Models, model: Model) -> Array:
    """Those of the logarithms of the odds ratios."""
    weights, slopes = models.asked.weights(model, PRIME), models.asked.slopes(model, PRIME)
    inverses = np.array([pow(weight, -1, PRIME) for weight in weights.ravel().tolist()]).reshape(*weights.shape, 1)
    logs = (slopes * inverses % PRIME).reshape(len(weights), *map(models.size.__getitem__, models.asked.outcome), -1)
    within_rows = logs - logs[:, :, :1]
    return np.asarray((within_rows - within_rows[:, :1]) % PRIME).reshape(weights.size, -1)


def _eliminated(rows: Array, last: Array) -> tuple[int, bool]:
    """The rank of the rows, and whether the last one lies outside their span."""
    rank, rest = 0, np.vstack([rows, last])
    while len(rest) > 1:
        row, rest = rest[0], rest[1:]
        if row.any():
            column = int(np.flatnonzero(row)[0])
            rank, row = rank + 1, row * pow(int(row[column]), -1, PRIME) % PRIME
            rest = np.delete(rest - rest[:, column, None] * row, column, axis=1) % PRIME
    return rank, bool(rest.any())
