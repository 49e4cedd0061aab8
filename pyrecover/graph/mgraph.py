"""The m-graph: what a user states about how the data go missing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, did_you_mean
from .assumptions import Assumptions, read_assumptions
from .query import Query, is_mean, parse_query
from .upward import display, networkx_reader
from .validation import Edge as Edge
from .validation import check_edges, check_names, digraph, topological_order

if TYPE_CHECKING:
    import networkx as nx

_NO_ASSUMPTIONS = Assumptions()


class MGraph:
    """An acyclic graph over variables, missingness indicators and latents. Treat it as immutable.

    `missing` maps each partly observed variable to its indicator. `query` is the question that
    `solve` answers when it is given none, and `meta` is passed through to results. `assume` holds further
    sources, selection, dropout and proxy edges, as in the JSON.

    Examples:
        >>> graph = MGraph(["X", "Y"], missing={"Y": "R_Y"}, directed=[("X", "Y"), ("X", "R_Y")])
        >>> graph.fully_observed
        ('X',)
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
        assume: Mapping[str, Any] | None = None,
    ) -> None:
        self._assumed, selecting = read_assumptions(assume) if assume else (_NO_ASSUMPTIONS, [])
        self.variables = tuple(variables)
        self._missing = dict(missing or {})
        self.latent = tuple(latent)
        self.directed = tuple(dict.fromkeys([(tail, head) for tail, head in (*directed, *selecting)]))
        self.bidirected = tuple({frozenset(pair): (pair[0], pair[1]) for pair in bidirected}.values())
        self.name = name
        self.query = query
        self.meta = dict(meta or {})
        #: What a reader inferred, and what it doubted.
        self.notes: tuple[str, ...] = ()
        self.warnings: tuple[str, ...] = ()
        self._marked_effect: Query | None = None
        self._indicators = tuple({self._missing[name]: None for name in self.variables if name in self._missing})
        self._check_names()
        check_edges(self.nodes, self.directed, self.bidirected)
        if assume:
            self._check_assumptions()
        self._order = self._sort_topologically()

    @property
    def missing(self) -> Mapping[str, str]:
        return MappingProxyType(self._missing)

    @property
    def indicators(self) -> tuple[str, ...]:
        return self._indicators

    @property
    def assume(self) -> dict[str, Any]:
        return self._assumed.to_json(self.directed)

    @property
    def _is_plain(self) -> bool:
        return not any(self._assumed) and len(self._indicators) == len(self._missing)

    @cached_property
    def _sources(self) -> tuple[Query, ...]:
        return tuple(parse_query(text, self) for text in self._assumed.sources)

    @property
    def _all_directed(self) -> tuple[Edge, ...]:
        """With the edges that dropout and proxies imply."""
        if not any(self._assumed):
            return self.directed
        return tuple(dict.fromkeys((*self.directed, *self._assumed.implied_edges(self._missing))))

    @property
    def fully_observed(self) -> tuple[str, ...]:
        return tuple(name for name in self.variables if name not in self._missing)

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.variables + self._indicators + self._assumed.selection + self.latent

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph[Any], *, missing: Mapping[str, str] | None = None, latent: Iterable[str] = ()
    ) -> MGraph:
        """Read a networkx graph, with the attributes that `to_networkx` writes or by node names."""
        read: MGraph = networkx_reader()(graph, missing, latent)
        return read

    def to_networkx(self) -> nx.MultiDiGraph[str]:
        """Nodes carry `role` (and `indicator_of`); edges carry `kind`, directed or bidirected."""
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        graph.add_nodes_from(self.variables, role="variable")
        if any(self._assumed):
            graph.graph["assume"] = self.assume
        for variable, indicator in self._missing.items():
            if indicator in graph:
                graph.add_node(variable, observed_by=indicator)
            else:
                graph.add_node(indicator, role="indicator", indicator_of=variable)
        graph.add_nodes_from(self._assumed.selection, role="selection")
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
        record["directed"] = [list(edge) for edge in self.directed if edge[1] not in self._assumed.selection]
        record["bidirected"] = [list(edge) for edge in self.bidirected]
        if any(self._assumed):
            record["assume"] = self.assume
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
            assume=self._assumed.to_json(()),
        )

    def _check_names(self) -> None:
        names = (*self.variables, *dict.fromkeys(self._missing.values()), *self._assumed.selection, *self.latent)
        check_names(names)
        if not self.variables:
            raise InputError("the graph has no variables")
        variables = set(self.variables)
        for variable in self._missing:
            if variable not in variables:
                hint = did_you_mean(str(variable), self.variables)
                raise InputError(f"{variable} has an indicator but is not a variable.{hint}")
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"{twice} is declared twice among the variables, indicators and latents")

    def _check_assumptions(self) -> None:
        self._assumed.check(self._missing)
        for tail, head in self.directed:
            if tail in self._assumed.selection or (head in self._assumed.selection and tail in self._indicators):
                raise InputError(
                    f"the edge {tail} -> {head} is outside the model: a selection node has variables or latents "
                    "for parents, and causes nothing"
                )
        for text in filter(is_mean, self._assumed.sources):
            raise InputError(f"the source {text} is a mean, and a source must be a whole distribution")
        try:
            sources = self._sources
        except InputError as error:
            raise InputError(str(error).replace("the query", "the source", 1)) from None
        if any(source.full_law or source.odds_ratio or source.names_indicator(self) for source in sources):
            raise InputError("a source is a distribution of variables, such as P(X), P(Y|X) or P(Y|do(X))")
        self._assumed = self._assumed._replace(sources=tuple(map(str, sources)))

    def _sort_topologically(self) -> tuple[str, ...]:
        """Variables come as early as they can, so one that has to wait for an indicator descends from one."""
        order = topological_order(
            self.latent + self.variables + self._assumed.selection + self.indicators, self._all_directed
        )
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
        parts = self.variables, self._missing.items(), self.latent, self.directed, *self._assumed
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


def edge_texts(directed: Iterable[Iterable[str]], bidirected: Iterable[Iterable[str]]) -> list[str]:
    return [" -> ".join(edge) for edge in directed] + [" <-> ".join(edge) for edge in bidirected]
