"""Departures from a graph in which the missing outcomes are δ higher than the graph without its edge predicts.

A mean and a linear model are linear in the outcome. So the estimate is that without the edge, and δ times that of
being missing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError, did_you_mean
from ...formats.decoding import cleaned
from ...graph.mgraph import MGraph
from ...graph.subgraph import subgraph
from ..advice.recipe import Recipe, recipe_for
from ..data.dataset import Dataset
from ..estimation.choosing import plan
from ..estimation.figures import Figures
from ..estimation.settings import AUTO, Settings
from ..estimation.targets import MEAN, REGRESSION, Target
from ..estimation.weighted import Weigher
from ..models.fitting import LINEAR
from .odds_ratios import range_in


class Shifts:
    def __init__(self, data: Dataset, target: Target, settings: Settings) -> None:
        text, graph, outcome = settings.shift or "", data.graph.projected(), target.query.outcome[0]
        name, equals, value = cleaned(text).replace("−", "-").rpartition("=")
        if not equals:
            raise InputError(f"cannot read --shift {text!r}; write Y=-2, or Y=-4:0 for a range")
        if (name := name.strip().strip('"')) not in graph.missing:
            raise InputError(
                f"--shift names {name}, which is no partly observed variable.{did_you_mean(name, graph.missing)}"
            )
        is_linear = target.kind == REGRESSION and target.regression(data).family == LINEAR
        is_linear &= target.model.partition("~")[0].strip(" `") == name
        if name != outcome or not (target.kind == MEAN or is_linear) or target.is_probability(data):
            cause = f"--shift needs a mean of {name}, or a linear model of {name} itself, which must not be binary"
            raise settings.refusal(cause, "--sensitivity", AUTO, without=["--shift"])
        self._name, self._indicator, self._target = name, graph.missing[name], target
        own = [edge for edge in (*graph.directed, *graph.bidirected) if {*edge} == {name, self._indicator}]
        self.data = data.altered(subgraph(graph, without_directed=own, without_bidirected=own))
        weigher = plan(self.data, target, settings)
        recipe = recipe_for(graph, others) if (others := weigher and [*target.conditions, *weigher.adjusted]) else None
        if not weigher or recipe and (recipe.stuck or self._indicator in recipe.weights):
            cause = (
                f"even without {name} -> {self._indicator}, no weights give {target} and the share of {name} missing"
            )
            raise settings.refusal(cause, "--sensitivity", AUTO, without=["--shift"])
        self._base = weigher.figures(self.data)
        terms = {
            key: own
            for key, own in settings.terms.items()
            if key not in graph.indicators or recipe and key in recipe.weights
        }
        self._of_missing = recipe or Recipe(), weigher.adjusted, replace(settings, terms=terms)
        self._shares: dict[str, Figures] = {}
        self.ranges, self.warnings = {name: range_in(value, "--shift", text)}, list[str]()
        self.scale = (
            f"The missing values of {name} are δ higher, in its own units, than the graph without the edge predicts."
        )
        self.modifiers = set(graph.variables)

    def _share(self, group: str, rows: Any) -> Figures:
        """The target, with being missing in these rows for its outcome."""
        if group not in self._shares:
            data, missing = self.data, {x: r for x, r in self.data.graph.missing.items() if x != self._name}
            column = {self._name: np.asarray(~data.seen[self._indicator] * rows, dtype=float)}
            target = self._target._replace(family=LINEAR if self._target.kind == REGRESSION else AUTO)
            filled = data.altered(MGraph(data.graph.variables, missing=missing), None, **column)
            self._shares[group] = Weigher(target, *self._of_missing).figures(filled, checked=False)
        return self._shares[group]

    def figures(self, deltas: Sequence[Sequence[float]], groups: Mapping[str, Any], *, checked: bool) -> Figures:
        estimate, influence = np.zeros(()), np.zeros(())
        for times, part in [
            (1.0, self._base),
            *((own[0], self._share(*group)) for own, group in zip(deltas, groups.items(), strict=True)),
        ]:
            if part.influence is None:
                raise InputError("--shift takes at most five million rows times estimates")
            estimate, influence = estimate + times * part.estimate, influence + times * part.influence
        covariance = np.transpose(influence) @ influence
        return replace(self._base, estimate=np.asarray(estimate), variance=covariance.diagonal(), covariance=covariance)
