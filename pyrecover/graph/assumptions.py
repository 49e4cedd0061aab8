"""Assumptions beyond the plain m-graph. docs/assumptions.md describes them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from ..errors import InputError, did_you_mean
from .validation import Edge

KEYS = ("sources", "selection", "dropout", "proxy_edges")


class Assumptions(NamedTuple):
    """The edges into a selection node are among the graph's own."""

    sources: tuple[str, ...] = ()
    selection: tuple[str, ...] = ()
    dropout: tuple[tuple[str, ...], ...] = ()
    #: (X, R) stands for X* -> R.
    proxy_edges: tuple[Edge, ...] = ()

    @property
    def dropout_edges(self) -> list[Edge]:
        return [edge for chain in self.dropout for edge in pairwise(chain)]

    def implied_edges(self, missing: Mapping[str, str]) -> list[Edge]:
        """A proxy is a function of its variable and its indicator, so it passes both on."""
        return self.dropout_edges + [(tail, r) for x, r in self.proxy_edges for tail in (x, missing[x])]

    def check(self, missing: Mapping[str, str]) -> None:
        indicators = set(missing.values())
        chained = [name for chain in self.dropout for name in chain]
        for what, names in (("dropout", chained), ("a proxy edge", [r for _, r in self.proxy_edges])):
            for name in names:
                if name not in indicators:
                    hint = f" Did you mean {missing[name]}?" if name in missing else did_you_mean(name, indicators)
                    raise InputError(f"{what} names {name}, which is not an indicator.{hint}")
        if len(set(chained)) < len(chained):
            raise InputError(f"dropout names {next(n for n in chained if chained.count(n) > 1)} twice")
        if any(len(chain) < 2 for chain in self.dropout):
            raise InputError("a chain of dropout needs at least two indicators, the earliest first")
        for variable, indicator in self.proxy_edges:
            if variable not in missing:
                raise InputError(f"the edge {variable}* -> {indicator} needs {variable} to be partly observed")
            if missing[variable] == indicator:
                raise InputError(f"the graph has a cycle: {indicator} -> {variable}* -> {indicator}")

    def to_json(self, directed: tuple[Edge, ...]) -> dict[str, Any]:
        record = {
            "sources": list(self.sources),
            "selection": {node: [tail for tail, head in directed if head == node] for node in self.selection},
            "dropout": [list(chain) for chain in self.dropout],
            "proxy_edges": [list(edge) for edge in self.proxy_edges],
        }
        return {key: value for key, value in record.items() if value}


def read_assumptions(record: Mapping[str, Any]) -> tuple[Assumptions, list[Edge]]:
    """The assumptions, and the edges into their selection nodes."""
    for key in record:
        if key not in KEYS:
            hint = "" if "transport" in str(key) else did_you_mean(str(key), KEYS)
            raise InputError(f"the assumption {key!r} is not supported; 'assume' takes {', '.join(KEYS)}.{hint}")
    selection = record.get("selection") or {}
    if not isinstance(selection, Mapping):
        raise InputError("'selection' must map each selection node to the list of its parents")
    chains, pairs = (_lists(record.get(key) or [], key) for key in ("dropout", "proxy_edges"))
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each of 'proxy_edges' must be a variable and the indicator that its proxy causes")
    assumptions = Assumptions(
        _texts(record.get("sources") or [], "sources"),
        tuple(selection),
        chains,
        tuple(dict.fromkeys((x, r) for x, r in pairs)),
    )
    return assumptions, [(tail, node) for node in selection for tail in _texts(selection[node], "selection")]


def _texts(value: Any, key: str) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(text, str) for text in value):
        raise InputError(f"{key!r} needs a list of texts where it has {str(value)[:40]!r}")
    return tuple(value)


def _lists(value: Any, key: str) -> tuple[tuple[str, ...], ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{key!r} must be a list of lists of names")
    return tuple(_texts(inner, key) for inner in value)
