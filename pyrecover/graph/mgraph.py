"""The m-graph: what a user states about how the data go missing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, did_you_mean
from ..sketch.roles import Overrides, assign_roles
from ..sketch.sketch import Sketch, sketch_of_networkx
from ..sketch.validation import Edge as Edge
from ..sketch.validation import check_edges, check_names, digraph, topological_order
from .display import display

if TYPE_CHECKING:
    import networkx as nx


class MGraph:
    """An acyclic graph over variables, missingness indicators and latents. Treat it as immutable.

    >>> graph = MGraph(["X", "Y"], missing={"Y": "R_Y"}, directed=[("X", "Y"), ("X", "R_Y")])
    >>> graph.fully_observed
    ('X',)

    `missing` maps each partly observed variable to its indicator. `query` is the question that
    `solve` answers when it is given none, and `meta` is passed through to results.
    """

    def __init__(
        self,
        variables: Iterable[str],
        *,
        missing: Mapping[str, str] | None = None,
        latent: Iterable[str] = (),
        directed: Iterable[Edge] = (),
        bidirected: Iterable[Edge] = (),
        name: str | None = None,
        query: str | None = None,
        meta: Mapping[str, Any] | None = None,
    ) -> None:
        self.variables = tuple(variables)
        self._missing = dict(missing or {})
        self.latent = tuple(latent)
        self.directed = tuple(dict.fromkeys((tail, head) for tail, head in directed))
        self.bidirected = tuple({frozenset(pair): (pair[0], pair[1]) for pair in bidirected}.values())
        self.name = name
        self.query = query
        self.meta = dict(meta or {})
        #: What a reader inferred, and what it doubted.
        self.notes: tuple[str, ...] = ()
        self.warnings: tuple[str, ...] = ()
        self._check_names()
        check_edges(self.nodes, self.directed, self.bidirected)
        self._order = self._sort_topologically()

    @property
    def missing(self) -> Mapping[str, str]:
        return MappingProxyType(self._missing)

    @property
    def indicators(self) -> tuple[str, ...]:
        return tuple(self._missing[name] for name in self.variables if name in self._missing)

    @property
    def fully_observed(self) -> tuple[str, ...]:
        return tuple(name for name in self.variables if name not in self._missing)

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.variables + self.indicators + self.latent

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph[Any], *, missing: Mapping[str, str] | None = None, latent: Iterable[str] = ()
    ) -> MGraph:
        """Read a networkx graph, with the attributes that `to_networkx` writes or by node names."""
        return graph_of_sketch(sketch_of_networkx(graph), Overrides(tuple((missing or {}).items()), tuple(latent)))

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """Nodes carry `role` (and `indicator_of`); edges carry `kind`, directed or bidirected."""
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        graph.add_nodes_from(self.variables, role="variable")
        for variable, indicator in self._missing.items():
            graph.add_node(indicator, role="indicator", indicator_of=variable)
        graph.add_nodes_from(self.latent, role="latent")
        graph.add_edges_from(self.directed, kind="directed")
        graph.add_edges_from(self.bidirected, kind="bidirected")
        return graph

    def to_json(self) -> dict[str, Any]:
        """The JSON form, without `meta`."""
        record: dict[str, Any] = {} if self.name is None else {"name": self.name}
        record["variables"] = list(self.variables)
        record["missing"] = dict(self._missing)
        record["latent"] = list(self.latent)
        record["directed"] = [list(edge) for edge in self.directed]
        record["bidirected"] = [list(edge) for edge in self.bidirected]
        if self.query is not None:
            record["query"] = self.query
        return record

    def projected(self) -> MGraph:
        """The graph with its latents replaced by directed and bidirected edges."""
        return self._projection if self.latent else self

    @cached_property
    def _projection(self) -> MGraph:
        dag = digraph(self.nodes, self.directed)
        latent = set(self.latent)
        rank = {name: number for number, name in enumerate(self._order)}
        # For a latent, the first other nodes on its directed paths; for any other node, itself.
        reach = {name: {name} for name in self._order if name not in latent}
        for name in reversed(self._order):
            if name in latent:
                reach[name] = set().union(*(reach[child] for child in dag.successors(name)))
        directed = {(a, b) for a, child in self.directed if a not in latent for b in reach[child]}
        confounded = set()
        for left, right in (*self.bidirected, *((name, name) for name in latent)):
            for a in reach[left]:
                confounded |= {(a, b) if rank[a] < rank[b] else (b, a) for b in reach[right] if b != a}
                limits.require("edges once latents are projected out", len(confounded), limits.EDGES)
        return MGraph(
            self.variables,
            missing=self._missing,
            directed=sorted(directed),
            bidirected=sorted(confounded),
            name=self.name,
            query=self.query,
        )

    def _check_names(self) -> None:
        names = (*self.variables, *self._missing.values(), *self.latent)
        check_names(names)
        if not self.variables:
            raise InputError("the graph has no variables")
        variables = set(self.variables)
        owners: dict[str, str] = {}
        for variable, indicator in self._missing.items():
            if variable not in variables:
                hint = did_you_mean(str(variable), self.variables)
                raise InputError(f"{variable} has an indicator but is not a variable.{hint}")
            if owners.setdefault(indicator, variable) != variable:
                raise InputError(
                    f"{owners[indicator]} and {variable} share the indicator {indicator}; each needs its own"
                )
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"{twice} is declared twice among the variables, indicators and latents")

    def _sort_topologically(self) -> tuple[str, ...]:
        """Variables come as early as they can, so one that has to wait for an indicator descends from one."""
        order = topological_order(self.latent + self.variables + self.indicators, self.directed)
        latent = set(self.latent)
        if set([name for name in order if name not in latent][: len(self.variables)]) != set(self.variables):
            raise InputError(f"an indicator may not cause a variable: {self._path_from_indicator()}")
        return order

    def _path_from_indicator(self) -> str:
        import networkx as nx

        paths = nx.multi_source_dijkstra_path(digraph(self.nodes, self.directed), set(self.indicators))
        to_variables: list[list[str]] = [list(paths[name]) for name in self.variables if name in paths]
        shortest = min(to_variables, key=len)
        return " -> ".join(shortest)

    def _identity(self) -> tuple[frozenset[Any], ...]:
        parts = self.variables, self._missing.items(), self.latent, self.directed
        return *map(frozenset, parts), frozenset(map(frozenset, self.bidirected))

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if they have the same nodes, roles and edges, in whatever order."""
        return isinstance(other, MGraph) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"<MGraph {'; '.join(edge_texts(self.directed, self.bidirected)) or 'without edges'}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return display().graph_bundle(self)


