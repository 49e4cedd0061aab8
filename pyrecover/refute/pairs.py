"""Two positive models with the same manifest distribution and different answers, in floating point."""

from typing import Any

import numpy as np

from ..arithmetic.field import Array
from .floating import if_it_converges
from .model_space import ModelSpace

_FLOOR = 0.04
# Under dropout some cells are empty in every model.
_TINY = 1e-12
_ITERATIONS = 200


class PairSearch:
    """A point is both models' free parameters, in the order of `ModelSpace.manifest_jacobian`."""

    def __init__(self, space: ModelSpace, seed: int = 0, wanted_gap: float = 0.1) -> None:
        #: The distance between the logarithms of the two answers, and the steps that were taken so far.
        self.wanted_gap, self.steps = wanted_gap, 0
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

    def difference(self, point: Array) -> Array:
        first, second = self.models(point)
        return self.space.manifest(first) - self.space.manifest(second)

    def slopes(self, point: Array) -> Array:
        first, second = self.models(point)
        return np.hstack([self.space.manifest_jacobian(first), -self.space.manifest_jacobian(second)])

    def gap(self, point: Array) -> Array:
        first, second = self.models(point)
        return (self.space.answer(first) - self.space.answer(second)).ravel()

    def lowest(self, point: Array) -> Any:
        return min(table.min() for model in self.models(point) for table in model)

    def approximate_pair(self) -> Array | None:
        """Levenberg-Marquardt from two nearby models, since the rank may drop only at special points."""
        centre = self.random.normal(0, 1.0, self.half)
        return self._descend(np.concatenate([centre + self.random.normal(0, 0.1, self.half) for _ in range(2)]))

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

    def _log_gap(self, point: Array) -> Array:
        first, second = (np.log(self.space.answer(model) + _TINY).ravel() for model in self.models(point))
        return np.asarray(first - second)

    def _residual(self, point: Array) -> Array:
        first, second = (np.log(self.space.manifest(model) + _TINY) for model in self.models(point))
        return np.append(first - second, np.linalg.norm(self._log_gap(point)) - self.wanted_gap)

    def _residual_slopes(self, point: Array) -> Array:
        space, gap, halves = self.space, self._log_gap(point), []
        for sign, model in zip((1, -1), self.models(point), strict=True):
            towards = gap / (np.linalg.norm(gap) or 1) / (space.answer(model).ravel() + _TINY)
            data = space.manifest_jacobian(model) / (space.manifest(model)[:, None] + _TINY)
            halves.append(sign * np.vstack([data, towards @ space.answer_jacobian(model)]))
        return np.hstack(halves)

    @if_it_converges
    def _descend(self, logits: Array) -> Array | None:
        damping, history = 1e-2, []
        point, derivative = self._from_logits(logits)
        residual = self._residual(point)
        for _ in range(_ITERATIONS):
            self.steps += 1
            error = float(residual @ residual)
            if error < 1e-27:
                return point
            history.append(error)
            if len(history) > 25 and error > 0.8 * history[-20]:
                return None
            slopes = self._residual_slopes(point) @ derivative
            # Either side gives the same step. On many variables there are far more cells than parameters.
            is_tall = slopes.shape[0] > slopes.shape[1]
            gram, target = (slopes.T @ slopes, slopes.T @ residual) if is_tall else (slopes @ slopes.T, residual)
            # Less damping than this would be lost in rounding, and leave the matrix singular.
            floor = 1e-15 * gram.max()
            while damping < 1e6:
                step = np.linalg.solve(gram + (damping + floor) * np.eye(len(gram)), target)
                trial = logits - (step if is_tall else slopes.T @ step)
                trial_point, trial_derivative = self._from_logits(trial)
                trial_residual = self._residual(trial_point)
                if trial_residual @ trial_residual < error:
                    logits, point, derivative, residual = trial, trial_point, trial_derivative, trial_residual
                    damping = max(damping / 5, 1e-14)
                    break
                damping *= 4
            else:
                return None
        return None
