"""What a term such as center(x) learns from where x is partly observed: the population, and not the observed cases."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...batch.timely import solved_in_time
from ...errors import InputError
from ...graph.numbered import Numbered
from ...graph.query import Query
from ...solving.case import Case
from ..advice.model import Node, names_in, parse_terms
from ..advice.separations import open_paths
from ..data.dataset import Dataset
from ..models.expressions import learners
from .choosing import plan, point_estimates
from .settings import Settings
from .targets import DISTRIBUTION, MEAN, Target


def with_populations(data: Dataset, target: Target, settings: Settings, warnings: list[str]) -> Target:
    populations: dict[frozenset[str], Any] = {}
    for node, names in _learnt(data, target):
        if frozenset(names) not in populations and open_paths(Numbered(data.graph, Query(names)))[1]["complete_case"]:
            populations[frozenset(names)] = _population(data, names, settings)
        if populations.get(frozenset(names), ()) is None:
            warnings.append(
                f"{node} learns from the observed cases, since no weights give the population's {', '.join(names)}; "
                "state its centre, scale or knots yourself if the coefficients must refer to the population"
            )
    return target._replace(populations=populations)


def _learnt(data: Dataset, target: Target) -> Iterator[tuple[Node, tuple[str, ...]]]:
    for side in target.model.split("~") if target.model else ():
        for node in learners(parse_terms(side)):
            if names := names_in(node, data.graph.variables):
                yield node, names


def _population(data: Dataset, names: tuple[str, ...], settings: Settings) -> Any:
    """As many rows as the data have, at even steps through the weighted cases, so any transform can learn from them."""
    plain = replace(settings, method="auto", terms={}, replicates=10, track=lambda items, *_: items)
    figures = None
    try:
        if all(map(data.is_discrete, names)):
            case = Case(data.graph, Query(names), replace(settings.options, shadows=False))
            if formula := solved_in_time(case).formula:
                figures = point_estimates(data, Target(DISTRIBUTION, Query(names)), formula, plain)
        elif weigher := plan(data, Target(MEAN, Query(tuple(sorted(names, key=data.is_discrete)))), plain):
            figures = weigher.figures(data)
    except InputError:
        return None
    if not figures or (weights := figures.weights) is None or np.isnan(figures.estimate).any():
        return None
    rows = np.flatnonzero(data.complete(names))
    rows = rows[np.lexsort([data.values(name)[rows] for name in reversed(names)])]
    # An augmented weight can be negative.
    shares = np.maximum.accumulate(weights[rows].cumsum() / weights[rows].sum())
    chosen = rows[np.searchsorted(shares, (np.arange(data.rows) + 0.5) / data.rows).clip(max=len(rows) - 1)]
    chosen[[0, -1]] = rows[[0, -1]]
    return data.frame[list(names)].iloc[chosen]
