"""Adjacency matrices with names, as R and pandas save or print them. A row causes a column."""

import re
import shlex

from .. import limits
from ..errors import InputError
from .rows import Row, rows_of
from .sketch import Sketch

_ENTRY = re.compile(r"-?\d+([.,]\d+)?(e[+-]?\d+)?|TRUE|FALSE|\.", re.IGNORECASE)
_TRUTH = {"1": True, "true": True, "0": False, "false": False, ".": False}
_TITLE_ROWS = 3


def recognises(text: str) -> bool:
    return _matrix(text) is not None


def _printed_rows(text: str) -> list[Row]:
    try:
        rows = [(number, shlex.split(line, comments=True)) for number, line in enumerate(text.split("\n"), 1)]
    except ValueError:
        return []
    return [row for row in rows if row[1]]


def _matrix(text: str) -> list[Row] | None:
    """The header and the rows below it, if those hold only numbers after their names."""
    if not re.search(r"[\d.E]\W*[,;\t| ]\W*[\d.TF]", text[-200:], re.IGNORECASE):
        return None
    for delimiter in ",;\t| ":
        rows = _printed_rows(text) if delimiter == " " else rows_of(text, delimiter)
        rows = [
            (number, cells[: max(n for n, cell in enumerate(cells, 1) if cell)]) for number, cells in rows if any(cells)
        ]
        for start in range(min(_TITLE_ROWS, len(rows) - 2)):
            header, *body = (cells for _, cells in rows[start:])
            named = any(cell and not _ENTRY.fullmatch(cell) for cell in header[1:])
            numeric = all(len(cells) > 1 and all(map(_ENTRY.fullmatch, cells[1:])) for cells in body)
            if named and numeric and (len(header) - len(body) in (0, 1) or not header[0]):
                return rows[start:]
    return None


def read(text: str) -> Sketch:
    if not (rows := _matrix(text)):
        raise InputError("an adjacency matrix has a header of names, and a row of 0s and 1s for each")
    (_, header), *body = rows
    names = header[-len(body) :] if header[0] else header[1:]
    if len(names) != len(body) or len(set(names)) < len(names):
        raise InputError(f"the matrix has {len(body)} rows and {len(set(names))} different columns; it must be square")
    limits.require("nodes", len(names), limits.NODES)
    sketch = Sketch(dict.fromkeys(names), notes=["in the matrix, a row causes a column"])
    titles = [cells[0] for _, cells in body]
    numbered = any(titles == [str(n) for n in range(first, first + len(body))] for first in (0, 1))
    if all(len(cells) == len(names) for _, cells in body) or (numbered and set(titles) != set(names)):
        titles = names
    if sorted(titles) != sorted(names):
        raise InputError(
            f"the rows and the columns of the matrix name different nodes: {min(set(titles) ^ set(names))}"
        )
    for title, (line, cells) in zip(titles, body, strict=True):
        if len(cells) != len(body[0][1]) or len(cells) - len(names) not in (0, 1):
            raise InputError(f"line {line}: the row does not have an entry for each of the {len(names)} columns")
        for name, entry in zip(names, cells[-len(names) :], strict=True):
            if (is_edge := _TRUTH.get(re.sub(r"(?<=\d)([.,]0+)?(e[+-]?0+)?$", "", entry.lower()))) is None:
                raise InputError(f"line {line}, column {name}: the entry {entry} is neither 0 nor 1")
            if is_edge:
                sketch.add_edge(title, "->", name)
    return sketch
