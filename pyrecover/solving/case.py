"""One question on its way through the stages."""

from ..answer.witness import Witness
from ..engine.options import Options
from ..engine.search import Search
from ..errors import InputError
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query


class Case:
    def __init__(self, graph: MGraph, query: Query, options: Options) -> None:
        self.graph = Numbered(graph, query)
        self.options = options
        self.search: Search | None = None
        self.witness: Witness | None = None
        self.seconds = 0.0
        self.policy_failed = self._closed = False
        if options.strategy == "rej-m" and self.graph.confounded:
            a, b = (self.graph.names[node] for node in self.graph.confounded[0])
            raise InputError(f"rej-m is for graphs without latents, and this one has {a} <-> {b}; use rej or auto")

    @property
    def time_left(self) -> float:
        return self.options.timeout - self.seconds

    @property
    def is_open(self) -> bool:
        settled = self._closed or self.witness or (self.search and self.search.solved)
        return not settled and self.time_left > 0

    def close(self) -> None:
        self.search, self._closed = None, True

    @property
    def stuck_nodes(self) -> int:
        return self.search.stuck_nodes() if self.search else self.graph.outcome
