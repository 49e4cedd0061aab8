"""Estimates from the derived formula, on frequencies or on models, with bootstrap intervals."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, product
from math import prod

import numpy as np
import pandas as pd

from ...arithmetic.dag import REPLICATE
from ...arithmetic.field import Array
from ...arithmetic.tables import Table, TooLarge
from ...asp.guard import grace
from ...asp.solver import require_time, time_left
from ...batch.timely import solved_in_time
from ...formula.formula import Formula
from ...formula.nodes import SYSTEMS
from ...graph.mgraph import MGraph
from ...solving.case import Case
from ..advice.recipe import Recipe, recipe_for
from ..data.dataset import Dataset
from ..models.fitting import NotConverged, effective_size
from . import modelled
from .checks import Check, check_of
from .estimands import SEPARATION, cell_codes, regression_fit
from .figures import MOST_COVARIED, Figures
from .frequencies import Frequencies
from .plugin import Law, PlugIn, named_in
from .positivity import needs_of_formula, require_support
from .settings import Settings
from .targets import MEAN, ODDS_RATIO, REGRESSION, Target

_LEAST_USABLE, _MOST_CELLS_NAMED = 0.9, 3
_FEWEST_REPLICATES = 10
_GRIDS, _COARSE = (48, 32, 22, 15, 10, 7, 5, 4), 10


class _Summary:
    """From a formula on a law to the target's own numbers, with a column for each replicate."""

    def __init__(self, data: Dataset, target: Target, formula: Formula, law: Law, sources: Mapping[int, Table]) -> None:
        self._data, self._target, self._law = data, target, law
        self._is_joint = target.kind == REGRESSION and not formula.query.given
        conditions = () if self._is_joint else target.conditions
        self._plug_in = PlugIn(formula, conditions, target.variables[len(conditions) :], sources)
        self.regression = target.regression(data) if target.kind == REGRESSION else None
        self.floor: Array | None = None
        self.cases = effective_size(data.weights[data.complete(target.variables)])
        self.table = self._plug_in(law)
        if self.regression:
            cells = pd.DataFrame(product(*(law.levels[name] for name in target.variables)), columns=target.variables)
            self._cells = cells.astype(data.frame.dtypes[list(target.variables)].to_dict())
            self._matrix = self.regression.design.matrix(self._cells)
        self.estimate = self._summed(self.table, first=True)[:, 0]

    def replicates(self, count: int, seed: int) -> Iterator[Array]:
        for at_once in self._law.resampled(count, np.random.default_rng(seed)):
            require_time()
            yield from self._summed(self._plug_in(self._law, at_once)).T

    def _summed(self, table: Array, *, first: bool = False) -> Array:
        data, target, law = self._data, self._target, self._law
        if not (regression := self.regression):
            table = table.reshape(*(len(law.levels[name]) for name in target.conditions), *table.shape[1:])
            for axis, name in enumerate(target.conditions):
                if not data.is_discrete(name):
                    table = table.take(np.searchsorted(law.levels[name], target.levels(data, name)), axis)
            if target.kind == MEAN:
                outcome = target.query.outcome[0]
                table = np.array(target.levels(data, outcome) if outcome in data.seen else law.levels[outcome]) @ table
            return table.reshape(-1, table.shape[-1])
        if not self._is_joint:
            # Any weights on the conditions will do, if the model is right.
            given = target.conditions
            pins = {data.graph.missing[name]: 1 for name in given if name in data.graph.missing}
            shares = law.margin([*given, *pins], pins).along([*given, REPLICATE]).reshape(len(table), 1, -1)
            table = np.where(shares > 0, table * shares, 0)
        columns = np.full((len(regression.design.names), table.shape[-1]), np.nan)
        for n, weights in enumerate(table.reshape(-1, table.shape[-1]).T):
            if np.isfinite(weights).all() and weights.any():
                try:
                    fitted, floor = regression_fit(
                        regression, self._cells, self._matrix, weights.clip(0), self.cases or 1
                    )
                except NotConverged:
                    if first:
                        raise
                    continue
                columns[:, n], self.floor = (
                    np.where(fitted.estimable, fitted.coefficients, np.nan),
                    floor if first else self.floor,
                )
        return columns


