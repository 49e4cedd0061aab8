"""Estimates by weighting the complete cases, for data of any kind, with sandwich intervals."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod

import numpy as np
from scipy.special import ndtri

from ... import limits
from ...check.field import Array
from ...errors import InputError
from ..advice.recipe import Recipe
from ..data.dataset import Dataset, level_text
from .figures import Figures
from .propensities import Propensities
from .regression import fit, model_of
from .targets import MEAN, REGRESSION, Target

_MOST_CELLS = 2_000
_ENTRIES_AT_ONCE = 10_000_000
RARE = 0.01


def by_weighting(
    data: Dataset, target: Target, recipe: Recipe, adjusted: Sequence[str], terms: Mapping[str, str], level: float
) -> Figures:
    """`adjusted` is a back-door set, if the target is an effect."""
    propensities = Propensities(data)
    propensities.add_recipe(recipe, terms)
    complete = np.flatnonzero(data.complete([*target.variables, *adjusted]))
    rows = np.intersect1d(complete, np.flatnonzero(data.all_seen(recipe.weights)))
    if not len(rows):
        raise InputError(
            f"no row is complete in {', '.join([*target.variables, *adjusted])}, so nothing can be weighted"
        )
    names = [*recipe.weights, *_treatment(propensities, target, adjusted, rows, recipe.weights, terms)]
    for name in terms.keys() - propensities.terms.keys():
        raise InputError(
            f"no propensity of {name} is fitted; those that are: {', '.join(propensities.terms) or 'none'}"
        )
    weights = propensities.weights(names, rows)
    unweighted = Propensities(data)
    naive = unweighted.weights(_treatment(unweighted, target, adjusted, complete, (), terms), complete)

    coefficients, warnings, how = [], list(_positivity(propensities)), ""
    if target.kind == REGRESSION:
        model = model_of(target, data.frame.iloc[rows][list(target.variables)], data)
        fitted = fit(model.matrix, model.outcome, weights, model.logistic)
        influence = (weights * (model.outcome - fitted.fitted))[:, None] * (model.matrix @ fitted.bread)
        estimate, variance = fitted.coefficients, propensities.variances(rows, influence, names)
        plain = model_of(target, data.frame.iloc[complete][list(target.variables)], data)
        named = dict(
            zip(plain.names, fit(plain.matrix, plain.outcome, naive, plain.logistic).coefficients, strict=True)
        )
        complete_case = np.array([named.get(name, np.nan) for name in model.names])
        coefficients, how = model.names, f"{model.note}, "
        warnings += [
            "the terms predict the outcome perfectly in some cases, so the coefficients mean little"
        ] * fitted.separated
    else:
        estimate, variance = _means(propensities, target, rows, weights, names)
        complete_case = _means(unweighted, target, complete, naive, None)[0]
    error = np.where(np.isfinite(estimate), np.sqrt(variance), np.nan)
    margin = ndtri(0.5 + level / 2) * error
    low, high = estimate - margin, estimate + margin
    if target.kind not in (MEAN, REGRESSION):
        low, high = low.clip(0), high.clip(None, 1)
    how += "by weighting with logistic propensities" if names else "on the complete cases"
    every = np.zeros(data.rows)
    every[rows] = weights
    return Figures(
        "weighting",
        f"{how}, with sandwich intervals",
        estimate,
        error,
        low,
        high,
        complete_case,
        every,
        coefficients,
        propensities.terms,
        warnings,
    )


def _treatment(
    propensities: Propensities,
    target: Target,
    adjusted: Sequence[str],
    rows: Array,
    weighted_by: Sequence[str],
    terms: Mapping[str, str],
) -> list[str]:
    """One logistic model for each level of the treatment, among the cases that have no lower one."""
    if not target.query.intervened or not adjusted:
        return []
    data, (treatment,) = propensities.data, target.query.intervened
    codes, levels = data.levels(treatment)
    matrix = propensities.matrix(treatment, data.frame.iloc[rows][list(adjusted)], terms.get(treatment))
    names = []
    for code in np.unique(codes[rows])[:-1]:
        names.append(f"{treatment}={level_text(levels[code])}")
        propensities.add(names[-1], rows, matrix, codes[rows] == code, weighted_by, among=codes[rows] >= code)
    return names


def _positivity(propensities: Propensities) -> Iterator[str]:
    for name, fitted in propensities.fits.items():
        chance = fitted.chance if name in propensities.data.seen else np.minimum(fitted.chance, 1 - fitted.chance)
        other = "" if name in propensities.data.seen else ", or of the other values,"
        if count := int((chance[fitted.weights > 0] < RARE).sum()):
            yield f"positivity is nearly violated: in {count:,} case(s) the chance of {name}{other} is under {RARE}"


def _means(
    propensities: Propensities, target: Target, rows: Array, weights: Array, names: Sequence[str] | None
) -> tuple[Array, Array]:
    """Of the outcome, or of being in each of its cells, in each cell of the conditions. Without names, no variances."""
    data = propensities.data

    def cells(variables: Sequence[str]) -> tuple[Array, int]:
        sizes = [len(data.levels(name)[1]) for name in variables]
        codes = [data.levels(name)[0][rows] for name in variables]
        return np.asarray(np.ravel_multi_index(codes, sizes)) if variables else np.zeros(len(rows), int), prod(sizes)

    group, groups = cells(target.conditions)
    cell, width = (np.zeros(len(rows), int), 1) if target.kind == MEAN else cells(target.query.outcome)
    limits.require("cells for an estimate by weighting", groups * width, _MOST_CELLS)
    values = data.frame[target.query.outcome[0]].to_numpy()[rows] if target.kind == MEAN else np.ones(len(rows))
    totals = np.bincount(group, weights, groups)
    with np.errstate(invalid="ignore"):
        means = np.bincount(group * width + cell, weights * values, groups * width) / np.repeat(totals, width)
    variances = []
    at_once = max(1, _ENTRIES_AT_ONCE // data.rows)
    for start in range(0, len(means) * (names is not None), at_once):
        which = np.arange(start, min(start + at_once, len(means)))
        residuals = values[:, None] * (cell[:, None] == which % width) - np.nan_to_num(means[which])
        influence = (group[:, None] == which // width) * residuals * (weights / totals[group])[:, None]
        variances.append(propensities.variances(rows, influence, names or ()))
    return means, np.concatenate(variances) if variances else means * np.nan
