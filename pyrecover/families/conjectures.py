"""Hunts for the minimal graphs on which a user's criterion is wrong."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from ..answer.result import ERROR, RECOVERABLE, UNKNOWN, Result, json_line
from ..batch.job import Job, Run
from ..batch.running import run_job
from ..errors import InputError
from ..formats.collection import Record
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import parse_query
from ..solving.options import Options
from ..users.criteria import Criterion, criterion_of
from .family import Family
from .hunting import Hunt, Hunter, checked, holding_none

_LOT = 20_000


@dataclass
class ConjectureHunter(Hunter):
    """It visits every graph, since a criterion need not be monotone in the edges."""

    criterion: Criterion = field(kw_only=True)

    def run(self, source: Family | Iterable[MGraph]) -> Hunt:
        hunt = Hunt(is_of_conjecture=True)
        waiting = (graph for _, graphs in self._levels(source) for graph in graphs)
        wrong: dict[str, dict[int, list[Result]]] = {"false_yes": {}, "false_no": {}}
        # Levels are solved together, so that small ones share their calls of clingo.
        self._keeper.open_level(0)
        while lot := list(islice(waiting, _LOT)):
            for kind, result in self._judged(lot, hunt):
                hunt.counts[kind] += 1
                if kind in wrong:
                    graph = (found := Result.from_json(result)).graph
                    assert graph is not None
                    wrong[kind].setdefault(len(graph.projected().directed + graph.projected().bidirected), []).append(
                        found
                    )
        self._keeper.warn_of_releases()
        hunt.false_yes, hunt.false_no = (self._proved(wrong[kind]) for kind in ("false_yes", "false_no"))
        return hunt

    def _seeks_frontier(self, family: Family) -> bool:
        return False

    @property
    def _runs(self) -> tuple[Run, ...]:
        return (Run(self.query, Options("auto", self.options.timeout, self.options.budget, verdicts_only=True)),)

    def _judged(self, graphs: list[MGraph], hunt: Hunt) -> Iterator[tuple[str, dict[str, Any]]]:
        claims = self.criterion([Numbered(graph, parse_query(self.query, graph)) for graph in graphs])
        claimed = []
        for graph, claim in zip(graphs, claims, strict=True):
            if isinstance(claim, bool):
                claimed.append((graph.to_json(), claim))
            elif claim is None:
                hunt.counts["no_claim"] += 1
            else:
                hunt.note_error(Result(graph, str(parse_query(self.query, graph)), "auto", ERROR, str(claim)))
        results = self._keeper.results(0, Job(self._runs), [record for record, _ in claimed])
        for (_, claim), (result, _) in zip(claimed, self.track(results, "solving", len(claimed)), strict=True):
            if result["verdict"] == ERROR:
                raise InputError(result["reason"])
            is_right = claim == (result["verdict"] == RECOVERABLE)
            yield (
                UNKNOWN
                if result["verdict"] == UNKNOWN
                else "held"
                if is_right
                else f"false_{'yes' if claim else 'no'}",
                result,
            )

    def _proved(self, by_edges: dict[int, list[Result]]) -> list[Result]:
        minimal: list[Result] = []
        for edges in sorted(by_edges):
            minimal += holding_none(by_edges[edges], minimal)
        records = (Record(None, None, json_line(result.graph.to_json())) for result in minimal if result.graph)
        job = Job((Run(self.query, replace(self._runs[0].options, verdicts_only=False, shadows=False)),))
        return [checked(replace(Result.from_json(r), fingerprint=None)) for r, _ in run_job(job, records, self.pool)]


def hunter_of(options: Options, conjecture: str | None, *further: Any) -> Hunter:
    """`further` are the other arguments of a `Hunter`."""
    if conjecture is None:
        return Hunter(options, *further)
    if options.name not in ("rej", "auto") or options.policy:
        raise InputError("a conjecture is held against auto, so it takes no strategy, rules or policy")
    return ConjectureHunter(options, *further, criterion=criterion_of(str(conjecture), options.timeout))
