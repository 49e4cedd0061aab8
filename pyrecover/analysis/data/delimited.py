"""CSV, whatever its separator and encoding, and with or without a title above its header. Every cell stays text."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice
from typing import Any

import pandas as pd
import pyarrow
import pyarrow.csv

from ...errors import InputError
from ...formats.decoding import cleaned, decoded
from .cases import is_identifier
from .raw import MISSING_TEXTS, TITLE_ROWS, RawTable

_DELIMITERS = ",;\t| "


def read_delimited(data: bytes, names: Collection[str], encoding: str | None) -> RawTable:
    text, warnings = decoded(data, encoding)
    text = cleaned(text)
    if "\0" in text:
        raise InputError("this is neither text nor a known kind of data file")
    delimiter, skipped, header = _header(text, names)
    body = _without_padding("".join(text.split("\n", skipped)[skipped:]), delimiter, len(header)).encode()
    del text
    rows = partial(_rows_below, body, delimiter, skipped, len(header))
    if not (first := next(rows(), None)):
        raise InputError("there are no rows below the header")
    columns = list(map(str, range(len(header) + (len(first[1]) == len(header) + 1))))
    try:
        table = pyarrow.csv.read_csv(
            pyarrow.BufferReader(body + b"\n" * (not body.endswith(b"\n"))),
            pyarrow.csv.ReadOptions(column_names=columns, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=len(header) > 1),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(columns, pyarrow.string()),
                null_values=MISSING_TEXTS,
                strings_can_be_null=True,
                quoted_strings_can_be_null=False,
            ),
        )
    except pyarrow.ArrowInvalid as error:
        for line, cells in (row for row in rows() if len(row[1]) != len(columns)):
            shown = delimiter.join(cells)[:60]
            raise InputError(
                f"line {line} has {len(cells)} cell(s), where the header has {len(header)}: {shown!r}"
            ) from None
        raise InputError(f"broken CSV: {error}") from None
    frame = table.to_pandas(types_mapper={pyarrow.string(): pd.StringDtype("pyarrow")}.get)
    if body.count(b'"') % 2 and any("\n" in cell for cell in frame.iloc[-1].dropna()):
        raise InputError(f"line {skipped + len(frame)}: broken CSV: a quote is never closed")
    frame.columns = header if len(columns) == len(header) else _with_further_cell(frame, header)
    return RawTable(frame, lambda row: f"line {next(islice(rows(), row, None))[0]}", delimiter, warnings)


def _without_padding(body: str, delimiter: str, columns: int) -> str:
    """Spaces before a cell would hide its quote, and a line of nothing else would count as a short row."""
    if f"{delimiter} " in body or "\n " in body or body.startswith(" "):
        body = re.sub(rf'("[^"]*")|(?:^|(?<={re.escape(delimiter)})) +', r"\1", body, flags=re.MULTILINE)
    return re.sub(r"(?m)^\t+$", "", body) if columns > 1 and delimiter != "\t" and "\n\t" in body else body


def _with_further_cell(frame: Any, header: list[str]) -> list[str]:
    """A cell more than the header has is R's row name or, if it is always empty, may follow a closing separator."""
    first, last = frame.iloc[:, 0], frame.iloc[:, -1]
    if last.isna().any() or (last.str.strip() != "").any():
        return ["", *header]
    numbers = pd.to_numeric(first, errors="coerce")
    counts_rows = numbers.is_monotonic_increasing and first.str.isdecimal().all()
    if first.is_unique and (counts_rows or numbers.isna().all()) and not is_identifier(header[0]):
        raise InputError(
            f"each row has a cell more than the header: either a row name before {header[0]}, or an empty one after "
            f"{header[-1]}. Add a separator to that end of the header"
        )
    return [*header, ""]


def _rows(data: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(map(bytes.decode, io.BytesIO(data)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None


def _rows_below(body: bytes, delimiter: str, skipped: int, columns: int) -> Iterator[tuple[int, list[str]]]:
    """With their lines in the file, for messages. In a single column a blank line is a missing value."""
    return ((skipped + line, cells or [""]) for line, cells in _rows(body, delimiter) if cells or columns == 1)


def _header(text: str, names: Collection[str]) -> tuple[str, int, list[str]]:
    """The delimiter, and the line and cells of the row that names most of the graph's nodes."""
    wanted, start = {name.casefold() for name in names}, text[:120_000].encode()
    candidates = [
        (len(wanted.intersection(cell.strip().casefold() for cell in cells)), delimiter, line, cells)
        for delimiter in _DELIMITERS
        for line, cells in islice(_rows(start, delimiter), TITLE_ROWS)
    ]
    count, delimiter, line, cells = max(candidates, key=lambda candidate: candidate[0], default=(0, "", 0, []))
    if not count:
        raise InputError(
            f"none of the first {TITLE_ROWS} lines is a header that names any of {', '.join(islice(names, 10))}"
        )
    return delimiter, line, cells
