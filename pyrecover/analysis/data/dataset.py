"""The data of a study: a column for each variable of its graph, and the indicators that the blanks give."""

import unicodedata
from collections.abc import Collection, Iterable
from functools import cache
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ...check.field import Array
from ...errors import InputError, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.polarity import AS_NAMED
from .columns import typed
from .files import read_table
from .raw import RawTable

#: A column of numbers with more values than this is continuous.
MOST_LEVELS = 12


class Dataset:
    def __init__(self, graph: MGraph, table: RawTable, codes: Collection[str] = (), observed: int = AS_NAMED) -> None:
        self.graph = graph
        self._table = table
        titles = [unicodedata.normalize("NFC", str(title)).strip() for title in table.frame.columns]
        self._titles = titles
        self.frame = pd.DataFrame({name: self._column(name, codes) for name in graph.variables})
        self.rows = len(self.frame)
        if not self.rows:
            raise InputError("the data have no rows")
        #: For each indicator, the rows in which its variables are observed.
        self.seen: dict[str, Array] = {}
        self.levels = cache(self._levels)
        self._check_blanks()
        for indicator in (name for name in graph.indicators if name in titles):
            self._check_indicator(indicator, self._column(indicator, ()), observed)
        for earlier, later in graph._assumed.dropout_edges:
            self._refuse(
                self.seen[later] & ~self.seen[earlier],
                later,
                f"it is observed after {earlier} is missing, which dropout rules out",
            )
        self.warnings = table.warnings + [
            f"the column {name} is not used: it is latent in the graph" for name in graph.latent if name in titles
        ]
        if empty := int(table.frame.isna().all(axis="columns").sum()):
            self.warnings.append(f"{empty:,} row(s) are empty, and count as cases in which every value is missing")

    def _column(self, name: str, codes: Collection[str]) -> Any:
        if (count := self._titles.count(name)) != 1:
            hint = did_you_mean(name, self._titles) or " If it was never measured, mark it as latent."
            raise InputError(
                f"there are {count} columns named {name}" if count else f"the variable {name} has no column.{hint}"
            )
        return typed(self._table, name, self._table.frame.iloc[:, self._titles.index(name)], codes)

    def _refuse(self, rows: Array, column: str, complaint: str) -> None:
        if count := int(rows.sum()):
            raise self._table.error(int(rows.argmax()), column, complaint + f" ({count:,} rows in all)" * (count > 1))

    def _check_blanks(self) -> None:
        for name in self.graph.variables:
            seen = self.frame[name].notna().to_numpy()
            if not seen.any():
                raise InputError(f"the column {name} has no values")
            if indicator := self.graph.missing.get(name):
                differs = self.seen.setdefault(indicator, seen) != seen
                self._refuse(differs, name, f"the variables that share {indicator} must be missing together")
            else:
                self._refuse(
                    ~seen, name, "the value is missing, but the graph calls it fully observed; give it an indicator"
                )

    def _check_indicator(self, name: str, column: Any, observed: int) -> None:
        self._refuse(~column.isin([0, 1]).to_numpy(), name, "an indicator must be 0 or 1")
        differs = (column == observed).to_numpy() != self.seen[name]
        hint = f"; if {1 - observed} means observed, give --observed {1 - observed}" * bool(differs.all())
        self._refuse(differs, name, f"the indicator contradicts the blanks of its variable{hint}")

    def _levels(self, name: str) -> tuple[Array, list[Any]]:
        """Each row's level, or -1, and the levels."""
        if name in self.seen:
            return self.seen[name].astype(np.int64), [0, 1]
        codes, levels = pd.factorize(self.frame[name], sort=True)
        return codes, list(levels)

    def is_numeric(self, name: str) -> bool:
        return name in self.seen or not isinstance(self.frame[name].dtype, pd.CategoricalDtype)

    def is_discrete(self, name: str) -> bool:
        return name in self.seen or not self.is_numeric(name) or self.frame[name].nunique() <= MOST_LEVELS

    def all_seen(self, indicators: Iterable[str]) -> Array:
        rows = np.ones(self.rows, dtype=bool)
        for indicator in indicators:
            rows &= self.seen[indicator]
        return rows

    def complete(self, variables: Iterable[str]) -> Array:
        return self.all_seen(self.graph.missing[name] for name in variables if name in self.graph.missing)


def dataset_of(
    graph: MGraph, data: Any, codes: Collection[str] = (), observed: int = AS_NAMED, encoding: str | None = None
) -> Dataset:
    """From a data frame, or from the file at a path."""
    if isinstance(data, pd.DataFrame):
        return Dataset(graph, RawTable(data), codes, observed)
    if not isinstance(data, str | PathLike):
        raise InputError(f"the data must be a pandas DataFrame or a path, not {type(data).__name__}")
    try:
        return Dataset(graph, read_table(str(data), graph.variables + graph.indicators, encoding), codes, observed)
    except InputError as error:
        raise InputError(f"{data}: {error}") from None


def level_text(level: Any) -> str:
    return level if isinstance(level, str) else f"{level:.12g}"
