"""What a batch is asked to do, and how one question of it becomes a line of output."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ..answer.result import ERROR, LIMIT, LIMITS, UNKNOWN, VERDICTS, Result, json_line
from ..derive.search.failure import whole_failure
from ..errors import InputError, check_choice
from ..formats.collection import Record
from ..formats.roles import Overrides
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import parse_query
from ..solving.case import Case
from ..solving.options import Options
from .table import csv_row

_BRIEF = ("verdict", "reason", "checks", "warnings", "name", "line")


class Run(NamedTuple):
    """One query under one strategy. Without a query, each graph's own is asked."""

    query: str | None
    options: Options

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.query, self.options.strategy, self.options.policy)))

    @property
    def name(self) -> str:
        """The label with the switches."""
        return " ".join(filter(None, (self.query, self.options.name, self.options.policy)))


class Question(NamedTuple):
    record: Record
    run: int


class Answer(NamedTuple):
    """Plain data, as it travels between processes. Time is kept out of the line, so that output repeats."""

    line: str
    #: What a summary needs, so that the main process, which all workers wait for, need not decode the line.
    brief: dict[str, Any]
    #: The line of CSV, if the job has columns.
    row: str
    #: Those of solving, and those of verifying.
    seconds: float
    checking_seconds: float = 0.0


@dataclass(frozen=True)
class Job:
    runs: tuple[Run, ...]
    overrides: Overrides = Overrides()  # noqa: RUF009
    verify: bool = False
    #: Of records that are results, those with other verdicts are kept as they are.
    only: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for verdict in self.only:
            check_choice("verdict", verdict, VERDICTS)
        if self.only and (len(self.runs) > 1 or self.runs[0].query):
            raise InputError("--only asks the stored questions again, so it takes one strategy and no query")

    @cached_property
    def _digests(self) -> list[bytes]:
        # Only what differs from its default counts, so that a new option leaves old outputs resumable.
        overrides = tuple(self.overrides) if self.overrides.assume else self.overrides[:3]
        return [
            repr((run.query, run.options.changed(), overrides, self.verify, *self.only)).encode() for run in self.runs
        ]

    def fingerprint(self, question: Question) -> str:
        """Ties a result to its input and options, so that resuming needs no second file."""
        text = question.record.text.encode("utf-8", "replace")
        return hashlib.blake2b(self._digests[question.run] + text, digest_size=6).hexdigest()

    def case(self, question: Question, graph: MGraph) -> Case:
        query, options = self.runs[question.run]
        return Case(graph, parse_query(query, graph), options)

    def kept(self, question: Question) -> Result | None:
        if not self.only:
            return None
        if not (stored := question.record.result()):
            raise InputError("--only needs a file of results, and this is no result")
        if stored["verdict"] in self.only:
            return None
        return Result.from_json(stored)

    def answer(self, question: Question, result: Result, seconds: float = 0.0) -> Answer:
        record = result.to_json()
        place = {
            "source": question.record.source,
            "line": question.record.line,
            "fingerprint": self.fingerprint(question),
        }
        record |= {key: value for key, value in place.items() if value}
        brief = {key: record[key] for key in _BRIEF if record.get(key)}
        return Answer(json_line(record), brief, csv_row(record, self.columns) if self.columns else "", seconds)

    def unanswered(self, question: Question, fault: str, seconds: float = 0.0) -> Answer:
        """An `error` that states the fault or, if that is a limit, an `unknown`."""
        query, options = self.runs[question.run]
        result = Result(None, query, options.strategy, UNKNOWN, LIMIT, limit=fault, **options.echoed())
        if fault not in LIMITS:
            result = replace(result, verdict=ERROR, reason=_placed(fault, question.record), limit=None)
        try:
            graph = question.record.graph(self.overrides)
            result = replace(result, graph=graph, name=graph.name, meta=graph.meta)
            result = replace(result, query=str(asked := parse_query(query, graph)))
            result = replace(result, failure=(whole_failure(Numbered(graph, asked)),) * (fault in LIMITS))
        except InputError:
            result = replace(result, name=result.name or question.record.claimed_name())
        return self.answer(question, result, seconds)


def _placed(fault: str, record: Record) -> str:
    return fault if record.line is None or fault.startswith("line ") else f"line {record.line}: {fault}"


def runs_of(queries: Sequence[str | None], options: Sequence[Options]) -> tuple[Run, ...]:
    return tuple(dict.fromkeys(Run(query, each) for query in queries or [None] for each in options))
