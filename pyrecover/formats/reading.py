"""Reading one graph, in whichever format it is."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from .. import limits
from ..errors import InputError, check_choice
from ..graph.mgraph import MGraph, graph_of_sketch
from ..graph.records import graph_from_json
from ..sketch.roles import Overrides
from ..sketch.sketch import Sketch
from .decoding import cleaned, decoded
from .json_text import load_json

FORMATS = ("json", "dagitty", "dosearch", "dot", "graphml", "csv")
_SKIPPED = r"(?:\s|(?:#|//)[^\n]*+|/\*.*?\*/)*+"
_JSON = re.compile(rf"""{_SKIPPED}(\[|\{{\s*+(\}}|\Z|["“'][^"”'\n]*+(["”']\s*+(:|\[\s*["“]|\Z)|\Z)))""", re.DOTALL)
_DOT = re.compile(rf"{_SKIPPED}(strict\s++)?(di)?graph\b[^{{}}<>;]*+\{{", re.IGNORECASE | re.DOTALL)
_DAGITTY = re.compile(rf"{_SKIPPED}(strict\s++)?(p?dag|[mp]ag)\b[^{{}}<>;]*+\{{", re.IGNORECASE | re.DOTALL)


def parse_graph(
    text: str,
    *,
    missing: Mapping[str, str] | None = None,
    latent: Iterable[str] = (),
    variables: Iterable[str] = (),
    format: str | None = None,
) -> MGraph:
    """Read a graph from text. docs/formats.md describes the formats and how roles are recognised.

    `missing` (variable to indicator), `latent` and `variables` (ordinary ones, whatever their names
    suggest) override what would be recognised. The graph's `warnings` say what is doubtful.

    >>> dict(parse_graph("X -> Y; X -> R_Y").missing)
    {'Y': 'R_Y'}
    """
    return graph_of_text(text, overrides_of(missing, latent, variables), format)


def read_graph(
    path: str | PathLike[str],
    *,
    missing: Mapping[str, str] | None = None,
    latent: Iterable[str] = (),
    variables: Iterable[str] = (),
    format: str | None = None,
    encoding: str | None = None,
) -> MGraph:
    """Read a graph from a file, as `parse_graph` does from text. It is named after the file if it has no name."""
    return graph_of_file(Path(path), overrides_of(missing, latent, variables), format, encoding)


def overrides_of(missing: Mapping[str, str] | None, latent: Iterable[str], variables: Iterable[str]) -> Overrides:
    latents, ordinary = ((names,) if isinstance(names, str) else tuple(names) for names in (latent, variables))
    return Overrides(tuple((missing or {}).items()), latents, ordinary)


def read_bounded(stream: BinaryIO) -> bytes:
    data = stream.read(limits.FILE_BYTES + 1)
    limits.require("bytes", len(data), limits.FILE_BYTES)
    return data


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return read_bounded(stream)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from None


def graph_of_file(path: Path, overrides: Overrides, format: str | None = None, encoding: str | None = None) -> MGraph:
    try:
        graph = graph_of_bytes(read_file(path), overrides, format or format_of_suffix(path), encoding)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    graph.name = graph.name or path.stem
    return graph


def format_of_suffix(path: Path) -> str | None:
    """Only where content can mislead: a table may lack a header, and broken JSON may look like anything."""
    return {".csv": "csv", ".tsv": "csv", ".json": "json"}.get(path.suffix.lower())


def graph_of_bytes(data: bytes, overrides: Overrides, format: str | None = None, encoding: str | None = None) -> MGraph:
    text, warnings = decoded(data, encoding)
    graph = graph_of_text(text, overrides, format)
    graph.warnings = (*warnings, *graph.warnings)
    return graph


def graph_of_text(text: str, overrides: Overrides, format: str | None = None) -> MGraph:
    if not isinstance(text, str):
        raise InputError(f"a graph must be text or an MGraph, not {type(text).__name__}")
    limits.require("characters", len(text), limits.FILE_BYTES)
    text = cleaned(text)
    if not text.strip():
        raise InputError("the graph is empty")
    format = format or _format_of_content(text)
    check_choice("format", format, FORMATS)
    if format == "json":
        return overridden(graph_from_json(load_json(text)), overrides, always=True)
    return graph_of_sketch(_sketch(text, format), overrides)


def overridden(graph: MGraph, overrides: Overrides, *, always: bool = False) -> MGraph:
    if not always and not any(overrides):
        return graph
    nodes, edges = dict.fromkeys(graph.nodes), (list(graph.directed), list(graph.bidirected))
    sketch = Sketch(nodes, *edges, set(graph.latent), dict(graph.missing), explicit=True, query=graph.query)
    changed = graph_of_sketch(sketch, overrides)
    changed.name, changed.meta = graph.name, graph.meta
    return changed


def _format_of_content(text: str) -> str:
    from .edge_table import is_edge_table

    for format, pattern in (("json", _JSON), ("dot", _DOT), ("dagitty", _DAGITTY)):
        if pattern.match(text):
            return format
    if re.match(r"\s*<(\?xml|graphml|!)", text):
        return "graphml"
    return "csv" if is_edge_table(text) else "dosearch"


def _sketch(text: str, format: str) -> Sketch:
    """Each reader is imported when it is needed, to keep start-up short."""
    if format == "dot":
        from .dot import read_dot

        return read_dot(text)
    if format == "graphml":
        from .graphml import read_graphml

        return read_graphml(text)
    if format == "csv":
        from .edge_table import read_edge_table

        return read_edge_table(text)
    from .dagitty import read_dagitty
    from .r_code import unwrapped

    return read_dagitty(text if _DAGITTY.match(text) else unwrapped(text) or text)
