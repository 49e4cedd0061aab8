"""The notations other than JSON. Each is a module that `recognises` and can `read` a text. The first to fit reads."""

from typing import Protocol

from ..errors import check_choice
from . import (
    adjacency,
    bnlearn,
    causalfusion,
    dagitty,
    dot,
    edge_table,
    gml,
    graphml,
    igraph,
    lavaan,
    mermaid,
    tetrad,
    tikz,
)
from .r import script
from .sketch import Sketch


class Reader(Protocol):
    def recognises(self, text: str) -> bool: ...

    def read(self, text: str) -> Sketch: ...


READERS: dict[str, Reader] = {
    "mermaid": mermaid,
    "dot": dot,
    "dagitty": dagitty,
    "causalfusion": causalfusion,
    "tikz": tikz,
    "graphml": graphml,
    "gml": gml,
    "tetrad": tetrad,
    "bnlearn": bnlearn,
    "r": script,
    "lavaan": lavaan,
    "igraph": igraph,
    "adjacency": adjacency,
    "csv": edge_table,
    # Plain edges, which is what remains.
    "dosearch": dagitty,
}
# A format may be named for text that is wrapped in R, or for a table of either kind.
_ALSO = {"lavaan": "r", "dagitty": "r", "dosearch": "r", "csv": "adjacency"}


def read_sketch(text: str, format: str | None) -> Sketch:
    if format is None:
        return next((reader for reader in READERS.values() if reader.recognises(text)), dagitty).read(text)
    check_choice("format", format, ("json", *READERS))
    other = READERS[_ALSO.get(format, format)]
    return (other if other.recognises(text) else READERS[format]).read(text)
