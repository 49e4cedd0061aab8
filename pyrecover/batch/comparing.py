"""Where two runs differ. Questions are matched by their graph and query, and not by their place."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..answer.result import ERROR, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..graph.mgraph import MGraph, edge_texts
from ..graph.query import stored_query
from ..report.columns import columns

_STRENGTH = {ERROR: 0, UNKNOWN: 1, RECOVERABLE: 2, NOT_RECOVERABLE: 2}
_MOST_SHOWN = 20


class Difference(NamedTuple):
    """A verdict is None where that run lacks the question."""

    name: str | None
    graph: MGraph
    query: str
    first: str | None
    second: str | None

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"graph": self.graph.to_json()}


@dataclass(frozen=True)
class Diff:
    """`unmatched` counts the errors that have no question, such as a line that was no graph."""

    same: int
    changed: list[Difference]
    only_first: list[Difference]
    only_second: list[Difference]
    unmatched: int

    @property
    def contradictions(self) -> list[Difference]:
        return [each for each in self.changed if {each.first, each.second} == {RECOVERABLE, NOT_RECOVERABLE}]

    def to_json(self) -> dict[str, Any]:
        names = ("changed", "only_first", "only_second", "contradictions")
        lists = {name: [each.to_json() for each in getattr(self, name)] for name in names}
        return {"same": self.same, **lists, "unmatched": self.unmatched}

    def __str__(self) -> str:
        parts = [
            f"{self.same:,} question(s) have the same verdict, and {len(self.changed):,} another. "
            f"{len(self.only_first):,} are only in the first run, and {len(self.only_second):,} only in the second."
        ]
        if self.changed:
            listed = [
                *self.contradictions,
                *(each for each in self.changed if each not in self.contradictions[:_MOST_SHOWN]),
            ]
            rows = [(each.first, each.second, each.query, _title(each)) for each in listed[:_MOST_SHOWN]]
            more = "\n--format json lists them all." * (len(self.changed) > _MOST_SHOWN)
            parts.append(columns([("first", "second", "query", "graph"), *rows]) + more)
        parts += [f"{self.unmatched:,} error(s) have no question, and are not compared."] * bool(self.unmatched)
        parts += [f"The runs CONTRADICT each other on {len(self.contradictions):,}."] * bool(self.contradictions)
        return "\n\n".join(parts)


def _title(difference: Difference) -> str:
    edges = "; ".join(edge_texts(difference.graph.directed, difference.graph.bidirected))
    return f"{difference.name}: {edges}" if difference.name else edges


def compared(first: Iterable[Result], second: Iterable[Result]) -> Diff:
    """Where a run has a question several times, as under several strategies, a settled verdict stands for them all."""
    questions: dict[object, Difference] = {}
    unmatched = 0
    for side, results in ("first", first), ("second", second):
        for result in results:
            if not result.graph or not (key := _key(result)):
                unmatched += 1
                continue
            known = questions.setdefault(key, Difference(result.name, result.graph, result.query or "", None, None))
            if _STRENGTH.get(result.verdict, 0) > _STRENGTH.get(getattr(known, side), -1):
                questions[key] = (
                    known._replace(first=result.verdict) if side == "first" else known._replace(second=result.verdict)
                )
    every = list(questions.values())
    return Diff(
        sum(each.first == each.second for each in every),
        [each for each in every if each.first and each.second and each.first != each.second],
        [each for each in every if not each.second],
        [each for each in every if not each.first],
        unmatched,
    )


def _key(result: Result) -> object:
    """The same for any order of the nodes, the edges and the query's names."""
    graph = result.graph
    try:
        query = stored_query(result.query, graph) if graph and result.query else None
    except ValueError:
        return None
    if not graph or not query:
        return None
    sets = (
        graph.variables,
        graph.latent,
        graph.missing.items(),
        graph.directed,
        map(frozenset, graph.bidirected),
        *query[:3],
    )
    return *map(frozenset, sets), json.dumps(graph.assume, sort_keys=True), query[3:]
