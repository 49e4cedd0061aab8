"""Fits the propensities of a recipe by weighted logistic regressions, and carries their error into later steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from ...arithmetic.field import Array
from ...errors import InputError
from ..advice.model import names_in
from ..advice.recipe import Propensity
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..models.basis import Basis, Choices
from ..models.design import Design
from ..models.fitting import LOGISTIC, Columns, logistic, times, totals, whitening
from .checks import Check, check_of
from .positivity import Need
from .settings import Settings

_LEAST_CHANCE = 1e-12


class Equation(NamedTuple):
    """One sum of an estimating equation: `scores` times the `instruments`, weighted by some propensities."""

    rows: Array
    scores: Array
    instruments: Columns
    weighted_by: tuple[str, ...]


class Fitted(NamedTuple):
    #: For every row, the chance of the outcome that it had, and the sign of that outcome: 0 if the chance is fixed.
    chance: Array
    sign: Array
    columns: Columns
    #: Turns the sums of the equations into the error of the coefficients.
    bread: Array
    equations: tuple[Equation, ...]


class Propensities:
    """Each comes after those that it is weighted by."""

    def __init__(self, data: Dataset, settings: Settings, choices: Choices, *, checked: bool = True) -> None:
        self.data, self.settings, self.choices, self._checked = data, settings, choices, checked
        self.fits: dict[str, Fitted] = {}
        #: The terms of each model, as text.
        self.terms: dict[str, str] = {}
        self.checks: list[Check] = []
        self.needs: list[Need] = []
        self.warnings: list[str] = []

    def weights(self, names: Iterable[str], rows: Array) -> Array:
        weights = self.data.weights[rows]
        for name in names:
            weights = weights / self.fits[name].chance[rows]
        return np.asarray(weights)

    def add_indicator(self, propensity: Propensity) -> None:
        data, name = self.data, propensity.indicator
        rows, where = (np.flatnonzero(data.all_seen(names)) for names in (propensity.selected, self._holds(propensity)))
        if not data.seen[name][rows].any():
            raise InputError(
                f"no case has {', '.join((name, *propensity.selected))} at observed, so nothing can be weighted"
            )
        chance = self._add(name, name, propensity.causes, rows, where, data.seen[name], propensity.weights)
        observed, hidden = data.seen[name][rows], [x for x, r in data.graph.missing.items() if r == name]
        self.check(name, propensity.causes, rows, observed, chance[rows], propensity.weights, f"{hidden[0]} observed")

    @staticmethod
    def _holds(propensity: Propensity) -> set[str]:
        return set(propensity.needs).intersection(propensity.selected)

    def add_treatment(
        self, treatments: Sequence[str], arms: Array, adjusted: Sequence[str], rows: Array, weighted_by: tuple[str, ...]
    ) -> tuple[str, ...]:
        """One logistic model for each arm but the last, among the cases that have no lower one."""
        names, left, present = list[str](), np.ones(len(rows)), np.unique(arms[rows])
        for arm in present:
            first = rows[(arms[rows] == arm).argmax()]
            values = {t: level_text(self.data.frame[t].iloc[first]) for t in treatments}
            name = ", ".join(map("=".join, values.items()))
            chance = left
            if arm != present[-1]:
                among = rows[arms[rows] >= arm]
                chance = (
                    left * self._add(name, ", ".join(treatments), adjusted, among, rows, arms == arm, weighted_by)[rows]
                )
                self.fits[name].chance[arms < arm], self.fits[name].sign[arms < arm] = 1, 0
                names, left = [*names, name], left - chance
            self.check(name, adjusted, rows, arms[rows] == arm, chance.clip(_LEAST_CHANCE), weighted_by, name, values)
        return tuple(names)

    def _add(
        self,
        name: str,
        model: str,
        causes: Sequence[str],
        rows: Array,
        where: Array,
        outcome: Array,
        weighted_by: tuple[str, ...],
    ) -> Array:
        """Fits on `rows`, and gives the chance of the outcome for every row. It is 1 outside `where`."""
        weights, observed, chance = (
            self.weights(weighted_by, rows),
            outcome[rows].astype(float),
            np.ones(self.data.rows),
        )
        grown = partial(self.choices.grown, name, rows=rows, outcome=observed, weights=weights, family=LOGISTIC)
        columns = self.columns(model, causes, where, Basis(self.data, causes, rows), None if observed.all() else grown)
        if observed.all():
            self.fits[name] = Fitted(chance, np.zeros(len(chance), np.int8), columns, np.zeros((0, 0)), ())
            return chance.copy()
        coefficients, bread = logistic(columns, rows, observed, weights)
        chance[where] = expit(times(columns, where, coefficients))
        equation = Equation(rows, weights * (observed - chance[rows]), columns, weighted_by)
        self.keep(name, np.where(outcome, chance, 1 - chance), outcome, columns, bread, (equation,))
        return chance.clip(_LEAST_CHANCE)

    def keep(
        self, name: str, chance: Array, outcome: Array, columns: Columns, bread: Array, equations: tuple[Equation, ...]
    ) -> None:
        least = max(self.settings.trim, _LEAST_CHANCE)
        sign = (np.where(outcome, 1, -1) * (chance > least)).astype(np.int8)
        self.fits[name] = Fitted(chance.clip(least), sign, columns, bread, equations)

    def columns(
        self, model: str, causes: Sequence[str], where: Array, basis: Basis, grown: Callable[[Basis], Basis] | None
    ) -> Columns:
        """The user's terms, or else the basis."""
        data, terms = self.data, self.settings.terms.get(model)
        if terms is None:
            self.terms[model] = str(basis := grown(basis) if grown else basis)
            return basis.matrix
        for other in (other for other in names_in(terms, causes) if other not in causes):
            raise InputError(f"the model of {model} may use only {', '.join(causes) or 'a constant'}, and not {other}")
        frame = pd.DataFrame(index=where)
        for name in causes:
            column = pd.Series(data.values(name)) if name in data.seen else data.frame[name]
            # The variable's indicator is a term too, so any constant can stand for "missing".
            frame[name] = column.fillna(0.0 if data.is_numeric(name) else column.cat.categories[0]).iloc[where]
        self.terms[model], matrix = terms.strip(), Design(terms, frame).matrix(frame)
        # Only the chances matter, so the columns may be any well-scaled ones that span the same.
        matrix = matrix @ whitening(matrix, np.full(len(matrix), 1 / len(matrix)))[0]
        return lambda rows: np.asarray(matrix[np.searchsorted(where, rows)])

    def check(
        self,
        name: str,
        causes: Sequence[str],
        rows: Array,
        observed: Array,
        chance: Array,
        weighted_by: Iterable[str],
        lack: str,
        arm: Mapping[str, str] | None = None,
    ) -> None:
        if self._checked:
            self.checks.append(
                check_of(self.data, name, causes, rows, observed, chance, self.weights(weighted_by, rows))
            )
            self.needs.append(Need(causes, rows, observed, lack, arm or {}))


