"""A question with its nodes numbered, which is how the engine and the formula builder see it."""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from .bits import image, members
from .mgraph import MGraph
from .query import Query


class Kernel(NamedTuple):
    """K(A, H, Z) of docs/calculus.md. With a focus, it is known up to a factor that does not mention the focus."""

    nodes: int
    hidden: int = 0
    pins: int = 0
    focus: int = 0
    #: Indicators held at "missing".
    zeros: int = 0


class Numbered:
    """The projected graph, numbered from 0 in topological order, variables before indicators."""

    def __init__(self, graph: MGraph, query: Query) -> None:
        self.graph = graph
        self.query = query
        projection = graph.projected()
        self.names = projection._order
        self.number = number = {name: node for node, name in enumerate(self.names)}
        self._named: dict[int, tuple[str, ...]] = {}
        self.edges = sorted([(number[a], number[b]) for a, b in projection._all_directed])
        self.confounded = sorted([_ascending(number[a], number[b]) for a, b in projection.bidirected])
        self.pairs = sorted([(number[x], number[r]) for x, r in graph.missing.items()])
        count = len(self.names)
        self.parents, self.children, self.siblings = [0] * count, [0] * count, [0] * count
        for tail, head in self.edges:
            self.parents[head] |= 1 << tail
            self.children[tail] |= 1 << head
        for a, b in self.confounded:
            self.siblings[a] |= 1 << b
            self.siblings[b] |= 1 << a
        self.indicator = [0] * count
        self.partial = 0
        for variable, indicator in self.pairs:
            self.indicator[variable] = 1 << indicator
            self.partial |= 1 << variable
        #: The pairs of a variable and its indicator that an edge joins.
        self.adjacent_pairs = [(x, r) for x, r in self.pairs if (self.parents[r] | self.siblings[r]) >> x & 1]
        self.everything = (1 << count) - 1
        self.variables = (1 << len(graph.variables)) - 1
        assumed = graph._assumed
        self.selection = self.set_of(assumed.selection)
        self.indicators = self.everything & ~self.variables & ~self.selection
        self.dropout = [(number[a], number[b]) for a, b in assumed.dropout_edges]
        #: The edges that act through a proxy alone, and so vanish where their tail is missing.
        self.proxy_edges = [(number[x], number[r]) for x, r in assumed.proxy_edges if (x, r) not in projection.directed]
        #: The outcome, given and intervened variables of each further source.
        self.sources = [tuple(map(self.set_of, source[:3])) for source in graph._sources] if assumed.sources else []
        self.outcome = self.everything & ~self.selection if query.full_law else self.set_of(query.outcome)
        self.given = self.set_of(query.given)
        self.intervened = self.set_of(query.intervened)
        self.is_joint = query.is_joint(graph)
        self.names_indicator = bool((self.outcome | self.given) & self.indicators) and not query.factor

    @property
    def is_tangled(self) -> bool:
        """Whether an indicator, or a selection node, has a latent parent."""
        return any(not self.variables >> b & 1 for _, b in self.confounded)

    def set_of(self, names: Iterable[str]) -> int:
        nodes = 0
        for name in names:
            nodes |= 1 << self.number[name]
        return nodes

    def named(self, nodes: int) -> tuple[str, ...]:
        if nodes not in self._named:
            self._named[nodes] = tuple([self.names[node] for node in members(nodes)])
        return self._named[nodes]

    def scope(self, nodes: int) -> int:
        return nodes | image(nodes, self.parents)

    def indicators_of(self, variables: int) -> int:
        return image(variables & self.partial, self.indicator)

    def joined(self, nodes: int, kernel: Kernel) -> int:
        """The c-components of the kernel that hold these nodes."""
        fresh = nodes
        while fresh:
            near = image(fresh, self.siblings) | image(fresh & kernel.hidden, self.children)
            fresh = (near | image(fresh, self.parents) & kernel.hidden) & kernel.nodes & ~nodes
            nodes |= fresh
        return nodes

    def at(self, zeros: int) -> "Numbered":
        """The graph among the cases in which these indicators say "missing"."""
        vanished = [(x, r) for x, r in self.proxy_edges if self.indicator[x] & zeros]
        if not vanished:
            return self
        graph = copy(self)
        graph.parents, graph.children = list(self.parents), list(self.children)
        for x, r in vanished:
            graph.parents[r] &= ~(1 << x)
            graph.children[x] &= ~(1 << r)
        return graph

    def kernel(self, nodes: int, hidden: int, pins: int, focus: int = 0, zeros: int = 0) -> Kernel:
        """The one name of a kernel: no hidden node that sums to one, and no pin outside its scope."""
        graph = self.at(zeros) if zeros else self
        children = graph.children
        for node in reversed(members(hidden & nodes)):
            if not children[node] & nodes:
                nodes ^= 1 << node
        for node in members((pins | zeros) & ~nodes):
            if not children[node] & nodes:
                pins, zeros = pins & ~(1 << node), zeros & ~(1 << node)
        return Kernel(nodes, hidden & nodes, pins, focus, zeros)


def _ascending(a: int, b: int) -> tuple[int, int]:
    return (a, b) if a < b else (b, a)
