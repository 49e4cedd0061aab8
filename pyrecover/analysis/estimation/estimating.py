"""Chooses the method that a target, its derivation and the data allow."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite

from ...answer.result import RECOVERABLE, Result
from ...check.field import Array
from ...check.tables import TooLarge
from ...errors import InputError, check_choice
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query
from ...graph.subgraph import subgraph
from ...solving.case import Case
from ...solving.options import Options
from ...solving.pipeline import solve_cases
from ..advice.recipe import Recipe, recipe_for
from ..advice.separations import back_door_set, open_paths
from ..data.dataset import Dataset
from .bounds import worst_case_bounds
from .discrete import Bootstrap, by_formula
from .estimates import Bound, Estimate, Estimates
from .figures import Figures
from .frequencies import named_in
from .targets import DISTRIBUTION, REGRESSION, Target
from .weighted import by_weighting

METHODS = ("auto", "formula", "weighting")
_MOST_REPLICATES = 100_000
#: A weight of so many times the mean is a sign that positivity nearly fails.
_HEAVY = 20


@dataclass(frozen=True)
class Settings:
    """The arguments of `pyrecover.estimate`, which documents them."""

    method: str
    level: float
    replicates: int
    seed: int
    terms: Mapping[str, str]
    options: Options = field(default_factory=Options)
    track: Callable[[Iterable[Array], int], Iterable[Array]] = lambda items, total: items

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        if not isinstance(self.level, int | float) or not 0 < self.level < 1:
            raise InputError(f"the level must lie between 0 and 1, such as 0.95, and is {self.level!r}")
        if not isinstance(self.replicates, int) or not 10 <= self.replicates <= _MOST_REPLICATES:
            raise InputError(f"the replicates must be a whole number from 10 to {_MOST_REPLICATES:,}")
        if not isinstance(self.seed, int) or self.seed < 0:
            raise InputError(f"the seed must be a whole number from 0 up, not {self.seed!r}")


def require_estimable(graph: MGraph) -> None:
    for key, name in (("sources", "further sources"), ("selection", "selection")):
        if key in graph.assume:
            raise InputError(f"estimate does not take {name}; solve gives the formula, to evaluate elsewhere")


def estimates_of(data: Dataset, target: Target, settings: Settings) -> Estimates:
    target.check(data)
    result = _solved(data.graph, target, settings.options)
    answer = Estimates(str(target), result, data.rows, settings.level, warnings=(*data.graph.warnings, *data.warnings))
    if result.verdict != RECOVERABLE:
        has_bounds = target.kind == DISTRIBUTION and not (target.query.intervened or target.query.full_law)
        bounds = zip(target.cells(data), worst_case_bounds(data, target), strict=False) if has_bounds else ()
        return replace(answer, bounds=tuple(Bound(*cell, *pair) for cell, pair in bounds))
    figures = _figures(data, target, result, settings)
    labels = [(name, {}) for name in figures.coefficients] if target.kind == REGRESSION else list(target.cells(data))
    numbers = zip(figures.estimate, figures.std_error, figures.low, figures.high, figures.complete_case, strict=True)
    rows = tuple(
        Estimate(*label, *(float(x) if isfinite(x) else None for x in row))
        for label, row in zip(labels, numbers, strict=True)
    )
    warnings = (*answer.warnings, *figures.warnings, *_doubts(figures, rows, target))
    return replace(
        answer,
        method=figures.method,
        how=figures.how,
        estimates=rows,
        weights=figures.weights,
        propensities=figures.propensities,
        warnings=warnings,
    )


def _solved(graph: MGraph, target: Target, options: Options) -> Result:
    """A regression is that of the whole population if its variables' joint is recoverable. Else it must be right."""
    query = target.query._replace(outcome=graph.variables) if target.query.full_law else target.query
    if target.kind == REGRESSION:
        (joint,) = solve_cases([Case(graph, Query(target.variables), replace(options, timeout=options.timeout / 4))])
        if joint.verdict == RECOVERABLE:
            return joint
    return solve_cases([Case(graph, query, options)])[0]


def _figures(data: Dataset, target: Target, result: Result, settings: Settings) -> Figures:
    assert result.formula is not None
    graph, formula = data.graph, result.formula
    continuous = [name for name in (*named_in(formula.nodes), *target.variables) if not data.is_discrete(name)]
    obstacle = (
        f"{continuous[0]} is continuous" if continuous else "terms are given for a propensity" if settings.terms else ""
    )
    if settings.method != "weighting" and not obstacle:
        whole = subgraph(graph, observed=graph.missing)
        naive = (
            None if target.query.full_law else solve_cases([Case(whole, formula.query, settings.options)])[0].formula
        )
        bootstrap = Bootstrap(settings.level, settings.replicates, settings.seed, settings.track)
        try:
            return by_formula(data, target, formula, naive, recipe_for(graph, target.variables), bootstrap)
        except TooLarge as error:
            obstacle = str(error)
    if settings.method == "formula":
        raise InputError(f"the formula cannot be evaluated on frequencies: {obstacle}")
    coarser = f"{', '.join(dict.fromkeys(continuous)) or 'the variables'} were grouped into a few values"
    remedy = f"The formula would work if {coarser}; as it is, {obstacle}" if obstacle else "--method formula would work"
    adjusted = _adjusted(data, target, settings, remedy)
    recipe, warnings = recipe_for(graph, [*target.variables, *adjusted]), []
    if recipe.stuck:
        if target.query.intervened or open_paths(Numbered(graph, target.query))[1]["complete_case"]:
            raise InputError(
                f"{target} is recoverable, but not by weighting, which sticks at {', '.join(recipe.stuck)}. {remedy}"
            )
        recipe = Recipe((), (), ())
        warnings = [
            "only the complete cases are used: they give the outcome's conditional, so the model must be right"
        ] * (target.kind == REGRESSION)
    figures = by_weighting(data, target, recipe, adjusted, settings.terms, settings.level)
    figures.warnings += warnings
    return figures


def _adjusted(data: Dataset, target: Target, settings: Settings, remedy: str) -> tuple[str, ...]:
    if target.query.full_law or len(target.query.intervened) > 1:
        raise InputError(f"weighting takes neither the full law nor several treatments. {remedy}")
    if not target.query.intervened:
        return ()
    adjusted = back_door_set(Numbered(data.graph, target.query), settings.options.timeout / 4)
    if adjusted is None:
        raise InputError(f"{target} is recoverable, but has no back-door set to weight by. {remedy}")
    return adjusted


def _doubts(figures: Figures, rows: tuple[Estimate, ...], target: Target) -> Iterable[str]:
    lacking = [row.term for row in rows if row.estimate is None]
    if lacking and not any(warning.startswith("no case") for warning in figures.warnings):
        cause = "depends on the other terms" if target.kind == REGRESSION else "has no complete case"
        yield f"{lacking[0]} {cause}, so it has no estimate" + f", like {len(lacking) - 1} more" * (len(lacking) > 1)
    if (
        (weights := figures.weights) is not None
        and weights.any()
        and (ratio := weights.max() / weights[weights > 0].mean()) > _HEAVY
    ):
        yield f"positivity is nearly violated: row {weights.argmax() + 1} has {ratio:.0f} times the mean weight"
