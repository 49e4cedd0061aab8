"""Builds the catalogue of minimal refuted graphs by hunts that do not use it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from ..batch.pool import Pool
from ..batch.running import Tracker
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.subgraph import subgraph, with_edges_among_variables
from ..refute.catalogue import catalogue, pattern_of
from ..refute.patterns import Pattern, find_patterns
from ..refute.submodels import Proof, Submodel, rank_proof
from ..solving.options import DEFAULT_BUDGET, Options
from .family import Family
from .hunting import Hunt, Hunter


class Section(NamedTuple):
    """A family of graphs on partly observed variables to hunt through. No query means the joint."""

    variables: int
    bidirected: bool
    most_edges: int | None = None
    query: str | None = None


#: Smaller families go first, so that their graphs are left out of the larger ones.
SECTIONS = (
    Section(2, True),
    *(Section(2, True, query=query) for query in ("P(Y)", "P(Y|X)", "P(Y|do(X))")),
    Section(3, False),
    Section(3, True, 5),
)
# The budget ends each search, and never the time, so that the catalogue is the same on any machine.
_TIMEOUT = 3_600
# Further graphs are few, and some take a long search.
_FURTHER_BUDGET = 8 * DEFAULT_BUDGET


def build_catalogue(
    pool: Pool, track: Tracker, sections: int | None = None, further: Sequence[MGraph] = ()
) -> Iterator[Proof]:
    """The proofs of the refuted graphs that no path and no hedge accounts for.

    The `further` graphs come next, and are asked for their joint. They are for families too large to hunt through.
    Seeded searches can miss, so a run through all sections ends with the stored proofs that it has not replaced.
    """
    excluded: dict[str | None, list[Pattern]] = {}
    kept: dict[bool, list[Pattern]] = {True: [], False: []}
    options = Options(timeout=_TIMEOUT)
    for variables, bidirected, most_edges, query in SECTIONS[:sections]:
        family = Family(variables, bidirected=bidirected, self_masking=query is not None, max_edges=most_edges)
        hunter = Hunter(options, query, pool, track=track, excluded=excluded.setdefault(query, []), from_scratch=True)
        yield from _new_proofs((proof for _, proof in _with_submodels(hunter.run(family))), kept)
    options = Options(timeout=_TIMEOUT, budget=_FURTHER_BUDGET)
    hunter = Hunter(options, None, pool, track=track, excluded=list(kept[True]), from_scratch=True)
    for graph, proof in _with_submodels(hunter.run(further)):
        yield from _new_proofs(_in_any_order(proof) if _is_mechanism(graph) else [proof], kept)
    if sections is None:
        yield from _new_proofs((pattern.proof for pattern in catalogue()), kept)


def _with_submodels(hunt: Hunt) -> Iterator[tuple[MGraph, Proof]]:
    for result in hunt.refuted:
        assert result.witness and result.graph
        if "graph" in result.witness.proof:
            yield result.graph, result.witness.proof


def _new_proofs(proofs: Iterable[Proof], kept: dict[bool, list[Pattern]]) -> Iterator[Proof]:
    """Those that hold no pattern that is kept already. They are then kept too, by whether they ask for the joint."""
    for proof in chain.from_iterable(map(_generalised, proofs)):
        pattern = pattern_of(proof)
        section = kept[pattern.query.is_joint(pattern.graph)]
        if not find_patterns(section, [Numbered(pattern.graph, pattern.query)])[0]:
            section.append(pattern)
            yield proof


def _is_mechanism(graph: MGraph) -> bool:
    adjacent = set(map(frozenset, graph.directed))
    return all(frozenset(pair) in adjacent for pair in combinations(graph.variables, 2))


def _generalised(proof: Proof) -> Iterator[Proof]:
    """First the proof with variables fully observed where it still holds, for that pattern fits more graphs."""
    model = Submodel.from_json(proof)
    touched = {name for edge in model.graph.directed + model.graph.bidirected for name in edge}
    idle = [variable for variable, indicator in model.graph.missing.items() if indicator not in touched]
    for size in range(len(idle), 0, -1):
        for observed in combinations(idle, size):
            if found := rank_proof(model._replace(graph=subgraph(model.graph, observed=observed))):
                yield found | {key: proof[key] for key in proof.keys() & {"held_by"}}
    yield proof


def _in_any_order(proof: Proof) -> list[Proof]:
    """With all its varying variables adjacent, for then it fits them in any order. Failing that, held by such edges."""
    model = Submodel.from_json(proof)
    edges = list(combinations([name for name, count in model.states.items() if count > 1], 2))
    if "joint_rank" in proof and (
        found := rank_proof(model._replace(graph=with_edges_among_variables(model.graph, edges)))
    ):
        return [found]
    return [proof | {"held_by": list(map(list, edges))}, proof]
