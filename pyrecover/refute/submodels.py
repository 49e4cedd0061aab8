"""Looking for a subgraph and domains on which the rank test, or a pair of models, refutes a query."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, permutations, product
from typing import Any, NamedTuple

from ..check.models import ModelSpace, cell_count, manifest_count
from ..check.rank import rank_excess
from ..graph.mgraph import MGraph
from ..graph.query import Query
from ..graph.subgraph import subgraph
from .exact_pairs import exact_pair, rounded
from .pairs import PairSearch, SpecialPairSearch

Proof = dict[str, Any]

# Small domains can hide a freedom that larger ones have. A latent has as many states as the second number.
_QUICK = ((2, 2), (3, 3), (2, 4))
_LOPSIDED = (2, 3, 4, 7, 16)
_MOST_CELLS = 60_000
_MOST_ROWS = 700
_MOST_PAIR_PARAMETERS = 400
_MOST_SPECIAL_CELLS = 270


class Submodel(NamedTuple):
    """A subgraph with latents projected out, what the query comes to on it, and finite domains."""

    graph: MGraph
    query: Query
    states: dict[str, int]
    latent_states: int

    @property
    def cells(self) -> int:
        return cell_count(self.graph, self.states, self.latent_states)

    @property
    def affordable(self) -> bool:
        return self.cells <= _MOST_CELLS and manifest_count(self.graph, self.states) <= _MOST_ROWS

    def space(self) -> ModelSpace:
        return ModelSpace(*self)

    def to_json(self) -> Proof:
        graph = {key: value for key, value in self.graph.to_json().items() if key not in ("name", "latent", "query")}
        return {"graph": graph, "query": str(self.query), "states": self.states, "latent_states": self.latent_states}


def _with_edges(graph: MGraph) -> set[str]:
    return {name for edge in graph.directed + graph.bidirected + graph._assumed.proxy_edges for name in edge}


def trimmed(graph: MGraph, query: Query) -> tuple[MGraph, Query]:
    """Without the variables that have no edge, either themselves or at their indicator."""
    touched = _with_edges(graph)
    kept = [name for name in graph.variables if name in touched or graph.missing.get(name) in touched]
    return subgraph(graph, variables=kept or graph.variables), query.restricted(kept or graph.variables)


def submodels(graph: MGraph, query: Query, *, lopsided: bool = False) -> Iterator[Submodel]:
    """The graph with each choice of domains that is affordable. A variable without edges needs one state."""
    if not query.outcome:
        return
    touched = _with_edges(graph)
    varying = [name for name in graph.variables if name in touched]
    choices = [((states,) * len(varying), latent) for states, latent in _QUICK[: 3 if graph.bidirected else 2]]
    if lopsided:
        sizes = product(_LOPSIDED, repeat=len(varying)) if len(varying) <= 3 else _one_large(len(varying))
        latents = (2, 4, 8) if graph.bidirected else (2,)
        choices = sorted(product(sizes, latents), key=lambda choice: sum(choice[0]) + choice[1])[1:]
    for states, latent in choices:
        submodel = Submodel(
            graph, query, dict.fromkeys(graph.variables, 1) | dict(zip(varying, states, strict=True)), latent
        )
        if submodel.affordable:
            yield submodel


def _one_large(count: int) -> list[tuple[int, ...]]:
    """Or, among four variables, two large ones beside one that matters only by its indicator."""
    single = [tuple(size if n == large else 2 for n in range(count)) for size in _LOPSIDED for large in range(count)]
    return list(dict.fromkeys([*single, *(permutations((1, 2, 7, 7)) if count == 4 else ())]))


def rank_proof(candidates: Iterable[Submodel]) -> Proof | None:
    for submodel in candidates:
        if excess := rank_excess(submodel.space(), seed=0):
            return submodel.to_json() | excess._asdict()
    return None


def pair_proof(candidates: Iterable[Submodel], attempts: int, *, exact: bool = True) -> Proof | None:
    """Two models with the same data. Unless `exact`, one that agrees to 12 decimals is better than none."""
    fallback = None
    for submodel in candidates:
        search = PairSearch(submodel.space())
        if search.half > _MOST_PAIR_PARAMETERS:
            continue
        for point in islice(search.approximate_pairs(attempts), 3):
            if (pair := exact_pair(search, point)) is not None:
                return submodel.to_json() | {"exact": True, "tables": search.to_json(pair)}
            if not exact and fallback is None:
                fallback = submodel.to_json() | {"exact": False, "tables": search.to_json(rounded(point))}
        if fallback:
            break
    return fallback


def special_pair_proof(graph: MGraph, query: Query, rounds: int, go_on: Callable[[], bool]) -> Proof | None:
    """An exact pair where the rank drops. That needs room, so each round is one attempt on every small domain."""
    small = [part for part in submodels(graph, query, lopsided=True) if part.cells <= _MOST_SPECIAL_CELLS]
    for seed, part in product(range(rounds), small):
        if not go_on():
            break
        search = SpecialPairSearch(part.space(), seed)
        for point in search.approximate_pairs(1):
            if (pair := exact_pair(search, point)) is not None:
                return part.to_json() | {"exact": True, "tables": search.to_json(pair)}
    return None


def without_each_edge(graph: MGraph) -> Iterator[MGraph]:
    yield from (subgraph(graph, without_bidirected=[edge]) for edge in graph.bidirected)
    yield from (subgraph(graph, without_directed=[edge]) for edge in graph.directed)
    yield from (subgraph(graph, without_proxy_edges=[edge]) for edge in graph._assumed.proxy_edges)


def fewest_edges(graph: MGraph, query: Query, proof: Proof, go_on: Callable[[], bool]) -> Proof:
    """Drop each edge that the rank test can do without, so that those left are the ones to blame."""
    for directed, edge in [(False, e) for e in graph.bidirected] + [(True, e) for e in graph.directed]:
        if not go_on():
            break
        smaller = subgraph(graph, **{"without_directed" if directed else "without_bidirected": [edge]})  # type: ignore[arg-type]
        part, asked = trimmed(smaller, query)
        states = {name: proof["states"][name] for name in part.variables}
        if asked.outcome and (shorter := rank_proof([Submodel(part, asked, states, proof["latent_states"])])):
            graph, query, proof = part, asked, shorter
    return proof
