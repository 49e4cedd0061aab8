"""Terms that bend and interact as the data require: main effects, and whatever score tests add to them."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc
from sklearn.preprocessing import SplineTransformer

from ... import limits
from ...arithmetic.field import Array
from ...asp.solver import require_time
from ..data.dataset import Dataset
from .design import MOST_ENTRIES
from .fitting import LINEAR, LOGISTIC, effective_size, fit, gram, inverse, thinned, whitening

#: Terms are chosen on at most so many rows.
_MOST_ROWS = 30_000
_ROWS_PER_COLUMN, _MOST_ADDED, _MOST_STEPS = 12, 250, 40
_MOST_CODES = 200
#: The chance that a term is added where none is needed is about this, times the root of the number of candidates.
_LEVEL = 0.01
_KNOTS = {"spline": 4, "fine spline": 9}


class Factor(NamedTuple):
    name: str
    #: "linear", "levels", "square", "log", or one of the splines.
    shape: str

    def __str__(self) -> str:
        forms = {"linear": "{}", "levels": "C({})", "square": "I({}^2)", "log": "log({})"}
        return forms.get(self.shape, f"spline({{}}, knots={_KNOTS.get(self.shape)})").format(self.name)


Term = frozenset[Factor]
#: The values of a variable, by its name.
Columns = Callable[[str], Array]


class Basis:
    """A missing value counts as the mean, or as the first level. Its indicator is then among the names."""

    def __init__(self, data: Dataset, names: Sequence[str], rows: Array) -> None:
        self.data, self.names = data, list(names)
        self._rows = thinned(rows, _MOST_ROWS)
        self._coders: dict[Factor, Callable[[Array], Array]] = {}
        self._widths: dict[Factor, int] = {}
        self._mains = {name: self._main(name) for name in names}
        self.terms: list[Term] = [frozenset([factor]) for factor in self._mains.values()]

    def _main(self, name: str) -> Factor:
        data = self.data
        has_levels = not data.is_numeric(name) or data.is_discrete(name) and len(data.levels(name)[1]) > 2
        return Factor(name, "levels" if has_levels else "linear")

    @property
    def width(self) -> int:
        return 1 + sum(map(self._width, self.terms))

    def __str__(self) -> str:
        return " + ".join(":".join(sorted(map(str, term))) for term in self.terms) or "1"

    @property
    def codes(self) -> list[str]:
        """The columns of numbers that turned out to act as labels."""
        factors = {factor for term in self.terms for factor in term}
        return [name for name in self.names if Factor(name, "levels") in factors and not self.data.is_discrete(name)]

    # ---- Columns

    def matrix(self, rows: Array, /, **values: Array | float) -> Array:
        """At these rows, with the given values in place of some variables' own."""

        def column(name: str) -> Array:
            return np.broadcast_to(values[name], len(rows)) if name in values else self.data.values(name)[rows]

        widths = list(map(self._width, self.terms))
        limits.require("rows times columns in a model", len(rows) * sum(widths), 2 * MOST_ENTRIES)
        matrix, start = np.ones((len(rows), 1 + sum(widths)), order="F"), 1
        for term, width in zip(self.terms, widths, strict=False):
            if width and len(rows):
                matrix[:, start : start + width] = self._block(term, column)
            start += width
        return matrix

    def _width(self, term: Term) -> int:
        for factor in term - self._widths.keys():
            self._widths[factor] = self._coder(factor)(np.ones(1)).shape[1]
        return prod(self._widths[factor] for factor in term)

    def _block(self, term: Term, column: Columns) -> Array:
        return reduce(crossed, (self._coder(factor)(column(factor.name)) for factor in sorted(term)))

    def _coder(self, factor: Factor) -> Callable[[Array], Array]:
        if factor not in self._coders:
            self._coders[factor] = self._new_coder(factor)
        return self._coders[factor]

    def _new_coder(self, factor: Factor) -> Callable[[Array], Array]:
        if factor.shape == "levels":
            levels = np.unique(self._seen(factor.name, slice(None)))
            # A level that the fit never meets is then taken for the commonest.
            met, counts = np.unique(self._seen(factor.name, self._rows), return_counts=True)
            levels = levels[levels != (met[counts.argmax()] if len(met) else levels[0])]
            return lambda values: (values[:, None] == levels).astype(float)
        seen = self._seen(factor.name, self._rows)
        seen = seen if len(seen) else np.zeros(1)
        centre, spread = seen.mean(), seen.std() or 1

        def standard(values: Array) -> Array:
            return np.asarray(np.nan_to_num((values - centre) / spread))[:, None]

        if factor.shape == "log":
            least = self._seen(factor.name, slice(None)).min()
            return lambda values: np.nan_to_num(np.log(np.maximum(values, least)) - np.log(seen).mean())[:, None]
        if factor.shape not in _KNOTS:
            return (lambda values: standard(values) ** 2 - 1) if factor.shape == "square" else standard
        knots = np.unique(np.quantile(standard(seen), np.linspace(0.02, 0.98, _KNOTS[factor.shape])))
        knots = knots if len(knots) > 1 else np.array([-1.0, 1.0])
        splines = SplineTransformer(knots=knots[:, None], degree=2)
        splines.fit(knots[:, None])

        def spline(values: Array) -> Array:
            # Past the outer knots it goes on in a straight line.
            inside = (scores := standard(values)[:, 0]).clip(knots[0], knots[-1])
            beyond = (scores - inside)[:, None]
            return np.asarray(curves(inside) + np.where(beyond < 0, slopes[0], slopes[1]) * beyond)[:, :-1]

        slopes = (curves := splines.bsplines_[0])(knots[[0, -1]], 1)
        return spline

    def _seen(self, name: str, rows: Array | slice) -> Array:
        values = self.data.values(name)[rows]
        return np.asarray(values[~np.isnan(values)])

    # ---- Choice

    def include(self, other: "Basis") -> None:
        """Takes over its terms, as far as they are in these variables."""
        self.terms += [t for t in other.terms if t not in self.terms and all(factor.name in self.names for factor in t)]

    def bend(self) -> "Basis":
        """Gives each continuous variable a spline, whether or not the data call for it."""
        self.terms += [frozenset([Factor(name, "spline")]) for name in self.names if not self.data.is_discrete(name)]
        return self

    def grow(self, rows: Array, outcome: Array, weights: Array, family: str = LINEAR, *, wild: bool = False) -> "Basis":
        """Adds, one at a time, the term that the residuals call for most.

        A linear outcome may have several columns. It is `wild` if it has been multiplied by uneven weights.
        """
        kept = thinned(np.arange(len(rows)), _MOST_ROWS)
        rows, weights, outcome = rows[kept], weights[kept] / weights[kept].mean(), outcome[kept].reshape(len(kept), -1)
        cases = effective_size(weights)
        if family == LOGISTIC:
            cases *= 3 * min(outcome.mean(), 1 - outcome.mean(), 1 / 3)
        columns = {name: self.data.values(name)[rows] for name in self.names}
        blocks: dict[Factor, Array] = {}

        def block(term: Term) -> Array:
            for factor in term - blocks.keys():
                blocks[factor] = self._coder(factor)(columns[factor.name])
            return reduce(crossed, (blocks[factor] for factor in sorted(term)))

        matrix, hopeless, bends = self.matrix(rows), set[Term](), list(self._bends(columns))
        most = min(cases / _ROWS_PER_COLUMN, matrix.shape[1] + _MOST_ADDED)
        for step in range(_MOST_STEPS):
            offered = [
                t for t in dict.fromkeys([*bends, *self._products()]) if t not in self.terms and t not in hopeless
            ]
            if not (offered := [term for term in offered if 0 < self._width(term) <= most - matrix.shape[1]]):
                break
            test = _ScoreTest(matrix, outcome, weights, family, wild=wild)
            scores = {term: test(block(term)) for term in offered}
            # The first terms change the residuals most, so the others are given up only afterwards.
            hopeless |= {term for term in offered if scores[term][1] > 0.05 and (step > 1 or len(offered) > 100)}
            best = max(offered, key=lambda term: scores[term][0])
            if scores[best][1] > _LEVEL / (len(offered) + len(hopeless)) ** 0.5:
                break
            self.terms.append(best)
            matrix = np.hstack([matrix, block(best)])
        return self

    def _bends(self, columns: dict[str, Array]) -> Iterator[Term]:
        for name in (name for name in self.names if not self.data.is_discrete(name)):
            values, shapes = self._seen(name, slice(None)), ["square", *_KNOTS]
            shapes += ["log"] * bool(values.min() > 0 and values.max() > 10 * values.min())
            shapes += ["levels"] * (len(np.unique(columns[name])) <= _MOST_CODES and not (values % 1).any())
            yield from (frozenset([Factor(name, shape)]) for shape in shapes)

    def _products(self) -> Iterator[Term]:
        for term in self.terms:
            for name in (name for name in self.names if all(factor.name != name for factor in term)):
                yield term | {self._mains[name]}


