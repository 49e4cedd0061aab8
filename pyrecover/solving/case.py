"""One question on its way through the stages."""

from collections.abc import Callable
from dataclasses import replace

from ..answer.witness import Witness
from ..derive.local.untying import Untying
from ..derive.search.agenda import Search
from ..derive.weighting.fixed_point import Weighting
from ..errors import InputError
from ..graph.mgraph import MGraph
from ..graph.numbered import Kernel, Numbered
from ..graph.polarity import observed_value
from ..graph.query import Query
from .options import Options


class Case:
    def __init__(self, graph: MGraph, query: Query, options: Options) -> None:
        self.graph = Numbered(graph, query)
        observed = observed_value(options.observed, graph.missing.items())
        self.options = options if observed == options.observed else replace(options, observed=observed)
        self.search: Search | None = None
        self.weighting: Weighting | None = None
        self.untying: Untying | None = None
        #: Writes a derivation that is known to exist into the weighting's ledger, and gives its last kernel.
        self.derive: Callable[[], Kernel] | None = None
        self.witness: Witness | None = None
        #: The small cores of the knot, each with what the query comes to on it.
        self.cores: list[tuple[MGraph, Query]] = []
        self.seconds = 0.0
        self._closed = False
        if options.strategy == "rej-m" and self.graph.confounded:
            a, b = (self.graph.names[node] for node in self.graph.confounded[0])
            raise InputError(f"rej-m is for graphs without latents, and this one has {a} <-> {b}; use rej or auto")
        if (self.graph.selection or self.graph.dropout) and not {"knots", "propensity"} & options.rules.switches:
            raise InputError(f"{options.strategy} knows nothing of selection or dropout; use auto or calculus")

    @property
    def time_left(self) -> float:
        return self.options.timeout - self.seconds

    @property
    def is_open(self) -> bool:
        return not (self._closed or self.witness or self.is_derived) and self.time_left > 0

    @property
    def is_derived(self) -> bool:
        return bool(self.derive or (self.search and self.search.solved))

    def give_up(self) -> None:
        """Its memory or its time ran out in the middle of a stage."""
        self.close()
        self.seconds = max(self.seconds, self.options.timeout)

    def close(self) -> None:
        self.search = self.weighting = self.untying = None
        self.derive = None
        self._closed = True

    @property
    def stuck_nodes(self) -> int:
        graph, weighting = self.graph, self.weighting
        if self.search:
            return self.search.stuck_nodes()
        stuck = weighting.stuck_here if weighting and weighting.is_joint else 0
        return (stuck or graph.outcome | graph.given) | graph.selection
