"""Joins a target's verdict, its estimates, and whatever was asked for beyond them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from math import inf
from time import monotonic
from typing import Any

import numpy as np

from ...answer.result import RECOVERABLE, Result
from ...asp import solver
from ...asp.guard import Overdue, grace
from ...batch.timely import solved_in_time
from ...errors import needs_extra
from ...graph.mgraph import MGraph
from ...graph.query import Query
from ...solving.case import Case
from ...solving.options import Options
from ..data.dataset import Dataset
from ..estimation.choosing import logistic_slopes, plan, point_estimates
from ..estimation.figures import Figures
from ..estimation.independence import rejection
from ..estimation.intervals import Tables
from ..estimation.populations import with_populations
from ..estimation.settings import AUTO, SHARP, Settings
from ..estimation.targets import MEAN, REGRESSION, Target
from ..unrecovered.sensitivity import sensitivity_of
from ..unrecovered.shadows import allowed_shadows, by_shadows
from ..unrecovered.worst_case import Bounds, has_bounds, outcome_range, worst_case_bounds
from .estimates import Estimates, NextStep
from .mice import imputation_for

#: A weight of so many times the mean is a sign that positivity nearly fails.
_HEAVY = 20
_FEW_CLUSTERS, _FEW_COMPLETE, _VERY_SKEWED = 6, 0.5, 0.3
#: What is left for the bounds when the search has taken all the time.
_LEAST_SECONDS = 0.3


def estimates_of(data: Dataset, target: Target, settings: Settings) -> Estimates:
    """A timeout that the user states holds for all the work. The default one holds only for each search."""
    target, seconds = target.fitted_to(data, settings), settings.options.timeout
    allowed_shadows(data, settings.shadow)
    deadline = monotonic() + seconds + grace(seconds) if settings.options.states_timeout else inf
    result = _solved(data.graph, target, settings.options)
    try:
        with solver.until(max(deadline, monotonic() + _LEAST_SECONDS)):
            return _estimates(data, target, result, settings)
    except Overdue:
        doubt = "the time ran out before the estimates were made; give a higher --timeout"
        warnings = (*data.graph.warnings, *data.warnings, doubt)
        return Estimates(str(target), result, data.rows, settings.level, warnings=warnings, _data=data)


def _estimates(data: Dataset, target: Target, result: Result, settings: Settings) -> Estimates:
    warnings, fields = [*data.graph.warnings, *data.warnings], dict[str, Any]()
    target, figures = with_populations(data, target, settings, warnings), None
    if result.formula:
        figures = point_estimates(data, target, result.formula, settings)
        warnings += [f"{target} is recoverable as it stands, so --shadow is not used"] * bool(settings.shadow)
    elif settings.shadow:
        figures, fields["estimates"], fields["contrasts"], fields["shadows"] = by_shadows(
            data, target, result, settings
        )
    elif not settings.varies_delta:
        figures = logistic_slopes(data, target, settings)
    if figures:
        tables = Tables(data, target, figures, settings.level)
        fields = {
            "estimates": tables.estimates(),
            "contrasts": tables.contrasts(),
            "covariance": tables.covariance(),
        } | fields
        fields |= {key: getattr(figures, key) for key in ("method", "estimator", "how", "propensities")}
        fields["checks"] = tuple(figures.checks)
        if figures.weights is not None:
            fields["weights"] = np.bincount(data.positions, figures.weights, data.saved_rows)
        warnings += [*figures.warnings, *_doubts(data, figures, tables, target)]
    if settings.varies_delta:
        with _optional("the sensitivity analysis", warnings):
            fields["sensitivity"] = sensitivity = sensitivity_of(data, target, settings)
            warnings += sensitivity.warnings
    has_number = any(row.estimate is not None for row in fields.get("estimates", ()))
    if settings.bounds == SHARP or not (has_number or settings.varies_delta):
        with _optional("the bounds", warnings):
            fields["bounding"] = _bounds(data, target, settings, warnings)
    if not (has_number or settings.varies_delta):
        fields["next_steps"] = tuple(_next_steps(data, target, result, settings))
    if has_number or settings.varies_delta:
        warnings += _design_doubts(data)
    with suppress(Overdue):
        warnings += filter(None, [rejection(data, target.observed, settings.options.timeout / 60)])
        warnings += _hand_over(data, target, settings) if has_number else []
    fields |= {"_data": data, "_imputation": partial(imputation_for, data, target, settings)}
    return Estimates(str(target), result, data.rows, settings.level, warnings=tuple(dict.fromkeys(warnings)), **fields)


def _design_doubts(data: Dataset) -> Iterator[str]:
    if data.clusters is not None and data.units < _FEW_CLUSTERS:
        yield (
            f"the {data.clusters.max() + 1:,} clusters are worth only {data.units:.1f} of equal size, so the standard "
            "errors are not to be trusted, and the intervals are widened"
        )


def _hand_over(data: Dataset, target: Target, settings: Settings) -> Iterator[str]:
    """Weights use only the complete cases. Imputation also gains from the others, if those hold the outcome."""
    share, seen = data.complete(target.variables).mean(), data.complete(target.query.outcome).mean()
    if share < _FEW_COMPLETE * seen and (imputation := imputation_for(data, target, settings)):
        within = f" among the cases with {', '.join(imputation.restricted)} observed" * bool(imputation.restricted)
        yield (
            f"only {share:.0%} of the cases are complete, and the graph allows multiple imputation{within}, which may "
            "be far more precise; --mice FILE.R writes the script for R's mice"
        )


@contextmanager
def _optional(what: str, warnings: list[str]) -> Iterator[None]:
    try:
        yield
    except Overdue:
        warnings.append(f"the time ran out before {what}; give a higher --timeout")


def _solved(graph: MGraph, target: Target, options: Options) -> Result:
    """A regression is that of the whole population if its variables' joint is recoverable. Else it must be right."""
    query = target.query._replace(outcome=graph.variables) if target.query.full_law else target.query
    if target.kind == REGRESSION:
        started = monotonic()
        quick = replace(options, timeout=options.timeout / 4, budget=min(options.budget, 32_000), shadows=False)
        if (joint := solved_in_time(Case(graph, Query(target.variables), quick))).verdict == RECOVERABLE:
            return joint
        options = replace(options, timeout=max(0.01, options.timeout - (monotonic() - started)))
    return solved_in_time(Case(graph, query, options))


