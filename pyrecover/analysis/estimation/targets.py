"""What is to be estimated: a distribution, a mean or a regression."""

import re
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from ... import limits
from ...errors import InputError, check_choice
from ...graph.mgraph import MGraph
from ...graph.query import Query, parse_query, quoted
from ..advice.model import model_query
from ..data.dataset import MOST_LEVELS, Dataset, level_text

DISTRIBUTION, MEAN, REGRESSION = "distribution", "mean", "regression"
FAMILIES = ("auto", "linear", "logistic")
_MOST_CELLS = 100_000


class Target(NamedTuple):
    kind: str
    query: Query
    model: str = ""
    family: str = "auto"

    @property
    def conditions(self) -> tuple[str, ...]:
        return self.query.intervened + self.query.given

    @property
    def variables(self) -> tuple[str, ...]:
        return self.conditions + self.query.outcome

    @property
    def axes(self) -> tuple[str, ...]:
        """The variables that have an estimate for each of their values."""
        return {DISTRIBUTION: self.variables, MEAN: self.conditions, REGRESSION: ()}[self.kind]

    def __str__(self) -> str:
        return {DISTRIBUTION: str(self.query), MEAN: f"E[{str(self.query)[2:-1]}]", REGRESSION: self.model}[self.kind]

    def check(self, data: Dataset) -> None:
        if self.kind == MEAN and not data.is_numeric(outcome := self.query.outcome[0]):
            raise InputError(f"{outcome} holds categories and has no mean; ask for P({quoted(outcome)}) instead")
        for name in (name for name in self.axes if not data.is_discrete(name)):
            remedy = (
                "ask for its mean, as E[...]" if name in self.query.outcome else "group its values, or give a --model"
            )
            raise InputError(f"{name} has more than {MOST_LEVELS} values, so it is continuous; {remedy}")
        limits.require("cells in the query", prod(len(data.levels(name)[1]) for name in self.axes), _MOST_CELLS)

    def cells(self, data: Dataset) -> Iterator[tuple[str, dict[str, str]]]:
        """Each estimate's label and values, the last axis varying fastest."""
        for levels in product(*(map(level_text, data.levels(name)[1]) for name in self.axes)):
            at = dict(zip(self.axes, levels, strict=True))
            outcome, given, intervened = (
                ", ".join(f"{n}={at[n]}" if n in at else n for n in names) for names in self.query[:3]
            )
            conditions = ", ".join(filter(None, (intervened and f"do({intervened})", given)))
            inside = f"{outcome} | {conditions}" if conditions else outcome
            yield f"E[{inside}]" if self.kind == MEAN else f"P({inside})", at


def target_of(graph: MGraph, query: str | None, model: str | None, family: str) -> Target:
    check_choice("family", family, FAMILIES)
    if model is not None:
        if query is not None:
            raise InputError("give a query or a model, not both")
        return Target(REGRESSION, model_query(model, graph), model.strip(), family)
    if mean := re.fullmatch(r"\s*E\s*[\[(](.*)[\])]\s*", query or ""):
        asked = parse_query(f"P({mean[1]})", graph)
        if len(asked.outcome) > 1:
            raise InputError(f"{query} must be the mean of one variable")
        return Target(MEAN, asked)
    asked = parse_query(query, graph)
    return Target(DISTRIBUTION, asked._replace(outcome=asked.outcome + graph.indicators * asked.full_law))
