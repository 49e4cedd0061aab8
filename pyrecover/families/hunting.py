"""Walks a family by number of edges, for the minimal graphs that a strategy misses, that are refuted, or open."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, islice
from pathlib import Path
from typing import Any, NamedTuple

from .. import limits
from ..answer.result import ERROR, LIMIT, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result, json_line
from ..batch.job import Job, Run
from ..batch.pool import Pool
from ..batch.running import Tracker, run_job
from ..check.verification import verified, verify
from ..derive.rules import KERNEL_RULES, LOCAL_RULES
from ..errors import CONTRADICTION, ContradictionError, InputError
from ..formats.collection import Record
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query, parse_query
from ..graph.renaming import renaming_class
from ..orders.policies import good_and_bad_order
from ..refute.patterns import Pattern, find_patterns
from ..solving.case import Case
from ..solving.options import Options, names_of
from ..solving.pipeline import solve_cases
from .family import Family
from .frontier import Cover
from .keeping import Keeper

_MOST_VARIABLES = 7
_MOST_RULES_TRIED, _MOST_ERRORS = 3, 5
_RULE_BUDGET = 30_000
_KEPT_AT_ONCE, _LOT, _GROWN_ONE_IN = 20_000, 1_000, 5
#: How many edges each attempt adds to a derived graph, and the quick rules that it is then put to.
_GROWTH, _GROWING = (2, 2, 2, 1), Options("extended", budget=1_500, verdicts_only=True)


class Counterexample(NamedTuple):
    """A verified derivation that the strategy misses, and the smallest sets of rules that would mend that."""

    result: Result
    needs: list[tuple[str, ...]]


@dataclass
class Hunt:
    """The minimal graphs of each kind, up to renaming, and how many of the graphs visited were of that kind."""

    counterexamples: list[Counterexample] = field(default_factory=list)
    refuted: list[Result] = field(default_factory=list)
    open: list[Result] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    #: Under a policy, for each counterexample an order that derives it, and the steps that lead the policy astray.
    orders: list[tuple[str | None, str | None]] = field(default_factory=list)
    #: The minimal graphs that a conjecture wrongly calls recoverable, and wrongly calls not so.
    false_yes: list[Result] = field(default_factory=list)
    false_no: list[Result] = field(default_factory=list)
    #: The first few graphs on which a user's file failed.
    errors: list[Result] = field(default_factory=list)
    is_of_conjecture: bool = False
    #: The minimal graphs that a limit left unknown, and that hold no open one.
    stopped: list[Result] = field(default_factory=list)

    def note_error(self, result: Result) -> None:
        self.counts[ERROR] += 1
        self.errors += [result] * (len(self.errors) < _MOST_ERRORS)

    def to_json(self) -> dict[str, Any]:
        record = self._finds()
        for entry, (good, bad) in zip(record["counterexamples"], self.orders, strict=False):
            entry |= {"good_order": good, "bad_order": bad}
        further = ["false_yes", "false_no"] * self.is_of_conjecture + [
            key for key in ("errors", "stopped") if getattr(self, key)
        ]
        return record | {key: [result.to_json() for result in getattr(self, key)] for key in further}

    def _finds(self) -> dict[str, Any]:
        return {
            "format": 1,
            "counts": dict(self.counts),
            "counterexamples": [{"result": found.to_json(), "needs": needs} for found, needs in self.counterexamples],
            "refuted": [result.to_json() for result in self.refuted],
            "open": [result.to_json() for result in self.open],
        }


@dataclass
class Hunter:
    """`options` is the strategy on trial. With a `folder`, each level's results are kept there for resuming."""

    options: Options
    query: str | None
    pool: Pool
    folder: Path | None = None
    track: Tracker = lambda results, title, total: results
    #: Patterns of refuted graphs, to which the hunt adds.
    excluded: list[Pattern] = field(default_factory=list)
    from_scratch: bool = False

    def run(self, source: Family | Iterable[MGraph]) -> Hunt:
        hunt = Hunt()
        missed: list[Result] = []
        cover = Cover(source) if isinstance(source, Family) and self._seeks_frontier(source) else None
        for edges, graphs in self._levels(source):
            self._keeper.open_level(edges)
            found = (
                self._visit_frontier(edges, graphs, hunt.counts, cover)
                if cover
                else self._visit(edges, graphs, hunt.counts)
            )
            for result in found[ERROR]:
                hunt.note_error(result)
            hunt.refuted += found["refuted"]
            self.excluded += map(pattern_of_result, found["refuted"])
            # A strategy need not be monotone in the edges, so the finds of all earlier levels are looked for.
            missed += holding_none(found["missed"], missed)
            hunt.open += holding_none(found["open"], hunt.open)
            unknown = [result for result in found["limit"] if result.verdict == UNKNOWN]
            hunt.stopped += holding_none(unknown, hunt.open + hunt.stopped)
        self._keeper.warn_of_releases()
        hunt.counterexamples = list(map(Counterexample, map(checked, missed), _rules_needed(missed, self.options)))
        if self.options.policy:
            hunt.orders = [good_and_bad_order(Case(*_question(result), self.options)) for result in missed]
        hunt.refuted = list(map(checked, hunt.refuted))
        return hunt

    def _seeks_frontier(self, family: Family) -> bool:
        """Any other strategy may solve a graph and fail on its subgraph, so it must meet them all."""
        is_auto = self.options.strategy == "auto" and not (self.options.without_rules or self.options.files)
        return is_auto and self.query is None and not self.from_scratch and Cover.serves(family)

    def _visit_frontier(
        self, edges: int, graphs: Iterable[MGraph], counts: Counter[str], cover: Cover
    ) -> dict[str, list[Result]]:
        """Decides the graphs that no derived one holds. Some that it derives are grown, to cover others."""
        found: defaultdict[str, list[Result]] = defaultdict(list)

        def uncovered() -> Iterator[MGraph]:
            for graph in graphs:
                if graph in cover:
                    counts["implied"] += 1
                else:
                    yield graph

        waiting = uncovered()
        while graphs_now := list(islice(waiting, _LOT)):
            for kind, results in self._visit(edges, graphs_now, counts, keeps=("derived",)).items():
                found[kind] += results
            growing = [result.graph for result in found.pop("derived")[::_GROWN_ONE_IN] if result.graph]
            for more in _GROWTH if edges < cover.family.most_edges or len(graphs_now) == _LOT else ():
                larger = [cover.grown(graph, more) for graph in growing]
                records = (Record(None, None, json_line(graph.to_json())) for graph in larger)
                verdicts = [result["verdict"] for result, _ in run_job(Job((Run(None, _GROWING),)), records, self.pool)]
                growing = [
                    new if v == RECOVERABLE else old for old, new, v in zip(growing, larger, verdicts, strict=True)
                ]
            cover.add(growing)
        return found

    def _levels(self, source: Family | Iterable[MGraph]) -> Iterator[tuple[int, Iterable[MGraph]]]:
        if isinstance(source, Family):
            family = replace(source, up_to_renaming=True)
            for edges in range(family.most_edges + 1):
                excluded = tuple(self.excluded)
                stuck_only = self._seeks_frontier(family) and not family.constraints
                yield (
                    edges,
                    family._stuck_graphs(edges, excluded) if stuck_only else family.graphs(edges, self.query, excluded),
                )
            return
        levels: defaultdict[int, dict[object, Numbered]] = defaultdict(dict)
        for graph in source:
            limits.require("variables for a hunt", len(graph.variables), _MOST_VARIABLES)
            question = Numbered(graph, parse_query(self.query, graph))
            levels[len(question.edges) + len(question.confounded)].setdefault(
                renaming_class(graph, question.query), question
            )
        for edges in sorted(levels):
            questions = list(levels[edges].values())
            yield (
                edges,
                [
                    q.graph
                    for q, match in zip(questions, find_patterns(self.excluded, questions), strict=True)
                    if not match
                ],
            )

    @property
    def _runs(self) -> tuple[Run, ...]:
        """The strategy on trial, and the one that settles the truth: for a policy, the free choice of orders."""
        if self.options.policy:
            if self.options.strategy == "auto":
                raise InputError("a policy needs a strategy that has orders: give --strategy rej, rej-m or extended")
            return Run(self.query, self.options), Run(self.query, replace(self.options, policy="any-order"))
        truth = Options(
            "auto",
            self.options.timeout,
            self.options.budget,
            cross_check=not self.from_scratch,
            from_scratch=self.from_scratch,
            verdicts_only=self.from_scratch,
            shadows=False,
        )
        return Run(self.query, replace(self.options, shadows=False)), Run(self.query, truth)

    @cached_property
    def _keeper(self) -> Keeper:
        return Keeper(self.folder, self._runs, self.pool)

    def _visit(
        self, edges: int, graphs: Iterable[MGraph], counts: Counter[str], keeps: Sequence[str] = ()
    ) -> dict[str, list[Result]]:
        alone = self.from_scratch or bool(keeps)
        job, records = Job(self._runs[alone:]), (graph.to_json() for graph in graphs if self._applies(graph))
        found: dict[str, list[Result]] = {kind: [] for kind in ("missed", "refuted", "open", "limit", ERROR, *keeps)}
        lots = iter(lambda: list(islice(records, _KEPT_AT_ONCE)), [])
        timed = (result for lot in lots for result in self._keeper.results(edges, job, lot))
        results = (result for result, _ in self.track(timed, f"{edges} edges", None))
        for tried in results:
            settled = tried if alone else next(results)
            if tried["verdict"] == ERROR and self.options.files:
                found[ERROR].append(replace(Result.from_json(tried), fingerprint=None))
                continue
            kind = _kind(tried, settled)
            kind = "underived" if kind == "open" and self.options.policy else kind
            counts[kind] += 1
            if kind in found:
                found[kind].append(replace(Result.from_json(settled), fingerprint=None))
        return found

    def _applies(self, graph: MGraph) -> bool:
        return self.options.strategy != "rej-m" or not graph.projected().bidirected


