"""Reading one graph, in whichever format it is."""

import json
import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from .. import limits
from ..errors import InputError
from ..graph.mgraph import MGraph
from ..graph.records import graph_from_json
from .decoding import cleaned, decoded
from .json_text import load_json
from .roles import Overrides, assign_roles
from .sketch import Sketch, sketch_of_networkx
from .syntax import SKIPPED

_JSON = re.compile(
    rf"""{SKIPPED}(\[(?!\s*[^\W\d])|\{{\s*+(\}}|\Z|["“'][^"”'\n]*+(["”']\s*+(:|\[\s*["“]|\Z)|\Z)))""", re.DOTALL
)


def parse_graph(
    text: str,
    *,
    missing: Mapping[str, str] | None = None,
    latent: Iterable[str] = (),
    variables: Iterable[str] = (),
    format: str | None = None,
    assume: Mapping[str, Any] | None = None,
) -> MGraph:
    """Read a graph from text. docs/formats.md describes the formats and how roles are recognised.

    `missing` (variable to indicator), `latent` and `variables` (ordinary ones, whatever their names
    suggest) override what would be recognised, and `assume` adds further assumptions, as in the JSON.
    The graph's `warnings` say what is doubtful.

    Examples:
        >>> dict(parse_graph("X -> Y; X -> R_Y").missing)
        {'Y': 'R_Y'}
    """
    return graph_of_text(text, overrides_of(missing, latent, variables, assume), format)


def read_graph(
    path: str | PathLike[str],
    *,
    missing: Mapping[str, str] | None = None,
    latent: Iterable[str] = (),
    variables: Iterable[str] = (),
    format: str | None = None,
    encoding: str | None = None,
    assume: Mapping[str, Any] | None = None,
) -> MGraph:
    """Read a graph from a file, as `parse_graph` does from text. It is named after the file if it has no name.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = Path(folder, "study.dagitty").write_text("dag { age -> income; age -> R_income }")
        ...     read_graph(Path(folder, "study.dagitty")).name
        'study'
    """
    return graph_of_file(Path(path), overrides_of(missing, latent, variables, assume), format, encoding)


def overrides_of(
    missing: Mapping[str, str] | None, latent: Iterable[str], variables: Iterable[str], assume: Mapping[str, Any] | None
) -> Overrides:
    latents, ordinary = ((names,) if isinstance(names, str) else tuple(names) for names in (latent, variables))
    return Overrides(
        tuple((missing or {}).items()), latents, ordinary, json.dumps(assume, default=list) if assume else ""
    )


def read_bounded(stream: BinaryIO) -> bytes:
    data = stream.read(limits.FILE_BYTES + 1)
    limits.require("bytes", len(data), limits.FILE_BYTES)
    return data


def text_of_file(path: Path) -> str:
    try:
        return cleaned(decoded(read_file(path))[0])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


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
    if format == "json" or (format is None and _JSON.match(text)):
        return overridden(graph_from_json(load_json(text)), overrides, always=True)
    # The other readers take longer to import than a small graph takes to solve.
    from .readers import read_sketch

    return graph_of_sketch(read_sketch(text, format), overrides)


def sketch_of_text(text: str) -> Sketch | None:
    """None for JSON, which is read without one."""
    from .readers import read_sketch

    return None if _JSON.match(text := cleaned(text)) else read_sketch(text, None)


def overridden(graph: MGraph, overrides: Overrides, *, always: bool = False) -> MGraph:
    if not always and not any(overrides):
        return graph
    nodes, edges = dict.fromkeys(graph.nodes), (list(graph.directed), list(graph.bidirected))
    sketch = Sketch(nodes, *edges, set(graph.latent), dict(graph.missing), explicit=True, query=graph.query)
    sketch.add_assumptions(graph.assume)
    changed = graph_of_sketch(sketch, overrides)
    changed.name, changed.meta = graph.name, graph.meta
    return changed


def graph_of_sketch(sketch: Sketch, overrides: Overrides) -> MGraph:
    arguments, notes, warnings, effect = assign_roles(sketch, overrides)
    graph = MGraph(**arguments)
    for one, other in [edge for edge in sketch.headless if set(edge) <= set(graph.indicators)][:1]:
        warnings += (
            f"{one} -- {other} is read as a shared latent cause, as dosearch reads it. The undirected edge of a chain "
            "graph is another model, which an m-graph cannot state; write <-> if a latent is meant",
        )
    graph.notes, graph.warnings, graph._marked_effect = notes, warnings, effect
    return graph


def graph_of_networkx(graph: Any, missing: Mapping[str, str] | None, latent: Iterable[str]) -> MGraph:
    return graph_of_sketch(sketch_of_networkx(graph), overrides_of(missing, latent, (), None))
