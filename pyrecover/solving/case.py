"""One question on its way through the pipeline."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from ..refute.numerical import Refuter

#: The work that each stage may do in the first round, and by what factor that grows from round to round.
FIRST_ALLOWANCE, GROWTH = 2_000, 4


class Case:
    def __init__(self, graph: MGraph, query: Query, options: Options) -> None:
        self.graph = Numbered(graph, query)
        observed = observed_value(options.observed, graph.missing.items())
        self.options = options if observed == options.observed else replace(options, observed=observed)
        #: The rounds that it has been through.
        self.effort = 0
        self.search: Search | None = None
        self.weighting: Weighting | None = None
        self.untying: Untying | None = None
        self.refuter: Refuter | None = None
        #: The questions that this one would follow from.
        self.wider: list[Case] | None = None
        #: Writes a derivation that is known to exist into the weighting's ledger, and gives its last kernels.
        self.derive: Callable[[], list[Kernel]] | None = None
        self.witness: Witness | None = None
        #: What a user's algorithm came to.
        self.outcome: dict[str, Any] = {}
        self.seconds = 0.0
        #: The limit that ended it in the middle of a stage.
        self.stopped_by: str | None = None
        self._tried_at_start: dict[str, Any] = {}
        self._require_fitting_strategy()

    def _require_fitting_strategy(self) -> None:
        graph, strategy, rules = self.graph, self.options.strategy, self.options.rules
        if self.options.algorithm:
            return
        if strategy == "rej-m" and graph.confounded:
            a, b = (graph.names[node] for node in graph.confounded[0])
            raise InputError(f"rej-m is for graphs without latents, and this one has {a} <-> {b}; use rej or auto")
        if (graph.selection or graph.dropout) and not {"knots", "propensity"} & rules.switches:
            raise InputError(f"{strategy} knows nothing of selection or dropout; use auto or calculus")
        if graph.names_indicator and not graph.query.full_law and "queries" not in rules:
            raise InputError(f"{strategy} takes no query that names an indicator; use auto or extended")

    def allowance(self, effort: int | None = None) -> float:
        """All that one stage may have spent by the end of this round, or of an earlier one."""
        effort = self.effort if effort is None else effort
        return min(float(FIRST_ALLOWANCE * GROWTH**effort), self.options.budget) if effort >= 0 else 0

    @property
    def is_in_last_round(self) -> bool:
        return self.allowance() >= self.options.budget

    @property
    def time_left(self) -> float:
        return self.options.timeout - self.seconds

    @property
    def is_settled(self) -> bool:
        return bool(self.witness or self.is_derived or self.outcome)

    @property
    def is_derived(self) -> bool:
        return bool(self.derive or (self.search and self.search.solved))

    @property
    def is_open(self) -> bool:
        """Whether a further round could change anything."""
        if self.is_settled or self.stopped_by or self.time_left <= 0:
            return False
        return not self.has_had_every_round

    @property
    def has_had_every_round(self) -> bool:
        waits = self.may_follow and (self.wider is None or any(wider.is_open for wider in self.wider))
        return self.allowance(self.effort - 1) >= self.options.budget or (
            self._has_run_out and self.effort > 0 and not waits
        )

    @property
    def may_follow(self) -> bool:
        """From a wider query."""
        query = self.graph.query
        return bool(self.untying) and not (self.graph.is_joint or query.full_law or query.odds_ratio)

    @property
    def is_at_its_end(self) -> bool:
        """Whether no round will follow this one."""
        return self.is_in_last_round or self._has_run_out

    @property
    def _has_run_out(self) -> bool:
        """Of derivations, where nothing but those is sought."""
        has_ended = (not self.search or self.search.has_ended) and (not self.untying or self.untying.exhausted)
        return has_ended and self.options.strategy != "auto"

    @property
    def may_search(self) -> bool:
        """The kernel rules need a positive distribution, and data on every case."""
        return self.options.strategy != "propensity" and not (
            self.options.algorithm or self.graph.selection or self.graph.dropout
        )

    @property
    def exhausted(self) -> dict[str, bool]:
        """For each engine that applies, whether it has ruled out every derivation by its rules."""
        engines = {"search": self.search and self.search.exhausted} if self.may_search else {}
        engines |= {"local": self.untying.exhausted and not self.untying.outgrown} if self.untying else {}
        return {name: bool(done) for name, done in engines.items()}

    @property
    def tried(self) -> dict[str, Any]:
        """The evidence behind an `unknown`."""
        if self.stopped_by and self._tried_at_start:
            return self._tried_at_start
        exhausted = ["weighting"] * bool(self.weighting) + [name for name, done in self.exhausted.items() if done]
        tried = {"exhausted": exhausted, "budget": int(self.allowance(self.effort - 1))}
        return tried | (self.refuter.tried if self.refuter else {})

    def begin_round(self) -> None:
        """What a round leaves behind when it is broken off proves nothing, so the evidence is taken before it."""
        self._tried_at_start = self.tried if self.effort else {}

    def close(self, limit: str) -> None:
        """Frees its memory."""
        self.search = self.weighting = self.untying = self.refuter = self.wider = self.derive = None
        self.stopped_by = limit
