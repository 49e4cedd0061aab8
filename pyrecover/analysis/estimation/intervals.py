"""From an estimator's figures to labelled estimates and contrasts, with their intervals."""

from collections.abc import Iterator
from math import inf, isfinite, nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from ...arithmetic.field import Array
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..models.fitting import LINEAR, LOGISTIC
from .figures import Figures
from .targets import DISTRIBUTION, ODDS_RATIO, Cell, Target

DIFFERENCE, RATIO, ODDS = "difference", "ratio", "odds_ratio"
_NEAR = 1e-9
#: The skewness of an estimate past which a symmetric interval is too short (Cochran), and the most that is allowed for.
SKEWED, _MOST_SKEW = 0.2, 0.45


class Estimate(NamedTuple):
    term: str
    at: dict[str, str]
    estimate: float | None
    std_error: float | None
    low: float | None
    high: float | None
    complete_case: float | None


class Contrast(NamedTuple):
    """The estimate `at` some values against that at the reference's.

    The standard error is on the contrast's own scale.
    """

    term: str
    at: dict[str, str]
    estimate: float | None
    std_error: float | None
    low: float | None
    high: float | None
    complete_case: float | None
    kind: str
    against: dict[str, str]


class _Interval(NamedTuple):
    value: float
    low: float
    high: float


def numbers(*values: float) -> list[float | None]:
    return [float(value) if isfinite(value) else None for value in values]


def comparisons(data: Dataset, target: Target) -> Iterator[tuple[int, int, Cell]]:
    """The places of each cell and of its reference, and the reference's conditions. One variable differs at a time."""
    if target.kind == ODDS_RATIO or not target.axes:
        return
    cells = list(target.cells(data))
    place = {tuple(cell.values()): n for n, cell in enumerate(cells)}
    outcome = target.query.outcome[0]
    # Of a binary number only the event is compared.
    is_binary = target.kind == DISTRIBUTION and len(target.query.outcome) == 1 and data.is_numeric(outcome)
    skipped = level_text(min(levels)) if is_binary and len(levels := target.levels(data, outcome)) == 2 else None
    for name in (
        n for n in target.conditions if n in (target.query.intervened or target.conditions) or n in target.reference
    ):
        levels = target.levels(data, name)
        first = target.at[name][0] if len(target.at.get(name, ())) > 1 else level_text(levels[0])
        reference = target.reference.get(name, first)
        for n, cell in enumerate(cells):
            is_idle = skipped is not None and outcome not in target.at and cell[outcome] == skipped
            if cell[name] != reference and target.shows(cell) and not is_idle:
                other = cell | {name: reference}
                yield n, place[tuple(other.values())], {key: other[key] for key in target.conditions}


def contrast_label(target: Target, kind: str, cell: Cell, other: Cell) -> str:
    form = {DIFFERENCE: "{} - {}", RATIO: "{} / {}", ODDS: "odds ratio of {} to {}"}[kind]
    return form.format(target.label(cell), target.label(other))


class Tables:
    """`reach` narrows every interval by a factor, where part of the level is spent elsewhere."""

    def __init__(self, data: Dataset, target: Target, figures: Figures, level: float, reach: float = 1.0) -> None:
        self._data, self._target, self._figures = data, target, figures
        self._is_probability = target.is_probability(data)
        value, self._plain = (
            _as_probability(x, figures.estimator) if self._is_probability else x
            for x in (figures.estimate, figures.complete_case)
        )
        self._value = value
        freedom = np.nan_to_num(figures.freedom, nan=1)
        if self._is_probability and data.clusters is None:
            # Wilson's interval allows for a rare event by itself.
            freedom = np.maximum(freedom, figures.cases - 1)
        multiple = stdtrit(freedom.clip(1), 0.5 + level / 2) * reach * figures.stretch
        self._error = error = np.sqrt(np.where(np.isfinite(value) & (figures.cases > 1), figures.variance, nan))
        if self._is_probability:
            self._low, self._high = _for_probabilities(value, figures.variance, figures.cases, multiple, level)
        elif target.kind == ODDS_RATIO:
            self._low, self._high, self._error = (
                value * np.exp(-multiple * error),
                value * np.exp(multiple * error),
                value * error,
            )
        else:
            below, above = (np.maximum(multiple, reach * _for_skew(sign * figures.skew, level)) for sign in (-1, 1))
            self._low, self._high = value - below * error, value + above * error
        regression = figures.regression
        self._cells = [{} for _ in value] if regression else list(target.cells(data))
        self._labels = regression.design.names if regression else list(map(target.label, self._cells))
        #: The places of the estimates that are shown.
        self.shown = [n for n, cell in enumerate(self._cells) if target.shows(cell) and not self._is_base(cell)]

    def _is_base(self, cell: Cell) -> bool:
        """At the first value of either variable an odds ratio is 1."""
        names = self._target.query.outcome if self._target.kind == ODDS_RATIO else ()
        return any(cell[name] == level_text(self._data.levels(name)[1][0]) for name in names)

    def estimates(self) -> tuple[Estimate, ...]:
        columns = self._value, self._error, self._low, self._high, self._plain
        return tuple(Estimate(self._labels[n], self._cells[n], *numbers(*(c[n] for c in columns))) for n in self.shown)

    def covariance(self) -> Array | None:
        if (covariance := self._figures.covariance) is None:
            return None
        scale = np.where(np.isfinite(self._error), self._value if self._target.kind == ODDS_RATIO else 1, nan)
        return np.asarray((covariance * np.outer(scale, scale))[np.ix_(self.shown, self.shown)])

    def contrasts(self) -> tuple[Contrast, ...]:
        with np.errstate(all="ignore"):
            return tuple(self._exponentials() if self._figures.regression else self._compared())

    def _exponentials(self) -> Iterator[Contrast]:
        regression = self._figures.regression
        assert regression
        for n, variables in enumerate(regression.design.variables if regression.family != LINEAR else ()):
            if variables:
                value, low, high, plain = np.exp([c[n] for c in (self._value, self._low, self._high, self._plain)])
                kind = ODDS if regression.family == LOGISTIC else RATIO
                figures = numbers(value, value * self._error[n], low, high, plain)
                yield Contrast._make([f"exp({self._labels[n]})", {}, *figures, kind, {}])

    def _compared(self) -> Iterator[Contrast]:
        if (covariance := self._figures.covariance) is None:
            return
        outcome = self._target.query.outcome
        is_binary = self._is_probability and len(outcome) == 1 and len(self._data.levels(outcome[0])[1]) <= 2
        for one, other, against in comparisons(self._data, self._target):
            pair = [one, other]
            a, b = (_Interval(self._value[n], self._low[n], self._high[n]) for n in pair)
            errors, plain = self._error[pair], self._plain[pair]
            correlation = float(np.nan_to_num(covariance[one, other] / errors.prod(), posinf=0, neginf=0).clip(-1, 1))
            for kind in (DIFFERENCE, RATIO, ODDS) if is_binary else (DIFFERENCE,):
                value, low, high = _CONTRASTS[kind](a, b, correlation)
                scales = {DIFFERENCE: 1, RATIO: value / self._value[pair]}.get(
                    kind, value / (self._value * (1 - self._value))[pair]
                )
                first, second = errors * scales
                error = np.sqrt(np.maximum(0, first**2 + second**2 - 2 * correlation * first * second))
                naive = _CONTRASTS[kind](_Interval._make([plain[0]] * 3), _Interval._make([plain[1]] * 3), 0).value
                label = contrast_label(self._target, kind, self._cells[one], self._cells[other])
                yield Contrast._make([label, self._cells[one], *numbers(value, error, low, high, naive), kind, against])


