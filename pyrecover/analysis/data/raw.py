"""A table as it was saved, before its columns have types."""

import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...arithmetic.field import Array
from ...errors import InputError

#: Input past these is refused. docs/estimation.md states them.
MOST_BYTES, MOST_ROWS = 500_000_000, 5_000_000
#: How programs write a missing value: R and Python, databases, spreadsheets, and Stata and SAS.
MISSING_TEXTS = (
    *("NA", "NaN", "nan", "N/A", "n/a", "<NA>", "NULL", "null"),
    *("#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!"),
    *(".", *(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz")),
)
TITLE_ROWS = 30
_ROWS_SCANNED = 2_000
_DECIMAL_COMMA = re.compile(r" *[-+−]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+) *")


@dataclass
class RawTable:
    #: A pandas DataFrame. The cells of a text file are text, but for a missing value that is spelt out without quotes.
    frame: Any
    #: What messages call the row at a position in the file's table.
    name_of_row: Callable[[int], str] = lambda row: f"row {row + 1}"
    #: That of a text file. It tells what the comma of 1,234 may be.
    delimiter: str = ""
    warnings: list[str] = field(default_factory=list)
    #: For each column, the labels of its codes in Stata or SPSS.
    labels: dict[str, dict[float, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.titles = [unicodedata.normalize("NFC", str(title)).strip() for title in self.frame.columns]
        self.saved_rows = len(self.frame)
        #: Where each row stood before any was skipped.
        self.positions: Array = np.arange(self.saved_rows)

    def match_titles(self, names: Collection[str]) -> None:
        """A name that is no title takes the column that differs from it only in case, if there is just one."""
        for name in (name for name in names if name not in self.titles):
            fitting = [title for title in self.titles if title.casefold() == name.casefold() and title not in names]
            rivals = [other for other in names if other.casefold() == name.casefold() and other not in self.titles]
            if len(fitting) == len(set(rivals)) == 1:
                self.titles[self.titles.index(fitting[0])] = name
                self.labels[name] = self.labels.get(fitting[0], {})

    def column(self, title: str) -> Any:
        return self.frame.iloc[:, self.titles.index(title)].reset_index(drop=True)

    def skip(self, rows: Array) -> None:
        self.frame, self.positions = self.frame[~rows], self.positions[~rows]

    def repeat(self, counts: Array) -> None:
        rows = np.repeat(np.arange(len(counts)), counts)
        self.frame, self.positions = self.frame.iloc[rows], self.positions[rows]

    @cached_property
    def has_decimal_commas(self) -> bool:
        """Whether some number has a comma that cannot part thousands."""
        texts = self.frame.head(_ROWS_SCANNED).select_dtypes(exclude=["number", "bool"])
        return any(isinstance(cell, str) and _DECIMAL_COMMA.fullmatch(cell) for cell in texts.to_numpy().ravel())

    @cached_property
    def quotes_mark_text(self) -> bool:
        """A file that leaves NA bare somewhere means something else by "NA"."""
        return bool(self.delimiter and self.frame.isna().any(axis=None))

    def error(self, row: int, column: str, complaint: str) -> InputError:
        return InputError(self.placed(row, column, complaint))

    def placed(self, row: int, column: str, remark: str) -> str:
        return f"{self.name_of_row(int(self.positions[row]))}, column {column}: {remark}"
