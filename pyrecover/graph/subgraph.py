"""Parts of an m-graph. Every model of a part extends to one of the whole, assumptions included."""

from collections.abc import Collection, Iterable
from itertools import dropwhile

from .assumptions import Assumptions
from .mgraph import Edge, MGraph


def subgraph(
    graph: MGraph,
    *,
    variables: Iterable[str] | None = None,
    observed: Iterable[str] = (),
    without_directed: Iterable[Edge] = (),
    without_bidirected: Iterable[Edge] = (),
    without_proxy_edges: Iterable[Edge] = (),
) -> MGraph:
    """The graph on some variables, with all latents, less some edges and the indicators of the `observed`."""
    chosen = set(graph.variables if variables is None else variables)
    partial = chosen.difference(observed)
    missing = {name: indicator for name, indicator in graph.missing.items() if name in partial}
    kept = {*chosen, *missing.values(), *graph.latent, *graph._assumed.selection}
    cut, unconfounded = set(without_directed), set(map(frozenset, without_bidirected))
    assume = None
    if any(assumed := graph._assumed):
        sources = [source.restricted(chosen) for source in graph._sources]
        chains = [tuple(name for name in chain if name in kept) for chain in assumed.dropout]
        dropped = set(without_proxy_edges)
        for chain in assumed.dropout:
            # An earlier dropout outside the part would show what the later indicators do to others.
            after_gap = set(dropwhile(kept.__contains__, chain))
            cut |= {(a, b) for a, b in graph.directed if a in after_gap and b not in chain}
            dropped |= {(x, r) for x, r in assumed.proxy_edges if graph.missing[x] in after_gap and r not in chain}
        assume = Assumptions(
            tuple(str(source) for source in sources if source.outcome),
            assumed.selection,
            tuple(chain for chain in chains if len(chain) > 1),
            tuple((x, r) for x, r in assumed.proxy_edges if x in missing and r in kept and (x, r) not in dropped),
        ).to_json(())
    return MGraph(
        [name for name in graph.variables if name in chosen],
        missing=missing,
        latent=graph.latent,
        directed=[edge for edge in graph.directed if kept.issuperset(edge) and edge not in cut],
        bidirected=[e for e in graph.bidirected if kept.issuperset(e) and frozenset(e) not in unconfounded],
        assume=assume,
    )


def edges_among_variables(graph: MGraph) -> list[Edge]:
    variables = set(graph.variables)
    return [edge for edge in graph.directed if variables.issuperset(edge)]


def with_edges_among_variables(graph: MGraph, edges: Iterable[Edge]) -> MGraph:
    """These in place of its own. The result need not be a part of the graph."""
    own = set(edges_among_variables(graph))
    return MGraph(
        graph.variables,
        missing=graph.missing,
        latent=graph.latent,
        directed=[*edges, *(edge for edge in graph.directed if edge not in own)],
        bidirected=graph.bidirected,
        assume=graph._assumed.to_json(()),
    )


def without_hidden_causes(graph: MGraph, nodes: Collection[str]) -> MGraph:
    """The projected graph, less the edges into these nodes from latents and from partly observed variables."""
    graph = graph.projected()
    return subgraph(
        graph,
        without_directed=[(tail, head) for tail, head in graph.directed if head in nodes and tail in graph.missing],
        without_bidirected=[(one, other) for one, other in graph.bidirected if one in nodes or other in nodes],
    )
