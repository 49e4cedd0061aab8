"""Small graphs as patterns, to be found as subgraphs by refute/patterns.lp."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, zip_longest
from math import inf
from typing import Any

from ..asp import solver
from ..asp.facts import question_facts
from ..asp.records import Program, ask
from ..graph.bits import closure, members
from ..graph.mgraph import Edge, MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query

RULES = ("refute/scope", "refute/patterns")
_GRAPHS_PER_PROGRAM = 1_000


class Pattern:
    """A graph with a query. A fully observed variable of it also matches a partly observed one."""

    def __init__(self, graph: MGraph, query: Query, proof: dict[str, Any] | None = None) -> None:
        self.graph = graph
        self.query = query
        self.proof = proof or {}

    @cached_property
    def unoriented(self) -> set[Edge]:
        """Its edges among variables, if it assumes nothing of their joint and its proof holds for any order of them."""
        graph = self.graph
        among = {edge for edge in graph.directed if edge[1] in graph.variables}
        count = len({name for edge in among for name in edge})
        is_free = len(among) == count * (count - 1) // 2 and not (graph.bidirected or self.query.intervened)
        return among if is_free and self.proof.keys() & {"joint_rank", "held_by"} else set()

    @cached_property
    def body(self) -> str:
        graph, query = self.graph, self.query
        term = {name: f"N{number}" for number, name in enumerate(graph.nodes)}
        roles = {"outcome": query.outcome, "given": query.given, "intervened": query.intervened}
        literals = [f"edge({term[a]},{term[b]})" for a, b in graph.directed if (a, b) not in self.unoriented]
        literals += [f"adjacent({term[a]},{term[b]})" for a, b in sorted(self.unoriented)]
        literals += [f"confounded({term[a]},{term[b]})" for a, b in graph.bidirected]
        literals += [f"indicator({term[x]},{term[r]})" for x, r in graph.missing.items()]
        for name in graph.variables:
            role = next((role for role, names in roles.items() if name in names), "other")
            # Double negation makes it a test, so that the grounder follows the edges instead.
            literals.append(f"not not plays({role},{term[name]})")
        literals += [f"anchor(G,{term[name]})" for name in self._anchors()]
        literals += [f"{term[a]}!={term[b]}" for a, b in combinations(graph.variables, 2)]
        return f"({','.join(term.values())},)) :- {', '.join(literals)}.\n"

    def _anchors(self) -> Iterator[str]:
        """One variable of each connected part, which ties the parts to one graph."""
        graph = Numbered(self.graph, self.query)
        owners = {indicator: 1 << variable for variable, indicator in graph.pairs}
        links = zip(graph.parents, graph.children, graph.siblings, graph.indicator, strict=True)
        neighbours = [a | b | c | d | owners.get(node, 0) for node, (a, b, c, d) in enumerate(links)]
        left = graph.variables
        while left:
            yield graph.names[members(left)[0]]
            left &= ~closure(left & -left, neighbours)


#: The pattern, and the graph's name for each of its nodes.
Match = tuple[Pattern, dict[str, str]]


def find_patterns(
    patterns: Sequence[Pattern], graphs: Sequence[Numbered], joins: tuple[float, float] = (0, inf)
) -> list[Match | None]:
    """For each graph, the first pattern that it holds, those with fewer variables going first."""
    matches: list[Match | None] = [None] * len(graphs)
    for size in sorted({len(pattern.graph.variables) for pattern in patterns}):
        sized = [pattern for pattern in patterns if len(pattern.graph.variables) == size]
        waiting = [
            n
            for n, graph in enumerate(graphs)
            if matches[n] is None and joins[0] < _joins(graph, size) * len(sized) <= joins[1]
        ]
        for position, match in zip(waiting, _match(sized, [graphs[n] for n in waiting]), strict=True):
            matches[position] = match
    return matches


def _joins(graph: Numbered, size: int) -> int:
    """Roughly what one pattern of this size costs the grounder."""
    if len(graph.graph.variables) < size:
        return 0
    links = zip(graph.parents, graph.children, graph.siblings, strict=True)
    return 1 + sum([int((a | b | c).bit_count() ** (size - 1)) for a, b, c in links])


def _match(patterns: Sequence[Pattern], graphs: Sequence[Numbered]) -> Iterator[Match | None]:
    most_edges = max((len(graph.edges) for graph in graphs), default=0)
    most_confounded = max((len(graph.confounded) for graph in graphs), default=0)
    rules = [
        f"match(G,{number},{pattern.body}"
        for number, pattern in enumerate(patterns)
        if len(pattern.graph.directed) <= most_edges and len(pattern.graph.bidirected) <= most_confounded
    ]
    program = Program(solver.program("graph/vocabulary", *RULES) + "#show match/3." + "".join(rules), "match/3")
    facts = [question_facts(graph) for graph in graphs if rules]
    for graph, records in zip_longest(graphs, ask(program, facts, sorted, lambda facts: 1 / _GRAPHS_PER_PROGRAM)):
        for _, number, (_, *nodes) in (records or [])[:1]:
            yield (
                patterns[number],
                dict(zip(patterns[number].graph.nodes, [graph.names[n] for n in nodes], strict=True)),
            )
        if not records:
            yield None
