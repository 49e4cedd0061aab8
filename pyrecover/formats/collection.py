"""Collections: JSON Lines, gzipped or not, folders of graph files, and standard input. They stream."""

import gzip
import io
import json
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError
from ..graph.mgraph import MGraph
from ..graph.records import SET_APART, graph_from_json
from .decoding import GUESSED, cleaned, decoded, known_encoding, marked_encoding
from .json_text import is_comment, load_json
from .reading import format_of_suffix, graph_of_text, overridden
from .roles import Overrides

_BY_LINE = (".jsonl", ".ndjson")
_COUNTABLE_BYTES = 200_000_000
_NOT_GRAPHS = (".md", ".lp", ".png", ".svg", ".pdf")


class Record(NamedTuple):
    """One graph of a collection, not yet parsed. With a `fault` it could not even be read."""

    source: str | None
    line: int | None
    text: str
    is_file: bool = False
    fault: str | None = None
    #: Its encoding had to be guessed.
    guessed: bool = False

    def graph(self, overrides: Overrides) -> MGraph:
        graph = self._graph(overrides)
        graph.warnings = (GUESSED,) * self.guessed + graph.warnings
        return graph

    def _graph(self, overrides: Overrides) -> MGraph:
        if self.fault:
            raise InputError(self.fault)
        if not self.is_file:
            return overridden(graph_from_json(_question_of(load_json(self.text, self.line or 1))), overrides)
        path = Path(self.source or "")
        graph = graph_of_text(self.text, overrides, format_of_suffix(path))
        graph.name = graph.name or path.stem or None
        return graph

    def result(self) -> dict[str, Any] | None:
        """The stored result, if it is one."""
        stored = None if self.is_file or self.fault else load_json(self.text, self.line or 1)
        return stored if _is_result(stored) else None

    def claimed_name(self) -> str | None:
        """The name in a record that is no valid graph, so that its error can be traced."""
        try:
            name = load_json(self.text)["name"]
        except (InputError, LookupError, TypeError):
            return None
        return name if isinstance(name, str) else None


def _is_result(record: Any) -> bool:
    return isinstance(record, dict) and {"verdict", "graph"} <= record.keys() and "variables" not in record


def _question_of(record: Any) -> Any:
    """A result stands for its graph, with its query."""
    if not _is_result(record):
        return record
    if not isinstance(record["graph"], dict):
        raise InputError(f"this result has no graph: {record.get('reason')}")
    own = {"name": record.get("name"), "query": record.get("query"), SET_APART: record.get("meta") or {}}
    return record["graph"] | own


class _Guessed(str):
    """A line whose encoding had to be guessed."""


def require_readable(source: str) -> None:
    if source != "-" and not Path(source).exists():
        raise InputError(f"{source}: no such file or folder")


def count_records(sources: list[str]) -> int | None:
    """For a progress bar. None unless the sources can be read twice, and quickly."""
    paths = [Path(source) for source in sources]
    if "-" in sources or not all(
        path.is_dir() or (path.is_file() and path.stat().st_size < _COUNTABLE_BYTES) for path in paths
    ):
        return None
    return sum(1 for source in sources for _ in read_records(source))


def read_records(source: str, encoding: str | None = None, longest: int = limits.FILE_BYTES) -> Iterator[Record]:
    """`source` is a file, a folder, or "-" for standard input."""
    require_readable(source)
    if source == "-" or not Path(source).is_dir():
        yield from _records_of_file(source, encoding, longest)
        return
    for path in sorted(Path(source).rglob("*")):
        concealed = any(part.startswith(".") for part in path.relative_to(source).parts)
        if path.is_file() and not concealed and path.suffix.lower() not in _NOT_GRAPHS:
            yield from _records_of_file(str(path), encoding, longest)


def graphs_in(sources: list[str], overrides: Overrides, encoding: str | None = None) -> Iterator[MGraph]:
    """The first record that is no graph ends it with an error."""
    for source in sources:
        for record in read_records(source, encoding):
            try:
                yield record.graph(overrides)
            except InputError as error:
                raise InputError(f"{record.source}, line {record.line or 1}: {error}") from None


def _records_of_file(source: str, encoding: str | None, longest: int) -> Iterator[Record]:
    number = 0
    lines = _lines(source, encoding, longest)
    source = "<stdin>" if source == "-" else source
    try:
        opening = []
        for line in lines:
            opening.append(line)
            if line is None or (line.strip() and not is_comment(line)):
                break
        by_line = source.lower().removesuffix(".gz").endswith(_BY_LINE) or _is_json_lines(opening, lines)
        if by_line and not re.match(r"\s*\[\s*(\{|$)", next(reversed(opening), None) or ""):
            for number, line in enumerate(chain(opening, lines), 1):
                if line is None:
                    yield Record(source, number, "", fault=f"the line is longer than {longest:,} characters")
                elif line.strip() and not is_comment(line):
                    yield Record(source, number, line.strip(), guessed=isinstance(line, _Guessed))
        else:
            yield from _records_of_whole(source, chain(opening, lines), longest)
    except (OSError, EOFError, zlib.error, UnicodeError, InputError) as error:
        yield Record(source, number + 1, "", fault=f"cannot read on: {getattr(error, 'strerror', None) or error}")


def _is_json_lines(opening: list[str | None], lines: Iterator[str | None]) -> bool:
    """Judged by two lines, so that a broken first record does not turn the file into one graph."""
    if not opening or opening[-1] is None or not opening[-1].strip():
        return True
    if opening[-1].lstrip().startswith("["):
        return False
    opening.append(next(lines, ""))
    return any(line and re.match(r'\s*\{\s*["“].*\}\s*$', line) for line in opening[-2:])


def _records_of_whole(source: str, lines: Iterator[str | None], longest: int) -> Iterator[Record]:
    text, guessed = io.StringIO(), False
    for line in lines:
        limits.require("characters", longest + 1 if line is None else text.tell(), longest)
        text.write(line or "")
        guessed |= isinstance(line, _Guessed)
    if re.match(r"\s*\[(?!\s*[^\W\d])", text.getvalue()):
        yield from (Record(source, None, json.dumps(record), guessed=guessed) for record in load_json(text.getvalue()))
    else:
        yield Record(source, None, text.getvalue(), is_file=True, guessed=guessed)


def _lines(source: str, encoding: str | None, longest: int) -> Iterator[str | None]:
    """Decoded lines. One that is past the limit is skipped, and stands as None."""
    with ExitStack() as stack:
        stream: Any = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
        if stream.peek(2).startswith(b"\x1f\x8b"):
            stream = stack.enter_context(gzip.open(stream))
        stated = encoding or marked_encoding(stream.peek(200))
        text = io.TextIOWrapper(stream, known_encoding(stated or "latin-1"), newline=None)
        stack.callback(text.detach)
        while line := text.readline(longest):
            if len(line) == longest and not line.endswith("\n"):
                while line and not line.endswith("\n"):
                    line = text.readline(longest)
                yield None
            elif stated or line.isascii():
                yield cleaned(line)
            else:
                # Each line chooses its own encoding, for collections are often files joined together.
                line, doubts = decoded(line.encode("latin-1"))
                yield _Guessed(cleaned(line)) if doubts else cleaned(line)
