"""Solves the system of a "solution" node in floating point: tables whose margins are the given patterns."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import prod
from typing import Any

import numpy as np

from .field import Array
from .tables import Table, afford, sizes_of

_STARTS, _ITERATIONS, _STEP = 6, 400, 1e-6
_MOST_CELLS = 4_000
_TRIAL = " "


def fitted_table(node: Mapping[str, Any], patterns: Sequence[Table], replicate: str) -> Table:
    """With sampled data no tables fit exactly, and the nearest in Hellinger distance are taken."""
    sizes = sizes_of(patterns) | dict.fromkeys(node["missing"].values(), 2)
    count = sizes.pop(replicate, 0)
    afford(sizes.values(), _MOST_CELLS)
    system = _System(node, sizes)
    start, fitted = None, []
    for number in range(count or 1):
        logits = system.fit([pattern.at({replicate: number}) for pattern in patterns], start)
        start = logits if start is None else start
        own = next(
            t
            for t, parts in zip(system.tables(logits[None]), node["tables"], strict=True)
            if parts["of"] == [node["indicator"]]
        )
        fitted.append(own.at({_TRIAL: 0} | dict.fromkeys(node["missing"].values(), 1)))
    return Table((replicate, *fitted[0].axes), np.array([t.array for t in fitted])) if count else fitted[0]


class _System:
    def __init__(self, node: Mapping[str, Any], sizes: dict[str, int]) -> None:
        self.node = node
        self.sizes = sizes
        self.axes = (_TRIAL, *sizes)
        self.shapes = [
            [prod(sizes[name] for name in parts[key]) for key in ("given", "of")] for parts in node["tables"]
        ]
        self.ends = np.cumsum([rows * columns for rows, columns in self.shapes])

    def tables(self, logits: Array) -> list[Table]:
        tables = []
        for parts, shape, block in zip(
            self.node["tables"], self.shapes, np.split(logits, self.ends[:-1], axis=1), strict=True
        ):
            weights = np.exp(np.clip(block, -30, 30)).reshape(-1, *shape)
            names = (*parts["given"], *parts["of"])
            shares = weights / weights.sum(axis=2, keepdims=True)
            tables.append(Table((_TRIAL, *names), shares.reshape(-1, *(self.sizes[name] for name in names))))
        return tables

    def roots(self, logits: Array) -> Array:
        law = Table(self.axes, np.asarray(prod(table.along(self.axes) for table in self.tables(logits))))
        cells = []
        for pattern in self.node["patterns"]:
            missing = self.node["missing"]
            part = law.at({r: int(x in pattern["seen"]) for x, r in missing.items()})
            unseen = tuple(n for n, name in enumerate(part.axes) if name in missing and name not in pattern["seen"])
            cells.append(part.array.sum(axis=unseen).reshape(len(logits), -1))
        return np.asarray(np.sqrt(np.hstack(cells)))

    def fit(self, patterns: Sequence[Table], start: Array | None) -> Array:
        cells = np.concatenate(
            [pattern.along([n for n in self.sizes if n in pattern.axes]).ravel() for pattern in patterns]
        )
        wanted = np.sqrt(np.nan_to_num(cells).clip(0))
        random = np.random.default_rng(0)
        best, least = np.zeros(self.ends[-1]), np.inf
        for attempt in range(_STARTS if start is None else 1):
            logits, error = descend(
                partial(self._misfit, wanted),
                random.normal(0, 0.15 * attempt, self.ends[-1]) if start is None else start,
            )
            best, least = (logits, error) if error < least else (best, least)
            if least < 1e-24:
                break
        return best

    def _misfit(self, wanted: Array, logits: Array) -> tuple[Array, Array]:
        steps = _STEP * np.eye(len(logits))
        slopes = (self.roots(logits + steps) - self.roots(logits - steps)) / (2 * _STEP)
        return self.roots(logits[None])[0] - wanted, slopes.T


def descend(misfit: Callable[[Array], tuple[Array, Array]], point: Array) -> tuple[Array, float]:
    """Levenberg-Marquardt, on residuals and their slopes. It gives the last point and its sum of squares."""
    damping, identity = 1e-3, np.eye(len(point))
    residual, slopes = misfit(point)
    for _ in range(_ITERATIONS):
        error, curvature, gradient = residual @ residual, slopes.T @ slopes, slopes.T @ residual
        while damping < 1e3:
            trial = point - np.linalg.solve(curvature + damping * identity, gradient)
            nearer, its_slopes = misfit(trial)
            if nearer @ nearer < error:
                point, residual, slopes, damping = trial, nearer, its_slopes, max(damping / 4, 1e-13)
                break
            damping *= 5
        if residual @ residual > error * (1 - 1e-7) or error < 1e-28:
            break
    return point, float(residual @ residual)
