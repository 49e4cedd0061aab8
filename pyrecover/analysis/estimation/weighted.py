"""Estimates by weighting the complete cases, for data of any kind, with sandwich intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...arithmetic.field import Array
from ...errors import InputError
from ..advice.recipe import Recipe
from ..data.dataset import Dataset
from ..data.sampling import sums_by
from ..models.basis import Choices
from ..models.fitting import NotConverged
from .augmentation import Stages, Step, backward, forward
from .calibration import Calibration
from .estimands import SEPARATION, Estimand, Solved, cell_codes, is_standardised
from .figures import MOST_COVARIED, Figures
from .positivity import Need, needs_of_observation, needs_of_treatments, require_support
from .propensities import Influence, Propensities
from .settings import Settings
from .targets import REGRESSION, Target

_ENTRIES_AT_ONCE, _MOST_ENTRIES_KEPT = 5_000_000, 50_000_000
_MOST_STRATA, _MOST_LEVERAGE, _LEAST_FREEDOM = 24, 0.8, 2
#: Outcome models are left out if they multiply the variance by this.
_FAR_LESS_PRECISE = 4
_EXTRAPOLATES = (
    "outcome models would reach far beyond the observed cases and at least double the error, so the weights are used "
    "alone. The estimate is not doubly robust, and rests on the models of the chances"
)
#: For each stuck indicator, the δ of each variable of its trouble: one for all, or one for each row.
Deltas = Mapping[str, Mapping[str, float | Array]]


class Weigher:
    """`adjusted` is a back-door set, if the target is an effect. A later run keeps the terms that an earlier chose."""

    def __init__(self, target: Target, recipe: Recipe, adjusted: Sequence[str], settings: Settings) -> None:
        self.target, self.recipe, self.adjusted, self.settings = target, recipe, tuple(adjusted), settings
        self._augments = settings.method != "weighting"
        self._choices, self._has_chosen = Choices(flexible=self._augments), False
        #: Whether the first run found that the outcome models do harm.
        self._extrapolates = False
        #: Those of the last run.
        self.calibrations: list[Calibration] = []

    def figures(self, data: Dataset, deltas: Deltas | None = None, *, checked: bool = True) -> Figures:
        """Unless it is `checked`, it has no checks and no figures from the complete cases."""
        propensities = Propensities(data, self.settings, self._choices, checked=checked)
        self.calibrations = []
        for propensity in self.recipe.propensities:
            if propensity.trouble:
                self.calibrations.append(Calibration(propensities, propensity))
                self.calibrations[-1].add(deltas[propensity.indicator] if deltas else None)
            else:
                propensities.add_indicator(propensity)
        start, stages, rows, estimand = self._prepared(propensities)

        def described(stages: Stages, weights: Array, solved: Solved) -> Figures:
            figures = self._described(propensities, stages, solved, weights, estimand)
            _add_errors(figures, propensities, stages, start, rows, solved)
            return figures

        def unaugmented() -> Figures:
            bare = [[replace(step, basis=None) for step in stage] for stage in stages]
            return described(bare, weights := forward(bare, start), estimand.solve(weights[rows]))

        is_first = not self._has_chosen
        try:
            figures = described(stages, *self._solved(start, stages, rows, estimand))
        except NotConverged:
            # Negative weights can leave a likelihood without a maximum.
            figures, self._extrapolates = unaugmented(), True
        # A negative weight is the sign that an outcome model reaches beyond the observed cases.
        if is_first and figures.weights is not None and (figures.weights < 0).any():
            self._extrapolates = _is_far_less_precise(figures, plain := unaugmented())
            figures = plain if self._extrapolates else figures
        figures.warnings += [_EXTRAPOLATES] * self._extrapolates
        if checked:
            for name in self.settings.terms.keys() - propensities.terms.keys():
                fitted = ", ".join(propensities.terms) or "none"
                raise InputError(f"no propensity of {name} is fitted; those that are: {fitted}")
            figures.complete_case = self._complete_case(data) if self.recipe.weights else figures.estimate.copy()
            require_support(figures, data, self.target, self._needs(propensities))
        return figures

    def _prepared(self, propensities: Propensities) -> tuple[Array, Stages, Array, Estimand]:
        data, variables = propensities.data, [*self.target.variables, *self.adjusted]
        start = np.ones(data.rows, dtype=bool) if self.recipe.weights else data.complete(variables)
        rows = np.flatnonzero(start & data.all_seen(self.recipe.weights))
        if not len(rows):
            raise InputError(f"no row is complete in {', '.join(variables)}, so nothing can be weighted")
        stages = list(self._stages(propensities, start))
        return data.weights * start, stages, rows, Estimand(data, self.target, rows, self.adjusted, self._choices)

    def _solved(self, start: Array, stages: Stages, rows: Array, estimand: Estimand) -> tuple[Array, Solved]:
        steps = [step for stage in stages for step in stage if step.variables and not self._extrapolates]
        if steps and not self._has_chosen:
            pilot = estimand.solve(forward(stages, start)[rows])
            most = max(1, 4 * _ENTRIES_AT_ONCE // len(start))
            which = np.unique(np.linspace(0, len(pilot.estimate) - 1, min(most, len(pilot.estimate))).astype(int))
            backward(stages, _spread(pilot.slopes(which), rows, len(start)), None)
        for step in steps if self._has_chosen else ():
            step.choose_terms(None)
        self._has_chosen = True
        return (weights := forward(stages, start)), estimand.solve(weights[rows])

    def _stages(self, propensities: Propensities, present: Array) -> Iterator[list[Step]]:
        """First the indicators that hide the conditions, then the treatment, and then the other indicators."""
        data, recipe, target = propensities.data, self.recipe, self.target
        missing, given = data.graph.missing, () if target.kind == REGRESSION else target.query.given
        first = recipe.closure(
            missing.get(name, "") for name in (*target.axes[: len(target.conditions)], *self.adjusted)
        )
        blocks = [*recipe.blocks(first), (), *recipe.blocks(set(recipe.weights) - first)]
        if not self._augments:
            first, blocks = set(recipe.weights), [*filter(None, [recipe.weights]), ()]
        done: set[str] = set() if recipe.weights else {missing.get(n, "") for n in (*target.variables, *self.adjusted)}
        causes = {p.indicator: p.causes for p in recipe.propensities if not p.trouble}
        strata: tuple[str, ...] = ()
        for block in blocks:
            seen = [name for name in recipe.variables if name not in missing or missing[name] in done]
            if not block:
                strata = tuple(filter(data.is_discrete, given))
                yield from self._treatment(
                    propensities, present, strata, tuple(n for n in recipe.weights if n in first)
                )
                strata += tuple(filter(data.is_discrete, target.query.intervened))
                continue
            own = (
                list(causes.get(block[0], ()))
                if len(block) == 1
                else [n for r in block for n in causes.get(r, ()) if n in seen]
            )
            models = [list(dict.fromkeys([*own, *seen])), list(dict.fromkeys(own)), []]
            has_model = self._augments and all(name in causes for name in block)
            stay = present & data.all_seen(block)
            yield list(_steps(propensities, block, present, stay, strata, (), models * has_model))
            present, done = stay, done.union(block)

    def _treatment(
        self, propensities: Propensities, present: Array, strata: tuple[str, ...], weighted_by: tuple[str, ...]
    ) -> Iterator[list[Step]]:
        data, treatments = propensities.data, self.target.query.intervened
        if treatments and self.adjusted and not is_standardised(data, self.target):
            arms = cell_codes(data, treatments)[0]
            names = propensities.add_treatment(treatments, arms, self.adjusted, np.flatnonzero(present), weighted_by)
            models = [list(self.adjusted), []] * self._augments
            yield list(_steps(propensities, names, present, present, strata, treatments, models))

    def _complete_case(self, data: Dataset) -> Array:
        terms = {name: text for name, text in self.settings.terms.items() if name not in data.seen}
        plain = Weigher(self.target, Recipe(), self.adjusted, replace(self.settings, terms=terms))
        return plain._solved(*plain._prepared(Propensities(data, plain.settings, plain._choices, checked=False)))[
            1
        ].estimate

    def _described(
        self, propensities: Propensities, stages: Stages, solved: Solved, weights: Array, estimand: Estimand
    ) -> Figures:
        data, bases = propensities.data, [step.basis for stage in stages for step in stage if step.basis]
        estimator, how = "complete-cases", "on the complete cases"
        if self.calibrations:
            estimator, how = "calibrated", "by weights that make the observed cases add up to everyone"
        elif bases:
            estimator, how = "augmented", "by weighting, augmented with outcome models (doubly robust)"
        elif propensities.fits:
            estimator, how = "weighted", "by weighting with logistic propensities"
        if is_standardised(data, self.target):
            estimator, how = "standardised", f"from the outcome model {self._choices.bases['outcome']}, fitted {how}"
        how += f", adjusted for {', '.join(self.adjusted)}" * bool(self.adjusted)
        how += f", with no chance below {self.settings.trim:g}" * bool(self.settings.trim and propensities.fits)
        note, blank = f"{estimand.regression.note}, " if estimand.regression else "", solved.estimate * np.nan
        codes = dict.fromkeys(name for basis in self._choices.bases.values() for name in basis.codes)
        warnings = [
            f"the numbers of {name} act as labels, and were fitted so; --categorical {name} says it" for name in codes
        ]
        warnings += [SEPARATION] * (solved.floor is not None)
        return Figures(
            "weighting",
            estimator,
            f"{note}{how}, with sandwich intervals",
            solved.estimate,
            blank,
            None,
            blank,
            solved.cases,
            blank,
            weights,
            estimand.regression,
            propensities.terms,
            propensities.checks,
            warnings,
        )

    def _needs(self, propensities: Propensities) -> Iterator[Need]:
        """Those of the propensities, and of an outcome model that no propensity stands behind."""
        data, target = propensities.data, self.target
        yield from propensities.needs
        if is_standardised(data, target):
            given = list(dict.fromkeys([*target.conditions, *self.adjusted]))
            pins = [data.graph.missing[name] for name in (*target.variables, *given) if name in data.graph.missing]
            yield from needs_of_observation(data, given, () if self.recipe.weights else pins)
            yield from needs_of_treatments(data, target, given, pins)


def _steps(
    propensities: Propensities,
    names: tuple[str, ...],
    present: Array,
    stay: Array,
    strata: tuple[str, ...],
    arms: tuple[str, ...],
    models: Sequence[Sequence[str]],
) -> Iterator[Step]:
    """One for each stratum and arm. All the arms of a stratum start from the same rows."""
    data = propensities.data
    strata = strata if models and cell_codes(data, strata)[1] <= _MOST_STRATA else ()
    stratum, arm = cell_codes(data, strata)[0], cell_codes(data, arms)[0]
    models = [[name for name in model if name not in strata] for model in models]
    for code in np.unique(stratum[stay]):
        before = np.flatnonzero(present & (stratum == code))
        for own in np.unique(arm[before[stay[before]]]):
            yield Step(
                propensities, (names, code, own), names, before, before[stay[before] & (arm[before] == own)], models
            )


def _is_far_less_precise(augmented: Figures, plain: Figures) -> bool:
    known = np.isfinite(plain.estimate) & (plain.variance > 0)
    ratios = np.nan_to_num(augmented.variance[known] / plain.variance[known], nan=np.inf)
    return bool(known.any() and np.median(ratios) > _FAR_LESS_PRECISE)


def _spread(values: Array, rows: Array, count: int) -> Array:
    spread = np.zeros((count, values.shape[1]))
    spread[rows] = values
    return spread


def _as_jackknife(data: Dataset, influence: Array) -> Array:
    """Enlarged by each cluster's own share."""
    if data.clusters is None or data.strata is not None:
        return data.by_unit(influence)
    shares = np.bincount(data.clusters, data.weights) / data.weights.sum()
    return np.asarray(sums_by(data.clusters, influence) / (1 - shares.clip(0, _MOST_LEVERAGE))[:, None])