def _kind(tried: dict[str, Any], settled: dict[str, Any]) -> str:
    for result in (tried, settled):
        if result["verdict"] == ERROR:
            raise (ContradictionError if CONTRADICTION in result["reason"] else InputError)(result["reason"])
    if tried["verdict"] == RECOVERABLE and settled["verdict"] == NOT_RECOVERABLE:
        raise ContradictionError(f"{CONTRADICTION}: {tried['query']} on {json_line(tried['graph'])}")
    if tried["verdict"] == RECOVERABLE:
        return "derived"
    if settled["verdict"] == RECOVERABLE:
        return "limit" if tried["reason"] == LIMIT else "missed"
    if settled["verdict"] == UNKNOWN:
        return "limit" if settled["reason"] == LIMIT else "open"
    return "refuted"


def pattern_of_result(result: Result) -> Pattern:
    assert result.graph is not None
    return Pattern(result.graph.projected(), parse_query(result.query, result.graph))


def _question(result: Result) -> tuple[MGraph, Query]:
    assert result.graph is not None
    return result.graph, parse_query(result.query, result.graph)


def holding_none(results: Sequence[Result], smaller: Sequence[Result]) -> list[Result]:
    matches = find_patterns(list(map(pattern_of_result, smaller)), [Numbered(*_question(result)) for result in results])
    return [result for result, match in zip(results, matches, strict=True) if not match]


