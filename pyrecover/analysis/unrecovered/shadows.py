"""Estimates from shadows, with intervals that stay honest when the shadows are weak."""

from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.special import ndtri

from ...answer.conditional import shadow_roles
from ...answer.result import Result
from ...errors import InputError, did_you_mean
from ...graph.numbered import Numbered
from ..advice.advice import REJECTION_LEVEL
from ..data.dataset import Dataset
from ..estimation.by_formula import OnFrequencies
from ..estimation.calibration import Strength
from ..estimation.choosing import plan
from ..estimation.figures import Figures
from ..estimation.intervals import Contrast, Estimate, Tables
from ..estimation.plugin import named_in
from ..estimation.settings import AUTO, Settings
from ..estimation.targets import Target
from ..estimation.weighted import Weigher

#: Below this F statistic the usual interval may be too narrow, and below the second the shadows say next to nothing.
STRONG, USELESS = 100, 10
#: δ is searched up to so many log odds for a standard deviation of the trouble.
_WIDEST, _COARSE_POINTS, _FINE_POINTS = 4.0, 17, 15
Row = TypeVar("Row", Estimate, Contrast)


class Shadowed(NamedTuple):
    figures: Figures
    estimates: tuple[Estimate, ...]
    contrasts: tuple[Contrast, ...]
    strengths: tuple[Strength, ...]


def allowed_shadows(data: Dataset, names: Sequence[str]) -> tuple[str, ...]:
    nodes = data.graph.variables + data.graph.indicators
    if list(names) == [AUTO] and AUTO not in nodes:
        return nodes
    for name in (name for name in names if name not in nodes):
        raise InputError(
            f"--shadow names {name}, which is no observed variable of the graph.{did_you_mean(name, nodes)}"
        )
    return tuple(names)


def by_shadows(data: Dataset, target: Target, result: Result, settings: Settings) -> Shadowed:
    allowed = allowed_shadows(data, settings.shadow)
    if not (weigher := plan(data, target, settings, shadows=allowed)) or not any(
        p.trouble for p in weigher.recipe.propensities
    ):
        return _by_formula(data, target, result, settings, allowed)
    figures = weigher.figures(data)
    strengths = tuple(c.strength for c in weigher.calibrations if c.strength)
    for strength in (c.strength for c in weigher.calibrations if c.strength and not c.is_determined):
        _leave_out(figures, strength.shadows, strength.trouble)
    tables = Tables(data, target, figures, settings.level)
    estimates, contrasts = tables.estimates(), tables.contrasts()
    weakest, first = min(strengths, key=lambda strength: strength.f_statistic), weigher.calibrations[0]
    is_solved = all(calibration.is_solved for calibration in weigher.calibrations)
    for name, p_value in (
        (c.strength.indicator, c.misfit()) for c in weigher.calibrations if c.strength and c.is_solved
    ):
        figures.warnings += [
            f"the shadows contradict the logistic form of the chance of {name} (p = {max(p_value, 1e-300):.1g}), so "
            "the estimate may be biased and the interval is not to be trusted"
        ] * (p_value < REJECTION_LEVEL)
    if weakest.f_statistic >= STRONG and is_solved or np.isnan(figures.estimate).all():
        return Shadowed(figures, estimates, contrasts, strengths)
    weakness = (
        f"{', '.join(weakest.shadows)} is a weak shadow of {', '.join(weakest.trouble)} (F = {weakest.f_statistic:.3g})"
    )
    weakness = weakness if is_solved else "no weights make the observed cases add up to everyone's shadows"
    if len(strengths) == 1 and first.is_scalar and figures.influence is not None:
        profile = list(_profile(data, weigher, weakest, settings.level))
        figures.warnings.append(f"{weakness}; the intervals take in every dependence that it does not reject")
        figures.covariance = None
        return Shadowed(
            figures,
            _widened(estimates, [tables.estimates() for tables in profile]),
            _widened(contrasts, [tables.contrasts() for tables in profile]),
            strengths,
        )
    if weakest.f_statistic < 3 * USELESS or not is_solved:
        figures.warnings.append(f"{weakness}, so no interval can be trusted; --sensitivity shows what is at stake")
        figures.covariance, estimates, contrasts = None, _widened(estimates, []), _widened(contrasts, [])
    return Shadowed(figures, estimates, contrasts, strengths)


