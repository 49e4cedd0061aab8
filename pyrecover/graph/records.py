"""A graph from its JSON record, and back."""

import json
from typing import Any

from .. import limits
from ..errors import InputError
from .mgraph import Edge, MGraph

_KEYS = ("name", "variables", "missing", "latent", "directed", "bidirected", "query")
#: Holds the user's keys that would be taken for ours.
SET_APART = "$meta"


def record_of(graph: MGraph) -> dict[str, Any]:
    """With its `meta`, which `graph_from_json` gives back as it was."""
    ours = (*_KEYS, "assume", SET_APART)
    apart = {key: value for key, value in graph.meta.items() if key in ours or str(key).strip().lower() in _MEANT}
    beside = {key: value for key, value in graph.meta.items() if key not in apart}
    return graph.to_json() | beside | ({SET_APART: apart} if apart else {})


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
    # Under this key a user may have kept notes of their own, which are no object.
    assume = record.get("assume") if isinstance(record.get("assume"), dict) else None
    meta = {key: value for key, value in record.items() if key not in _KEYS and (key != "assume" or assume is None)}
    _refuse_near_misses(record, meta)
    if isinstance(meta.get(SET_APART), dict):
        apart = meta.pop(SET_APART)
        meta |= apart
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
        assume=assume,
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
