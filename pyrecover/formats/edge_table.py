"""Edge lists as CSV, with a header or without."""

import re

from ..errors import InputError
from .rows import Row, rows_of
from .sketch import Sketch, is_kind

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
_HARMLESS = re.compile(
    r"|unnamed: 0|#|n[or]\.?|id|index|row|label|notes?|remarks?|comments?|description|ref(erence)?s?|citation"
    r"|weight|beta|strength|colou?r|width|[xy](end|_?ctrl|control)?|circular",
    re.IGNORECASE,
)
_FOREIGN = re.compile(r"->|<-|--|[→←↔:\[{~=|]|-\+|\+-")
_TITLE_ROWS = 5
_NOTHING = ("", "NA")


def _refuse_doubtful_comments(text: str, delimiter: str, first_line: int) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if number > first_line and re.match(rf"\s*#[^\s#][^{delimiter}]*[{delimiter}]+[^{delimiter}]", line):
            raise InputError(f"line {number} may be a comment or an edge; put a space after # or the name in quotes")


def _header(text: str) -> tuple[str, int, list[int]] | None:
    """The delimiter, the header's line, and the columns of the two ends and of the kind, if there is one."""
    for delimiter in ",;\t|":
        for line, cells in rows_of(text[:5000], delimiter)[:_TITLE_ROWS]:
            titles = [cell.lower() for cell in cells]
            for ends in _ENDS:
                if set(ends) <= set(titles) and not any(_ARROW.search(title) for title in titles):
                    kinds = [titles.index(kind) for kind in _KINDS if kind in titles]
                    if ends != ("v", "w") or kinds:
                        return delimiter, line, [*map(titles.index, ends), *kinds[:1]]
    return None


def _bare_delimiter(text: str) -> str | None:
    for delimiter in ",\t;":
        rows = [[cell for cell in cells if cell] for _, cells in rows_of(text[:5000], delimiter)[:20]]
        pairs = all(len(row) == 2 and not _FOREIGN.search(" ".join(row)) for row in rows)
        if rows and (pairs or all(len(row) == 3 and sum(map(is_kind, row)) == 1 for row in rows)):
            return delimiter if len(rows) > 1 or delimiter != ";" else None
    return None


def recognises(text: str) -> bool:
    return bool(_header(text) or _bare_delimiter(text))


def read(text: str) -> Sketch:
    sketch = Sketch()
    delimiter, header_line, columns = _header(text) or (_bare_delimiter(text) or ",", 0, [])
    _refuse_doubtful_comments(text, delimiter, header_line)
    if columns:
        rows = dict(rows_of(text, delimiter))
        titles = rows[header_line]
        below = [(n, cells) for n, cells in rows.items() if n > header_line and cells != titles]
        columns = _with_kind(columns, titles, below)
        edges = [(n, _columns(n, cells, columns, len(titles))) for n, cells in below]
    else:
        edges = [(n, sorted(filter(None, cells), key=is_kind)) for n, cells in rows_of(text, delimiter)]
        for line, cells in edges:
            if foreign := next((cell for cell in cells[:2] if re.search(r"->|<-|~", cell) and not is_kind(cell)), None):
                raise InputError(f"line {line}: {foreign!r} is no name; a row holds the two ends of an edge")
        if edges and (title := next((c for c in edges[0][1] if c.lower() in ("from", "to", *_KINDS[:5])), None)):
            raise InputError(
                f"line {edges[0][0]} looks like a header, with {title!r}, but lacks the columns from and to"
            )
        later = {cell for _, cells in edges[1:] for cell in cells}
        if later and later.isdisjoint(edges[0][1][:2]):
            sketch.warnings.append("the first row is read as an edge; if it is a header, call its columns from and to")
    for line, (tail, *rest) in edges:
        try:
            _add(sketch, tail, rest)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return sketch


def _with_kind(columns: list[int], titles: list[str], rows: list[Row]) -> list[int]:
    """A column of kinds counts whatever its heading. Any other must be known to leave the graph alone."""
    for column, title in enumerate(titles):
        values = {cells[column] for _, cells in rows if column < len(cells)}.difference(_NOTHING)
        if column in columns or not values:
            continue
        if len(columns) == 2 and any(map(is_kind, values)):
            columns = [*columns, column]
        elif not _HARMLESS.fullmatch(title) or any(map(is_kind, values)):
            raise InputError(
                f"the column {title!r} is not understood, and might change the graph; remove it, or call it 'note'"
            )
    return columns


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
