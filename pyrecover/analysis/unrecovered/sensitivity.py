"""Estimates over a range of assumed dependence of missingness on the hidden values, for all cases or group by group."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...asp.guard import Overdue
from ...errors import InputError, did_you_mean
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..estimation.figures import Figures
from ..estimation.intervals import Tables
from ..estimation.settings import Settings
from ..estimation.targets import REGRESSION, Target, level_of
from .odds_ratios import OddsRatios
from .shifts import Shifts
from .tipping import Point, Tipping, TippingLine, tipping_lines

#: The values of δ for each group, by the number of groups, and on the grid that comes unasked.
_POINTS, _POINTS_UNASKED, _MOST_ARMS_UNASKED = {1: 21, 2: 11, 3: 5, 4: 3}, 3, 3


class _Sweeps(NamedTuple):
    points: tuple[Point, ...]
    tipping_points: tuple[Tipping, ...]
    #: What δ means, in words.
    scale: str
    warnings: tuple[str, ...]


class Sensitivity(_Sweeps):
    """Programs unpack the four fields, so the rest are plain attributes."""

    #: Where each group has its own δ: the groups, the values that each takes, and where the conclusions tip.
    groups: tuple[str, ...] = ()
    axis: tuple[float, ...] = ()
    tipping_lines: tuple[TippingLine, ...] = ()
    #: Where all cases share one δ: the variable that the target compares, and a coarse grid of δ for its levels.
    exposure: str | None = None
    by_arm: "Sensitivity | None" = None

    def rows(self, kind: str) -> list[dict[str, Any]]:
        return [row._asdict() | {"delta": p.delta, "deltas": p.deltas} for p in self.points for row in getattr(p, kind)]


def sensitivity_of(data: Dataset, target: Target, settings: Settings) -> Sensitivity:
    where, _, level = (part.strip() for part in (settings.sensitivity_where or "").partition("="))
    if settings.sensitivity_where and not (where and level):
        raise InputError(f"cannot read --sensitivity-where {settings.sensitivity_where!r}; write VARIABLE=VALUE")
    group = settings.sensitivity_by or where or None
    groups = _groups(data, group) if group else {"": 1.0}
    if where:
        groups = {(name := f"{where}={level_of(data, where, level)}"): groups[name]}
    if len(groups) not in _POINTS:
        raise InputError(
            f"{group} has {len(groups)} levels, and a grid takes at most {max(_POINTS)}; try --sensitivity-where"
        )
    departure = Shifts(data, target, settings) if settings.shift else OddsRatios(data, target, settings, group)
    sweep = _Sweep(departure, target, settings)
    found = sweep.over(groups, _POINTS[len(groups)])
    found.exposure = None if group else next(iter(target.conditions), None)
    arms = [name for name in target.conditions if name in departure.modifiers and data.is_discrete(name)]
    arms = [name for name in arms if 1 < len(data.levels(name)[1]) <= _MOST_ARMS_UNASKED and not group]
    if arms and len(found.points) == _POINTS[1]:
        found.exposure, found.by_arm = arms[0], sweep.over(_groups(data, arms[0]), _POINTS_UNASKED)
    warned = found._replace(warnings=tuple(dict.fromkeys(departure.warnings + sweep.warnings)))
    vars(warned).update(vars(found))
    return warned


def _groups(data: Dataset, name: str) -> dict[str, Any]:
    if name not in data.graph.variables:
        raise InputError(f"δ is to vary with {name}, which is no variable.{did_you_mean(name, data.graph.variables)}")
    if not data.is_discrete(name):
        raise InputError(f"δ is to vary with {name}, which is continuous; group its values")
    codes, levels = data.levels(name)
    return {f"{name}={level_text(level)}": (codes == code).astype(float) for code, level in enumerate(levels)}


def _grid(low: float, high: float, count: int) -> list[float]:
    """Rounded so that it prints well, in whatever units."""
    values: list[float] = (
        np.linspace(low, high, count).round(12 - int(np.log10(max(abs(low), abs(high)) or 1))).tolist()
    )
    return values


class _Sweep:
    def __init__(self, departure: OddsRatios | Shifts, target: Target, settings: Settings) -> None:
        self.departure, self.target, self.settings = departure, target, settings
        self.warnings: list[str] = []
        #: The first figures, which are the only ones that are checked, and the tables at each δ that all cases share.
        self._first: Figures | None = None
        self._shared: dict[Sequence[float], Tables] = {}

    def _tables(self, deltas: Sequence[Sequence[float]], groups: dict[str, Any]) -> Tables:
        if len(set(deltas)) == 1 and deltas[0] in self._shared:
            return self._shared[deltas[0]]
        figures = self.departure.figures(deltas, groups, checked=not self._first)
        if not (first := self._first):
            first = self._first = figures
            self._voided = np.isnan(figures.estimate)
            self.warnings += figures.warnings
        figures.estimate = np.where(self._voided | (not figures.is_solved), np.nan, figures.estimate)
        figures.complete_case = first.complete_case
        tables = Tables(self.departure.data, self.target, figures, self.settings.level)
        self._shared |= {deltas[0]: tables} if "" in groups else {}
        return tables

    def over(self, groups: dict[str, Any], count: int) -> Sensitivity:
        ranges = self.departure.ranges
        count = count if any(low < high for low, high in ranges.values()) else 1
        steps = list(zip(*(_grid(*ends, count) for ends in ranges.values()), strict=True))
        grid, points = list(product(steps, repeat=len(groups))), dict[int, Point]()
        nearest_first = sorted(range(len(grid)), key=lambda n: sum(abs(own[0]) for own in grid[n]))
        for n in self.settings.track(nearest_first, "sensitivity", len(grid)):
            try:
                tables = self._tables(grid[n], groups)
            except Overdue:
                if not points or len(groups) > 1:
                    raise
                self.warnings.append(
                    f"the time ran out after the {len(points)} values nearest to 0; give a higher --timeout"
                )
                break
            deltas = {
                f"{name} where {group}" if group else name: own[place]
                for place, name in enumerate(ranges)
                for group, own in zip(groups, grid[n], strict=True)
            }
            points[n] = Point(deltas, tables.estimates(), tables.contrasts())
        ordered, scale = tuple(points[n] for n in sorted(points)), self.departure.scale
        scale += " The edges move through their ranges together, and δ is that of the first." * (
            len(ranges) > 1 < count
        )
        axis = tuple(dict.fromkeys(point.delta for point in ordered))
        lines = tuple(tipping_lines(ordered, [axis] * len(groups), self.target.kind == REGRESSION))
        if len(groups) > 1:
            found = Sensitivity(ordered, (), f"{scale} Each group has its own δ.", ())
            found.groups, found.axis, found.tipping_lines = tuple(groups), axis, lines
            return found
        scale += "".join(f" That holds where {group}, and elsewhere δ is 0." for group in groups if group)
        nearest = tuple(Tipping(term, *(zeros[0][0] if zeros else None for zeros in both)) for term, *both in lines)
        return Sensitivity(ordered, nearest, scale, ())
