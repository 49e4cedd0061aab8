"""The JSON form of a graph."""

import json
from typing import Any

from .. import limits
from ..errors import InputError
from ..graph.mgraph import Edge, MGraph
from .syntax import syntax_error

_KEYS = ("name", "variables", "missing", "latent", "directed", "bidirected", "query")
# Word processors and chat programs curl the quotes of pasted text.
_STRAIGHTEN = str.maketrans("“”„‟\u00a0", '"""" ')


def load_json(text: str, first_line: int = 1) -> Any:
    try:
        try:
            return _DECODER.decode(text)
        except json.JSONDecodeError:
            return _DECODER.decode(_tidied(text))
    except json.JSONDecodeError as error:
        raise syntax_error(f"broken JSON: {error.msg}", text, error.lineno, error.colno, first_line) from None
    except RecursionError:
        raise InputError(f"the JSON is nested too deeply: the limit is {limits.NESTING}") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"broken JSON: {error}") from None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//"))


def _tidied(text: str) -> str:
    return "\n".join("" if is_comment(line) else line for line in text.translate(_STRAIGHTEN).split("\n"))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        repeated = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        raise InputError(f"the key {repeated!r} appears twice in one JSON object")
    return record


# NaN and the infinities are not JSON, and would break the readers of a result that passed them through.
_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_constant=lambda _: None)


def graph_from_json(record: Any) -> MGraph:
    if not isinstance(record, dict):
        raise InputError(f"a graph in JSON is an object, not {_described(record)}")
    if "variables" not in record:
        raise InputError("a graph in JSON needs the key 'variables'")
    missing = record.get("missing") or {}
    if not isinstance(missing, dict) or not all(isinstance(name, str) for name in missing.values()):
        raise InputError("'missing' must map each partly observed variable to the name of its indicator")
    for key in ("name", "query"):
        if not isinstance(record.get(key), str | None):
            raise InputError(f"'{key}' must be text, not {_described(record[key])}")
    meta = {key: value for key, value in record.items() if key not in _KEYS}
    _refuse_near_misses(record, meta)
    _require_shallow(meta, 1)
    return MGraph(
        _names(record, "variables"),
        missing=missing,
        latent=_names(record, "latent"),
        directed=_edges(record, "directed"),
        bidirected=_edges(record, "bidirected"),
        name=record.get("name"),
        query=record.get("query"),
        meta=meta,
    )


def _refuse_near_misses(record: dict[str, Any], meta: dict[str, Any]) -> None:
    """A misspelt key would pass into `meta`, and the verdict would be that of another graph."""
    for key in meta:
        meant = _MEANT.get(key.strip().lower())
        if meant and meant not in record:
            raise InputError(f"unknown key {key!r}. Did you mean {meant!r}? If not, give {meant!r} as well.")


def _slips(word: str) -> set[str]:
    cuts = [(word[:n], word[n:]) for n in range(len(word))]
    dropped = {left + right[1:] for left, right in cuts}
    swapped = {left + right[1:2] + right[:1] + right[2:] for left, right in cuts}
    doubled = {left + right[0] + right for left, right in cuts}
    return {word + "s", word + "_edges"} | dropped | swapped | doubled


_MEANT = {slip: key for key in _KEYS[2:] for slip in _slips(key)} | {
    "edges": "directed",
    "arcs": "directed",
    "bi-directed": "bidirected",
    "bi_directed": "bidirected",
    "undirected": "bidirected",
    "indicators": "missing",
    "unobserved": "latent",
}


def _require_shallow(value: Any, depth: int) -> None:
    limits.require("levels of nesting", depth, limits.NESTING)
    for inner in value.values() if isinstance(value, dict) else value:
        if isinstance(inner, dict | list):
            _require_shallow(inner, depth + 1)


def _names(record: dict[str, Any], key: str) -> list[str]:
    names = record.get(key) or []
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"'{key}' must be a list of names, not {_described(names)}")
    return names


def _edges(record: dict[str, Any], key: str) -> list[Edge]:
    edges = record.get(key) or []
    if not isinstance(edges, list):
        raise InputError(f"'{key}' must be a list of edges, not {_described(edges)}")
    for edge in edges:
        if not (isinstance(edge, list) and len(edge) == 2 and isinstance(edge[0], str) and isinstance(edge[1], str)):
            raise InputError(f"an edge in '{key}' must be a pair of names, not {_described(edge)}")
    return edges


def _described(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=repr)
    return text if len(text) <= 60 else text[:57] + "..."