class OnFrequencies:
    """The `estimate` comes at once. Its intervals take far longer, and are not needed if models take over."""

    def __init__(self, data: Dataset, target: Target, formula: Formula, sources: Mapping[int, Table]) -> None:
        self._data, self._target, self._formula, self._has_sources = data, target, formula, bool(sources)
        law = Frequencies(data, _names(data, target, formula))
        self._summary = summary = _Summary(data, target, formula, law, sources)
        self.estimate, self.warnings = summary.estimate, []
        if np.isnan(summary.table).any() and np.isnan(summary.estimate).any():
            empty = islice(dict.fromkeys(law.empty_cells(formula.nodes, formula.observed)), _MOST_CELLS_NAMED)
            self.warnings = [f"no case has {cell}, so some estimates are left out" for cell in empty]
        if (summary.table < -1e-9).any():
            self.warnings.append("a linear system gave a negative probability; the data determine it only weakly")

    def figures(self, settings: Settings) -> Figures:
        data, target, summary = self._data, self._target, self._summary
        figures = _figures(data, target, summary, settings, settings.replicates, "plug-in", "on the frequencies")
        figures.complete_case = _complete_case(
            data, target, self._formula, settings, lambda names, rows: Frequencies(data, names, rows), figures
        )
        figures.warnings += self.warnings
        require_support(figures, data, target, needs_of_formula(data, target, self._formula.nodes), is_exact=True)
        recipe = recipe_for(data.graph, target.variables)
        is_weighted = not recipe.stuck and all(data.is_discrete(n) for p in recipe.propensities for n in p.causes)
        figures.weights, figures.checks = _cell_weights(data, recipe) if is_weighted else (None, [])
        if (not is_weighted or target.query.intervened or self._has_sources) and target.kind != ODDS_RATIO:
            figures.weights = _implied_weights(data, target, summary.table[..., 0])
        return figures


def on_models(
    data: Dataset, target: Target, formula: Formula, sources: Mapping[int, Table], settings: Settings
) -> Figures:
    names = _names(data, target, formula)
    continuous = [name for name in names if not data.is_discrete(name)]
    for node in (node for node in formula.nodes if node["op"] in SYSTEMS):
        if not set(continuous).isdisjoint(node["of"] if node["op"] == "bridge" else names):
            raise TooLarge("its formula solves a system of equations with one unknown for each value")
    stated = {name: target.levels(data, name) for name in continuous if name in target.at}
    tables = [target.variables, *([*node.get("of", ()), *node.get("given", ())] for node in formula.nodes)]
    for points in _GRIDS:
        law = modelled.Modelled(data, names, points, stated)
        largest = max(prod(len(law.levels[name]) for name in table if name not in data.seen) for table in tables)
        is_last = points == _GRIDS[-1] or not continuous
        if (
            largest > modelled.MOST_CELLS // (10 if target.kind == REGRESSION and points > _COARSE else 1)
            and not is_last
        ):
            continue
        try:
            summary = _Summary(data, target, formula, law, sources)
        except TooLarge:
            if is_last:
                raise
            continue
        if law.arithmetic.largest <= 8 * modelled.MOST_CELLS or is_last:
            break
    count = min(settings.replicates, modelled.MOST_REPLICATES)
    figures = _figures(
        data, target, summary, settings, count, "modelled-formula", "with a regression for each of its terms"
    )
    figures.variance *= law.resampled_share
    figures.covariance = None if figures.covariance is None else figures.covariance * law.resampled_share
    figures.complete_case = _complete_case(
        data,
        target,
        formula,
        settings,
        lambda names, rows: modelled.Modelled(data, names, points, stated, rows),
        figures,
    )
    figures.warnings.append("the estimate rests on a model for each term of the formula, and is not doubly robust")
    if continuous and points < _COARSE:
        figures.warnings.append(
            f"with so many continuous variables each has only {points} points, which blurs any bend"
        )
    require_support(figures, data, target, needs_of_formula(data, target, formula.nodes))
    return figures


def _names(data: Dataset, target: Target, formula: Formula) -> list[str]:
    own = (data.graph.missing[name] for name in target.variables if name in data.graph.missing)
    return list(dict.fromkeys([*named_in(formula.nodes), *target.variables, *own]))


