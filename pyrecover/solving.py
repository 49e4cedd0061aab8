"""Answers questions by running the stages of a strategy, the cheapest first, on many graphs at once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import Any

from .derivation import Derivation
from .engine.decode import choose_derivations
from .engine.failure import failure_of
from .engine.search import Search
from .engine.waves import advance
from .errors import CONTRADICTION, ContradictionError, InputError
from .formula.build import StepFormulas
from .formula.dag import formula_of
from .graph.mgraph import MGraph
from .graph.numbered import Numbered
from .graph.query import Query
from .options import Options
from .refute.catalogue import find_in_catalogue, was_hunted
from .refute.obstructions import find_hedge, find_paths
from .result import LIMIT, NO_DERIVATION, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from .witness import Witness

Progress = Callable[[str], None]

# What the kernel rules may spend before the full law and the slower refutations get their turn.
_FIRST_BUDGET, _FIRST_BUDGET_PER_NODE = 20_000, 300


class Case:
    """One question on its way through the stages."""

    def __init__(self, graph: MGraph, query: Query, options: Options) -> None:
        self.graph = Numbered(graph, query)
        self.options = options
        self.search: Search | None = None
        self.witness: Witness | None = None
        self.seconds = 0.0
        self.policy_failed = False
        if options.strategy == "rej-m" and self.graph.confounded:
            a, b = (self.graph.names[node] for node in self.graph.confounded[0])
            raise InputError(f"rej-m is for graphs without latents, and this one has {a} <-> {b}; use rej or auto")

    @property
    def time_left(self) -> float:
        return self.options.timeout - self.seconds

    @property
    def is_open(self) -> bool:
        return self.witness is None and not (self.search and self.search.solved) and self.time_left > 0


def solve_cases(cases: Sequence[Case], progress: Progress | None = None) -> list[Result]:
    """Each result is what its case would have got alone, time limits aside."""
    stages = Stages(cases, progress)
    stages.quick()
    stages.wide()
    stages.slow()
    return results_of(cases)


class Stages:
    def __init__(self, cases: Sequence[Case], progress: Progress | None = None) -> None:
        self.cases = cases
        self.progress = progress or (lambda _: None)

    def quick(self) -> None:
        """The stages that settle most graphs, and take long on none that is small."""
        self._refute_together("obstructions", find_paths)
        self._refute_each("hedges", lambda case: find_hedge(case.graph), lambda case: bool(case.graph.intervened))
        self._refute_together("catalogue", find_in_catalogue, lambda case: not case.options.from_scratch)
        self._derive(self._first_budget, ceiling=1)

    def wide(self) -> None:
        """A first share of the wider search, which takes far more memory, and then the full law."""
        self._refute_each("rank test", _rank_test_nearby, _is_new)
        self._derive(self._first_budget)
        for case in self._open():
            if case.search:
                case.search.resort()
        self._derive(lambda case: _spent(case) + self._first_budget(case), ceiling=0)

    def slow(self) -> None:
        self._refute_each("rank test on subgraphs", _rank_test_further, _is_new)
        self._derive(lambda case: inf)

    def _open(self, *, refutable: bool = False) -> list[Case]:
        return [c for c in self.cases if c.is_open and (not refutable or c.options.strategy == "auto")]

    @staticmethod
    def _first_budget(case: Case) -> float:
        return _FIRST_BUDGET + _FIRST_BUDGET_PER_NODE * len(case.graph.names)

    @contextmanager
    def _timed(self, stage: str, cases: Sequence[Case]) -> Iterator[None]:
        self.progress(stage)
        started = monotonic()
        yield
        each = (monotonic() - started) / len(cases)
        for case in cases:
            case.seconds += each

    def _refute_together(
        self,
        stage: str,
        find: Callable[[Sequence[Numbered]], list[Witness | None]],
        applies: Callable[[Case], bool] = lambda case: True,
    ) -> None:
        if cases := list(filter(applies, self._open(refutable=True))):
            with self._timed(stage, cases):
                for case, witness in zip(cases, find([case.graph for case in cases]), strict=True):
                    case.witness = witness

    def _refute_each(self, stage: str, find: Callable[[Case], Witness | None], applies: Callable[[Case], bool]) -> None:
        for case in filter(applies, self._open(refutable=True)):
            with self._timed(stage, [case]):
                case.witness = find(case)

    def _derive(self, budget: Callable[[Case], float], ceiling: float = inf) -> None:
        searches = []
        cases = self._open()
        for case in cases:
            search = case.search = case.search or Search(case.graph, case.options.rules)
            search.budget, search.ceiling = min(budget(case), case.options.budget), ceiling
            search.seconds, search.seconds_allowed = 0.0, case.time_left
            searches.append(search)
        advance(searches, lambda *_: self.progress(f"deriving, {sum(s.spent for s in searches):,} of the budget spent"))
        for case, search in zip(cases, searches, strict=True):
            case.seconds += search.seconds


def _spent(case: Case) -> int:
    return case.search.spent if case.search else 0


def _is_new(case: Case) -> bool:
    return case.options.from_scratch or not was_hunted(case.graph)


def _stuck_nodes(case: Case) -> int:
    return case.search.stuck_nodes() if case.search else case.graph.outcome


def _rank_test_nearby(case: Case) -> Witness | None:
    from .refute.shrink import refute_nearby

    return refute_nearby(case.graph, _stuck_nodes(case), monotonic() + case.time_left)


def _rank_test_further(case: Case) -> Witness | None:
    from .refute.shrink import refute_further, refute_thoroughly

    if case.options.from_scratch:
        return refute_thoroughly(case.graph)
    return refute_further(case.graph, _stuck_nodes(case), monotonic() + case.time_left / 2)


def results_of(cases: Sequence[Case]) -> list[Result]:
    searched = [case for case in cases if case.search and not case.witness]
    derivations = dict(zip(searched, choose_derivations([c.search for c in searched if c.search]), strict=True))
    if greedy := [case for case in cases if derivations.get(case) and case.options.policy in ("figure", "random")]:
        from .orders.policies import without_backtracking

        spaces = without_backtracking([(case.graph, case.options) for case in greedy])
        for case, (derivation, complete) in zip(greedy, spaces, strict=True):
            derivations[case], case.policy_failed = derivation, complete
    return [result_of(case, derivations.get(case)) for case in cases]


def result_of(case: Case, derivation: Derivation | None) -> Result:
    graph, options = case.graph, case.options
    evidence: dict[str, Any]
    if derivation and options.cross_check and (witness := _rank_test_nearby(case)):
        raise ContradictionError(f"{CONTRADICTION}: {graph.query} on {graph.graph!r}, refuted by {witness.edges}")
    if derivation:
        formula = formula_of(graph, StepFormulas(graph, derivation).final(), options.observed)
        evidence = {"verdict": RECOVERABLE, "derivation": derivation, "formula": formula}
    elif case.witness:
        evidence = {"verdict": NOT_RECOVERABLE, "witness": _with_models(case, case.witness)}
    else:
        reason = NO_DERIVATION if case.policy_failed or (case.search and case.search.exhausted) else LIMIT
        evidence = {"verdict": UNKNOWN, "reason": reason, "failure": failure_of(case.search) if case.search else ()}
    return Result(
        graph.graph,
        str(graph.query),
        options.strategy,
        name=graph.graph.name,
        meta=graph.graph.meta,
        **options.echoed(),
        **evidence,
    )


def _with_models(case: Case, witness: Witness) -> Witness:
    if not case.options.models:
        return witness
    from .refute.illustrate import with_models

    return with_models(case.graph, witness)