def _add_errors(
    figures: Figures, propensities: Propensities, stages: Stages, start: Array, rows: Array, solved: Solved
) -> None:
    data, count = propensities.data, len(solved.estimate)
    at_once, variances, freedoms = max(1, _ENTRIES_AT_ONCE // data.rows), [], []
    skews, stretches = [], []
    keeps, kept = count * data.rows <= _MOST_ENTRIES_KEPT and count <= MOST_COVARIED, []
    for which in np.array_split(np.arange(count), -(-count // at_once)):
        influence = Influence(propensities, len(which))
        influence.total += backward(stages, _spread(solved.slopes(which), rows, data.rows), influence) * start[:, None]
        total = influence.finished()
        surveyed = data.by_unit(total)
        total[rows] /= 1 - solved.leverage.clip(0, _MOST_LEVERAGE)[:, None]
        squares = (total := _as_jackknife(data, total)) ** 2
        cautious = squares.sum(axis=0)
        skews.append(np.einsum("ij,ij->j", squares, total) / cautious.clip(1e-200) ** 1.5)
        # Satterthwaite's: a variance that rests on a few heavy cases is itself uncertain.
        doubt = np.einsum("ij,ij->j", squares, squares) - cautious**2 / len(squares)
        freedoms.append((2 * cautious**2 / doubt.clip(1e-300)).clip(_LEAST_FREEDOM, max(1, len(squares) - 1)))
        total = total if data.clusters is None else surveyed
        variances.append(cautious if data.clusters is None else (total**2).sum(axis=0))
        stretches.append(np.sqrt(cautious / variances[-1].clip(1e-300)).clip(1))
        kept += [total] * keeps
    figures.variance, figures.freedom = np.concatenate(variances), np.concatenate(freedoms)
    if data.clusters is None:
        figures.skew = np.concatenate(skews)
    else:
        figures.stretch, figures.freedom = np.concatenate(stretches), figures.freedom.clip(max=max(1, data.units - 1))
    # One case, or a model that passes through every case, shows no spread.
    if figures.regression and len(rows) <= count:
        figures.variance[:] = np.nan
    if keeps:
        figures.covariance = np.block([[one.T @ other for other in kept] for one in kept])
        figures.influence = kept[0] if len(kept) == 1 else None
    if solved.floor is not None:
        figures.raise_to(solved.floor)