def _figures(
    data: Dataset, target: Target, summary: _Summary, settings: Settings, count: int, estimator: str, how: str
) -> Figures:
    estimate, warnings = summary.estimate, [SEPARATION] * (summary.floor is not None)
    replicates = []
    for replicate in settings.track(summary.replicates(count, settings.seed), "resampling", count):
        replicates.append(replicate)
        if _FEWEST_REPLICATES <= len(replicates) < count and time_left() < grace(settings.options.timeout):
            warnings.append(f"the time ran out after {len(replicates):,} resamples, so the intervals are rougher")
            break
    drawn, count = np.column_stack(replicates), len(replicates)
    if target.kind == ODDS_RATIO:
        if (estimate <= 0).any():
            warnings.append(
                "separation: a cell has no case, so an odds ratio is 0 or infinite; --model gives a penalised one"
            )
        estimate, drawn = np.where(estimate > 0, estimate, np.nan), np.log(np.where(drawn > 0, drawn, np.nan))
    known = np.isfinite(drawn)
    usable = np.isfinite(estimate) & (known.mean(axis=1) >= _LEAST_USABLE)
    drawn = np.where(known, drawn - (np.where(known, drawn, 0).sum(axis=1) / known.sum(axis=1).clip(1))[:, None], 0)
    cases = _cases(data, target, len(estimate))
    units = cases if data.clusters is None else np.minimum(cases, data.units)
    spent = len(estimate) if summary.regression else 1
    # As a jackknife would, this makes up for what a small sample's own spread leaves out.
    # The resamples within strata have that in them.
    enlarged = (units + spent) / (units - spent).clip(1) if data.strata is None else 1
    drawn *= np.where(usable, (enlarged / (known.sum(axis=1) - 1).clip(1)) ** 0.5, np.nan)[:, None]
    note = f"{summary.regression.note}, " if summary.regression else ""
    figures = Figures(
        "formula",
        estimator,
        f"{note}by the formula {how}, with intervals from {count:,} bootstrap resamples",
        estimate,
        (drawn**2).sum(axis=1),
        drawn @ drawn.T if len(estimate) <= MOST_COVARIED else None,
        np.minimum(units - spent, count - 1).clip(1),
        cases,
        estimate * np.nan,
        regression=summary.regression,
        warnings=warnings,
    )
    if summary.floor is not None:
        figures.raise_to(summary.floor)
    return figures


def _cases(data: Dataset, target: Target, count: int) -> Array:
    """The effective number of complete cases in each estimate's cell of the conditions."""
    weights = data.weights * data.complete(target.variables)
    if target.kind == REGRESSION or not all(map(data.is_discrete, target.conditions)):
        return np.full(count, effective_size(weights))
    group, groups = cell_codes(data, target.conditions)
    totals, squares = (np.bincount(group.clip(0), x, groups) for x in (weights, weights**2))
    # A formula may answer for a cell from other cases than its own.
    return np.repeat(np.where(totals > 0, totals**2 / squares.clip(1e-300), effective_size(weights)), count // groups)


def _complete_case(
    data: Dataset,
    target: Target,
    formula: Formula,
    settings: Settings,
    law: Callable[[list[str], Array], Law],
    figures: Figures,
) -> Array:
    """By the formula that would hold if nothing were missing and nobody left out."""
    whole, naive = data.graph.projected(), None
    if set(target.variables) <= set(whole.variables):
        edges = ([e for e in kind if set(e) <= set(whole.variables)] for kind in (whole.directed, whole.bidirected))
        graph = MGraph(whole.variables, directed=next(edges), bidirected=next(edges))
        naive = solved_in_time(Case(graph, formula.query, settings.options)).formula
    if naive and (rows := data.complete(names := _names(data, target, naive))).any():
        try:
            return _Summary(data, target, naive, law(names, rows), {}).estimate
        except TooLarge:
            pass
    return figures.estimate * np.nan


def _cell_weights(data: Dataset, recipe: Recipe) -> tuple[Array, list[Check]]:
    """Those of the recipe, with each propensity a weighted share within the cells of its causes."""
    chances, checks = dict[str, Array](), []

    def weights(names: Iterable[str], selected: Iterable[str]) -> Array:
        result = data.weights * data.all_seen(selected)
        for name in names:
            result = np.divide(result, chances[name], out=np.zeros(data.rows), where=chances[name] > 0)
        return np.asarray(result)

    for name, causes, selected, weighted_by, *_ in recipe.propensities:
        cell, weight = data.cells(causes), weights(weighted_by, selected)
        chances[name] = (np.bincount(cell, weight * data.seen[name]) / np.bincount(cell, weight).clip(1e-300))[cell]
        if data.seen[name][rows := np.flatnonzero(weight)].any():
            checks.append(check_of(data, name, causes, rows, data.seen[name][rows], chances[name][rows], weight[rows]))
    return weights(recipe.weights, recipe.weights), checks


def _implied_weights(data: Dataset, target: Target, table: Array) -> Array | None:
    """What would turn the frequencies of the complete cases into the estimate."""
    if not np.isfinite(table).all():
        return None
    rows = data.complete(target.variables)
    cell, weights = cell_codes(data, target.variables)[0][rows], data.weights * rows
    counts = np.bincount(cell, weights[rows], table.size).reshape(table.shape)
    lifts = table.clip(0) * counts.sum(axis=1, keepdims=True) / counts.clip(1e-300)
    weights[rows] *= lifts.ravel()[cell] * data.rows / (counts.sum() or 1)
    return np.asarray(weights)