def checked(result: Result) -> Result:
    result = verified(result)
    if any(outcome.startswith("failed") for outcome in result.checks.values()):
        raise ContradictionError(f"a result does not verify: {result.graph!r}: {verify(result)}")
    return result


def _rules_needed(missed: Sequence[Result], options: Options) -> list[list[tuple[str, ...]]]:
    if options.algorithm or options.policy:
        return [[] for _ in missed]
    # The later rules work only on top of the kernel rules.
    later = ("full-law", "propensity", *LOCAL_RULES) if "closure" in options.rules else ()
    spare = [rule for rule in (*KERNEL_RULES, "chain", *later) if rule not in options.rules]
    needs: list[list[tuple[str, ...]]] = [[] for _ in missed]
    for size in range(1, _MOST_RULES_TRIED + 1):
        trials = [(n, rules) for n in range(len(missed)) if not needs[n] for rules in combinations(spare, size)]
        cases = []
        for n, rules in trials:
            on, off = names_of((*options.with_rules, *rules)), names_of(set(options.without_rules) - set(rules))
            cases.append(
                Case(*_question(missed[n]), replace(options, with_rules=on, without_rules=off, budget=_RULE_BUDGET))
            )
        for (n, rules), result in zip(trials, solve_cases(cases), strict=True):
            needs[n] += [rules] * (result.verdict == RECOVERABLE)
    for found, result in zip(needs, missed, strict=True):
        if not found:
            beyond = {name for step in result.derivation or () for name in (step.rule, step.label)} & {
                "chain",
                "full-law",
                *LOCAL_RULES,
            }
            found.append(tuple(sorted(beyond)) or ("extended",))
    return needs