def _leave_out(figures: Figures, shadows: Sequence[str], trouble: Sequence[str]) -> None:
    cause = f"{', '.join(shadows)} has too few values to tell those of {', '.join(trouble)} apart"
    figures.void(np.ones(len(figures.estimate), dtype=bool), f"{cause}, so there is no estimate")
    figures.weights, figures.checks = None, []


def _by_formula(data: Dataset, target: Target, result: Result, settings: Settings, allowed: Sequence[str]) -> Shadowed:
    """Where weights alone do not get there. Nothing measures the shadows' strength here, so there is no interval."""
    if not (conditional := result.conditional):
        raise settings.refusal(f"the graph has no shadow for {target}", "--sensitivity", AUTO, without=["--shadow"])
    if not set(allowed) >= (needed := {name for names in conditional.shadows.values() for name in names}):
        cause = f"{', '.join(allowed)} cannot serve as the shadows of {target}, and {', '.join(sorted(needed))} can"
        raise settings.refusal(cause, "--shadow", AUTO)
    if continuous := [name for name in named_in(conditional.formula.nodes) if not data.is_discrete(name)]:
        raise settings.refusal(f"these shadows need discrete data; group {', '.join(continuous)} into a few values")
    figures = OnFrequencies(data, target, conditional.formula, {}).figures(settings)
    figures.warnings.append("the strength of these shadows is not measured, so there is no interval")
    numbered = Numbered(data.graph, conditional.formula.query)
    for step in (step for step in conditional.derivation if step.rule == "shadow"):
        trouble, shadows, _ = map(numbered.named, shadow_roles(numbered, step, conditional.derivation))
        if prod(len(data.levels(name)[1]) for name in shadows) < prod(len(data.levels(name)[1]) for name in trouble):
            _leave_out(figures, shadows, trouble)
    tables = Tables(data, target, figures, settings.level)
    estimates, contrasts, figures.covariance = _widened(tables.estimates(), []), _widened(tables.contrasts(), []), None
    return Shadowed(figures, estimates, contrasts, ())


def _profile(data: Dataset, weigher: Weigher, strength: Strength, level: float) -> Iterator[Tables]:
    """Anderson and Rubin's method: at each δ that the shadow allows, what is left of the level goes to the estimate."""
    (trouble,), critical = strength.trouble, ndtri(0.5 + level / 2)
    values, tested = data.values(trouble), dict[float, tuple[float, Figures]]()

    def test(delta: float) -> None:
        figures = weigher.figures(data, {strength.indicator: {trouble: delta}}, checked=False)
        (miss,), own = weigher.calibrations[0].shadow_sum()
        assert figures.influence is not None and figures.covariance is not None
        own = data.by_unit(own)[:, 0]
        variance, shared = max(float(own @ own), 1e-300), own @ figures.influence
        figures.estimate = figures.estimate - shared * miss / variance
        figures.covariance = figures.covariance - np.outer(shared, shared) / variance
        figures.variance, figures.weights, figures.influence = figures.covariance.diagonal().clip(0), None, None
        tested[delta] = miss / variance**0.5 / critical, figures

    coarse = np.linspace(-1, 1, _COARSE_POINTS) * _WIDEST / (np.nanstd(values) or 1)
    for delta in coarse:
        test(delta)
    misses = np.array([tested[delta][0] for delta in coarse])
    (near,) = ((np.minimum(misses[1:], misses[:-1]) < 1) & (np.maximum(misses[1:], misses[:-1]) > -1)).nonzero()
    for delta in np.linspace(coarse[near[0]], coarse[near[-1] + 1], _FINE_POINTS + 2)[1:-1] if len(near) else ():
        test(delta)
    for miss, figures in tested.values():
        if abs(miss) < 1:
            yield Tables(data, weigher.target, figures, level, (1 - miss**2) ** 0.5)


def _widened(rows: tuple[Row, ...], others: Sequence[Sequence[Row]]) -> tuple[Row, ...]:
    """Each with the interval that holds all the others', and with no standard error."""
    widened = []
    for n, row in enumerate(rows):
        low, high = (
            _extreme(pick, row.estimate, [getattr(o[n], end) for o in others])
            for pick, end in ((min, "low"), (max, "high"))
        )
        widened.append(row._replace(std_error=None, low=low, high=high))
    return tuple(widened)


def _extreme(pick: Callable[[list[float]], float], estimate: float | None, ends: list[Any]) -> float | None:
    return pick([estimate, *ends]) if ends and estimate is not None and None not in ends else None
