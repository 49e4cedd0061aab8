"""The rows of a small table in CSV, without comments and blank lines."""

import csv
import io
import re

from ..errors import InputError

#: A line's number, and its cells.
Row = tuple[int, list[str]]


def rows_of(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = text.split("\n")
    try:
        rows = [(reader.line_num, [cell.strip().strip("“”") for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None
    return [(n, cells) for n, cells in rows if any(cells) and not re.match(r'\s*(#|"# |"?sep=)', lines[n - 1])]
