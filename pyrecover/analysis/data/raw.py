"""A table as it was saved, before its columns have types."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError

#: Input past these is refused. docs/estimation.md states them.
MOST_BYTES, MOST_ROWS = 500_000_000, 5_000_000
MISSING_TEXTS = ("", "NA", "NaN", "nan", ".", "N/A", "n/a", "#N/A", "<NA>", "NULL")
TITLE_ROWS = 30


@dataclass
class RawTable:
    #: A pandas DataFrame.
    frame: Any
    #: What a row is called in messages, and the number of each.
    unit: str = "row"
    numbers: Sequence[int] | None = None
    #: In a file parted by commas, 1,234 may be one number or another.
    commas_part_cells: bool = False
    warnings: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"{self.unit} {row + 1 if self.numbers is None else self.numbers[row]}"

    def error(self, row: int, column: str, complaint: str) -> InputError:
        return InputError(f"{self.place(row)}, column {column}: {complaint}")
