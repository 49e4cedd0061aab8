"""Builds the catalogue of minimal refuted graphs by hunts that do not use it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..answer.result import Result
from ..batch.pool import Pool
from ..batch.running import Tracker
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..refute.catalogue import pattern_of
from ..refute.patterns import Pattern, find_patterns
from ..refute.submodels import Proof, Submodel, rank_proof
from ..solving.options import Options
from .family import Family
from .hunting import Hunter


class Section(NamedTuple):
    """A family of graphs on partly observed variables to hunt through. No query means the joint."""

    variables: int
    bidirected: bool
    most_edges: int | None = None
    query: str | None = None
    mechanisms: bool = False


#: Smaller families go first, so that their graphs are left out of the larger ones.
SECTIONS = (
    Section(2, True),
    *(Section(2, True, query=query) for query in ("P(Y)", "P(Y|X)", "P(Y|do(X))")),
    Section(3, False),
    Section(3, True, 5),
    Section(4, False, 8, mechanisms=True),
)
# The budget ends each search, and never the time, so that the catalogue is the same on any machine.
_TIMEOUT = 3_600


def build_catalogue(
    pool: Pool, track: Tracker, sections: int | None = None, further: Sequence[MGraph] = ()
) -> Iterator[Proof]:
    """The proofs of the refuted graphs that no path and no hedge accounts for.

    The `further` graphs come last, and are asked for their joint. They are for families too large to hunt through.
    """
    excluded: dict[str | None, list[Pattern]] = {}
    kept: dict[bool, list[Pattern]] = {True: [], False: []}
    options = Options(timeout=_TIMEOUT)
    for variables, bidirected, most_edges, query, mechanisms in SECTIONS[:sections]:
        family = Family(
            variables,
            bidirected=bidirected,
            self_masking=query is not None,
            max_edges=most_edges,
            mechanisms=mechanisms,
        )
        hunter = Hunter(options, query, pool, track=track, excluded=excluded.setdefault(query, []), from_scratch=True)
        yield from _new_proofs(hunter.run(family).refuted, kept, complete=mechanisms)
    hunter = Hunter(options, None, pool, track=track, excluded=list(kept[True]), from_scratch=True)
    yield from _new_proofs(hunter.run(further).refuted, kept, complete=True)


def _new_proofs(refuted: Iterable[Result], kept: dict[bool, list[Pattern]], *, complete: bool) -> Iterator[Proof]:
    """Those that hold no pattern that is kept already. They are then kept too, by whether they ask for the joint."""
    for result in refuted:
        assert result.witness and result.graph
        found = _completed(result.witness.proof) if complete and _is_mechanism(result.graph) else result.witness.proof
        for proof in _generalised(found) if "graph" in found else ():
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
    pattern = pattern_of(proof)
    graph = pattern.graph
    touched = {name for edge in graph.directed + graph.bidirected for name in edge}
    idle = [variable for variable, indicator in graph.missing.items() if indicator not in touched]
    for size in range(len(idle), 0, -1):
        for observed in combinations(idle, size):
            missing = {x: r for x, r in graph.missing.items() if x not in observed}
            stronger = MGraph(graph.variables, missing=missing, directed=graph.directed, bidirected=graph.bidirected)
            if found := rank_proof(Submodel(stronger, pattern.query, proof["states"], proof["latent_states"])):
                yield found
    yield proof


def _completed(proof: Proof) -> Proof:
    """With all its varying variables adjacent if it still holds, for then it fits them in any order."""
    if "joint_rank" not in proof:
        return proof
    pattern = pattern_of(proof)
    graph, varying = pattern.graph, [name for name, count in proof["states"].items() if count > 1]
    edges = [*combinations(varying, 2), *(edge for edge in graph.directed if edge[1] not in graph.variables)]
    whole = MGraph(graph.variables, missing=graph.missing, directed=edges)
    return rank_proof(Submodel(whole, pattern.query, proof["states"], proof["latent_states"])) or proof
