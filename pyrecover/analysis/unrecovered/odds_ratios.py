"""Departures from a graph in which δ is a log odds ratio of being observed, on an edge into an indicator."""

import re
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite, log
from typing import Any

import numpy as np

from ...errors import InputError, did_you_mean
from ...formats.decoding import cleaned
from ...graph.mgraph import Edge, MGraph
from ...graph.records import graph_from_json
from ..data.codes import as_number
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..estimation.choosing import plan
from ..estimation.figures import Figures
from ..estimation.settings import AUTO, Settings
from ..estimation.targets import Target, range_of
from ..estimation.weighted import Weigher

Range = tuple[float, float]
#: Without a stated range, the odds of being observed change by up to this factor.
DEFAULT_FACTOR = 3
_STATED = re.compile(r"(.+?)\s*(?:<->|->|→|↔)\s*([^=]+?)\s*(?:=(.*))?")


class OddsRatios:
    """`group` is a variable with whose levels δ is to vary."""

    def __init__(self, data: Dataset, target: Target, settings: Settings, group: str | None) -> None:
        stated = dict(listed := list(_stated(data.graph, settings.sensitivity)))
        for (cause, indicator), _ in (pair for pair in listed if stated[pair[0]] != pair[1]):
            raise InputError(f"--sensitivity gives {cause} -> {indicator} twice; write a range as LOW:HIGH")
        self.data, self._weigher, edges = _planned(data, list(stated), target, settings)
        if any(cause == group for cause, _ in edges):
            raise InputError(f"δ cannot vary with {group}, whose own effect it is")
        if group and (more := [(group, indicator) for _, indicator in edges]):
            self.data, self._weigher, edges = _planned(self.data, more, target, settings)
        _require_edges(self.data, target, settings, edges, list(stated))
        self.warnings = [
            f"{a} -> {b} leaves nothing open for {target}, so its δ is not used"
            for a, b in stated
            if (a, b) not in edges
        ]
        self.warnings += [
            f"{a} -> {b} is to blame too, and is held at 0" for a, b in edges if stated and (a, b) not in stated
        ]
        ranges = {e: (0.0, 0.0) if stated and e not in stated else stated.get(e) or _default(data, e[0]) for e in edges}
        self._edges = sorted(edges, key=lambda edge: (ranges[edge][0] == ranges[edge][1], stated.get(edge) is None))
        #: Of each δ, by what it acts on. The first is the one that is shown.
        self.ranges = {f"{a} -> {b}": ranges[a, b] for a, b in self._edges}
        self.scale = " ".join(_scale(data, e, e in stated and stated[e] is None or not stated) for e in self._edges)
        #: The variables with which the graph lets δ vary.
        self.modifiers = {name for p in self._weigher.recipe.propensities if p.trouble for name in p.causes}
        self.modifiers -= {cause for cause, _ in edges}

    def figures(self, deltas: Sequence[Sequence[float]], groups: Mapping[str, Any], *, checked: bool) -> Figures:
        """For each group, which is 1 in its rows, a δ for each edge."""
        by_indicator: dict[str, dict[str, Any]] = {}
        for number, (cause, indicator) in enumerate(self._edges):
            by_indicator.setdefault(indicator, {})[cause] = sum(
                own[number] * rows for own, rows in zip(deltas, groups.values(), strict=True)
            )
        figures = self._weigher.figures(self.data, by_indicator, checked=checked)
        if not all(calibration.is_solved for calibration in self._weigher.calibrations):
            self.warnings.append(
                "at some values no weights make the observed cases add up to everyone; those have no estimate"
            )
            figures.is_solved = False
        return figures


def _planned(
    data: Dataset, more: list[Edge], target: Target, settings: Settings
) -> tuple[Dataset, Weigher, list[Edge]]:
    record = data.graph.to_json()
    data = data.altered(graph_from_json(record | {"directed": [*record["directed"], *map(list, more)]}))
    if not (weigher := plan(data, target, settings, offsets=True)):
        cause = f"no log odds ratio on an edge into an indicator lets weighting give {target}"
        raise settings.refusal(cause, "--bounds", "sharp", without=["--sensitivity"])
    return data, weigher, [(cause, p.indicator) for p in weigher.recipe.propensities for cause in p.trouble]


def _require_edges(data: Dataset, target: Target, settings: Settings, edges: list[Edge], stated: list[Edge]) -> None:
    if not edges and not stated:
        hidden = [name for name in reversed(target.variables) if name in data.graph.missing]
        if not hidden:
            raise settings.refusal(f"nothing that {target} rests on is missing", without=["--sensitivity"])
        cause = f"the graph has no edge to blame for {target}; name one that you doubt is absent"
        raise settings.refusal(cause, "--sensitivity", f"{hidden[0]}->{data.graph.missing[hidden[0]]}")
    if stated and set(stated).isdisjoint(edges):
        reason = f"{' -> '.join(stated[0])} leaves nothing open for {target}, so its strength cannot be assumed"
        raise settings.refusal(reason, "--sensitivity", AUTO)


def range_in(value: str, option: str, text: str) -> Range:
    """One number, or LOW:HIGH."""
    if ":" in value:
        return range_of(value, "the range")
    if not isfinite(number := as_number(value.strip())):
        raise InputError(f"cannot read {option} {text!r}: {value.strip()!r} is not a number")
    return number, number


def _stated(graph: MGraph, texts: Sequence[str]) -> Iterator[tuple[Edge, Range | None]]:
    for text in (text for text in texts if text != AUTO):
        if not (match := _STATED.fullmatch(cleaned(str(text)).strip().replace("−", "-"))):
            raise InputError(f"cannot read --sensitivity {text!r}; write Y->R_Y=0.5, or Y->R_Y=-1:1 for a range")
        cause, indicator, value = match[1].strip('"'), match[2].strip('"'), match[3]
        for name, kind, names in (
            (cause, "partly observed variable", graph.missing),
            (indicator, "indicator", graph.indicators),
        ):
            if name not in names:
                raise InputError(
                    f"--sensitivity names {name}, which is no {kind} of the graph.{did_you_mean(name, names)}"
                )
        yield (cause, indicator), None if value is None else range_in(value, "--sensitivity", text)


def _unit(data: Dataset, name: str) -> tuple[float, str]:
    """A step that a user can judge, and its name."""
    if data.is_discrete(name) and len(levels := data.levels(name)[1]) == 2:
        step = float(np.nanmax(data.values(name)) - np.nanmin(data.values(name)))
        return step, f"{name} is {level_text(levels[1])} and not {level_text(levels[0])}"
    if not data.is_numeric(name):
        return 1.0, f"{name} is one place later in the order {', '.join(data.levels(name)[1])}"
    spread = float(np.nanstd(data.values(name))) or 1.0
    return spread, f"{name} is higher by one standard deviation of its observed values ({spread:.3g})"


def _default(data: Dataset, name: str) -> tuple[float, float]:
    reach = log(DEFAULT_FACTOR) / _unit(data, name)[0]
    return -reach, reach


def _scale(data: Dataset, edge: Edge, is_default: bool) -> str:
    (cause, indicator), (step, words) = edge, _unit(data, edge[0])
    hidden = next(name for name, own in data.graph.missing.items() if own == indicator)
    factor = "exp(δ)" if step == 1 else f"exp({step:.3g} δ)"
    meaning = f"On {cause} -> {indicator}: the odds that {hidden} is observed are {factor} times as high when {words}."
    return meaning + f" The range takes that factor from 1/{DEFAULT_FACTOR} to {DEFAULT_FACTOR}." * is_default
