"""Chooses the estimator that a recoverable target, its formula and the data allow."""

from dataclasses import replace

import numpy as np

from ...arithmetic.tables import Table, TooLarge
from ...errors import InputError
from ...formula.formula import Formula
from ...graph.numbered import Numbered
from ..advice.recipe import Names, Recipe, recipe_for
from ..advice.separations import back_door_set, kept_odds_ratios, open_paths
from ..data.dataset import Dataset
from ..data.margins import margins_of
from ..models.fitting import LOGISTIC, thinned
from .by_formula import OnFrequencies, on_models
from .figures import Figures
from .modelled import ActsAsLabels
from .plugin import named_in
from .settings import Settings
from .targets import ODDS_RATIO, REGRESSION, Target
from .weighted import Weigher

#: Terms and estimators are chosen on so many rows, or on as many more as it takes to hold so many complete cases.
_PILOT_ROWS, _PILOT_COMPLETE = 40_000, 1_000
#: Valid complete cases give way to weights that have less than this share of their variance, or that contradict them.
_CLEARLY_LESS, _CONTRADICTION = 0.8, 3.5


def point_estimates(data: Dataset, target: Target, formula: Formula, settings: Settings) -> Figures:
    continuous = [
        name for name in dict.fromkeys([*named_in(formula.nodes), *target.variables]) if not data.is_discrete(name)
    ]
    sources, wants_weights = margins_of(data, settings.margins), bool(settings.terms or settings.trim)
    lacks = [node["source"] for node in formula.nodes if node["op"] == "source" and node["source"] not in sources]
    if settings.method == "formula" and wants_weights:
        raise settings.refusal("the formula fits no propensity, so it takes no terms", without=["--method"])
    counted, obstacle = None, ""
    # Weights give a survey's standard errors exactly, and resampling gives them only roughly.
    if data.is_survey and settings.method == "auto" and plan(data, target, settings):
        wants_weights = not sources
    if settings.method != "weighting" and not (continuous or wants_weights or lacks):
        try:
            counted = OnFrequencies(data, target, formula, sources)
            if np.isfinite(counted.estimate).all() or settings.method == "formula" or target.kind == ODDS_RATIO:
                return counted.figures(settings)
        except TooLarge:
            pass
    uses_table = any(node["op"] == "source" for node in formula.nodes) and not lacks
    figures = None if settings.method == "formula" or uses_table else _weighted(data, target, settings)
    if not figures and (settings.method == "weighting" or wants_weights):
        cause = f"{target} is recoverable, but not by weighting, {_why_not_weighting(data, target)}"
        raise settings.refusal(cause, without=["--method", "--propensity", "--trim"])
    if not figures and lacks:
        source = data.graph.assume["sources"][lacks[0] - 1]
        raise settings.refusal(
            f"the formula needs {source} as a table, with a column of probabilities", "--margins", "FILE"
        )
    try:
        figures = figures or _on_models(data, target, formula, sources, settings)
    except TooLarge as error:
        obstacle = str(error)
    if counted:
        return _filled(counted, figures, settings)
    if not figures:
        remedy = f"group {', '.join(continuous)} into a few values" if continuous else "merge some categories"
        raise settings.refusal(f"{target} is recoverable, but has no estimator: {obstacle}. In the data, {remedy}")
    return figures


def _on_models(
    data: Dataset, target: Target, formula: Formula, sources: dict[int, Table], settings: Settings
) -> Figures:
    try:
        return on_models(data, target, formula, sources, settings)
    except ActsAsLabels as error:
        raise settings.refusal(f"the numbers of {error} act as labels", f"--categorical={error}") from None
    except MemoryError:
        raise TooLarge("its tables do not fit in memory") from None


def _filled(counted: OnFrequencies, modelled: Figures | None, settings: Settings) -> Figures:
    """Models take over only if they answer what an empty cell left open."""
    if modelled and np.isfinite(modelled.estimate).sum() > np.isfinite(counted.estimate).sum():
        empty = [
            text.replace("some estimates are left out", "the estimates come from models") for text in counted.warnings
        ]
        modelled.warnings = list(dict.fromkeys([*empty, *modelled.warnings]))
        return modelled
    return counted.figures(settings)


