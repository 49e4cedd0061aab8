"""A table as it was saved, before its columns have types."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...errors import InputError

#: Input past these is refused. docs/estimation.md states them.
MOST_BYTES, MOST_ROWS = 500_000_000, 5_000_000
MISSING_TEXTS = ("", "NA", "NaN", "nan", ".", "N/A", "n/a", "#N/A", "<NA>", "NULL")
TITLE_ROWS = 30
_LAST_ROWS, _ROWS_SCANNED = 5, 2_000
_DECIMAL_COMMA = re.compile(r" *[-+−]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+) *")
_SUMMARY = re.compile(
    r"((grand|sub|overall|column)[ -]?)?(totals?|sum|summe|gesamt|insgesamt|totale|totaal|mean|average|mittelwert)\W*"
    r"(\(.*\)|n ?= ?\d+|of .*|all.*)?",
    re.IGNORECASE,
)


@dataclass
class RawTable:
    #: A pandas DataFrame.
    frame: Any
    #: What a row is called in messages, and the number of each.
    unit: str = "row"
    numbers: Sequence[int] | None = None
    #: That of a text file. It tells what the comma of 1,234 may be.
    delimiter: str = ""
    warnings: list[str] = field(default_factory=list)
    #: For each column, the labels of its codes in Stata or SPSS.
    labels: dict[str, dict[float, str]] = field(default_factory=dict)
    #: The columns that the user calls categorical.
    categorical: Collection[str] = ()

    @cached_property
    def has_decimal_commas(self) -> bool:
        """Whether some number has a comma that cannot part thousands."""
        texts = self.frame.select_dtypes(exclude=["number", "bool"]).head(_ROWS_SCANNED)
        return any(isinstance(cell, str) and _DECIMAL_COMMA.fullmatch(cell) for cell in texts.to_numpy().ravel())

    def require_cases(self) -> None:
        """A row of totals is refused, whichever column holds its label."""
        for position, title in enumerate(self.frame.columns):
            column = self.frame.iloc[:, position]
            for row in range(max(0, len(column) - _LAST_ROWS), len(column)):
                cell = column.iloc[row]
                if isinstance(cell, str) and _SUMMARY.fullmatch(cell.strip()) and (column == cell).sum() == 1:
                    place = str(title).strip() or str(position + 1)
                    raise self.error(row, place, f"{cell.strip()!r} marks a row that is no case; remove it")

    def place(self, row: int) -> str:
        return f"{self.unit} {row + 1 if self.numbers is None else self.numbers[row]}"

    def error(self, row: int, column: str, complaint: str) -> InputError:
        return InputError(f"{self.place(row)}, column {column}: {complaint}")