class Influence:
    """What each row adds to the error of some sums, the error of the fitted propensities included.

    This is the sandwich of the stacked equations. It runs backward through the fits, so it needs no matrix with a
    column for every parameter.
    """

    def __init__(self, propensities: Propensities, width: int) -> None:
        self._fits, self.total = propensities.fits, np.zeros((propensities.data.rows, width))
        self._slopes = {name: np.zeros((len(fitted.bread), width)) for name, fitted in self._fits.items()}

    def add(self, rows: Array, values: Array, weighted_by: Iterable[str]) -> None:
        self.total[rows] += values
        self.depends(rows, values, weighted_by)

    def depends(self, rows: Array, values: Array, weighted_by: Iterable[str]) -> None:
        """Notes that the sum of these values has these chances as divisors."""
        for name in weighted_by:
            if (fitted := self._fits[name]).equations and len(rows):
                slope = fitted.sign[rows] * (1 - fitted.chance[rows])
                self._slopes[name] -= totals(fitted.columns, rows, values * slope[:, None])

    def finished(self) -> Array:
        for name, fitted in reversed(self._fits.items()):
            for rows, scores, instruments, weighted_by in fitted.equations:
                values = times(instruments, rows, fitted.bread.T @ self._slopes[name])
                values *= scores[:, None]
                self.add(rows, values, weighted_by)
        return self.total
