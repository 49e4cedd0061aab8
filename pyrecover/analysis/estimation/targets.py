"""What is to be estimated: a distribution, a mean, an odds ratio or a regression."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import isfinite, prod
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, check_choice, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.polarity import observed_value
from ...graph.query import Query, is_mean, parse_query, quoted
from ..advice.model import model_query
from ..data.codes import as_number
from ..data.columns import MOST_LEVELS, level_text
from ..data.dataset import Dataset
from ..models.design import Regression
from ..models.expressions import Populations
from .settings import Settings

DISTRIBUTION, MEAN, ODDS_RATIO, REGRESSION = "distribution", "mean", "odds ratio", "regression"
FAMILIES = ("auto", "linear", "logistic", "poisson")
_MOST_CELLS = 100_000
_STATED_VALUE = re.compile(r'("(?:[^"\\]|\\.)*"|[^,|()\[\]"=]+)(?:=([^,|()\[\]]+))?')
Cell = dict[str, str]


class Target(NamedTuple):
    kind: str
    query: Query
    model: str = ""
    family: str = "auto"
    #: The values at which a variable is asked, and the one that its others are compared with.
    at: Mapping[str, tuple[str, ...]] = {}
    reference: Mapping[str, str] = {}
    #: The least and the most that the outcome can be, if stated.
    range: tuple[float, float] | None = None
    observed: int = 1
    #: What a regression's terms learn from, such as a mean or knots, where the observed values would mislead.
    populations: Populations = {}

    def regression(self, data: Dataset) -> Regression:
        return Regression(self.model, self.family, data.frame, self.populations)

    @property
    def conditions(self) -> tuple[str, ...]:
        return self.query.intervened + self.query.given

    @property
    def variables(self) -> tuple[str, ...]:
        return self.conditions + self.query.outcome

    @property
    def axes(self) -> tuple[str, ...]:
        """The variables that have an estimate for each of their values."""
        return () if self.kind == REGRESSION else self.conditions if self.kind == MEAN else self.variables

    def __str__(self) -> str:
        return self.model or (f"E[{str(self.query)[2:-1]}]" if self.kind == MEAN else str(self.query))

    def levels(self, data: Dataset, name: str) -> list[Any]:
        if name in data.seen:
            return [1 - self.observed, self.observed]
        if data.is_discrete(name):
            return data.levels(name)[1]
        stated = [*self.at[name], *([self.reference[name]] if name in self.reference else [])]
        return sorted(set(map(as_number, stated)))

    def is_probability(self, data: Dataset) -> bool:
        outcome = self.query.outcome[0]
        is_binary = self.kind == MEAN and data.is_discrete(outcome) and set(data.levels(outcome)[1]) <= {0, 1}
        return self.kind == DISTRIBUTION or is_binary

    def cells(self, data: Dataset) -> Iterator[Cell]:
        """The values of each estimate, the last axis varying fastest."""
        for levels in product(*(map(level_text, self.levels(data, name)) for name in self.axes)):
            yield dict(zip(self.axes, levels, strict=True))

    def shows(self, cell: Cell) -> bool:
        return all(cell[name] in values for name, values in self.at.items())

    def label(self, cell: Cell) -> str:
        outcome, given, intervened = (
            ", ".join(f"{name}={cell[name]}" if name in cell else name for name in names) for names in self.query[:3]
        )
        conditions = ", ".join(filter(None, (intervened and f"do({intervened})", given)))
        inside = f"{outcome} | {conditions}" if conditions else outcome
        return {MEAN: "E[{}]", ODDS_RATIO: "OR({})"}.get(self.kind, "P({})").format(inside)

    def fitted_to(self, data: Dataset, settings: Settings) -> "Target":
        """With stated values spelt as the data's levels are. It refuses what the data cannot answer."""
        if self.kind == MEAN and not data.is_numeric(outcome := self.query.outcome[0]):
            asked = f"P({str(self)[2:-1]})"
            raise settings.refusal(f"{outcome} holds categories and has no mean", "--query", asked, without=["-q"])
        for name in (name for name in (*self.at, *self.reference) if name not in self.axes):
            raise InputError(f"{self} has no estimate for each value of {name}.{did_you_mean(name, self.axes)}")
        for name in (name for name in self.axes if not data.is_discrete(name)):
            if name not in self.at or name in self.query.outcome or self.kind == ODDS_RATIO:
                raise self._too_many_values(data, name, settings)
        if (
            self.range
            and (values := data.values(self.query.outcome[0]))[(values < self.range[0]) | (values > self.range[1])].size
        ):
            raise InputError(f"{self.query.outcome[0]} has values outside --range {self.range[0]:g}:{self.range[1]:g}")
        fitted = self._replace(
            at={name: tuple(level_of(data, name, text) for text in texts) for name, texts in self.at.items()},
            reference={name: level_of(data, name, text) for name, text in self.reference.items()},
            observed=observed_value(settings.options.observed, data.graph.missing.items()),
        )
        limits.require("cells in the query", prod(len(fitted.levels(data, name)) for name in self.axes), _MOST_CELLS)
        return fitted

    def _too_many_values(self, data: Dataset, name: str, settings: Settings) -> InputError:
        cause, asked = f"{name} has more than {MOST_LEVELS} values, so it is continuous", ["-q", "--query"]
        if self.kind == ODDS_RATIO:
            *others, outcome = (f"`{n}`" if quoted(n) != n else n for n in (*self.query.given, *self.query.outcome))
            model = f"{outcome} ~ {' + '.join(reversed(others))}"
            return settings.refusal(f"{cause}; a logistic model gives its odds ratio", "--model", model, without=asked)
        if name in self.query.outcome:
            mean = Target(MEAN, self.query._replace(outcome=(name,), full_law=False))
            return settings.refusal(f"{cause}; ask for its mean", "--query", str(mean), without=asked)
        quartiles = ",".join(f"{value:.3g}" for value in data.frame[name].quantile([0.25, 0.5, 0.75]))
        remedy = "group its values, or give a --model, or the values at which to ask"
        return settings.refusal(f"{cause}; {remedy}", f"--at={name}={quartiles}")