def graph_of_sketch(sketch: Sketch, overrides: Overrides) -> MGraph:
    arguments, notes, warnings = assign_roles(sketch, overrides)
    graph = MGraph(**arguments)
    graph.notes, graph.warnings = notes, warnings
    return graph


def edge_texts(directed: Iterable[Iterable[str]], bidirected: Iterable[Iterable[str]]) -> list[str]:
    return [" -> ".join(edge) for edge in directed] + [" <-> ".join(edge) for edge in bidirected]


def subgraph(
    graph: MGraph,
    *,
    variables: Iterable[str] | None = None,
    without_directed: Iterable[Edge] = (),
    without_bidirected: Iterable[Edge] = (),
) -> MGraph:
    """The graph on some of its variables, with their indicators and all latents, less some edges."""
    chosen = set(graph.variables if variables is None else variables)
    missing = {name: indicator for name, indicator in graph.missing.items() if name in chosen}
    kept = chosen | set(missing.values()) | set(graph.latent)
    cut, unconfounded = set(without_directed), set(map(frozenset, without_bidirected))
    return MGraph(
        [name for name in graph.variables if name in chosen],
        missing=missing,
        latent=graph.latent,
        directed=[edge for edge in graph.directed if kept.issuperset(edge) and edge not in cut],
        bidirected=[e for e in graph.bidirected if kept.issuperset(e) and frozenset(e) not in unconfounded],
    )
