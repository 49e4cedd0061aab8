"""Views: the small graphs on which the local rules work. Two encodings choose their nodes and find their edges."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from ...asp import solver
from ...asp.facts import assumed_facts, set_facts, structure_facts
from ...asp.records import QUESTION, Program, Record, Term, ask, fact, node
from ...graph.bits import image, members, set_of
from ...graph.numbered import Kernel
from ...graph.renaming import by_shape
from ..weighting.fixed_point import Weighting

EXACT = 1 << 15
#: Sets of nodes are masks below EXACT, and the encodings tabulate all sets of a view.
MOST_NODES = 13


class View:
    """It aims at stuck indicators, at the query, or at both. Its node i is the set `groups[i]` of the graph."""

    def __init__(self, weighting: Weighting, kept: int, cut: int, held: int, named: int) -> None:
        self.weighting = weighting
        self.graph = graph = weighting.graph
        self.kept, self.cut, self.held, self.named = kept, cut, held, named
        self.indicators = kept & graph.indicators & ~held
        self.aims, self.asks = 0, False
        self.latent = graph.variables & ~kept
        self.groups: list[int] = []
        self.links: list[tuple[str, int, int]] = []

    @property
    def least_nodes(self) -> int:
        graph, kept = self.graph, self.kept & ~self.held
        return (kept & (self.named | ~graph.variables | set_of(x for x, r in graph.pairs if kept >> r & 1))).bit_count()

    @cached_property
    def work(self) -> int:
        """That of one round grows threefold with an indicator and twofold with a variable. Held nodes count as both."""
        variables = sum(bool(group & self.graph.variables) for group in self.groups)
        return int(3 ** self.indicators.bit_count() * 2**variables) * (6 if self.held else 1)

    def take_in(self, atoms: list[Record]) -> None:
        blocks: defaultdict[Term, int] = defaultdict(int)
        for predicate, member, block in atoms:
            if predicate == "block":
                blocks[block] |= 1 << member
        order = self._ordered(blocks, [atom for atom in atoms if atom[0] != "block"])
        bit = {block: 1 << position for position, block in enumerate(order)}
        self.groups = [blocks[block] for block in order]
        self.links = sorted((predicate, bit[a], bit[b]) for predicate, a, b in atoms if predicate != "block")

    def _ordered(self, blocks: Mapping[Term, int], links: list[Record]) -> list[Term]:
        """By shape rather than by number, so that views which differ only in names have the same facts and answers.

        The encodings need the indicators in a topological order.
        """
        graph = self.graph
        block_of = {nodes: block for block, nodes in blocks.items()}
        depth: defaultdict[int, int] = defaultdict(int)
        for member in members(self.indicators):
            depth[member] = 1 + max((depth[parent] for parent in members(graph.parents[member])), default=0)
        roles = self.aims, graph.outcome, graph.given, graph.intervened
        kinds = {
            block: (isinstance(block, int), depth[members(nodes)[0]], *(not nodes & role for role in roles))
            for block, nodes in sorted(blocks.items(), key=lambda item: item[1] & -item[1])
        }
        pairs = [("reveals", block_of[1 << r], block_of[1 << x]) for x, r in self._within(graph.pairs)]
        return by_shape(kinds, links + pairs)

    def mask(self, nodes: int) -> int:
        return sum([1 << position for position, group in enumerate(self.groups) if group & nodes])

    def nodes(self, mask: int) -> int:
        return image(mask & ~EXACT, self.groups)

    def lifted(self, term: Term, focus: int) -> Kernel:
        nodes, hidden, pins, zeros = map(self.nodes, term[1:])
        return self.graph.kernel(nodes | self.latent, hidden | self.latent, pins | self.cut, self.nodes(focus), zeros)

    @cached_property
    def facts(self) -> str:
        assert len(self.groups) <= MOST_NODES and 1 << MOST_NODES <= EXACT
        return "".join([fact(name, QUESTION, *rest) for name, *rest in sorted(self._records())]) + assumed_facts(
            self.graph
        )

    def _records(self) -> Iterator[Record]:
        graph, mask = self.graph, self.mask
        yield from (("view_node", 1 << position) for position in range(len(self.groups)))
        yield from self.links
        yield from [("selected",)] * bool(graph.selection | self.held)
        yield "roles", mask(graph.variables), mask(self.indicators), mask(graph.selection | self.held)
        yield from (("reveals", mask(1 << r), mask(1 << x)) for x, r in self._within(graph.pairs))
        yield from (("follows", mask(1 << later), mask(1 << earlier)) for earlier, later in self._within(graph.dropout))
        for x, r in self._within(graph.proxy_edges):
            if owner := mask(graph.indicator[x]):
                yield "proxy_edge", mask(1 << x), mask(1 << r), owner
        yield from (("source", number, *map(mask, names)) for number, names in enumerate(graph.sources))

    def _within(self, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        nodes = self.kept & ~self.held
        return [(a, b) for a, b in pairs if nodes >> a & nodes >> b & 1]

    def factor_term(self, indicator: int, pins: int) -> Term:
        return "k", self.mask(1 << indicator), 0, self.mask(pins), 0

    def goals(self, *, hasty: bool) -> dict[Term, int]:
        """The propensities that it aims at, each with its indicator.

        One may be read at both its values a round before it is read at "observed". That round often reaches the query
        too, by a shorter formula, so only haste skips it.
        """
        graph = self.graph
        return {
            self.factor_term(aim, pins & graph.indicators): aim
            for aim in members(self.aims)
            for pins in (graph.scope(1 << aim), *[graph.parents[aim]] * hasty)
        }

    def question_facts(self) -> str:
        graph = self.graph
        asked = list(map(self.mask, (graph.outcome, graph.given, graph.intervened)))
        record = ("odds_ratio", QUESTION, *asked[:2]) if graph.query.odds_ratio else ("question", QUESTION, *asked)
        return fact(*record) * self.asks


def views_of(weightings: Sequence[Weighting]) -> list[tuple[list[View], bool]]:
    """For each, the views that views.lp offered, the least work first, and whether one was too large to use."""
    offered = list(map(_offered, weightings))
    fitting = [views for every in offered if (views := [view for view in every if view.least_nodes <= MOST_NODES])]
    program = Program(solver.program("graph/vocabulary", "derive/local/projection"), "block/3 arrow/3 shares/3")
    for views, records in zip(fitting, ask(program, list(map(_projection_facts, fitting)), list), strict=True):
        for number, view in enumerate(views):
            view.take_in([(predicate, a, b) for predicate, of, a, b in records if of == number])
    usable = [[view for view in its_views if 0 < len(view.groups) <= MOST_NODES] for its_views in offered]
    return [
        (sorted(some, key=lambda view: (view.work, not view.aims)), len(some) < len(every))
        for some, every in zip(usable, offered, strict=True)
    ]


def _projection_facts(views: list[View]) -> str:
    graph = views[0].graph
    facts = structure_facts(graph) + set_facts("selection", graph.selection, QUESTION)
    for number, view in enumerate(views):
        for predicate, nodes in ("keeps", view.kept), ("holds", view.held), ("named", view.named):
            facts += set_facts(predicate, nodes, node(number))
    return facts


def _offered(weighting: Weighting) -> list[View]:
    """Aims that have the same nodes share a view, and so its rounds."""
    graph, sets = weighting.graph, weighting.sets
    sourced = set_of(member for names in graph.sources for member in members(sum(names)))
    asked = 0 if graph.is_joint else graph.outcome | graph.given | graph.intervened
    views: dict[tuple[int, ...], View] = {}
    for key, kept in sorted(sets.items(), key=str):
        if key[0] == "keeps":
            is_query = key[1] == "query"
            parts = kept, *(sets.get((name, *key[1:]), 0) for name in ("cuts", "holds")), sourced | asked * is_query
            view = views.setdefault(parts, View(weighting, *parts))
            view.asks |= is_query
            view.aims |= 0 if is_query else 1 << key[1]
    return list(views.values())
