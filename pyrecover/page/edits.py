"""The changes that can be made in the picture. Each alters a sheet in place."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..graph.mgraph import MGraph
from ..graph.query import Query, is_mean, parse_query
from .sheet import Sheet

_KINDS = {"->": "directed", "<->": "bidirected"}


def _require_new(sheet: Sheet, name: str) -> None:
    if name in sheet.marks:
        raise InputError(f"{name} is there already")


def add_node(sheet: Sheet, name: str) -> None:
    _require_new(sheet, name)
    sheet.record["variables"].append(name)
    sheet.marks[name] = {}


def _same(arrow: str, tail: str, head: str) -> list[list[str]]:
    return [[tail, head], *[[head, tail]] * (arrow == "<->")]


def add_edge(sheet: Sheet, tail: str, arrow: str, head: str) -> None:
    edges = sheet.record[_KINDS[arrow]]
    if any(edge in edges for edge in _same(arrow, tail, head)):
        raise InputError(f"{tail} {arrow} {head} is there already; to remove it, click it and press Delete")
    edges.append([tail, head])


def remove_edges(sheet: Sheet, *edges: Sequence[str]) -> None:
    for tail, arrow, head in edges:
        sheet.record[_KINDS[arrow]] = [e for e in sheet.record[_KINDS[arrow]] if e not in _same(arrow, tail, head)]


def remove_node(sheet: Sheet, name: str) -> None:
    """An indicator goes with the last of its variables."""
    record, assume = sheet.record, sheet.record["assume"]
    for source in (text for text in assume.get("sources", ()) if name in _named_in(text, sheet.graph)):
        raise InputError(f"the source {source} names {name}; take it out of the text first")
    missing = {x: r for x, r in record["missing"].items() if name not in (x, r)}
    gone = {name, *set(record["missing"].values()).difference(missing.values())}
    record["missing"], sheet.marks = missing, {node: own for node, own in sheet.marks.items() if node not in gone}
    for key in "variables", "latent":
        record[key] = [node for node in record[key] if node not in gone]
    for key in _KINDS.values():
        record[key] = [edge for edge in record[key] if gone.isdisjoint(edge)]
    assume.get("selection", {}).pop(name, None)
    chains = ([node for node in chain if node not in gone] for chain in assume.get("dropout", ()))
    assume["dropout"] = [chain for chain in chains if len(chain) > 1]
    assume["proxy_edges"] = [[x, r] for x, r in assume.get("proxy_edges", ()) if x in missing and r not in gone]


def _named_in(query: str, graph: MGraph | None) -> tuple[str, ...]:
    return sum(parse_query(query, graph)[:3], ()) if graph else ()


def _require_variable(sheet: Sheet, name: str, what: str) -> None:
    if name not in sheet.record["variables"]:
        raise InputError(f"only a measured variable can be {what}, and {name} is none")


def toggle_partly_observed(sheet: Sheet, name: str) -> None:
    _require_variable(sheet, name, "partly observed")
    missing = sheet.record["missing"]
    if name not in missing:
        missing[name] = next(r for n in range(len(sheet.marks) + 1) if (r := f"R_{name}{'_' * n}") not in sheet.marks)
        sheet.marks[missing[name]] = {}
    elif list(missing.values()).count(missing[name]) > 1:
        del missing[name]
    else:
        remove_node(sheet, missing[name])


def toggle_latent(sheet: Sheet, name: str) -> None:
    record = sheet.record
    if name not in record["latent"]:
        _require_variable(sheet, name, "latent")
    if name in record["missing"]:
        toggle_partly_observed(sheet, name)
    source, goal = ("latent", "variables") if name in record["latent"] else ("variables", "latent")
    record[source].remove(name)
    record[goal].append(name)
    sheet.marks[name] = {key: own for key, own in sheet.marks[name].items() if key not in ("exposure", "outcome")}


def toggle_mark(sheet: Sheet, name: str, mark: str) -> None:
    _require_variable(sheet, name, f"the {mark}")
    others = {key: own for key, own in sheet.marks[name].items() if key not in ("exposure", "outcome")}
    sheet.marks[name] = others if mark in sheet.marks[name] else others | {mark: "1"}


def new_names(sheet: Sheet, old: str, new: str) -> dict[str, str]:
    """An indicator that is named after its variable follows it."""
    _require_new(sheet, new)
    follows = sheet.record["missing"].get(old) == f"R_{old}" and f"R_{new}" not in sheet.marks
    return {old: new} | ({f"R_{old}": f"R_{new}"} if follows else {})


def renamed_query(text: str, graph: MGraph | None, names: dict[str, str]) -> str:
    """One that cannot be read stays as it is."""
    with suppress(InputError):
        if text and graph and not (query := parse_query(text, graph)).full_law:
            outcome, given, intervened = (tuple(names.get(name, name) for name in part) for part in query[:3])
            spelt = str(Query(outcome, given, intervened, odds_ratio=query.odds_ratio))
            return f"E[{spelt[2:-1]}]" if is_mean(text) else spelt
    return text


def rename(sheet: Sheet, names: dict[str, str]) -> None:
    def renamed(value: Any) -> Any:
        if isinstance(value, dict):
            return {names.get(key, key): renamed(own) for key, own in value.items()}
        return [renamed(item) for item in value] if isinstance(value, list | tuple) else names.get(value, value)

    record, graph = sheet.record, sheet.graph
    record |= {key: renamed(record[key]) for key in ("variables", "missing", "latent", *_KINDS.values())}
    record["query"] = renamed_query(record.get("query", ""), graph, names) or None
    record["assume"] = {
        key: [renamed_query(text, graph, names) for text in own] if key == "sources" else renamed(own)
        for key, own in record["assume"].items()
    }
    sheet.marks = {names.get(node, node): marks for node, marks in sheet.marks.items()}
    sheet.edge_marks = {(names.get(a, a), arrow, names.get(b, b)): m for (a, arrow, b), m in sheet.edge_marks.items()}


#: Those that need nothing but their arguments.
EDITS: dict[str, Callable[..., None]] = {
    "edge": add_edge,
    "remove-edges": remove_edges,
    "remove-node": remove_node,
    "partly-observed": toggle_partly_observed,
    "latent": toggle_latent,
    "mark": toggle_mark,
}
