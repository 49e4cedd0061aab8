"""CSV, whatever its separator and encoding, and with or without a title above its header."""

import csv
import io
import re
from array import array
from collections.abc import Collection, Iterator
from itertools import islice

import pandas as pd

from ... import limits
from ...errors import InputError
from ...formats.decoding import cleaned, decoded
from .raw import MISSING_TEXTS, MOST_ROWS, TITLE_ROWS, RawTable

_DELIMITERS = ",;\t| "
_THOUSANDS, _DECIMAL = re.compile(r"\d\.\d{3}\b"), re.compile(r"\.(\d{1,2}|\d{4,})\b|\b0\.\d")


def read_delimited(data: bytes, names: Collection[str], encoding: str | None) -> RawTable:
    text, warnings = decoded(data, encoding)
    text = cleaned(text)
    if "\0" in text:
        raise InputError("this is neither text nor a known kind of data file")
    delimiter, skipped, header = _header(text, names)
    # pandas would fill a short row with blanks, which are missing values here, so the rows are counted first.
    numbers, width = _line_numbers(text, delimiter, skipped, len(header))
    if not numbers:
        raise InputError("there are no rows below the header")
    body = text.split("\n", skipped)[-1].encode()
    # Where a point may part thousands the cells stay text, so that each column can be judged as a whole.
    as_text = delimiter != "," and _THOUSANDS.search(text) and (re.search(r"\d,\d", text) or not _DECIMAL.search(text))
    del text
    try:
        frame = pd.read_csv(
            io.BytesIO(body),
            sep=delimiter,
            header=None,
            dtype=object if as_text else None,
            names=range(width),
            na_values=MISSING_TEXTS,
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=len(header) > 1,
            low_memory=False,
            nrows=len(numbers),
        )
    except (ValueError, OverflowError) as error:
        raise InputError(f"broken CSV: {error}") from None
    if len(frame) != len(numbers):
        raise InputError("broken CSV: its rows cannot be told apart; look for a stray quote")
    # A cell more than the header has is R's row name, or what follows a closing separator.
    extra = width - len(header)
    frame.columns = [*header, *[""] * extra] if frame[width - 1].isna().all() else [*[""] * extra, *header]
    return RawTable(frame, "line", numbers, delimiter, warnings)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line.decode() for line in io.BytesIO(text.encode()))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None


def _header(text: str, names: Collection[str]) -> tuple[str, int, list[str]]:
    """The delimiter, and the line and cells of the row that names most of the graph's nodes."""
    wanted = {name.casefold() for name in names}
    candidates = [
        (len(wanted.intersection(cell.strip().casefold() for cell in cells)), delimiter, line, cells)
        for delimiter in _DELIMITERS
        for line, cells in islice(_rows(text[:120_000], delimiter), TITLE_ROWS)
    ]
    count, delimiter, line, cells = max(candidates, key=lambda candidate: candidate[0], default=(0, "", 0, []))
    if not count:
        raise InputError(
            f"none of the first {TITLE_ROWS} lines is a header that names any of {', '.join(islice(names, 10))}"
        )
    return delimiter, line, cells


def _line_numbers(text: str, delimiter: str, header_line: int, columns: int) -> tuple["array[int]", int]:
    numbers, width = array("l"), 0
    for line, cells in _rows(text, delimiter):
        if line <= header_line or (columns > 1 and len(cells) < 2 and not "".join(cells).strip()):
            continue
        count = len(cells) or 1
        width = width or (count if count == columns + 1 else columns)
        if count != width:
            raise InputError(
                f"line {line} has {count} cell(s), where the header has {columns}: {delimiter.join(cells)[:60]!r}"
            )
        numbers.append(line)
    limits.require("rows", len(numbers), MOST_ROWS)
    return numbers, width
