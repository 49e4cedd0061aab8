"""Where a conclusion tips, along a range of δ or across a grid of them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..estimation.intervals import DIFFERENCE, Contrast, Estimate


class Point(NamedTuple):
    #: The strength of each edge or shift, by what it acts on.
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


class TippingLine(NamedTuple):
    """Points with a δ for each group, the nearest to 0 first, at which the estimate or an end of its interval is 0."""

    term: str
    estimate_deltas: list[list[float]]
    interval_deltas: list[list[float]]


def curves_of(points: Sequence[Point]) -> list[Sequence[Any]]:
    """Each difference at all the points or, where there is none, each estimate."""
    differences = [rows for rows in zip(*(p.contrasts for p in points), strict=True) if rows[0].kind == DIFFERENCE]
    return [*differences] or [*zip(*(point.estimates for point in points), strict=True)]


def tipping_lines(points: Sequence[Point], axes: Sequence[Sequence[float]], is_signed: bool) -> Iterator[TippingLine]:
    """An estimate that is not `is_signed`, such as a mean, has one only where its interval meets 0."""
    for rows in curves_of(points) if len(points) > 1 else ():
        by_estimate, by_interval = (
            sorted((zero for end in ends for zero in _zeros(axes, [getattr(row, end) for row in rows])), key=_length)
            for ends in (["estimate"], ["low", "high"])
        )
        if isinstance(rows[0], Contrast) or is_signed or by_interval:
            yield TippingLine(rows[0].term, by_estimate, by_interval)


def _length(deltas: list[float]) -> float:
    return float(np.linalg.norm(deltas))


def _zeros(axes: Sequence[Sequence[float]], values: Sequence[float | None]) -> Iterator[list[float]]:
    """Between neighbours on the grid that have a value, by a straight line."""
    table = np.array(values, dtype=float).reshape([len(axis) for axis in axes])
    for place in np.ndindex(table.shape):
        for number, axis in enumerate(axes):
            here, line = place[number], table[(*place[:number], slice(None), *place[number + 1 :])]
            there = next((n for n in range(here + 1, len(axis)) if not np.isnan(line[n])), here)
            one, other = line[here], line[there]
            if one * other <= 0 and one != other:
                zero = [float(own[index]) for own, index in zip(axes, place, strict=True)]
                zero[number] += float((axis[there] - axis[here]) * one / (one - other))
                yield zero