def plan(
    data: Dataset, target: Target, settings: Settings, *, shadows: Names | None = None, offsets: bool = False
) -> Weigher | None:
    """A way to weight the cases, if the graph has one."""
    graph, query = data.graph, target.query
    if query.full_law or target.kind == ODDS_RATIO or query.names_indicator(graph):
        return None
    numbered, sets = Numbered(graph, query), [()]
    if numbered.selection and (query.intervened or open_paths(numbered)[1]["selected"]):
        return None
    if query.intervened:
        kinds = (False,) if settings.method == "weighting" or shadows or offsets else (True, False)
        found = (back_door_set(numbered, settings.options.timeout / 8, for_precision=kind) for kind in kinds)
        sets = [names for names in found if names is not None]  # type: ignore[misc]
    for adjusted in sets:
        # The outcome model is averaged within cells of the conditions, and a continuous one has none.
        if set(adjusted) - set(query.given) and not all(map(data.is_discrete, query.given)):
            continue
        if not (recipe := recipe_for(graph, [*target.variables, *adjusted], shadows=shadows, offsets=offsets)).stuck:
            return Weigher(target, recipe, adjusted, settings)
    return None


def _why_not_weighting(data: Dataset, target: Target) -> str:
    if target.query.full_law or target.kind == ODDS_RATIO or target.query.names_indicator(data.graph):
        return "which gives only distributions, means and regressions of variables"
    if stuck := recipe_for(data.graph, target.variables).stuck:
        return f"since the data do not show the chance of {', '.join(stuck)} directly"
    return (
        "which cannot undo selection"
        if data.graph.assume.get("selection")
        else "since no back-door set can be weighted"
    )


def _weighted(data: Dataset, target: Target, settings: Settings) -> Figures | None:
    weigher, query = plan(data, target, settings), target.query
    is_plain = not (query.intervened or query.full_law or query.odds_ratio or query.names_indicator(data.graph))
    plain = None
    if is_plain and not open_paths(Numbered(data.graph, query))[1]["complete_case"]:
        plain = Weigher(target, Recipe(), (), replace(settings, terms={}))
    if weigher and (settings.method == "weighting" or settings.terms or settings.trim or not weigher.recipe.weights):
        plain = None
    if not weigher:
        return _complete_cases(plain, data, "only the complete cases are used") if plain else None
    some = _pilot_of(data, weigher.recipe)
    if plain:
        try:
            weighted = weigher.figures(some)
        except InputError:
            return _complete_cases(plain, data, "only the complete cases are used")
        if not _beats(weighted, plain.figures(some, checked=False)):
            return _complete_cases(
                plain, data, "the complete cases are used, as they are valid here and at least as precise"
            )
        if some is data:
            return weighted
    elif some is not data and settings.method != "weighting":
        weigher.figures(some, checked=False)
    return weigher.figures(data)


def _pilot_of(data: Dataset, recipe: Recipe) -> Dataset:
    """A sample on which to choose, if the data are large."""
    size = max(_PILOT_ROWS, _PILOT_COMPLETE * data.rows // max(1, int(data.all_seen(recipe.weights).sum())))
    return data.altered(data.graph, thinned(np.arange(data.rows), size)) if size < data.rows else data


def _beats(weighted: Figures, plain: Figures) -> bool:
    known = np.isfinite(plain.estimate) & (plain.variance > 0)
    if not known.any() or np.isnan(weighted.estimate[known]).any():
        return False
    gaps = abs(weighted.estimate - plain.estimate)[known] / np.maximum(weighted.variance, plain.variance)[known] ** 0.5
    return bool(
        (weighted.variance[known] / plain.variance[known]).mean() < _CLEARLY_LESS or gaps.max() > _CONTRADICTION
    )


def _complete_cases(weigher: Weigher, data: Dataset, reason: str) -> Figures:
    figures = weigher.figures(data)
    figures.how = figures.how.replace(
        "on the complete cases", "on the complete cases, which the graph shows to be valid"
    )
    if weigher.target.kind == REGRESSION:
        figures.warnings.append(f"{reason}: they give the outcome's conditional, so the model must be right")
    return figures


def logistic_slopes(data: Dataset, target: Target, settings: Settings) -> Figures | None:
    """The coefficients that the complete cases get right although the outcome's conditional is not recovered."""
    outcome = target.query.outcome[0]
    if target.kind != REGRESSION or not data.is_discrete(outcome) or len(data.levels(outcome)[1]) != 2:
        return None
    kept = kept_odds_ratios(data.graph, outcome, target.query.given)
    if not kept or target.regression(data).family != LOGISTIC:
        return None
    figures = Weigher(target, Recipe(), (), replace(settings, terms={})).figures(data)
    assert figures.regression
    others = [name for name in target.query.given if name not in kept]
    cause = f"the complete cases keep the odds ratios of {', '.join(kept)}, and the other coefficients have no estimate"
    cause += f"; the terms in {', '.join(others)} must be rich enough to take up the rest" * bool(others)
    figures.void(np.array([names.isdisjoint(kept) for names in figures.regression.design.variables]), cause)
    return figures
