"""Reads a data file, whose kind is told by its content."""

import gzip
import io
import sys
import warnings
import zlib
from collections.abc import Collection
from typing import Any

import pandas as pd

from ... import limits
from ...errors import InputError
from .delimited import read_delimited
from .raw import MOST_BYTES, MOST_ROWS, TITLE_ROWS, RawTable


def read_table(path: str, names: Collection[str], encoding: str | None = None) -> RawTable:
    """`names` are those that the header should hold. "-" is standard input."""
    data = _bytes(path)
    kinds = {b"PK": _excel, b"\xd0\xcf\x11\xe0": _old_excel, b"PAR1": _parquet, b"$FL": _spss, b"<stata_dta>": _stata}
    kinds |= dict.fromkeys((b"X\n", b"RDX", b"\xfd7zXZ", b"BZh"), _r) | {bytes(12) + b"\xc2\xea\x81\x60": _sas}
    read = next((reader for start, reader in kinds.items() if data.startswith(start) and b"\0" in data[:4000]), None)
    if data.startswith(b"HEADER RECORD*******LIB"):
        read = _sas_transport
    if read is None and path.lower().endswith(".dta"):
        read = _stata
    try:
        table = read(io.BytesIO(data), names) if read else read_delimited(data, names, encoding)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # Each library has errors of its own for a damaged file.
        raise InputError(f"the file is damaged, or of a kind that is not read: {error}") from None
    limits.require("rows", len(table.frame), MOST_ROWS)
    return table


def _bytes(path: str) -> bytes:
    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as stream:
            data = stream.read(MOST_BYTES + 1)
        if data.startswith(b"\x1f\x8b") and len(data) <= MOST_BYTES:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(getattr(error, "strerror", None) or str(error)) from None
    limits.require("bytes of data", len(data), MOST_BYTES)
    return data


def _excel(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    sheets = pd.read_excel(stream, sheet_name=None, header=None, dtype=object, keep_default_na=False, engine="openpyxl")
    wanted = {name.casefold() for name in names}
    headers = {
        (title, row): len(wanted.intersection(str(cell).strip().casefold() for cell in sheet.iloc[row]))
        for title, sheet in sheets.items()
        for row in range(min(TITLE_ROWS, len(sheet)))
    }
    if not (most := max(headers.values(), default=0)):
        raise InputError("no sheet has a header that names a variable of the graph")
    (title, row), *others = (key for key, count in headers.items() if count == most)
    if rival := next((other for other, _ in others if other != title), None):
        raise InputError(f"the sheets {title!r} and {rival!r} both hold the graph's variables; keep one")
    frame = sheets[title].iloc[row + 1 :].set_axis(list(sheets[title].iloc[row]), axis="columns")
    return RawTable(frame, lambda position: f"sheet {title}, row {row + 2 + position}")


def _old_excel(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    raise InputError("Excel's old format is not read; save the file as .xlsx or CSV")


def _parquet(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import pyarrow.parquet

    limits.require("rows", pyarrow.parquet.read_metadata(stream).num_rows, MOST_ROWS)
    return RawTable(pd.read_parquet(stream))


def _spss(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import pyreadstat

    return _labelled(*pyreadstat.read_sav(stream))


def _stata(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import pyreadstat

    return _labelled(*pyreadstat.read_dta(stream))


def _sas(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import pyreadstat

    return _labelled(*pyreadstat.read_sas7bdat(stream))


def _sas_transport(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import pyreadstat

    return _labelled(*pyreadstat.read_xport(stream))


def _r(stream: io.BytesIO, names: Collection[str]) -> RawTable:
    import rdata

    with warnings.catch_warnings():
        # It warns of each class that it does not know, such as a tibble's, and reads the values all the same.
        warnings.simplefilter("ignore")
        saved = rdata.conversion.convert(rdata.parser.parse_data(stream.getvalue()))
    objects = saved if isinstance(saved, dict) else {"": saved}
    wanted = {name.casefold() for name in names}
    fits = {
        str(title): len(wanted.intersection(str(column).casefold() for column in frame))
        for title, frame in objects.items()
        if isinstance(frame, pd.DataFrame)
    }
    if not fits:
        raise InputError("it holds no data frame; save one with saveRDS")
    title, *rivals = (title for title, count in fits.items() if count == max(fits.values()))
    if rivals:
        raise InputError(f"the data frames {title} and {rivals[0]} both hold the graph's variables; save one")
    return RawTable(objects[title].reset_index(drop=True))


def _labelled(frame: Any, meta: Any) -> RawTable:
    single = [name for name, kind in meta.readstat_variable_types.items() if kind == "float"]
    frame = frame.astype({name: "float32" for name in single if frame[name].dtype == float})
    return RawTable(frame, labels=meta.variable_value_labels)
