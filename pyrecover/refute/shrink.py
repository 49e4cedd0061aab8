"""Finding a subgraph that is small enough for the rank test and still holds the difficulty."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from math import inf
from time import monotonic

from ..answer.witness import Witness
from ..derive.rules import rule_set
from ..derive.search.agenda import Search
from ..derive.search.waves import advance
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query
from ..graph.subgraph import subgraph
from .catalogue import witness_of
from .obstructions import surroundings
from .submodels import fewest_edges, rank_proof, special_pair_proof, submodels, trimmed, without_each_edge

_NEARBY_CELLS = 1_500
_MOST_EDGES_TO_SHRINK = 600
_TRIALS_AT_ONCE = 8
_TRIAL_BUDGET = 3_000
_SUBGRAPHS = 40
_LOPSIDED_CELLS = 2_100
_PAIR_ROUNDS = 6

Question = tuple[MGraph, Query]


def _around(graph: Numbered, stuck: int) -> Question:
    """The variables that can matter to the stuck nodes. One that is there only for its indicator loses its edges."""
    near = set(graph.named(surroundings(graph, stuck)))
    whole = graph.graph.projected()
    part = subgraph(
        whole,
        without_directed=[edge for edge in whole.directed if not near.issuperset(edge)],
        without_bidirected=[edge for edge in whole.bidirected if not near.issuperset(edge)],
    )
    return trimmed(part, graph.query)


def _witness(question: Question, deadline: float, *, cells: float = inf, lopsided: bool = False) -> Witness | None:
    candidates = submodels(*question, lopsided=lopsided)
    proof = rank_proof(submodel for submodel in candidates if submodel.cells <= cells and monotonic() < deadline)
    return proof and witness_of("rank", fewest_edges(*question, proof, lambda: monotonic() < deadline)) or None


def refute_nearby(graph: Numbered, stuck: int, deadline: float) -> Witness | None:
    """The rank test on all that can matter, if that is small."""
    return _witness(_around(graph, stuck), deadline, cells=_NEARBY_CELLS)


def refute_core(question: Question, deadline: float) -> Witness | None:
    return _witness(question, deadline, cells=_LOPSIDED_CELLS) or _witness(
        question, deadline, cells=_LOPSIDED_CELLS, lopsided=True
    )


def refute_further(graph: Numbered, stuck: int, deadline: float, cores: Sequence[Question]) -> Witness | None:
    """The rank test on the cores, or else on a minimal subgraph that the quick rules fail on, then on others at hand.

    Subgraphs matter because a dependence that the graph allows but does not force can pin a query down.
    """
    question = _around(graph, stuck)
    cores = cores or [_minimal_failing(question, deadline) if graph.graph._is_plain else question]
    found = None
    for lopsided in (False, True):
        for part in dict.fromkeys([*cores, question]):
            found = found or _witness(part, deadline, cells=_LOPSIDED_CELLS if lopsided else inf, lopsided=lopsided)
    if len(question[0].variables) <= 5:
        for smaller in islice(_subgraphs(question), _SUBGRAPHS):
            found = found or _witness(smaller, deadline, cells=_NEARBY_CELLS)
    return found


def refute_thoroughly(graph: Numbered) -> Witness | None:
    """The rank test with all domains."""
    return _witness(trimmed(graph.graph.projected(), graph.query), inf, lopsided=True)


def refute_by_pair(graph: Numbered, stuck: int, cores: Sequence[Question], deadline: float) -> Witness | None:
    """Two models with exactly the same data, on all that can matter or on a core, if that is small."""
    for question in dict.fromkeys([_around(graph, stuck), *cores]):
        if proof := special_pair_proof(*question, _PAIR_ROUNDS, lambda: monotonic() < deadline):
            return witness_of("models", proof)
    return None


def _subgraphs(question: Question) -> Iterator[Question]:
    graph, query = question
    for variables in combinations(graph.variables, len(graph.variables) - 1) if len(graph.variables) > 2 else ():
        yield trimmed(subgraph(graph, variables=variables), query.restricted(variables))
    for smaller in without_each_edge(graph):
        yield trimmed(smaller, query)


def _minimal_failing(question: Question, deadline: float) -> Question:
    """Delta debugging: drop runs of edges, ever shorter ones, as long as the quick rules still fail."""
    graph, query = question
    untried = [(edge, False) for edge in graph.bidirected] + [(edge, True) for edge in graph.directed]
    if len(untried) > _MOST_EDGES_TO_SHRINK:
        return question
    run = max(1, len(untried) // _TRIALS_AT_ONCE)
    start = 0
    while untried and monotonic() < deadline and (start < len(untried) or run > 1):
        if start >= len(untried):
            start, run = 0, max(1, run // 2)
        runs = [untried[at : at + run] for at in range(start, len(untried), run)][:_TRIALS_AT_ONCE]
        trials = [
            trimmed(subgraph(graph, without_directed=_of(r, True), without_bidirected=_of(r, False)), query)
            for r in runs
        ]
        searches = _tried(trials, deadline)
        failing = next((n for n, search in enumerate(searches) if search and not search.solved), None)
        if failing is None:
            start += run * len(runs)
            continue
        start += run * failing
        search = searches[failing]
        assert search is not None
        graph, query = _around(search.graph, search.stuck_nodes())
        present = {(edge, True) for edge in graph.directed} | {(edge, False) for edge in graph.bidirected}
        start = sum(edge in present for edge in untried[:start])
        untried = [edge for edge in untried if edge in present]
    return graph, query


def _of(edges: Sequence[tuple[tuple[str, str], bool]], directed: bool) -> list[tuple[str, str]]:
    return [edge for edge, kind in edges if kind == directed]


def _tried(questions: Sequence[Question], deadline: float) -> list[Search | None]:
    searches = [
        Search(Numbered(*question), rule_set("auto")) if question[1].outcome else None for question in questions
    ]
    running = [search for search in searches if search]
    for ceiling in (1, 0):
        for search in running:
            search.budget, search.ceiling = search.spent + _TRIAL_BUDGET + 100 * len(search.graph.names), ceiling
            search.seconds_allowed = (deadline - monotonic()) / len(running)
        advance(running)
        for search in running:
            search.resort()
    return searches