def _as_probability(value: Array, estimator: str) -> Array:
    """Rounding leaves a trace where it is 0 or 1, and a logistic fit, which only tends there, a larger one."""
    trace = 1e-7 if estimator in ("standardised", "modelled-formula") else 1e-13
    return np.where(value < trace, 0, np.where(value > 1 - trace, 1, value))


def _for_skew(skew: Array | float, level: float) -> Array:
    """How many standard errors the upper limit needs if the estimate is clearly skewed to the right (Hall 1992)."""
    own = np.clip(skew, SKEWED, _MOST_SKEW)
    return np.where(np.greater(skew, SKEWED), 3 / own * (1 - np.cbrt(1 - own * (ndtri(0.5 + level / 2) + own / 6))), 0)


def _for_probabilities(
    value: Array, variance: Array, cases: Array, multiple: Array, level: float
) -> tuple[Array, Array]:
    """Wilson's interval on the number of cases that the variance is worth, and Clopper and Pearson's at 0 and 1."""
    is_certain = (value < _NEAR) | (value > 1 - _NEAR)
    with np.errstate(all="ignore"):
        pull = multiple**2 * np.where(cases > 1.5, variance / (value * (1 - value)), 1)
        centre, half = value + pull / 2, np.sqrt(pull * value * (1 - value) + pull**2 / 4)
        reach = np.maximum(1 - (0.5 - level / 2) ** (1 / cases), multiple * np.sqrt(variance)).clip(0, 1)
    low = np.where(is_certain, np.where(value > 0.5, 1 - reach, 0), (centre - half) / (1 + pull))
    high = np.where(is_certain, np.where(value > 0.5, 1, reach), (centre + half) / (1 + pull))
    return np.where(np.isnan(variance), nan, low), np.where(np.isnan(variance), nan, high)


# Each contrast takes its limits from those of its two parts (Zou and Donner 2008), so it allows for skew and for zeros.


def _difference(a: _Interval, b: _Interval, correlation: float) -> _Interval:
    def reach(one: float, other: float) -> float:
        return float(np.sqrt(np.maximum(0, one**2 + other**2 - 2 * correlation * one * other)))

    value = a.value - b.value
    return _Interval(
        value, value - reach(a.value - a.low, b.high - b.value), value + reach(a.high - a.value, b.value - b.low)
    )


def _ratio(a: _Interval, b: _Interval, correlation: float) -> _Interval:
    def least(a: _Interval, b: _Interval) -> float:
        if a.low <= 0 or b.high == inf:
            return 0.0 if isfinite(a.value + b.value) else nan
        middle, own = (
            a.value * b.value - correlation * (a.value - a.low) * (b.high - b.value),
            a.low * (2 * a.value - a.low),
        )
        return float(own / np.float64(middle + sqrt(max(0, middle**2 - own * b.high * (2 * b.value - b.high)))))

    return _Interval(np.float64(a.value) / b.value, least(a, b), 1 / np.float64(least(b, a)))


def _odds_ratio(a: _Interval, b: _Interval, correlation: float) -> _Interval:
    if max(a.value, b.value) > 1 - _NEAR:
        a, b = (_Interval(1 - x.value, 1 - x.high, 1 - x.low) for x in (b, a))
    a, b = (_Interval._make(np.array(x) / (1 - np.array(x))) for x in (a, b))
    return _ratio(a, b, correlation)


_CONTRASTS = {DIFFERENCE: _difference, RATIO: _ratio, ODDS: _odds_ratio}
