"""Two positive models with the same manifest distribution and different answers.

A pair is found in floating point, then moved to a nearby pair of fractions whose manifests agree exactly.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ..check.field import Array
from ..check.models import ModelSpace

_FLOOR = 0.04
_GAPS = (0.1, 0.03, 0.01)
_ITERATIONS = 150
_GRIDS = (10, 20, 100, 1000, 10_000)
_BASES = 12
_PRECISION = 2**600


class PairSearch:
    """A point is both models' free parameters, in the order of `ModelSpace.manifest_jacobian`."""

    def __init__(self, space: ModelSpace, seed: int = 0) -> None:
        self.space = space
        self.random = np.random.default_rng(seed)
        self.widths = [rows * (columns - 1) for rows, columns in space.shapes]
        self.half = sum(self.widths)

    def tables(self, parameters: Array) -> list[Array]:
        blocks = np.split(parameters, np.cumsum(self.widths)[:-1])
        rest = [
            block.reshape(rows, columns - 1) for block, (rows, columns) in zip(blocks, self.space.shapes, strict=True)
        ]
        return [np.hstack([1 - part.sum(axis=1, keepdims=True), part]) for part in rest]

    def models(self, point: Array) -> tuple[list[Array], list[Array]]:
        return self.tables(point[: self.half]), self.tables(point[self.half :])

    def to_json(self, point: Array) -> list[dict[str, Any]]:
        return [
            {
                name: [[str(entry) for entry in row] for row in table]
                for name, table in zip(self.space.names, model, strict=True)
            }
            for model in self.models(point)
        ]

    def _difference(self, point: Array) -> Array:
        first, second = self.models(point)
        return self.space.manifest(first) - self.space.manifest(second)

    def _slopes(self, point: Array) -> Array:
        first, second = self.models(point)
        return np.hstack([self.space.manifest_jacobian(first), -self.space.manifest_jacobian(second)])

    def _gap(self, point: Array) -> Array:
        first, second = self.models(point)
        return (self.space.answer(first) - self.space.answer(second)).ravel()

    def _lowest(self, point: Array) -> Any:
        return min(table.min() for model in self.models(point) for table in model)

    # ---- Floating point

    def approximate_pairs(self, attempts: int) -> Iterator[Array]:
        """Levenberg-Marquardt from random starts. Both models move, so special points are reached too."""
        for attempt in range(attempts):
            logits = self.random.normal(0, 1.0, self.half)
            logits = np.concatenate([logits + self.random.normal(0, 0.4, self.half) for _ in range(2)])
            point = self._descend(logits, _GAPS[attempt % len(_GAPS)])
            if point is not None:
                yield point

    def _from_logits(self, logits: Array) -> tuple[Array, Array]:
        """Probabilities that stay above a floor, and their derivatives."""
        point, derivative = np.empty_like(logits), np.zeros((len(logits), len(logits)))
        start = 0
        for rows, columns in self.space.shapes * 2:
            index = start + np.arange(rows * (columns - 1)).reshape(rows, columns - 1)
            weights = np.exp(np.clip(logits[index], -30, 30))
            shares = weights / (1 + weights.sum(axis=1, keepdims=True))
            room = 1 - 2 * _FLOOR
            point[index] = 2 * _FLOOR / columns + room * shares
            block = shares[:, :, None] * (np.eye(columns - 1) - shares[:, None, :])
            derivative[index[:, :, None], index[:, None, :]] = room * block
            start += index.size
        return point, derivative

    def _residual(self, point: Array, wanted_gap: float) -> Array:
        scale = self.space.manifest_size
        return np.append(self._difference(point) * scale, np.linalg.norm(self._gap(point)) - wanted_gap)

    def _descend(self, logits: Array, wanted_gap: float) -> Array | None:
        damping, history = 1e-2, []
        point, derivative = self._from_logits(logits)
        residual = self._residual(point, wanted_gap)
        for _ in range(_ITERATIONS):
            error = float(residual @ residual)
            if error < 1e-27:
                return point
            history.append(error)
            if len(history) > 25 and error > 0.8 * history[-20]:
                return None
            first, second = self.models(point)
            gap = self._gap(point)
            towards = gap / (np.linalg.norm(gap) or 1)
            gap_slopes = np.append(
                towards @ self.space.answer_jacobian(first), -towards @ self.space.answer_jacobian(second)
            )
            slopes = np.vstack([self._slopes(point) * self.space.manifest_size, gap_slopes]) @ derivative
            gram = slopes @ slopes.T
            while damping < 1e6:
                trial = logits - slopes.T @ np.linalg.solve(gram + damping * np.eye(len(gram)), residual)
                trial_point, trial_derivative = self._from_logits(trial)
                trial_residual = self._residual(trial_point, wanted_gap)
                if trial_residual @ trial_residual < error:
                    logits, point, derivative, residual = trial, trial_point, trial_derivative, trial_residual
                    damping = max(damping / 5, 1e-14)
                    break
                damping *= 4
            else:
                return None
        return None

    # ---- Fractions

    def rounded(self, point: Array) -> Array:
        return np.array([Fraction(round(value * 10**15), 10**15) for value in point.tolist()], dtype=object)

    def exact_pair(self, point: Array) -> Array | None:
        """Round most parameters and solve for the rest.

        The manifest is linear in each node's tables, so the solution is often rational if the
        parameters that are solved for come from few nodes.
        """
        slopes = self._slopes(point)
        for attempt in range(_BASES):
            basis = self._basis(slopes, attempt)
            for grid in _GRIDS:
                start = np.round(point * grid) / grid
                start[basis] = point[basis]
                solved = self._newton(start, basis)
                if solved is not None and abs(self._gap(solved)).max() > abs(self._gap(point)).max() / 2:
                    exact = self._reconstructed(solved, basis, grid)
                    if exact is not None:
                        return exact
                    break
        return None

    def _basis(self, slopes: Array, attempt: int) -> list[int]:
        """Columns that span the Jacobian's, taken node by node: indicators first, then in random orders."""
        count = len(self.widths)
        nodes = self.random.permutation(count) if attempt else np.arange(count)[::-1]
        starts = np.cumsum([0, *self.widths])
        remainder, basis = slopes / np.linalg.norm(slopes, axis=0).clip(1e-12), []
        for node in nodes:
            own = np.arange(starts[node], starts[node + 1])
            columns = np.concatenate([own + self.half, own])
            while columns.size and (lengths := np.linalg.norm(remainder[:, columns], axis=0)).max() > 1e-6:
                basis.append(int(columns[lengths.argmax()]))
                direction = remainder[:, basis[-1]] / lengths.max()
                remainder = remainder - np.outer(direction, direction @ remainder)
        return basis

    def _newton(self, point: Array, basis: list[int]) -> Array | None:
        for _ in range(12):
            difference = self._difference(point)
            if self._lowest(point) < 1e-3:
                return None
            if abs(difference).max() < 1e-15:
                return point
            point[basis] -= np.linalg.lstsq(self._slopes(point)[:, basis], difference)[0]
        return None

    def _reconstructed(self, point: Array, basis: list[int], grid: int) -> Array | None:
        """Refine the solved parameters to many digits, and read them as fractions."""
        solver = np.linalg.pinv(self._slopes(point)[:, basis])
        exact = np.array([Fraction(round(value * grid), grid) for value in point.tolist()], dtype=object)
        exact[basis] = [Fraction(value) for value in point[basis].tolist()]
        previous = 1.0
        while (size := abs(difference := self._difference(exact).astype(float)).max()) * _PRECISION > 2**20:
            if size > previous / 100:
                return None
            previous = size
            exact[basis] -= [
                Fraction(round(value * _PRECISION), _PRECISION) for value in (solver @ difference).tolist()
            ]
        exact[basis] = [value.limit_denominator(2**250) for value in exact[basis]]
        return exact if not self._difference(exact).any() and self._lowest(exact) > 0 else None
