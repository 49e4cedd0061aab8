"""Worst-case bounds (Manski 1990), which assume nothing about why values are missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

import numpy as np

from ...arithmetic.field import Array
from ...batch.timely import solved_in_time
from ...errors import InputError
from ...graph.numbered import Numbered
from ...graph.subgraph import subgraph
from ...solving.case import Case
from ..advice.separations import back_door_set
from ..data.dataset import Dataset
from ..estimation.choosing import point_estimates
from ..estimation.estimands import cell_codes
from ..estimation.intervals import DIFFERENCE, comparisons, contrast_label
from ..estimation.settings import Settings
from ..estimation.targets import DISTRIBUTION, MEAN, Target

_MOST_WORK, _MOST_FILLS = 200_000_000, 12


class Bound(NamedTuple):
    term: str
    at: dict[str, str]
    low: float
    high: float


class Bounds(NamedTuple):
    """`contrasts` bounds the differences. `gap` is how far a sharp bound may still lie outside the best one."""

    rows: tuple[Bound, ...]
    contrasts: tuple[Bound, ...]
    kind: str
    how: str
    gap: float | None = None
    rejects_graph: bool = False


def has_bounds(data: Dataset, target: Target) -> bool:
    """Under selection the cases that were left out could be anything, and as many as one likes."""
    query = target.query
    is_plain = not (query.full_law or query.names_indicator(data.graph) or data.graph.assume.get("selection"))
    return is_plain and target.kind in (DISTRIBUTION, MEAN) and all(map(data.is_discrete, target.axes))


def labelled(
    data: Dataset, target: Target, ends: Array, differences: Array | None = None
) -> tuple[tuple[Bound, ...], ...]:
    """The bounds of the cells, and those of the differences, which follow from them unless they are given."""
    cells = list(target.cells(data))
    rows = [Bound(target.label(cell), cell, *map(float, ends[n])) for n, cell in enumerate(cells) if target.shows(cell)]
    contrasts = []
    for place, (one, other, _) in enumerate(comparisons(data, target)):
        own = ends[one] - ends[other, ::-1] if differences is None else differences[place]
        contrasts.append(
            Bound(contrast_label(target, DIFFERENCE, cells[one], cells[other]), cells[one], *map(float, own))
        )
    return tuple(rows), tuple(contrasts)


def outcome_range(data: Dataset, target: Target) -> tuple[float, float] | None:
    if target.kind == DISTRIBUTION:
        return 0.0, 1.0
    outcome = target.query.outcome[0]
    return target.range or (
        (min(levels := data.levels(outcome)[1]), max(levels)) if data.is_discrete(outcome) else None
    )


def worst_case_bounds(data: Dataset, target: Target, settings: Settings) -> Bounds | None:
    if not has_bounds(data, target) or not (limits := outcome_range(data, target)):
        return None
    adjusted = (
        back_door_set(Numbered(data.graph, target.query), settings.options.timeout / 8)
        if target.query.intervened
        else ()
    )
    ends = None
    if adjusted is not None and all(map(data.is_discrete, adjusted)) and not (adjusted and target.query.given):
        ends = _by_strata(data, target, adjusted, limits)
    if ends is None and target.query.intervened:
        ends = _by_filling(data, target, settings, limits)
    if ends is None or not np.isfinite(ends).all():
        return None
    how = f"Whatever the missing values are, in these {data.rows:,} rows"
    how += f", if {target.query.outcome[0]} lies between {limits[0]:g} and {limits[1]:g}" * (target.kind == MEAN)
    rows, contrasts = labelled(data, target, ends.clip(*limits))
    return Bounds(rows, contrasts, "worst-case", how)


def _by_strata(data: Dataset, target: Target, adjusted: Sequence[str], limits: tuple[float, float]) -> Array | None:
    """Within each stratum of the back-door set, the missing values do their worst.

    So does a case with no known stratum.
    """
    names, conditions = [*target.variables, *adjusted], len(target.conditions)
    _, first, cell = np.unique(data.cells(names), return_index=True, return_inverse=True)
    weights, codes = np.bincount(cell, data.weights), {name: data.levels(name)[0][first] for name in names}
    sizes, (stratum, _) = [len(data.levels(name)[1]) for name in target.axes], cell_codes(data, adjusted)
    strata, known = np.unique(stratum[first], return_index=True)
    if len(first) * len(names) * prod(sizes) * len(strata) > _MOST_WORK:
        return None
    shares = np.bincount(np.searchsorted(strata, stratum), data.weights) / data.weights.sum()

    def fitting(names: Sequence[str], values: Sequence[int]) -> tuple[Array, Array]:
        """The rows that surely have these values, and those that may."""
        surely, maybe = np.ones((2, len(first)), dtype=bool)
        for name, code in zip(names, values, strict=True):
            surely &= codes[name] == code
            maybe &= (codes[name] == code) | (codes[name] < 0)
        return surely, maybe

    def ends(at: Sequence[int]) -> Iterator[tuple[float, float]]:
        if target.kind == MEAN:
            low, high = (np.nan_to_num(data.values(target.query.outcome[0])[first], nan=limit) for limit in limits)
        else:
            low, high = (side.astype(float) for side in fitting(target.query.outcome, at[conditions:]))
        for code, row in zip(strata, known, strict=True):
            rows = fitting(
                [*target.conditions, *adjusted], [*at[:conditions], *(codes[name][row] for name in adjusted)]
            )
            is_known = code >= 0 and rows[0].any()
            yield (_least(low, weights, *rows), -_least(-high, weights, *rows)) if is_known else limits

    return np.array([shares @ np.array(list(ends(at))) for at in np.ndindex(*sizes)])


def _least(values: Array, weights: Array, surely: Array, maybe: Array) -> float:
    """The least mean of the sure rows with any of the others."""
    order = (optional := np.flatnonzero(maybe & ~surely))[np.argsort(values[optional])]
    sums, sizes = (np.append(x[surely].sum(), x[order]).cumsum() for x in (weights * values, weights))
    return float((sums / sizes).min())


def _by_filling(data: Dataset, target: Target, settings: Settings, limits: tuple[float, float]) -> Array | None:
    """An effect rises with each outcome. So if only the outcome is missing, fill in its extremes and estimate."""
    graph, (outcome, *others) = data.graph, target.query.outcome
    whole = subgraph(graph, observed=graph.missing)
    formula = solved_in_time(Case(whole, target.query, replace(settings.options, shadows=False))).formula
    named = {
        name for node in (formula.nodes if formula else ()) for name in (*node.get("of", ()), *node.get("given", ()))
    }
    is_monotone = formula and all(not node.get("denominator") for node in formula.nodes)
    is_monotone = is_monotone and all(
        outcome not in node.get("given", ()) for node in (formula.nodes if formula else ())
    )
    fills = list(limits) if target.kind == MEAN else data.levels(outcome)[1]
    if (
        not formula
        or not is_monotone
        or others
        or named & graph.missing.keys() != {outcome}
        or len(fills) > _MOST_FILLS
    ):
        return None
    part = subgraph(graph, observed=[outcome])
    plain = replace(settings, method="auto", terms={}, replicates=10, track=lambda items, *_: items)
    try:
        filled = (data.altered(part, **{outcome: data.frame[outcome].fillna(value)}) for value in fills)
        estimates = np.array([point_estimates(each, target, formula, plain).estimate for each in filled])
    except InputError:
        return None
    return np.column_stack([estimates.min(axis=0), estimates.max(axis=0)])
