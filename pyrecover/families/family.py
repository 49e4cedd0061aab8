"""Exhaustive families, enumerated by clingo, and seeded random ones."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, permutations
from math import factorial, log, log1p

from .. import limits
from ..asp import solver
from ..asp.records import AnswerSets, Program, fact
from ..asp.user_rules import NODE, UserRules, Vocabulary
from ..errors import InputError
from ..graph.mgraph import Edge, MGraph
from ..graph.query import parse_query
from ..graph.renaming import renaming_class
from ..graph.subgraph import subgraph
from ..refute.patterns import RULES, Pattern

_VOCABULARY: Vocabulary = {
    "variable": (NODE,),
    **dict.fromkeys(("indicator", "edge", "confounded", "ancestor"), (NODE, NODE)),
}
_MOST_EXHAUSTIVE_VARIABLES, _MOST_RENAMINGS = 12, 720
_MOST_IN_RANDOM_MECHANISM = 9


@dataclass(frozen=True)
class Family:
    """All m-graphs on `partial` partly observed and `full` fully observed variables.

    `self_masking` allows an edge between a variable and its indicator. With `ordered`, edges between
    variables follow the order of their names. `constraints` is ASP that narrows the family.
    With `mechanisms` all variables are adjacent, and only the edges into indicators vary and count.

    Examples:
        >>> sum(1 for _ in Family(partial=1, full=1, self_masking=True))
        12
    """

    partial: int
    full: int = 0
    bidirected: bool = False
    self_masking: bool = False
    max_edges: int | None = None
    up_to_renaming: bool = False
    ordered: bool = False
    constraints: str | UserRules = ""
    mechanisms: bool = False

    def __post_init__(self) -> None:
        for name in ("partial", "full", "max_edges"):
            value = getattr(self, name)
            if not (isinstance(value, int) and value >= 0) and (name, value) != ("max_edges", None):
                raise InputError(f"{name.replace('_', '-')} must be a whole number from 0 up, not {value!r}")
        if not self.partial + self.full:
            raise InputError("a family needs at least one variable")
        if self.mechanisms and (self.bidirected or self.ordered):
            raise InputError("mechanisms have no bidirected edges, and the order of their variables does not matter")
        limits.require("nodes", 2 * self.partial + self.full, limits.NODES)

    @property
    def blank(self) -> MGraph:
        """The family's graph without edges."""
        partial = list("XYZ"[: self.partial]) if self.partial <= 3 else [f"X{n + 1}" for n in range(self.partial)]
        full = ["W"] if self.full == 1 else [f"W{n + 1}" for n in range(self.full)]
        return MGraph(partial + full, missing={name: f"R_{name}" for name in partial})

    @property
    def most_edges(self) -> int:
        nodes = 2 * self.partial + self.full
        possible = nodes * (nodes - 1) // (1 if self.bidirected else 2)
        return possible if self.max_edges is None else min(possible, self.max_edges)

    @property
    def _fixed_edges(self) -> list[Edge]:
        return list(combinations(self.blank.variables, 2)) if self.mechanisms else []

    def __iter__(self) -> Iterator[MGraph]:
        return self.graphs()

    def graphs(
        self, edges: int | None = None, query: str | None = None, excluded: Sequence[Pattern] = ()
    ) -> Iterator[MGraph]:
        """The graphs, or those with so many edges that hold no excluded pattern. Renamings respect the query."""
        return self._graphs(edges, query, excluded, "")

    def _stuck_graphs(self, edges: int, excluded: Sequence[Pattern]) -> Iterator[MGraph]:
        """Those whose joint the propensity fixed point does not derive."""
        return self._graphs(edges, None, excluded, solver.program("derive/weighting/fixed_point", "families/stuck"))

    def _graphs(
        self, edges: int | None, query: str | None, excluded: Sequence[Pattern], rules: str
    ) -> Iterator[MGraph]:
        limits.require("variables for an exhaustive family", self.partial + self.full, _MOST_EXHAUSTIVE_VARIABLES)
        blank = self.blank
        names = blank.nodes
        # Where the family is not closed under renaming, a class's greatest member may lie outside it.
        sifted = self.up_to_renaming and bool(self.ordered or self.constraints)
        program = (
            rules
            + self._program(edges, query, excluded)
            + (self._renamings(query) if self.up_to_renaming and not sifted else "")
        )
        asked, seen, count, fixed = parse_query(query, blank), set(), 0, self._fixed_edges
        for records in AnswerSets(Program(program, "arrow/2 arc/2", ("--project=show", "--opt-mode=ignore"))):
            found: dict[str, list[Edge]] = {"arrow": list(fixed), "arc": []}
            for kind, a, b in sorted(records):
                found[kind].append((names[a], names[b]))
            name = f"g{count}" if edges is None else f"g{edges}-{count}"
            graph = MGraph(
                blank.variables, missing=blank.missing, directed=found["arrow"], bidirected=found["arc"], name=name
            )
            if sifted:
                if (key := renaming_class(subgraph(graph, without_directed=fixed), asked)) in seen:
                    continue
                seen.add(key)
            count += 1
            yield graph

    def _program(self, edges: int | None, query: str | None, excluded: Sequence[Pattern]) -> str:
        blank = self.blank
        number = {name: node for node, name in enumerate(blank.nodes)}
        facts = [fact("variable", number[name]) for name in blank.variables]
        facts += [fact("indicator", number[x], number[r]) for x, r in blank.missing.items()]
        allowed = {"bidirected": self.bidirected, "self_masking": self.self_masking, "any_order": not self.ordered}
        allowed["edges_among_variables"] = not self.mechanisms
        facts += [fact("allow", option) for option, on in allowed.items() if on]
        facts.append(fact("edges_between", edges or 0, self.most_edges if edges is None else edges))
        if excluded:
            asked = parse_query(query, blank)
            facts += [fact(role, 1, number[name]) for role in asked._fields[:3] for name in getattr(asked, role)]
            facts += ["#defined given/2. #defined intervened/2.", solver.program(*RULES)]
            facts += [f"match(G,{index},{pattern.body}" for index, pattern in enumerate(map(self._fitted, excluded))]
        rules = (
            self.constraints if isinstance(self.constraints, UserRules) else UserRules(self.constraints, "constraints")
        )
        return (
            solver.encoding("families/family")
            + "".join(facts)
            + (rules.fenced(_VOCABULARY, number) if rules.text else "")
        )

    def _fitted(self, pattern: Pattern) -> Pattern:
        """A mechanism allows whatever a pattern's edges among variables do."""
        among = [edge for edge in pattern.graph.directed if edge[1] in pattern.graph.variables and self.mechanisms]
        return Pattern(subgraph(pattern.graph, without_directed=among), pattern.query) if among else pattern

    def _renamings(self, query: str | None) -> str:
        limits.require("renamings", factorial(self.partial) * factorial(self.full), _MOST_RENAMINGS)
        blank, count = self.blank, self.partial + self.full
        asked = parse_query(query, blank)
        role = [(name in blank.missing, *(name in names for names in asked[:3])) for name in blank.variables]
        facts = []
        orders = (
            first + second
            for first in permutations(range(self.partial))
            for second in permutations(range(self.partial, count))
        )
        for index, order in enumerate(orders):
            if index and all(role[a] == role[b] for a, b in enumerate(order)):
                images = [*order, *(count + image for image in order[: self.partial])]
                facts += [fact("renames", index, a, b) for a, b in enumerate(images)]
        return solver.encoding("families/renaming") + "".join(facts)

    def sample(
        self, count: int, seed: int = 0, *, degree: float = 1.5, indicator_edges: float = 0.3, latents: float = 0.1
    ) -> Iterator[MGraph]:
        """Random graphs on the family's nodes, each of which depends on the seed and its own number alone.

        On average a node has `degree` parents among the variables, an indicator has `indicator_edges`
        among the indicators and, if the family has them, there are `latents` bidirected edges for each node.
        Mechanisms are drawn uniformly instead.
        """
        if self.constraints or self.up_to_renaming:
            raise InputError("constraints and one graph for each renaming apply only to exhaustive families")
        if not isinstance(count, int) or not all(value >= 0 for value in (count, degree, indicator_edges, latents)):
            raise InputError("the count must be a whole number, and neither it nor a density may be negative")
        limits.require("edges", int((degree + indicator_edges + latents) * len(self.blank.nodes)), limits.EDGES)
        if self.mechanisms:
            return (self._random_mechanism(f"r{seed}-{number}") for number in range(count))
        densities = degree, indicator_edges, latents * self.bidirected
        return (self._random_graph(f"r{seed}-{number}", *densities) for number in range(count))

    def _random_mechanism(self, name: str) -> MGraph:
        blank, chance = self.blank, random.Random(name)
        causes = [(x, r) for x in blank.variables for r in blank.indicators]
        causes = [(x, r) for x, r in causes if self.self_masking or blank.missing.get(x) != r]
        edges = [edge for edge in causes if chance.random() < 0.5] + _uniform_dag(blank.indicators, chance)
        if self.max_edges is not None and len(edges) > self.max_edges:
            edges = chance.sample(edges, self.max_edges)
        return MGraph(blank.variables, missing=blank.missing, directed=self._fixed_edges + edges, name=name)

    def _random_graph(self, name: str, degree: float, indicator_edges: float, latents: float) -> MGraph:
        blank, chance = self.blank, random.Random(name)
        variables, indicators, nodes = list(blank.variables), list(blank.indicators), blank.nodes
        if not self.ordered:
            chance.shuffle(variables)
        chance.shuffle(indicators)

        def pairs(tails: Sequence[str], heads: Sequence[str], expected: float) -> list[Edge]:
            """Each pair independently, by geometric jumps, so that the time is that of the edges drawn."""
            within = tails is heads
            possible = len(tails) * (len(tails) - 1) // 2 if within else len(tails) * len(heads)
            drawn, position = [], -1
            share = min(1.0, expected / possible) if possible else 0.0
            while share and (position := position + 1 + _failures(chance, share)) < len(tails) * len(heads):
                a, b = divmod(position, len(heads))
                if (a < b or not within) and (self.self_masking or blank.missing.get(tails[a]) != heads[b]):
                    drawn.append((tails[a], heads[b]))
            return drawn

        directed = pairs(variables, variables, degree * len(variables)) + pairs(
            variables, indicators, degree * len(indicators)
        )
        directed += pairs(indicators, indicators, indicator_edges * len(indicators))
        bidirected = pairs(nodes, nodes, latents * len(nodes))
        if self.max_edges is not None and len(directed) + len(bidirected) > self.max_edges:
            kept = set(chance.sample(range(len(directed) + len(bidirected)), self.max_edges))
            bidirected = [edge for n, edge in enumerate(bidirected, len(directed)) if n in kept]
            directed = [edge for n, edge in enumerate(directed) if n in kept]
        return MGraph(blank.variables, missing=blank.missing, directed=directed, bidirected=bidirected, name=name)


def _failures(chance: random.Random, share: float) -> int:
    return 0 if share == 1 else int(log(1 - chance.random()) / log1p(-share))


def _uniform_dag(nodes: Sequence[str], chance: random.Random) -> list[Edge]:
    """By rejection, which serves for the few nodes that mechanisms have."""
    limits.require("partly observed variables in a random mechanism", len(nodes), _MOST_IN_RANDOM_MECHANISM)
    while True:
        edges = [edge for a, b in combinations(nodes, 2) if (edge := chance.choice((None, (a, b), (b, a))))]
        with suppress(CycleError):
            TopologicalSorter({node: [a for a, b in edges if b == node] for node in nodes}).prepare()
            return edges
