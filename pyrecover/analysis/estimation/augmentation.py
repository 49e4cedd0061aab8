"""Augmented weights. At each stage, those who stay are made to add up to those who came, in the terms of an
outcome model.

The sum of an outcome under such weights is its augmented inverse-probability estimate, with a linear outcome model.
So it is right if, at each stage, the propensity or the outcome model is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arithmetic.field import Array
from ..models.basis import Basis
from ..models.fitting import blocks, effective_size, gram, inverse, row_norms, times, totals
from .propensities import Influence, Propensities

_CASES_PER_COLUMN, _MOST_OUTCOMES, _MOST_LEVERAGE = 4, 12, 0.8


@dataclass
class Step:
    """From the rows `before` to those of them `after`, whose chance to stay is that of the propensities `names`."""

    propensities: Propensities
    key: object
    names: tuple[str, ...]
    before: Array
    after: Array
    #: What the outcome model may use, the richest choice first. With no choice there is no such model.
    variables: Sequence[Sequence[str]] = ()
    basis: Basis | None = None

    @property
    def _survey(self) -> Array:
        return np.asarray(self.propensities.data.weights[self.after])

    @property
    def _lift(self) -> Array:
        return np.asarray(self.propensities.weights(self.names, self.after) / self._survey)

    def choose_terms(self, outcomes: Array | None) -> None:
        """Without outcomes, the terms are those that were chosen before."""
        data, choices, cases = self.propensities.data, self.propensities.choices, effective_size(self._survey)
        for names in self.variables:
            basis = Basis(data, names, self.after)
            if basis.width * _CASES_PER_COLUMN > cases and names:
                continue
            terms = list(basis.terms)
            for name in (name for name in self.names if name in choices.bases):
                basis.include(choices.bases[name])
            basis.terms = basis.terms if basis.width * _CASES_PER_COLUMN <= cases else terms
            if outcomes is not None and (varied := np.flatnonzero(outcomes.any(axis=0))[:_MOST_OUTCOMES]).size:
                choices.grown(self.key, basis, self.after, outcomes[:, varied], self._survey, wild=True)
            basis.include(choices.bases.setdefault(self.key, basis))
            self.basis = basis
            return

    @cached_property
    def _bread(self) -> Array:
        assert self.basis
        survey = self._survey
        return inverse(
            np.asarray(sum(gram(matrix, survey[part]) for part, matrix in blocks(self.basis.matrix, self.after)))
        )

    def weights(self, earlier: Array) -> Array:
        self._plain, self._added = earlier[self.after] * self._lift, np.zeros(len(self.after))
        if self.basis:
            gaps = earlier[self.before]
            gaps[np.searchsorted(self.before, self.after)] -= self._plain
            lacking = totals(self.basis.matrix, self.before, gaps)
            self._added = self._survey * times(self.basis.matrix, self.after, self._bread @ lacking)
        return np.asarray(self._plain + self._added)

    def carry_back(self, residuals: Array, into: Array, influence: Influence | None) -> None:
        """Adds to `into` an outcome for the rows before, which has the same mean as that of the rows after."""
        if self.basis:
            survey = self._survey
            coefficients = self._bread @ totals(self.basis.matrix, self.after, residuals * survey[:, None])
            for part, matrix in blocks(self.basis.matrix, self.before):
                rows = self.before[part]
                into[rows] += (predicted := matrix @ coefficients)
                own = slice(*np.searchsorted(self.after, [rows[0], rows[-1] + 1]))
                stay = np.searchsorted(rows, self.after[own])
                residuals[own] -= predicted[stay]
                if influence:
                    # A residual is smaller than the error that it stands for, by the case's own pull on the fit.
                    leverage = survey[own] * row_norms(matrix[stay], self._bread)
                    residuals[own] /= 1 - leverage.clip(0, _MOST_LEVERAGE)[:, None]
        if influence:
            influence.depends(self.after, residuals * self._plain[:, None], self.names)
            if self.basis:
                influence.total[self.after] += residuals * self._added[:, None]
        residuals *= self._lift[:, None]
        into[self.after] += residuals


#: The steps of one stage end in different rows.
Stages = Sequence[Sequence[Step]]


def forward(stages: Stages, start: Array) -> Array:
    weights = start
    for stage in stages:
        weights, earlier = np.zeros(len(start)), weights
        for step in stage:
            weights[step.after] = step.weights(earlier)
    return weights


def backward(stages: Stages, outcomes: Array, influence: Influence | None) -> Array:
    """From outcomes of the last rows to those of the first. Without an influence to fill, it chooses the terms."""
    for stage in reversed(stages):
        outcomes, later = np.zeros(outcomes.shape), outcomes
        for step in stage:
            own = later[step.after]
            if influence is None:
                step.choose_terms(own)
            step.carry_back(own, outcomes, influence)
    return outcomes
