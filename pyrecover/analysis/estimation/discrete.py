"""Estimates for discrete data: the derived formula on the frequencies, with bootstrap intervals."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...check.field import Array
from ...formula.formula import Formula
from ..advice.recipe import Recipe
from ..data.dataset import Dataset
from .figures import Figures
from .frequencies import Frequencies, PlugIn, cell_numbers, named_in
from .regression import fit, model_of
from .targets import MEAN, REGRESSION, Target

_ENTRIES_AT_ONCE = 8_000_000
_LEAST_USABLE = 0.9
_MOST_CELLS_NAMED = 3


class Bootstrap(NamedTuple):
    level: float
    replicates: int
    seed: int
    #: Shows progress through the replicates.
    track: Callable[[Iterable[Array], int], Iterable[Array]]


class _Summary:
    """From the distribution that a formula gives to the target's own numbers."""

    def __init__(self, data: Dataset, target: Target, is_joint: bool) -> None:
        self.data, self.target, self.is_joint = data, target, is_joint
        self.model = None
        if target.kind == REGRESSION:
            cells = pd.DataFrame(
                product(*(data.levels(name)[1] for name in target.variables)), columns=target.variables
            )
            self.model = model_of(target, cells.astype(data.frame.dtypes[list(target.variables)].to_dict()), data)

    def __call__(self, table: Array, frequencies: Frequencies) -> Array:
        if self.target.kind == MEAN:
            return np.asarray(np.array(self.data.levels(self.target.query.outcome[0])[1]) @ table)
        if (model := self.model) is None:
            return table.reshape(-1, table.shape[-1])
        if not self.is_joint:
            # Any weights on the conditions will do, if the model is right.
            given = self.target.conditions
            pins = {self.data.graph.missing[name]: 1 for name in given if name in self.data.graph.missing}
            shares = frequencies.margin([*given, *pins], pins).array.reshape(len(table), 1, -1)
            table = np.where(shares > 0, table * shares, 0)
        return np.column_stack(
            [
                fit(model.matrix, model.outcome, weights.clip(0), model.logistic).coefficients
                if np.isfinite(weights).all()
                else np.full(len(model.names), np.nan)
                for weights in table.reshape(-1, table.shape[-1]).T
            ]
        )


def by_formula(
    data: Dataset, target: Target, formula: Formula, naive: Formula | None, recipe: Recipe, bootstrap: Bootstrap
) -> Figures:
    """`naive` is the formula that would hold if nothing were missing."""
    is_joint = not formula.query.given
    conditions = () if target.kind == REGRESSION and is_joint else target.conditions
    outcome = target.variables[len(conditions) :]
    own = [*target.variables, *(data.graph.missing[name] for name in target.variables if name in data.graph.missing)]
    summary, plug_in = _Summary(data, target, is_joint), PlugIn(formula.nodes, conditions, outcome, data)
    frequencies = Frequencies(data, list(dict.fromkeys([*named_in(formula.nodes), *own])))
    table = plug_in(frequencies)
    estimate = summary(table, frequencies)[:, 0]

    warnings = []
    if np.isnan(estimate).any():
        empty = islice(dict.fromkeys(frequencies.empty_cells(formula.nodes, formula.observed)), _MOST_CELLS_NAMED)
        warnings += [f"no case has {cell}, so some estimates are left out" for cell in empty]
    if (table < -1e-9).any():
        warnings.append("a linear system gave a negative probability; the data determine it only weakly")
    complete_case = estimate * np.nan
    if naive:
        names = list(dict.fromkeys([*named_in(naive.nodes), *own]))
        cases = Frequencies(data, names, data.complete(names))
        complete_case = summary(PlugIn(naive.nodes, conditions, outcome, data)(cases), cases)[:, 0]

    replicates = np.column_stack(
        list(bootstrap.track(_replicates(frequencies, plug_in, summary, bootstrap), bootstrap.replicates))
    )
    usable = np.isfinite(estimate) & (np.isfinite(replicates).mean(axis=1) >= _LEAST_USABLE)
    if np.isnan(replicates[np.isfinite(estimate)]).any():
        warnings.append("some resamples had an empty cell and were left out; an interval needs nine in ten of them")
    error, low, high = np.full((3, len(estimate)), np.nan)
    if usable.any():
        error[usable] = np.nanstd(replicates[usable], axis=1, ddof=1)
        tails = [0.5 - bootstrap.level / 2, 0.5 + bootstrap.level / 2]
        low[usable], high[usable] = np.nanquantile(replicates[usable], tails, axis=1, method="weibull")
    how = f"{summary.model.note}, " if summary.model else ""
    how += f"by the formula on the frequencies, with intervals from {bootstrap.replicates:,} bootstrap resamples"
    weights = (
        _implied_weights(data, target, table[..., 0])
        if recipe.stuck or target.query.intervened
        else _weights(data, recipe)
    )
    coefficients = summary.model.names if summary.model else []
    return Figures("formula", how, estimate, error, low, high, complete_case, weights, coefficients, warnings=warnings)


def _replicates(frequencies: Frequencies, plug_in: PlugIn, summary: _Summary, bootstrap: Bootstrap) -> Iterator[Array]:
    """Rows are resampled by their counts, in an order that does not depend on that of the file."""
    random, rows = np.random.default_rng(bootstrap.seed), frequencies.counts.sum()
    order = np.lexsort(list(frequencies.codes.values()))
    at_once = max(1, _ENTRIES_AT_ONCE // max(len(order), plug_in.arithmetic.largest))
    for start in range(0, bootstrap.replicates, at_once):
        count = min(at_once, bootstrap.replicates - start)
        frequencies.shares = np.empty((len(order), count))
        frequencies.shares[order] = random.multinomial(rows, frequencies.counts[order] / rows, count).T / rows
        yield from summary(plug_in(frequencies), frequencies).T


def _weights(data: Dataset, recipe: Recipe) -> Array:
    """Those of the recipe, with each propensity a weighted share within the cells of its causes."""
    chances: dict[str, Array] = {}

    def weights(names: Iterable[str], selected: Iterable[str]) -> Array:
        result = data.all_seen(selected).astype(float)
        for name in names:
            result[result > 0] /= chances[name][result > 0]
        return result

    for name, causes, recorded, selected, weighted_by in recipe.propensities:
        cell, weight = cell_numbers(data, causes + recorded), weights(weighted_by, selected)
        chances[name] = (np.bincount(cell, weight * data.seen[name]) / np.bincount(cell, weight).clip(1e-300))[cell]
    return weights(recipe.weights, recipe.weights)


def _implied_weights(data: Dataset, target: Target, table: Array) -> Array | None:
    """What would turn the frequencies of the complete cases into the estimate."""
    if not np.isfinite(table).all():
        return None
    rows = data.complete(target.variables)
    sizes = [len(data.levels(name)[1]) for name in target.variables]
    cell = np.ravel_multi_index([data.levels(name)[0][rows] for name in target.variables], sizes)
    counts = np.bincount(cell, minlength=table.size).reshape(table.shape)
    weights = np.zeros(data.rows)
    weights[rows] = (
        (table.clip(0) * counts.sum(axis=1, keepdims=True) / counts.clip(1)).ravel()[cell]
        * data.rows
        / max(1, rows.sum())
    )
    return weights
