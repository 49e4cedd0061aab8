"""Estimates over a range of assumed dependence of missingness on the hidden values, and where a conclusion tips."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isfinite, log
from typing import Any, NamedTuple

import numpy as np

from ...arithmetic.field import Array
from ...asp.guard import Overdue
from ...errors import InputError, did_you_mean
from ...formats.decoding import cleaned
from ...graph.mgraph import Edge, MGraph
from ...graph.records import graph_from_json
from ..data.codes import as_number
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..estimation.choosing import plan
from ..estimation.intervals import DIFFERENCE, Contrast, Estimate, Tables
from ..estimation.settings import AUTO, Settings
from ..estimation.targets import REGRESSION, Target, range_of

#: Without a stated range, the odds of being observed change by up to this factor.
DEFAULT_FACTOR = 3
_POINTS = 21
_STATED = re.compile(r"(.+?)\s*(?:<->|->|→|↔)\s*([^=]+?)\s*(?:=(.*))?")


class Point(NamedTuple):
    #: For each edge, the log odds ratio of being observed, for one unit of its cause.
    deltas: dict[str, float]
    estimates: tuple[Estimate, ...]
    contrasts: tuple[Contrast, ...]

    @property
    def delta(self) -> float:
        return next(iter(self.deltas.values()))


class Tipping(NamedTuple):
    """The δ nearest to 0 at which the estimate passes 0, and at which its interval starts or stops to hold 0."""

    term: str
    estimate_delta: float | None
    interval_delta: float | None


class Sensitivity(NamedTuple):
    points: tuple[Point, ...]
    tipping_points: tuple[Tipping, ...]
    #: What δ means, in words.
    scale: str
    warnings: tuple[str, ...]

    def rows(self, kind: str) -> list[dict[str, Any]]:
        return [row._asdict() | {"delta": p.delta, "deltas": p.deltas} for p in self.points for row in getattr(p, kind)]


def sensitivity_of(data: Dataset, target: Target, settings: Settings) -> Sensitivity:
    stated = dict(listed := list(_stated(data.graph, settings.sensitivity)))
    for (cause, indicator), _ in (pair for pair in listed if stated[pair[0]] != pair[1]):
        raise InputError(f"--sensitivity gives {cause} -> {indicator} twice; write a range as LOW:HIGH")
    data = data.altered(_with_edges(data.graph, list(stated)))
    weigher = plan(data, target, settings, offsets=True)
    edges = [(cause, p.indicator) for p in (weigher.recipe.propensities if weigher else ()) for cause in p.trouble]
    if not weigher:
        cause = f"no log odds ratio on an edge into an indicator lets weighting give {target}"
        raise settings.refusal(cause, "--bounds", "sharp", without=["--sensitivity"])
    if not edges and not stated:
        hidden = [name for name in reversed(target.variables) if name in data.graph.missing]
        if not hidden:
            raise settings.refusal(f"nothing that {target} rests on is missing", without=["--sensitivity"])
        cause = f"the graph has no edge to blame for {target}; name one that you doubt is absent"
        raise settings.refusal(cause, "--sensitivity", f"{hidden[0]}->{data.graph.missing[hidden[0]]}")
    for cause, indicator in (edge for edge in stated if edge not in edges):
        reason = f"{cause} -> {indicator} leaves nothing open for {target}, so its strength cannot be assumed"
        raise settings.refusal(reason, "--sensitivity", AUTO)
    edges.sort(key=lambda edge: stated.get(edge) is None)
    # An edge to blame that is not named is held at no effect, and the answer says so.
    ranges = {
        edge: (0.0, 0.0) if stated and edge not in stated else stated.get(edge) or _default(data, edge[0])
        for edge in edges
    }
    edges.sort(key=lambda edge: ranges[edge][0] == ranges[edge][1])
    warnings = [f"{a} -> {b} is to blame too, and is held at 0" for a, b in edges if stated and (a, b) not in stated]
    count = _POINTS if any(low < high for low, high in ranges.values()) else 1
    grids = {edge: _grid(*ranges[edge], count) for edge in edges}
    points, voided = dict[int, Point](), None
    for n in settings.track(sorted(range(count), key=lambda n: abs(grids[edges[0]][n])), "sensitivity", count):
        deltas = {r: {a: float(grids[a, b][n]) for a, b in edges if b == r} for _, r in edges}
        try:
            figures = weigher.figures(data, deltas, checked=not points)
        except Overdue:
            if not points:
                raise
            warnings.append(f"the time ran out after the {len(points)} values nearest to 0; give a higher --timeout")
            break
        if voided is None:
            voided, plain = np.isnan(figures.estimate), figures.complete_case
            warnings += figures.warnings
        if not all(calibration.is_solved for calibration in weigher.calibrations):
            warnings.append(
                "at some values no weights make the observed cases add up to everyone; those have no estimate"
            )
            figures.estimate = figures.estimate * np.nan
        figures.estimate, figures.complete_case = np.where(voided, np.nan, figures.estimate), plain
        tables = Tables(data, target, figures, settings.level)
        points[n] = Point({f"{a} -> {b}": deltas[b][a] for a, b in edges}, tables.estimates(), tables.contrasts())
    ordered = tuple(points[n] for n in sorted(points))
    scale = " ".join(_scale(data, edge, edge in stated and stated[edge] is None or not stated) for edge in edges)
    scale += " The edges move through their ranges together, and δ is that of the first." * (
        len(edges) > 1 and count > 1
    )
    return Sensitivity(ordered, tuple(_tipping_points(ordered, target)), scale, tuple(dict.fromkeys(warnings)))


def _grid(low: float, high: float, count: int) -> Array:
    """Rounded so that it prints well, in whatever units."""
    return np.linspace(low, high, count).round(12 - int(np.log10(max(abs(low), abs(high)) or 1)))


def _stated(graph: MGraph, texts: Sequence[str]) -> Iterator[tuple[Edge, tuple[float, float] | None]]:
    for text in (text for text in texts if text != AUTO):
        if not (match := _STATED.fullmatch(cleaned(str(text)).strip().replace("−", "-"))):
            raise InputError(f"cannot read --sensitivity {text!r}; write Y->R_Y=0.5, or Y->R_Y=-1:1 for a range")
        cause, indicator, value = match[1].strip('"'), match[2].strip('"'), match[3]
        for name, kind, names in (
            (cause, "partly observed variable", graph.missing),
            (indicator, "indicator", graph.indicators),
        ):
            if name not in names:
                raise InputError(
                    f"--sensitivity names {name}, which is no {kind} of the graph.{did_you_mean(name, names)}"
                )
        if value is not None and ":" not in value and not isfinite(as_number(value.strip())):
            raise InputError(f"cannot read --sensitivity {text!r}: {value.strip()!r} is not a number")
        ends = (
            None if value is None else range_of(value, "the range") if ":" in value else (as_number(value.strip()),) * 2
        )
        yield (cause, indicator), ends


def _with_edges(graph: MGraph, edges: list[Edge]) -> MGraph:
    record = graph.to_json()
    return graph_from_json(record | {"directed": [*record["directed"], *map(list, edges)]})


def _unit(data: Dataset, name: str) -> tuple[float, str]:
    """A step that a user can judge, and its name."""
    if data.is_discrete(name) and len(levels := data.levels(name)[1]) == 2:
        step = float(np.nanmax(data.values(name)) - np.nanmin(data.values(name)))
        return step, f"{name} is {level_text(levels[1])} and not {level_text(levels[0])}"
    if not data.is_numeric(name):
        return 1.0, f"{name} is one place later in the order {', '.join(data.levels(name)[1])}"
    spread = float(np.nanstd(data.values(name))) or 1.0
    return spread, f"{name} is higher by one standard deviation of its observed values ({spread:.3g})"


def _default(data: Dataset, name: str) -> tuple[float, float]:
    reach = log(DEFAULT_FACTOR) / _unit(data, name)[0]
    return -reach, reach


def _scale(data: Dataset, edge: Edge, is_default: bool) -> str:
    (cause, indicator), (step, words) = edge, _unit(data, edge[0])
    hidden = next(name for name, own in data.graph.missing.items() if own == indicator)
    factor = "exp(δ)" if step == 1 else f"exp({step:.3g} δ)"
    meaning = f"On {cause} -> {indicator}: the odds that {hidden} is observed are {factor} times as high when {words}."
    return meaning + f" The range takes that factor from 1/{DEFAULT_FACTOR} to {DEFAULT_FACTOR}." * is_default


def _tipping_points(points: Sequence[Point], target: Target) -> Iterator[Tipping]:
    """Of each difference or, where there is none, of each estimate that can be 0."""
    curves: list[Sequence[Estimate | Contrast]] = [
        rows for rows in zip(*(point.contrasts for point in points), strict=True) if rows[0].kind == DIFFERENCE
    ]
    curves = curves or list(zip(*(point.estimates for point in points), strict=True))
    deltas = [point.delta for point in points]
    for rows in curves if len(points) > 1 else ():
        by_estimate = _crossing(deltas, [row.estimate for row in rows])
        ends = (_crossing(deltas, [getattr(row, end) for row in rows]) for end in ("low", "high"))
        by_interval = min((delta for delta in ends if delta is not None), key=abs, default=None)
        if isinstance(rows[0], Contrast) or target.kind == REGRESSION or by_interval is not None:
            yield Tipping(rows[0].term, by_estimate, by_interval)


def _crossing(deltas: Sequence[float], values: Sequence[float | None]) -> float | None:
    known = [(delta, value) for delta, value in zip(deltas, values, strict=True) if value is not None]
    zeros = (a + (b - a) * x / (x - y) for (a, x), (b, y) in pairwise(known) if x * y <= 0 and x != y)
    return min(zeros, key=abs, default=None)
