"""The data of a study: a column for each variable of its graph, and the indicators that the blanks give."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cache
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ... import limits
from ...arithmetic.field import Array
from ...errors import InputError, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.polarity import AS_NAMED, is_stated, says_missing
from .cases import refuse_totals, repeated_records, skip_empty_rows
from .codes import Code, as_number, is_apart, likely_codes, likely_labels
from .columns import MOST_LEVELS, typed
from .files import read_table
from .raw import MOST_ROWS, RawTable
from .sampling import deviations, sums_by, units_of


class Reading(NamedTuple):
    """What the user says of the data. These are arguments of `pyrecover.estimate`, which documents them."""

    codes: tuple[Code, ...] = ()
    observed: int = AS_NAMED
    encoding: str | None = None
    categorical: tuple[str, ...] = ()
    survey_weights: str | None = None
    #: A column, or one for each stage, the largest clusters first.
    cluster: str | Sequence[str] | None = None
    strata: str | None = None
    counts: str | None = None
    censor_at_gap: bool = False


class Dataset:
    def __init__(self, graph: MGraph, table: RawTable, reading: Reading) -> None:
        self.graph, self._table, self._reading = graph, table, reading
        stages = [reading.cluster] if isinstance(reading.cluster, str) else list(reading.cluster or ())
        stages = [part.strip() for name in stages for part in ([name] if name in table.titles else name.split(","))]
        design = [name for name in (reading.survey_weights, *stages, reading.strata, reading.counts) if name]
        self.is_survey = bool(reading.strata or stages[1:])
        #: The design in words.
        self.design = [f"clusters by {' and then '.join(stages)}"] * bool(stages)
        self.design += [
            f"{what} {name}"
            for what, name in (
                ("strata by", reading.strata),
                ("survey weights in", reading.survey_weights),
                ("counts of cases in", reading.counts),
            )
            if name
        ]
        named = [*reading.categorical, *(code.column for code in reading.codes if code.column)]
        table.match_titles([*graph.variables, *graph.indicators, *design, *named])
        self._titles = titles = table.titles
        for name in (name for name in named if name not in titles):
            raise InputError(f"the data have no column {name}.{did_you_mean(name, titles)}")
        skip_empty_rows(table, graph.missing)
        if not len(table.frame):
            raise InputError("the data have no rows")
        refuse_totals(table)
        self._repeats = list(repeated_records(table, [*graph.variables, *design]))
        self._erased: dict[Code, dict[str, int]] = {code: {} for code in reading.codes}
        if reading.counts:
            table.repeat(self._counts(reading.counts))
        #: The number of cases and of the rows that were saved, and where each case stands among those.
        self.rows, self.saved_rows, self.positions = len(table.frame), table.saved_rows, table.positions
        self.frame = pd.DataFrame({n: self._column(n, as_labels=n in reading.categorical) for n in graph.variables})
        #: For each indicator, the rows in which its variables are observed. Every row is a selected one.
        self.seen: dict[str, Array] = {name: np.ones(self.rows, dtype=bool) for name in graph._assumed.selection}
        self.levels, self.values = cache(self._levels), cache(self._values)
        self.is_numeric, self.is_discrete = cache(self._is_numeric), cache(self._is_discrete)
        self._check_blanks()
        for indicator in (name for name in self.seen if name in titles):
            self._check_indicator(indicator, self._column(indicator, coded=False))
        for chain in graph._assumed.dropout:
            self._check_dropout(chain)
        if reading.censor_at_gap and not graph._assumed.dropout:
            raise InputError("--censor-at-gap needs the order of the visits; give it with --dropout")
        #: The survey weights, with a mean of one, and each row's cluster and each cluster's stratum.
        self.weights = self._survey_weights(reading.survey_weights)
        self.clusters: Array | None = None
        self.strata: Array | None = None
        if stages or reading.strata:
            codes = {name: pd.factorize(self._labels(name, "cluster"), sort=True)[0] for name in stages}
            strata = {name: self._labels(name, "stratum") for name in filter(None, [reading.strata])}
            self.clusters, self.strata = units_of(codes, strata, self.rows)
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

    def _labels(self, name: str, what: str) -> Any:
        column = self._column(name, coded=False, as_labels=True)
        self._refuse(column.isna().to_numpy(), name, f"the {what} is missing")
        return column

    def _counts(self, name: str) -> Array:
        column = self._column(name, coded=False)
        if isinstance(column.dtype, pd.CategoricalDtype):
            raise InputError(f"the counts in {name} are not numbers")
        complaint = "a count must be a whole number from 0 up; for other weights give --survey-weights"
        self._refuse(~((column >= 0) & (column % 1 == 0)).to_numpy(), name, complaint)
        limits.require("cases", column.sum(), MOST_ROWS)
        if not column.any():
            raise InputError(f"the counts in {name} are all 0")
        return np.asarray(column, dtype=int)

    def _check_dropout(self, chain: Sequence[str]) -> None:
        stayed = dict(zip(chain, np.logical_and.accumulate([self.seen[name] for name in chain]), strict=True))
        returns = np.array([self.seen[name] & ~stayed[name] for name in chain])
        if not (count := int(returns.any(axis=0).sum())):
            return
        if not self._reading.censor_at_gap:
            visit = int(returns[:, row := int(returns.any(axis=0).argmax())].argmax())
            raise self._table.error(
                row,
                chain[visit],
                f"it is observed after {chain[visit - 1]} is missing, which dropout rules out. {count:,} of "
                f"{self.rows:,} rows return after a gap; --censor-at-gap takes each to have left at its first gap",
            )
        self.seen |= stayed
        for name in (name for name, indicator in self.graph.missing.items() if indicator in stayed):
            self.frame[name] = self.frame[name].where(stayed[self.graph.missing[name]])
        self._table.warnings.append(f"{count:,} row(s) return after a gap, and are censored at their first gap")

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

    @property
    def units(self) -> float:
        """The number of clusters of equal size that the design is worth, with one fewer for each further stratum."""
        sizes = self.weights if self.clusters is None else np.bincount(self.clusters, self.weights)
        spent = 0 if self.strata is None else self.strata.max() / len(sizes)
        return float(sizes.sum() ** 2 / (sizes @ sizes) * (1 - spent))

    def by_unit(self, influence: Array) -> Array:
        """Summed within each cluster, so that the squares add up to the variance that a survey would state."""
        return influence if self.clusters is None else deviations(sums_by(self.clusters, influence), self.strata)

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
        if self.clusters is not None:
            units, other.clusters = np.unique(self.clusters[chosen], return_inverse=True)
            other.strata = None if self.strata is None else np.unique(self.strata[units], return_inverse=True)[1]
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
