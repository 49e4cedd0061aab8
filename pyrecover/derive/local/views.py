"""A knot as a small graph: variables outside it are summed out, and those beside it are merged into blocks."""

from collections.abc import Iterator

from ...asp.terms import Term
from ...graph.bits import closure, image, members, set_of
from ...graph.numbered import Kernel
from ..weighting.fixed_point import Weighting

EXACT = 1 << 15
# The work of a round grows threefold with an indicator and twofold with a variable.
_ROOMY, _MOST_NODES = 8, 13


class View:
    """`aim` is a stuck indicator, or None for the query. Node i of the view is the set `groups[i]` of the graph."""

    def __init__(self, weighting: Weighting, aim: int | None, kept: int, cut: int) -> None:
        self.weighting = weighting
        self.graph = graph = weighting.graph
        self.aim, self.kept, self.cut = aim, kept, cut
        self.latent = graph.variables & ~kept
        self.groups = self._grouped()
        variables = sum(bool(group & graph.variables) for group in self.groups)
        self.work = 3 ** (kept & graph.indicators).bit_count() * 2**variables

    @property
    def affordable(self) -> bool:
        return len(self.groups) <= _MOST_NODES

    def _grouped(self) -> list[int]:
        """Variables with the same nodes of the knot above them, and if there is room below them, form no cycle."""
        graph, kept = self.graph, self.kept
        if kept.bit_count() <= _ROOMY:
            return [1 << node for node in members(kept)]
        own = kept & ~graph.variables | set_of(x for x, r in graph.pairs if kept >> r & 1) & kept
        if self.aim is None and not self.weighting.is_joint:
            own |= graph.outcome | graph.given | graph.intervened
        for names in graph.sources:
            own |= sum(names)
        if own.bit_count() > _MOST_NODES:
            return [1 << node for node in members(kept)]
        below = [closure(1 << node, graph.children) for node in members(own)]
        above = [closure(1 << node, graph.parents) for node in members(own)]
        for sides in (below + above, below):
            blocks: dict[tuple[int, ...], int] = {}
            for node in members(kept & ~own):
                key = tuple([side >> node & 1 for side in sides])
                blocks[key] = blocks.get(key, 0) | 1 << node
            if len(blocks) <= max(2, _ROOMY - own.bit_count()):
                break
        return [*blocks.values(), *(1 << node for node in members(own))]

    def mask(self, nodes: int) -> int:
        return sum([1 << position for position, group in enumerate(self.groups) if group & nodes])

    def nodes(self, mask: int) -> int:
        return image(mask & ~EXACT, self.groups)

    def lifted(self, term: Term, focus: int) -> Kernel:
        nodes, hidden, pins, zeros = map(self.nodes, term[1:])
        return self.graph.kernel(nodes | self.latent, hidden | self.latent, pins | self.cut, self.nodes(focus), zeros)

    def structure_facts(self) -> Iterator[str]:
        """With @ for the view's number."""
        graph, mask = self.graph, self.mask
        # A node's factor takes in the variables that are summed out above it.
        factors = [closure(group, graph.parents, self.latent) for group in self.groups]
        parents = [mask(image(factor, graph.parents)) & ~(1 << n) for n, factor in enumerate(factors)]
        for n, factor in enumerate(factors):
            touched = factor | image(factor, graph.siblings)
            siblings = set_of(k for k, other in enumerate(factors) if other & touched and k != n)
            children = set_of(k for k, theirs in enumerate(parents) if theirs >> n & 1)
            yield f"node(@,{1 << n},{parents[n]},{children},{siblings})."
        yield f"roles(@,{mask(graph.variables)},{mask(graph.indicators)},{mask(graph.selection)})."
        for x, r in self._within(graph.pairs):
            yield f"reveals(@,{mask(1 << r)},{mask(1 << x)})."
        for earlier, later in self._within(graph.dropout):
            yield f"follows(@,{mask(1 << later)},{mask(1 << earlier)})."
        for x, r in self._within(graph.proxy_edges):
            if owner := mask(graph.indicator[x]):
                yield f"proxy_edge(@,{mask(1 << x)},{mask(1 << r)},{owner})."
        for number, names in enumerate(graph.sources):
            yield "source(@,{},{},{},{}).".format(number, *map(mask, names))

    def _within(self, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(a, b) for a, b in pairs if self.kept >> a & self.kept >> b & 1]

    def factor_term(self, indicator: int, pins: int) -> Term:
        return "k", self.mask(1 << indicator), 0, self.mask(pins), 0

    def goal_facts(self) -> str:
        graph = self.graph
        if self.aim is None:
            return "question(@,{},{},{}).".format(*map(self.mask, (graph.outcome, graph.given, graph.intervened)))
        pins = (1 << self.aim | graph.parents[self.aim]) & graph.indicators
        return f"goal(@,{term_text(self.factor_term(self.aim, pins))},exact)."


def term_text(term: Term) -> str:
    return "k({},{},{},{})".format(*term[1:])


def views_of(weighting: Weighting) -> list[View]:
    """The views that derive/weighting/views.lp offered, the least work first."""
    sets = weighting.sets
    distinct = {
        (None if key[1] == "query" else key[1], kept, sets.get(("cuts", *key[1:]), 0)): None
        for key, kept in sorted(sets.items(), key=str)
        if key[0] == "keeps"
    }
    return sorted((View(weighting, *parts) for parts in distinct), key=lambda view: (view.work, view.aim is None))
