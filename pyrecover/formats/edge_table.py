"""Edge lists as CSV, with a header or without."""

import csv
import io
import re

from ..errors import InputError
from ..sketch.sketch import Sketch

_ENDS = (
    ("from", "to"),
    ("source", "target"),
    ("parent", "child"),
    ("cause", "effect"),
    ("tail", "head"),
    ("src", "dst"),
    ("v", "w"),
    ("name", "to"),
)
_KINDS = ("kind", "type", "edge", "edge_type", "edge type", "direction", "arrow", "e")
_ARROW = re.compile(r"<->|->|<-|--")
_TITLE_ROWS = 5
_NOTHING = ("", "NA")

Row = tuple[int, list[str]]


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = text.split("\n")
    try:
        rows = [(reader.line_num, [cell.strip().strip("“”") for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None
    return [(n, cells) for n, cells in rows if any(cells) and not re.match(r'\s*(#|"# |"?sep=)', lines[n - 1])]


def _refuse_doubtful_comments(text: str, delimiter: str, first_line: int) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if number > first_line and re.match(rf"\s*#[^\s#][^{delimiter}]*[{delimiter}]+[^{delimiter}]", line):
            raise InputError(f"line {number} may be a comment or an edge; put a space after # or the name in quotes")


def _header(text: str) -> tuple[str, int, list[int]] | None:
    """The delimiter, the header's line, and the columns of the two ends and of the kind, if there is one."""
    for delimiter in ",;\t|":
        for line, cells in _rows(text[:5000], delimiter)[:_TITLE_ROWS]:
            titles = [cell.lower() for cell in cells]
            for ends in _ENDS:
                if set(ends) <= set(titles) and not any(_ARROW.search(title) for title in titles):
                    kinds = [titles.index(kind) for kind in _KINDS if kind in titles]
                    if ends != ("v", "w") or kinds:
                        return delimiter, line, [*map(titles.index, ends), *kinds[:1]]
    return None


def _bare_delimiter(text: str) -> str | None:
    for delimiter in ",\t;":
        rows = [[cell for cell in cells if cell] for _, cells in _rows(text[:5000], delimiter)[:20]]
        pairs = all(len(row) == 2 and not re.search(r"->|<-|--|[→←↔:\[{]", " ".join(row)) for row in rows)
        if rows and (pairs or all(len(row) == 3 and sum(map(_is_kind, row)) == 1 for row in rows)):
            return delimiter if len(rows) > 1 or delimiter != ";" else None
    return None


def _is_kind(cell: str) -> bool:
    return bool(_ARROW.fullmatch(cell)) or cell.lower() in ("directed", "bidirected")


def is_edge_table(text: str) -> bool:
    return bool(_header(text) or _bare_delimiter(text))


def read_edge_table(text: str) -> Sketch:
    sketch = Sketch()
    delimiter, header_line, columns = _header(text) or (_bare_delimiter(text) or ",", 0, [])
    _refuse_doubtful_comments(text, delimiter, header_line)
    if columns:
        rows = dict(_rows(text, delimiter))
        titles = rows[header_line]
        edges = [
            (n, _columns(n, cells, columns, len(titles)))
            for n, cells in rows.items()
            if n > header_line and cells != titles
        ]
    else:
        edges = [(n, sorted(filter(None, cells), key=_is_kind)) for n, cells in _rows(text, delimiter)]
        later = {cell for _, cells in edges[1:] for cell in cells}
        if later and later.isdisjoint(edges[0][1][:2]):
            sketch.warnings.append("the first row is read as an edge; if it is a header, call its columns from and to")
    for line, (tail, *rest) in edges:
        try:
            _add(sketch, tail, rest)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return sketch


def _columns(line: int, cells: list[str], columns: list[int], width: int) -> list[str]:
    if any(cells[width:]):
        raise InputError(f"line {line}: the row has more cells than the header; quote a name that holds the delimiter")
    if len(cells) == 1:
        raise InputError(
            f"line {line}: the row {cells[0]!r} has one cell; a node without edges has an empty second cell"
        )
    return [cells[column] if column < len(cells) else "" for column in columns]


def _add(sketch: Sketch, tail: str, rest: list[str]) -> None:
    if not tail or len(rest) > 2:
        raise InputError("a row holds the two ends of an edge, and at most its kind")
    if not rest or rest[0] in _NOTHING:
        sketch.add_node(tail)
    else:
        sketch.add_edge(tail, rest[1] if len(rest) > 1 else "->", rest[0])
