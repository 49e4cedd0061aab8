"""Rows that are no cases of their own: empty ones, totals, and further rows of one record."""

import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...arithmetic.field import Array
from .raw import RawTable

_LAST_ROWS = 5
#: An identifier whose values stand in more rows than this, on average, is that of groups and not of records.
_MOST_REPEATS = 15
_SUMMARY = re.compile(
    r"((grand|sub|overall|column)[ -]?)?(?:(?P<total>totals?|gesamt|insgesamt|totale|totaal)|sum|summe|mean|average"
    r"|mittelwert)\W*(\(.*\)|n ?= ?\d+|of .*|all.*)?",
    re.IGNORECASE,
)
_RECORD = re.compile(
    r"((record|subject|subj|usubj|participant|patient|person|respondent|case|study|p)[\W_]?(id|no|nr|number)"
    r"|id|seqn|record|subject|participant|patient|person|respondent)",
    re.IGNORECASE,
)
_ANY_ID = re.compile(r".*([\W_][Ii][Dd]|[a-z]I[Dd])|[Ii][Dd][\W_].*")


def is_identifier(title: str) -> bool:
    return bool(_RECORD.fullmatch(title) or _ANY_ID.fullmatch(title))


def _blanks(table: RawTable, column: Any) -> Array:
    """In a text file NA is something written, and only a cell with nothing in it is blank."""
    is_text = not (pd.api.types.is_numeric_dtype(column) or pd.api.types.is_datetime64_any_dtype(column))
    spaces = column.astype("string").str.strip().eq("").fillna(False) if is_text else False
    return np.asarray(column.isna() & (not table.delimiter) | spaces, dtype=bool)


def skip_empty_rows(table: RawTable, may_be_missing: Collection[str]) -> None:
    """An empty row is a case only if every column that the file fills may be missing."""
    empty, has_filled_column = np.arange(len(table.frame)), False
    for position in range(len(table.titles)):
        empty = empty[_blanks(table, table.frame.iloc[empty, position])]
    if not len(empty):
        return
    for position, title in enumerate(table.titles):
        if title not in may_be_missing:
            has_filled_column |= not _blanks(table, table.frame.iloc[:, position]).all()
    if has_filled_column:
        table.skip(np.isin(table.positions, empty))
    reading = "are skipped" if has_filled_column else "count as cases in which every value is missing"
    table.warnings.append(f"{len(empty):,} row(s) are empty, and {reading}")


def refuse_totals(table: RawTable) -> None:
    """A word such as Sum may be a value like any other, so the row's numbers must bear it out."""
    for position, title in enumerate(table.titles):
        column = table.frame.iloc[:, position]
        for row in range(max(0, len(column) - _LAST_ROWS), len(column)):
            cell = column.iloc[row]
            if isinstance(cell, str) and (word := _SUMMARY.fullmatch(cell.strip())) and (column == cell).sum() == 1:
                place = title or str(position + 1)
                if _sums_up(table, row, position):
                    raise table.error(row, place, f"{cell.strip()!r} marks a row that is no case; remove it")
                if word["total"]:
                    table.warnings.append(table.placed(row, place, f"the row with {cell.strip()!r} is read as a case"))


def _numbers(column: Any) -> Array:
    texts = column.astype("string").str.strip().str.replace(",", ".")
    return np.asarray(pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float, na_value=np.nan))


def _sums_up(table: RawTable, row: int, label: int) -> bool:
    columns = [_numbers(table.frame.iloc[: row + 1, position]) for position in range(len(table.titles))]
    if row and np.isfinite(columns[label][:-1]).all():
        return True
    means = []
    for values in (values for values in columns if np.isfinite(values[-1]) and np.isfinite(values[:-1]).sum() > 1):
        above, last = values[:-1][np.isfinite(values[:-1])], values[-1]
        rounding = max(0.5 * 10.0 ** -len(f"{last:.10g}".partition(".")[2]), 1e-9 * abs(last))
        if np.count_nonzero(above) > 1 and abs(above.sum() - last) <= min(rounding, 0.01 * abs(last)):
            return True
        means.append((abs(above.mean() - last) <= rounding, last not in above))
    return all(fits for fits, _ in means) and any(is_new for _, is_new in means)


def repeated_records(table: RawTable, used: Collection[str]) -> Iterator[str]:
    for title in (title for title in table.titles if is_identifier(title) and title not in used):
        column = table.column(title)
        counts = column[~_blanks(table, column)].value_counts()
        if len(counts) and counts.iloc[0] > 1 and (_RECORD.fullmatch(title) or counts.mean() <= _MOST_REPEATS):
            yield (
                f"the identifier {title} repeats ({counts.index[0]} has {counts.iloc[0]:,} rows), and each row is read "
                f"as a case; keep one row for each record, or give --cluster {title}"
            )
