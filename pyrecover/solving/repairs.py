"""Smallest sets of edges whose removal makes a query recoverable: the assumptions that a user would defend."""

from dataclasses import replace
from time import monotonic
from typing import NamedTuple

from ..answer.result import NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..engine import solver
from ..engine.terms import parse
from ..graph.mgraph import Edge, edge_texts
from ..graph.subgraph import subgraph
from .case import Case
from .schedule import solve_cases

_CANDIDATES_AT_ONCE = 64
_BUDGET = 60_000


class Repairs(NamedTuple):
    """`sets` holds edges as text, of the graph with its latents projected out.

    `smallest` says that every smaller set is proved to fail, and `complete` that no set of this size is missing.
    """

    sets: list[list[str]]
    smallest: bool
    complete: bool

    def __str__(self) -> str:
        if not self.sets:
            return "No repair was found within the time limit."
        doubts = [] if self.smallest else ["A smaller set may do: some smaller ones are open."]
        doubts += [] if self.complete else ["There may be more sets of this size."]
        lines = [f"  {'; '.join(edges) or '(none: auto recovers it as it is)'}" for edges in self.sets]
        return "\n".join(["It is recoverable without any one of these sets of edges:", *lines, *doubts])


def smallest_repairs(case: Case, limit: int) -> Repairs:
    """A repair must remove an edge of every witness, so witnesses steer the search to few candidates."""
    graph, query, options = case.graph.graph.projected(), case.graph.query, case.options
    edges = [(edge, True) for edge in graph.directed] + [(edge, False) for edge in graph.bidirected]
    number = {edge if directed else frozenset(edge): n for n, (edge, directed) in enumerate(edges)}
    deadline = monotonic() + options.timeout
    learnt = f"removable(0..{len(edges) - 1})."
    found: list[tuple[int, ...]] = []
    doubt_below = doubt_here = False
    size = lessons = 0

    def split(removed: tuple[int, ...]) -> tuple[list[Edge], list[Edge]]:
        return [edges[n][0] for n in removed if edges[n][1]], [edges[n][0] for n in removed if not edges[n][1]]

    while len(found) <= limit and monotonic() < deadline and size <= len(edges):
        candidates = _candidates(f"{learnt}size({size}).", deadline)
        if not candidates:
            if found or monotonic() >= deadline:
                break
            size, doubt_below, doubt_here = size + 1, doubt_below or doubt_here, False
            continue
        each = replace(
            options,
            strategy="auto",
            models=False,
            budget=min(options.budget, _BUDGET),
            timeout=max(0.01, (deadline - monotonic()) / len(candidates)),
        )
        pruned = [subgraph(graph, without_directed=d, without_bidirected=b) for d, b in map(split, candidates)]
        for removed, result in zip(candidates, solve_cases([Case(part, query, each) for part in pruned]), strict=True):
            lessons += 1
            found += [removed] * (result.verdict == RECOVERABLE)
            doubt_here |= result.verdict == UNKNOWN
            learnt += f"tried({lessons},{size})." + "".join(f"tried_without({lessons},{n})." for n in removed)
            learnt += "".join(f"blames({lessons},{number[edge]})." for edge in _blamed(result))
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
    program = solver.encoding("refute/repairs") + facts
    answers = solver.Enumeration(program, "removed", (), deadline, _CANDIDATES_AT_ONCE)
    return [tuple(sorted(parse(atom)[1] for atom in atoms)) for atoms in answers]