def _bounds(data: Dataset, target: Target, settings: Settings, warnings: list[str]) -> Bounds | None:
    if settings.bounds != SHARP:
        return worst_case_bounds(data, target, settings)
    if not has_bounds(data, target):
        cause = "bounds are for probabilities and means of variables, at discrete conditions and without selection"
        raise settings.refusal(cause, without=["--bounds"])
    with needs_extra("bounds"):
        from ..unrecovered.sharp import TOO_LARGE, sharp_bounds
    if sharp := sharp_bounds(data, target, settings):
        warnings += ["the data reject the graph, so it gives no bounds"] * sharp.rejects_graph
        return sharp
    worst = worst_case_bounds(data, target, settings)
    warnings.append(f"{TOO_LARGE}, so {'these are the worst-case bounds' if worst else 'there are none'}")
    return worst


def _next_steps(data: Dataset, target: Target, result: Result, settings: Settings) -> Iterator[NextStep]:
    count = 0
    for why, applies, words in (
        ("To estimate it from a shadow", result.conditional and not settings.shadow, ("--shadow", AUTO)),
        (
            "To see how it moves with the strength of that dependence",
            result.verdict != RECOVERABLE and plan(data, target, settings, offsets=True),
            ("--sensitivity", AUTO),
        ),
        (
            "For the narrowest bounds that the graph allows",
            has_bounds(data, target) and all(map(data.is_discrete, target.variables)) and settings.bounds != SHARP,
            ("--bounds", SHARP),
        ),
        (
            "For bounds, state the least and the most that the outcome can be",
            target.kind == MEAN and has_bounds(data, target) and not outcome_range(data, target),
            ("--range=LOW:HIGH",),
        ),
    ):
        if applies:
            count += 1
            yield NextStep(why, settings.again(*words, without=["--shadow", "--bounds"]))
    if result.verdict != RECOVERABLE:
        yield NextStep(
            "For the edges, or the further data, that would make it recoverable", settings.solving(result.query)
        )
    elif not count:
        yield NextStep("Keep only the cases in which it can be seen, and ask again", settings.again())


def _doubts(data: Dataset, figures: Figures, tables: Tables, target: Target) -> Iterator[str]:
    lacking = [row.term for row in tables.estimates() if row.estimate is None]
    if lacking and not any(
        "no estimate" in text or text.startswith(("no case", "separation")) for text in figures.warnings
    ):
        cause = "has no complete case"
        if target.kind == REGRESSION:
            cause = "depends on the other terms in the complete cases, as when a level or its reference has none"
        yield f"{lacking[0]} {cause}, so it has no estimate" + f", like {len(lacking) - 1} more" * (len(lacking) > 1)
    if not target.is_probability(data) and np.nanmax(np.abs(figures.skew), initial=0) > _VERY_SKEWED:
        yield "a few extreme cases carry an estimate, so its interval is widened, and is still not to be trusted"
    if any(text.startswith("positivity fails") for text in figures.warnings):
        return
    for check in figures.checks:
        yield from check.doubts()
    lifts = np.zeros(1) if figures.weights is None else figures.weights / data.weights
    if lifts.max() > 0 and (ratio := lifts.max() / lifts[lifts > 0].mean()) > _HEAVY:
        row = data.positions[lifts.argmax()] + 1
        yield f"positivity is nearly violated: row {row} has {ratio:.0f} times the mean weight"
