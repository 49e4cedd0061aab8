"""The data of a study: a column for each variable of its graph, and the indicators that the blanks give."""

import shlex
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arithmetic.field import Array
from ...errors import InputError, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.polarity import AS_NAMED, is_stated, says_missing
from .cases import refuse_totals, repeated_records, skip_empty_rows
from .codes import Code, as_number, is_apart, likely_codes, likely_labels
from .columns import MOST_LEVELS, typed
from .files import read_table
from .raw import RawTable


class Reading(NamedTuple):
    """What the user says of the data. These are arguments of `pyrecover.estimate`, which documents them."""

    codes: tuple[Code, ...] = ()
    observed: int = AS_NAMED
    encoding: str | None = None
    categorical: tuple[str, ...] = ()
    survey_weights: str | None = None
    cluster: str | None = None


class Dataset:
    def __init__(self, graph: MGraph, table: RawTable, reading: Reading) -> None:
        self.graph, self._table, self._reading = graph, table, reading
        design = [name for name in (reading.survey_weights, reading.cluster) if name]
        named = [*reading.categorical, *(code.column for code in reading.codes if code.column)]
        table.match_titles([*graph.variables, *graph.indicators, *design, *named])
        self._titles = titles = table.titles
        for name in (name for name in named if name not in titles):
            raise InputError(f"the data have no column {name}.{did_you_mean(name, titles)}")
        skip_empty_rows(table, graph.missing)
        #: The number of cases and of the rows that were saved, and where each case stands among those.
        self.rows, self.saved_rows, self.positions = len(table.frame), table.saved_rows, table.positions
        if not self.rows:
            raise InputError("the data have no rows")
        refuse_totals(table)
        self._repeats = list(repeated_records(table, [*graph.variables, *design]))
        self._erased: dict[Code, dict[str, int]] = {code: {} for code in reading.codes}
        self.frame = pd.DataFrame({n: self._column(n, as_labels=n in reading.categorical) for n in graph.variables})
        #: For each indicator, the rows in which its variables are observed. Every row is a selected one.
        self.seen: dict[str, Array] = {name: np.ones(self.rows, dtype=bool) for name in graph._assumed.selection}
        self.levels, self.values = cache(self._levels), cache(self._values)
        self.is_numeric, self.is_discrete = cache(self._is_numeric), cache(self._is_discrete)
        self._check_blanks()
        for indicator in (name for name in self.seen if name in titles):
            self._check_indicator(indicator, self._column(indicator, coded=False))
        for earlier, later in graph._assumed.dropout_edges:
            complaint = f"it is observed after {earlier} is missing, which dropout rules out"
            self._refuse(self.seen[later] & ~self.seen[earlier], later, complaint)
        #: The survey weights, with a mean of one, and each row's cluster.
        self.weights = self._survey_weights(reading.survey_weights)
        self.clusters: Array | None = self._clusters(reading.cluster) if reading.cluster else None
        self.warnings = [*table.warnings, *self._repeats, *self._doubts()]
        del self._table

    # ---- Reading

    def _column(self, name: str, *, coded: bool = True, as_labels: bool = False) -> Any:
        if (count := self._titles.count(name)) != 1:
            is_variable = name in self.graph.variables
            hint = did_you_mean(name, self._titles) or " If it was never measured, mark it as latent." * is_variable
            lack = f"the variable {name} has no column" if is_variable else f"the data have no column {name}"
            raise InputError(f"there are {count} columns named {name}" if count else f"{lack}.{hint}")
        codes = [code for code in self._erased if code.column == name or coded and code.column is None]
        column, erased = typed(self._table, name, [code.text for code in codes], as_labels=as_labels)
        for code in (code for code in codes if erased[code.text]):
            self._erased[code][name] = erased[code.text]
        return column

    def _survey_weights(self, name: str | None) -> Array:
        if name is None:
            return np.ones(self.rows)
        column = self._column(name, coded=False)
        if isinstance(column.dtype, pd.CategoricalDtype):
            raise InputError(f"the survey weights in {name} are not numbers")
        self._refuse(~(column > 0).to_numpy(), name, "a survey weight must be a positive number")
        return np.asarray(column / column.mean())

    def _clusters(self, name: str) -> Array:
        clusters, names = pd.factorize(self._column(name, coded=False, as_labels=True), sort=True)
        self._refuse(clusters < 0, name, "the cluster is missing")
        if len(names) < 2:
            raise InputError(f"the column {name} names one cluster, and an interval needs several")
        return np.asarray(clusters)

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
                continue
            code = next((code for code, hits in self._erased.items() if name in hits and not code.column), None)
            remedy = (
                f"if --na {code} is meant for another column, write COLUMN={code}" if code else "give it an indicator"
            )
            remedy += "".join(f". Also, {doubt}" for doubt in self._repeats[:1])
            self._refuse(~seen, name, f"the value is missing, but the graph calls it fully observed; {remedy}")

    def _check_indicator(self, name: str, column: Any) -> None:
        if name not in self.graph.indicators:
            self._refuse((column != column[0]).to_numpy(), name, "the data must hold the selected cases alone")
            return
        variable, stated = next(x for x, r in self.graph.missing.items() if r == name), self._reading.observed
        self._refuse(~column.isin([0, 1]).to_numpy(), name, "an indicator must be 0 or 1")
        observed = stated if is_stated(stated) else int(not says_missing(name, variable))
        differs = (column == observed).to_numpy() != self.seen[name]
        hint = f"; if {1 - observed} means observed, give --observed {1 - observed}" * bool(differs.all())
        if not (differs.all() and observed != stated):
            self._refuse(differs, name, f"the indicator contradicts the blanks of its variable{hint}")

    def _doubts(self) -> Iterator[str]:
        for name, column in self.frame.items():
            lacks_blanks = name in self.graph.missing and bool(column.notna().all())
            labels = self._table.labels.get(name, {})
            if self.is_numeric(name):
                named = [code for code, label in labels.items() if likely_labels([label]) and (column == code).any()]
                suspects = [f"{code:g}" for code in dict.fromkeys([*likely_codes(column, lacks_blanks), *named])]
            else:
                suspects = likely_labels(column.cat.categories)
                numbers = pd.to_numeric(pd.Series(column.cat.categories), errors="coerce")
                suspects += [f"{code:g}" for code in likely_codes(numbers, lacks_blanks)] * lacks_blanks
            for text in suspects:
                option = f"--na={text} or --na {shlex.quote(f'{name}={text}')}"
                yield f"column {name}: {text} is read as a value; if it means missing, give {option}"
            if lacks_blanks and not suspects:
                yield (
                    f"the graph calls {name} partly observed, but none of its "
                    "values is missing; give any code with --na"
                )
        for code, hits in self._erased.items():
            if not hits:
                yield f"--na {code} matches no value of the graph's variables"
            for name in hits if code.column is None and len(hits) > 1 else ():
                if (
                    self.is_numeric(name)
                    and not np.isnan(number := as_number(code.text))
                    and not is_apart(number, self.frame[name], 0.5)
                ):
                    yield (
                        f"--na {code} erased {hits[name]:,} value(s) of {name}, among which it is no outlier; "
                        f"to give a code for one column, write --na COLUMN={code}"
                    )
        for name in (name for name in self.graph.latent if name in self._titles):
            yield f"the column {name} is not used: it is latent in the graph"

    # ---- Use

    def _levels(self, name: str) -> tuple[Array, list[Any]]:
        """Each row's level, or -1, and the levels."""
        if name in self.seen:
            return self.seen[name].astype(np.int8), [0, 1]
        codes, levels = pd.factorize(self.frame[name], sort=True)
        return codes.astype(np.int32), list(levels)

    def _is_numeric(self, name: str) -> bool:
        return name in self.seen or not isinstance(self.frame[name].dtype, pd.CategoricalDtype)

    def _is_discrete(self, name: str) -> bool:
        if name in self.seen or not self.is_numeric(name):
            return True
        return bool(self.frame[name].head(1_000).nunique() <= MOST_LEVELS and len(self.levels(name)[1]) <= MOST_LEVELS)

    def _values(self, name: str) -> Array:
        """Numbers as they are, and categories by their positions. A missing value is not a number."""
        if name not in self.seen and self.is_numeric(name):
            return np.asarray(self.frame[name])
        codes = self.levels(name)[0]
        return np.where(codes < 0, np.nan, codes)

    def cells(self, names: Iterable[str]) -> Array:
        """Numbers that are equal for the rows that agree on these variables and indicators."""
        numbers = np.zeros(self.rows, dtype=np.int64)
        for codes, levels in map(self.levels, names):
            numbers = pd.factorize(numbers * (len(levels) + 1) + codes + 1)[0]
        return numbers

    def all_seen(self, indicators: Iterable[str]) -> Array:
        rows = np.ones(self.rows, dtype=bool)
        for indicator in indicators:
            rows &= self.seen[indicator]
        return rows

    def complete(self, variables: Iterable[str]) -> Array:
        return self.all_seen(self.graph.missing[name] for name in variables if name in self.graph.missing)

    def altered(self, graph: MGraph, rows: Array | None = None, /, **columns: Array) -> "Dataset":
        """Under another graph, on some of the rows, or with other values in some columns."""
        other, chosen = copy(self), slice(None) if rows is None else rows
        other.graph, other.frame = (
            graph,
            pd.DataFrame({**self.frame, **columns}, copy=False).iloc[chosen].reset_index(drop=True),
        )
        other.seen = {name: seen[chosen] for name, seen in self.seen.items()}
        other.rows, other.weights, other.levels = len(other.frame), self.weights[chosen], cache(other._levels)
        other.values, other.positions = cache(other._values), self.positions[chosen]
        other.clusters = None if self.clusters is None else self.clusters[chosen]
        return other


def dataset_of(graph: MGraph, data: Any, reading: Reading | None = None) -> Dataset:
    """From a data frame, or from the file at a path."""
    reading = reading or Reading()
    if isinstance(data, pd.DataFrame):
        return Dataset(graph, RawTable(data), reading)
    if not isinstance(data, str | PathLike):
        raise InputError(f"the data must be a pandas DataFrame or a path, not {type(data).__name__}")
    try:
        return Dataset(graph, read_table(str(data), graph.variables + graph.indicators, reading.encoding), reading)
    except InputError as error:
        raise InputError(f"{data}: {error}") from None
