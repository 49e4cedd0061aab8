"""Fits the propensities of a recipe by weighted logistic regressions, and carries their error into later steps."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...check.field import Array
from ...errors import InputError
from ..advice.model import names_in
from ..advice.recipe import Propensity, Recipe
from ..data.dataset import Dataset
from .regression import design, fit


class Fitted(NamedTuple):
    """Arrays have a row for each of `rows`, the cases on which it was fitted."""

    rows: Array
    matrix: Array
    outcome: Array
    chance: Array
    weights: Array
    bread: Array
    weighted_by: tuple[str, ...]


class Propensities:
    """Each comes after those that it is weighted by."""

    def __init__(self, data: Dataset) -> None:
        self.data = data
        self.fits: dict[str, Fitted] = {}
        #: The terms of each model, as text.
        self.terms: dict[str, str] = {}

    def add_recipe(self, recipe: Recipe, terms: Mapping[str, str]) -> None:
        data = self.data
        for propensity in recipe.propensities:
            name, rows = propensity.indicator, np.flatnonzero(data.all_seen(propensity.selected))
            if not data.seen[name][rows].any():
                raise InputError(
                    f"no case has {', '.join((name, *propensity.selected))} at observed, so nothing can be weighted"
                )
            matrix = self.matrix(name, self._causes(propensity, rows), terms.get(name))
            self.add(name, rows, matrix, data.seen[name][rows], propensity.weights)

    def _causes(self, propensity: Propensity, rows: Array) -> pd.DataFrame:
        data, columns = self.data, {}
        for name in propensity.causes + propensity.recorded:
            column = pd.Series(data.seen[name], dtype=float) if name in data.seen else data.frame[name]
            # The variable's indicator is a term too, so any constant can stand for "missing".
            columns[name] = column.fillna(0.0 if data.is_numeric(name) else column.cat.categories[0]).iloc[rows]
        return pd.DataFrame(columns, index=rows)

    def matrix(self, name: str, causes: pd.DataFrame, terms: str | None) -> Array:
        """By default the main effects, with a level of its own for each value of a discrete cause."""
        for other in (other for other in names_in(terms or "") if other not in causes):
            raise InputError(f"the model of {name} may use only {', '.join(causes) or 'a constant'}, and not {other}")
        if terms is not None:
            self.terms[name] = terms.strip()
            return design(terms, causes)[0]
        data, blocks = self.data, [np.ones((len(causes), 1))]
        factors = [
            cause
            for cause in causes
            if data.is_discrete(cause) and (len(data.levels(cause)[1]) > 2 or not data.is_numeric(cause))
        ]
        self.terms[name] = " + ".join(f"C({cause})" if cause in factors else cause for cause in causes) or "1"
        for cause in causes:
            column = causes[cause].astype("category") if cause in factors else causes[cause]
            blocks.append(
                design("cause", pd.DataFrame({"cause": column}))[0][:, 1:]
                if cause in factors
                else column.to_numpy()[:, None]
            )
        return np.hstack(blocks)

    def add(
        self,
        name: str,
        rows: Array,
        matrix: Array,
        outcome: Array,
        weighted_by: Sequence[str],
        among: Array | bool = True,
    ) -> None:
        """Cases outside `among` play no part: their outcome was certain."""
        weights, outcome = self.weights(weighted_by, rows) * among, outcome.astype(float)
        if outcome.all():
            matrix = matrix[:, :0]
        fitted = fit(matrix, outcome, weights, logistic=True)
        chance = np.where(among & (matrix.shape[1] > 0), fitted.fitted, outcome)
        self.fits[name] = Fitted(rows, matrix, outcome, chance, weights, fitted.bread, tuple(weighted_by))

    def _positions(self, name: str, rows: Array) -> Array:
        """Where some of the cases on which a propensity was fitted stand among them."""
        position = np.zeros(self.data.rows, dtype=np.int64)
        position[self.fits[name].rows] = np.arange(len(self.fits[name].rows))
        return np.asarray(position[rows])

    def chance(self, name: str, rows: Array) -> Array:
        """That of the outcome which each case had."""
        fitted, at = self.fits[name], self._positions(name, rows)
        return np.where(fitted.outcome[at], fitted.chance[at], 1 - fitted.chance[at])

    def weights(self, names: Iterable[str], rows: Array) -> Array:
        weights = np.ones(len(rows))
        for name in names:
            weights /= self.chance(name, rows)
        return weights

    def variances(self, rows: Array, influence: Array, weighted_by: Sequence[str]) -> Array:
        """The sandwich of the stacked equations. `influence` is that of each case, were the weights known.

        It runs backward through the fits, so it needs no matrix with a column for every parameter.
        """
        total = np.zeros((self.data.rows, influence.shape[1]))
        slopes = {name: np.zeros((fitted.matrix.shape[1], total.shape[1])) for name, fitted in self.fits.items()}

        def add(rows: Array, influence: Array, weighted_by: Sequence[str]) -> None:
            total[rows] += influence
            for name in weighted_by:
                fitted, at = self.fits[name], self._positions(name, rows)
                slopes[name] -= fitted.matrix[at].T @ (influence * (fitted.outcome - fitted.chance)[at, None])

        add(rows, influence, weighted_by)
        for name, fitted in reversed(self.fits.items()):
            scores = fitted.weights * (fitted.outcome - fitted.chance)
            add(fitted.rows, scores[:, None] * (fitted.matrix @ (fitted.bread @ slopes[name])), fitted.weighted_by)
        return np.asarray((total**2).sum(axis=0))