class _ScoreTest:
    """Of further columns, against the fit on a matrix."""

    def __init__(self, matrix: Array, outcome: Array, weights: Array, family: str, *, wild: bool) -> None:
        fitted = fit(matrix, outcome[:, 0], weights, family) if family == LOGISTIC else None
        slope = np.ones(len(matrix)) if fitted is None else fitted.slope
        self._working, self._variance = weights * slope, weights**2 * slope
        self._basis = matrix @ whitening(matrix, self._working)[0]
        if fitted is None:
            residuals = outcome - self._basis @ (self._basis.T @ (outcome * weights[:, None]))
            spread = np.sqrt(weights @ residuals**2 / weights.sum())
            varies = spread > 1e-9 * abs(outcome).max(axis=0)
            residuals = residuals[:, varies] / spread[varies]
        else:
            residuals = outcome - fitted.fitted[:, None]
        self._scores, self._is_wild = residuals * weights[:, None], wild

    def __call__(self, block: Array) -> tuple[float, float]:
        """The gain in the Bayesian information criterion, and the p-value."""
        require_time()
        size = (block**2).mean() * self._variance.sum()
        block = block - self._basis @ (self._basis.T @ (block * self._working[:, None]))
        variances, directions = np.linalg.eigh(gram(block, self._variance))
        if not (kept := variances > 1e-9 * size).any() or not self._scores.size:
            return -np.inf, 1.0
        statistics = ((directions[:, kept].T @ (block.T @ self._scores)) ** 2 / variances[kept, None]).sum(axis=0)
        p_value = float(chdtrc(kept.sum(), statistics.max())) * self._scores.shape[1]
        if p_value < _LEVEL and self._is_wild:
            # A few wild outcomes call for any term that singles them out. Their own spread shows that up.
            scores = self._scores[:, statistics.argmax()]
            sums = block.T @ scores
            if chdtrc(kept.sum(), sums @ inverse(gram(block, scores**2)) @ sums) > _LEVEL:
                return -np.inf, 1.0
        return (statistics.max() - kept.sum() * np.log(len(block)) if p_value < _LEVEL else -1e9 - p_value), p_value


def crossed(left: Array, right: Array) -> Array:
    return np.asarray(left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


class Choices:
    """Remembers the terms that were chosen for each model, so that a run on more rows or other weights keeps them."""

    def __init__(self, *, flexible: bool) -> None:
        self._flexible, self.bases = flexible, dict[object, Basis]()

    def grown(
        self,
        key: object,
        basis: Basis,
        rows: Array,
        outcome: Array,
        weights: Array,
        family: str = LINEAR,
        *,
        wild: bool = False,
    ) -> Basis:
        if key in self.bases:
            basis.include(self.bases[key])
        elif self._flexible and basis.names:
            basis.grow(rows, outcome, weights, family, wild=wild)
        self.bases[key] = basis
        return basis
