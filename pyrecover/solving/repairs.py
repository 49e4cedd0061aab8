"""Smallest sets of edges whose removal makes a query recoverable: the assumptions that a user would defend."""

from dataclasses import replace
from time import monotonic
from typing import Any, NamedTuple

from ..answer.result import NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..asp import solver
from ..asp.records import AnswerSets, Program, fact
from ..derive.weighting.knots import smallest_cuts
from ..graph.mgraph import Edge, edge_texts
from ..graph.subgraph import subgraph
from .case import Case
from .options import Options
from .pipeline import solve_cases
from .sources import smallest_sources

_CANDIDATES_AT_ONCE = 64
_BUDGET = 60_000
_MOST_EDGES_TO_TRY = 20


class Repairs(NamedTuple):
    """`sets` holds edges as text, of the graph with its latents projected out.

    `smallest` says that every smaller set is proved to fail, and `complete` that no set of this size is missing.
    """

    sets: list[list[str]]
    smallest: bool
    complete: bool

    @property
    def sources(self) -> list[str]:
        """The smallest further sources, any one of which would do instead. It is no field of the tuple."""
        sources: list[str] = getattr(self, "_sources", [])
        return sources

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"sources": self.sources}

    def __str__(self) -> str:
        measure = f"\nIt is recoverable as it stands with any one of these further sources: {', '.join(self.sources)}"
        return self._sets_text() + measure * bool(self.sources)

    def _sets_text(self) -> str:
        if not self.sets:
            return "No set of edges to remove was found within the time limit."
        doubts = [] if self.smallest else ["A smaller set may do: some smaller ones are open."]
        doubts += [] if self.complete else ["There may be more sets of this size."]
        lines = [f"  {'; '.join(edges) or '(none: auto recovers it as it is)'}" for edges in self.sets]
        return "\n".join(["It is recoverable without any one of these sets of edges:", *lines, *doubts])


class _RepairsWithSources(Repairs):
    _sources: list[str]


def smallest_repairs(case: Case, limit: int, known: Result | None = None) -> Repairs:
    """`known` is the result of the question as it stands."""
    deadline = monotonic() + case.options.timeout
    graph = case.graph
    known = (
        known
        or solve_cases(
            [Case(graph.graph, graph.query, replace(case.options, timeout=_share(deadline, 3), shadows=False))]
        )[0]
    )
    sources = smallest_sources(case, known.witness, limit, _share(deadline, 4)) if known.witness else []
    repairs = Repairs([], False, False)
    if known.verdict != UNKNOWN or len(graph.edges) + len(graph.confounded) <= _MOST_EDGES_TO_TRY:
        repairs = _by_witnesses(case, limit, monotonic() + _share(deadline, 1.5))
    if not repairs.sets:
        repairs = _by_fixed_point(case, limit, deadline)
    result = _RepairsWithSources(*repairs)
    result._sources = sources
    return result


def _share(deadline: float, parts: float) -> float:
    return max(0.01, (deadline - monotonic()) / parts)


def _by_fixed_point(case: Case, limit: int, deadline: float) -> Repairs:
    """Sets that let weighting through. Other rules might do with less."""
    graph, options = case.graph.graph.projected(), Options("propensity", case.options.timeout, verdicts_only=True)
    cuts = smallest_cuts(case.graph, limit, deadline)
    pruned = [
        subgraph(graph, without_directed=directed, without_bidirected=bidirected) for directed, bidirected in cuts
    ]
    results = solve_cases([Case(part, case.graph.query, options) for part in pruned])
    sets = [edge_texts(*cut) for cut, result in zip(cuts, results, strict=True) if result.verdict == RECOVERABLE]
    return Repairs(sets, False, False)


def _by_witnesses(case: Case, limit: int, deadline: float) -> Repairs:
    """A repair must remove an edge of every witness, so witnesses steer the search to few candidates."""
    graph, query, options = case.graph.graph.projected(), case.graph.query, case.options
    edges = [(edge, True) for edge in graph.directed] + [(edge, False) for edge in graph.bidirected]
    number = {edge if directed else frozenset(edge): n for n, (edge, directed) in enumerate(edges)}
    learnt = f"removable(0..{len(edges) - 1})."
    found: list[tuple[int, ...]] = []
    doubt_below = doubt_here = False
    size = lessons = 0

    def split(removed: tuple[int, ...]) -> tuple[list[Edge], list[Edge]]:
        return [edges[n][0] for n in removed if edges[n][1]], [edges[n][0] for n in removed if not edges[n][1]]

    while len(found) <= limit and monotonic() < deadline and size <= len(edges):
        candidates = _candidates(learnt + fact("size", size), deadline)
        if not candidates:
            if found or monotonic() >= deadline:
                break
            size, doubt_below, doubt_here = size + 1, doubt_below or doubt_here, False
            continue
        each = replace(
            options,
            strategy="auto",
            models=False,
            verdicts_only=True,
            budget=min(options.budget, _BUDGET),
            timeout=max(0.01, (deadline - monotonic()) / len(candidates)),
        )
        pruned = [subgraph(graph, without_directed=d, without_bidirected=b) for d, b in map(split, candidates)]
        for removed, result in zip(candidates, solve_cases([Case(part, query, each) for part in pruned]), strict=True):
            lessons += 1
            found += [removed] * (result.verdict == RECOVERABLE)
            doubt_here |= result.verdict == UNKNOWN
            learnt += fact("tried", lessons, size) + "".join(fact("tried_without", lessons, n) for n in removed)
            learnt += "".join(fact("blames", lessons, number[edge]) for edge in _blamed(result))
    complete = len(found) <= limit and monotonic() < deadline and not doubt_here
    return Repairs(
        [edge_texts(*split(removed)) for removed in sorted(found)[:limit]], bool(found) and not doubt_below, complete
    )


def _blamed(result: Result) -> list[Edge | frozenset[str]]:
    if result.verdict != NOT_RECOVERABLE or not result.witness or not result.graph:
        return []
    # A hedge also rests on the edges that make its root matter to the outcome.
    holder = result.graph if result.witness.kind == "hedge" else result.witness
    return [*holder.directed, *map(frozenset, holder.bidirected)]


def _candidates(facts: str, deadline: float) -> list[tuple[int, ...]]:
    program = Program(solver.encoding("solving/repairs") + facts, "removed/1")
    return [tuple(sorted(n for _, n in records)) for records in AnswerSets(program, "", deadline, _CANDIDATES_AT_ONCE)]