def level_of(data: Dataset, name: str, text: str) -> str:
    if data.is_numeric(name) and isfinite(number := as_number(text)):
        text = level_text(number)
    elif not data.is_numeric(name) and text not in data.levels(name)[1]:
        # The label 01 may be asked for as 1.
        alike = [level for level in data.levels(name)[1] if as_number(level) == as_number(text)]
        text = alike[0] if len(alike) == 1 else text
    if not data.is_discrete(name):
        low, high = data.frame[name].min(), data.frame[name].max()
        if not low <= as_number(text) <= high:
            raise InputError(f"{name}={text} is not among the data, which run from {low:g} to {high:g}")
    elif text not in (levels := list(map(level_text, data.levels(name)[1]))):
        raise InputError(f"{name} is never {text}; its values are {', '.join(levels[:MOST_LEVELS])}")
    return text


def _stated(given: Any, option: str) -> dict[str, tuple[str, ...]]:
    """From a mapping, or from texts such as X=1,2."""
    if isinstance(given, Mapping):
        several = {name: [v] if isinstance(v, str) or not isinstance(v, Iterable) else v for name, v in given.items()}
        return {str(name): tuple(map(str, values)) for name, values in several.items()}
    stated: dict[str, tuple[str, ...]] = {}
    for text in [given] if isinstance(given, str) else given or ():
        name, _, values = (part.strip() for part in str(text).partition("="))
        if not name or not values:
            raise InputError(f"cannot read {option} {text!r}; write VARIABLE=VALUE")
        parts = [values] if option == "--reference" else values.split(",")
        stated[name] = (*stated.get(name, ()), *(part.strip() for part in parts))
    return stated


def range_of(given: Any, what: str) -> tuple[float, float]:
    parts = given.split(":") if isinstance(given, str) else given if isinstance(given, Iterable) else ()
    numbers = [as_number(str(part)) for part in parts]
    if len(numbers) != 2 or not all(map(isfinite, numbers)) or numbers[0] >= numbers[1]:
        raise InputError(f"cannot read {what} {given!r}; write LOW:HIGH, such as 0:100")
    return numbers[0], numbers[1]


def target_of(
    graph: MGraph,
    query: str | None,
    model: str | None,
    family: str,
    at: Any = (),
    reference: Any = (),
    range: Any = None,
) -> Target:
    check_choice("family", family, FAMILIES)
    values, references = _stated(at, "--at"), {}
    for name, (first, *others) in _stated(reference, "--reference").items():
        references[name] = first
        if set(others) - {first}:
            raise InputError(f"{name} is given several references; give one")
    if model is not None:
        if query is not None:
            raise InputError("give a query or a model, not both")
        if values or references:
            raise InputError("--at and --reference go with a query; in a model write relevel(factor(X), ref='a')")
        return Target(REGRESSION, model_query(model, graph), model.strip(), family)
    if family != "auto":
        raise InputError("--family is that of a regression; give the regression with --model")

    def without_value(match: re.Match[str]) -> str:
        if match[2] is not None:
            name = match[1].strip().strip('"')
            values[name] = (*values.get(name, ()), match[2].strip())
        return match[1]

    text = graph.query if query is None else query
    asked = parse_query(_STATED_VALUE.sub(without_value, text) if isinstance(text, str) else text, graph)
    kind = MEAN if is_mean(text) else ODDS_RATIO if asked.odds_ratio else DISTRIBUTION
    if range is not None and kind != MEAN:
        raise InputError("--range bounds the outcome of a mean, such as E[Y]")
    asked = asked._replace(outcome=asked.outcome + graph.indicators * asked.full_law)
    return Target(
        kind, asked, at=values, reference=references, range=None if range is None else range_of(range, "--range")
    )
