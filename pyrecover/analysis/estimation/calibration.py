"""A stuck propensity, by calibration: the observed cases, once weighted, must add up to everyone.

Its log odds are a(w) + δ·b(t), for the trouble t and the other causes w. δ is given, or found from shadows.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvalsh
from scipy.optimize import least_squares
from scipy.special import chdtrc, expit

from ...arithmetic.field import Array
from ...errors import InputError
from ..advice.recipe import Propensity
from ..models.basis import Basis, crossed
from ..models.fitting import LOGISTIC, Columns, effective_size, gram, inverse, whitening
from .propensities import Equation, Influence, Propensities

_MOST_CELLS, _MOST_LOG_ODDS = 64, 30
#: With shadows this strong in every cell of the other causes, each cell has its own δ.
_STRONG_IN_CELLS = 30
#: The share of a function of the shadows that the equations must leave unexplained, for it to test them.
_LEAST_NEW = 0.05


class Strength(NamedTuple):
    """How well the shadows predict the trouble, beyond the other causes: an F statistic, for its weakest direction."""

    indicator: str
    trouble: tuple[str, ...]
    shadows: tuple[str, ...]
    f_statistic: float
    #: The log odds ratio of being observed, for a unit of the trouble, where it is one number.
    delta: float | None = None


class Calibration:
    def __init__(self, propensities: Propensities, propensity: Propensity) -> None:
        data, name = propensities.data, propensity.indicator
        self._propensities, self._propensity, self._data = propensities, propensity, data
        inside = set(propensity.inside)
        self._observed = np.flatnonzero(data.all_seen([*propensity.selected, name]))
        self._everyone = np.flatnonzero(data.all_seen(set(propensity.selected) - inside))
        self._where = np.flatnonzero(data.all_seen([*propensity.needs, name]))
        if not len(self._observed):
            raise InputError(
                f"no case has {', '.join((name, *propensity.selected))} at observed, so nothing can be weighted"
            )
        self._weighted_by = propensity.weights, tuple(other for other in propensity.weights if other not in inside)
        self._others = [cause for cause in propensity.causes if cause not in propensity.trouble]
        self._weights = [propensities.weights(*pair) for pair in zip(self._weighted_by, self._sides, strict=True)]
        #: What the shadows predict of the trouble, for every row.
        self._predicted = np.zeros((data.rows, 0))
        self.strength: Strength | None = None
        self.is_solved = False
        #: Whether the shadows give as many equations as the trouble has unknowns.
        self.is_determined = True

    @property
    def _sides(self) -> tuple[Array, Array]:
        return self._observed, self._everyone

    def add(self, deltas: Mapping[str, float | Array] | None) -> None:
        """With the δ of each variable of the trouble, or else from the shadows."""
        data, propensity = self._data, self._propensity
        centred = {name: data.values(name) - np.nanmean(data.values(name)) for name in deltas or ()}
        offset = np.nan_to_num(sum((own * centred[name] for name, own in (deltas or {}).items()), np.zeros(data.rows)))
        for base, trouble, shadows in self._models():
            if propensity.shadows and not self._predict(base, trouble, shadows):
                continue
            free = trouble if deltas is None else lambda rows: np.zeros((len(rows), 0))
            if self._solve(base, free, offset - offset[self._observed].mean()):
                break
        name, rows = propensity.indicator, self._everyone
        observed = data.all_seen([*propensity.selected, name])[rows]
        chance = np.where(observed, self._propensities.fits[name].chance[rows], np.nan)
        for other in set(self._weighted_by[0]).difference(self._weighted_by[1]):
            chance *= self._propensities.fits[other].chance[rows]
        self._propensities.check(
            name, self._others, rows, observed, chance, self._weighted_by[1], f"{name} at observed"
        )

    def _models(self) -> list[tuple[Columns, Columns, Columns | None]]:
        """The other causes, the trouble and the shadows as columns, the richest model first.

        None stands for no cells.
        """
        data, propensity, propensities, others = self._data, self._propensity, self._propensities, self._others
        name, rows = propensity.indicator, self._everyone
        plain, shadows = Basis(data, propensity.trouble, self._observed), Basis(data, propensity.shadows, rows)
        if shadows.width < plain.width:
            shadows.bend()
        observed = data.seen[name][rows].astype(float)
        grown = partial(
            propensities.choices.grown, name, rows=rows, outcome=observed, weights=self._weights[1], family=LOGISTIC
        )
        main = Basis(data, others, rows)
        base = propensities.columns(name, others, rows, Basis(data, others, rows), None if observed.all() else grown)
        propensities.terms[name] += f" + {plain}"
        models: list[tuple[Columns, Columns, Columns | None]] = []
        if name not in propensities.settings.terms and all(map(data.is_discrete, others)):
            cells = self._cells(others)
            if cells and all(map(data.is_discrete, (*propensity.trouble, *propensity.shadows))) and propensity.shadows:
                inner = [self._cells(names) for names in (propensity.trouble, propensity.shadows)]
                if inner[0] and inner[1] and (others or len(propensity.trouble) > 1):
                    both = [partial(_within, cells, columns) for columns in inner if columns]
                    models.append((cells, both[0], both[1]))
            models += [(cells, lambda at: plain.matrix(at)[:, 1:], None)] if cells else []
        bases = [base] if name in propensities.settings.terms else [base, main.matrix]
        self._shadows = shadows.matrix
        return [*models, *((columns, lambda at: plain.matrix(at)[:, 1:], None) for columns in bases)]

    def _cells(self, names: list[str] | tuple[str, ...]) -> Columns | None:
        """A column for each cell that has an observed case, if the cells are few and all have one."""
        cells = self._data.cells(names)
        present = np.unique(cells[self._observed])
        is_hidden = not set(names).isdisjoint(self._propensity.trouble)
        if len(present) > _MOST_CELLS or not (is_hidden or np.isin(cells[self._everyone], present).all()):
            return None
        return lambda rows: np.asarray(cells[rows, None] == present, dtype=float)

    def _predict(self, base: Columns, trouble: Columns, by_cell: Columns | None) -> bool:
        """Regresses the trouble on the shadows among the observed cases. It says whether to go on with this model."""
        rows, weights, propensity = self._observed, self._weights[0], self._propensity
        shadows = by_cell or self._shadows
        known, hidden = base(rows), trouble(rows)
        both = np.hstack([known, shadows(rows)])
        slopes = inverse(gram(both, weights)) @ both.T @ (hidden * weights[:, None])
        alone = hidden - known @ (inverse(gram(known, weights)) @ known.T @ (hidden * weights[:, None]))
        left = hidden - both @ slopes
        gained, noise = gram(alone - left, weights), gram(left, weights)
        count = np.linalg.matrix_rank(gram(both, weights)) - np.linalg.matrix_rank(gram(known, weights))
        self.is_determined = bool(count >= np.linalg.matrix_rank(gram(alone, weights)))
        ratio = eigvalsh(gained, noise + 1e-9 * np.eye(len(noise)))[0] if noise.size else 0.0
        statistic = max(0.0, float(ratio * (effective_size(weights) - both.shape[1]) * hidden.shape[1] / max(1, count)))
        if by_cell and statistic < _STRONG_IN_CELLS:
            return False
        self._predicted = np.zeros((self._data.rows, hidden.shape[1]))
        self._predicted[self._everyone] = np.hstack([base(self._everyone), shadows(self._everyone)]) @ slopes
        self.strength = Strength(propensity.indicator, propensity.trouble, propensity.shadows, statistic)
        if by_cell:
            self._propensities.terms[propensity.indicator] = " * ".join(f"C({name})" for name in propensity.causes)
        return True

    def _solve(self, base: Columns, free: Columns, offset: Array) -> bool:
        data, (observed, everyone), (own, whole) = self._data, self._sides, self._weights
        count = free(observed[:1]).shape[1]

        def columns(rows: Array) -> Array:
            return np.hstack([base(rows), free(rows)])

        def instruments(rows: Array) -> Array:
            return np.hstack([base(rows), self._predicted[rows, :count]])

        total, matrix, wanted = whole.sum(), columns(observed), instruments(everyone)
        to_terms, to_sums = whitening(matrix, own / own.sum())[0], whitening(wanted, whole / total)[0]
        terms, sums = matrix @ to_terms, instruments(observed) @ to_sums * (own / total)[:, None]
        lacking = (whole / total) @ wanted @ to_sums - sums.sum(axis=0)

        def odds(theta: Array) -> Array:
            return np.asarray(np.exp(-(terms @ theta + offset[observed]).clip(-_MOST_LOG_ODDS, _MOST_LOG_ODDS)))

        level = np.log(own @ odds(np.zeros(terms.shape[1])) / max(total - own.sum(), 1e-3 * total))
        start = terms.T @ (own / own.sum()) * level
        fitted = least_squares(
            lambda theta: sums.T @ odds(theta) - lacking,
            start,
            lambda theta: -sums.T @ (terms * odds(theta)[:, None]),
            max_nfev=100,
            gtol=1e-13,
        )
        coefficients, chance = to_terms @ fitted.x, np.ones(data.rows)
        chance[self._where] = expit(columns(self._where) @ coefficients + offset[self._where])
        bread = to_terms @ np.linalg.pinv(-fitted.jac, 1e-9) @ to_sums.T / total
        scores = own * (1 + odds(fitted.x)), -whole
        equations = [
            Equation(*parts) for parts in zip(self._sides, scores, [instruments] * 2, self._weighted_by, strict=True)
        ]
        name = self._propensity.indicator
        self._propensities.keep(name, chance, data.seen[name], columns, bread, tuple(equations))
        if self.strength and count == 1:
            values = data.values(self._propensity.trouble[0])[observed]
            slope = np.polyfit(values, matrix[:, -1], 1)[0] if np.ptp(values) else 0
            self.strength = self.strength._replace(delta=float(coefficients[-1] * slope))
        # What is left must be small beside the sampling error of the sums.
        self.is_solved = bool(np.linalg.norm(fitted.fun) * len(everyone) ** 0.5 < 0.5)
        return self.is_solved

    @property
    def is_scalar(self) -> bool:
        """Whether the shadows are asked for one number."""
        return bool(self._predicted.shape[1] == 1)

    def misfit(self) -> float:
        """The p-value of the weights' form: they must add up to everyone in further functions of the shadows too."""
        rows, (name, *_) = self._everyone, self._propensity
        bent = Basis(self._data, self._propensity.shadows, rows).bend().matrix(rows)
        used = self._propensities.fits[name].equations[0].instruments(rows)
        to_bent = whitening(bent, np.full(len(rows), 1 / len(rows)))[0]
        rest = bent @ to_bent - used @ (inverse(used.T @ used) @ (used.T @ bent @ to_bent))
        sizes, directions = np.linalg.eigh(rest.T @ rest / len(rows))
        further = np.zeros((self._data.rows, int((sizes > _LEAST_NEW).sum())))
        further[rows] = rest @ directions[:, sizes > _LEAST_NEW]
        if not further.size:
            return 1.0
        miss, influence = self.shadow_sum(further)
        influence = self._data.by_unit(influence)
        return float(chdtrc(len(miss), miss @ inverse(influence.T @ influence) @ miss))

    def shadow_sum(self, columns: Array | None = None) -> tuple[Array, Array]:
        """How far the weighted cases miss everyone's shadows, or these columns, and each row's influence on that.

        At the true δ it is 0.
        """
        columns = self._predicted if columns is None else columns
        name, influence, total = (
            self._propensity.indicator,
            Influence(self._propensities, columns.shape[1]),
            np.zeros(columns.shape[1]),
        )
        signed = self._weights[0] / self._propensities.fits[name].chance[self._observed], -self._weights[1]
        for rows, weights, names in zip(
            self._sides, signed, ((*self._weighted_by[0], name), self._weighted_by[1]), strict=True
        ):
            influence.add(rows, values := weights[:, None] * columns[rows], names)
            total += values.sum(axis=0)
        return total, influence.finished()


def _within(cells: Columns, inner: Columns, rows: Array) -> Array:
    return crossed(cells(rows), inner(rows)[:, 1:])
