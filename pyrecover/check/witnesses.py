"""Checks each kind of witness against the graph and the query."""

import json
import zlib
from dataclasses import replace
from fractions import Fraction
from itertools import dropwhile, pairwise
from typing import Any

import numpy as np

from ..answer.witness import Witness
from ..errors import demand
from ..graph.query import Query
from .models import Model, Models
from .nearby import check_nearby
from .question import Graph, Stated, read_query
from .rank import FIGURES, check_rank
from .structure import Structure, reached

_PROOF_KEYS = {"graph", "query", "states", "latent_states", "relays", "held_by"}
#: How far the manifests of an inexact pair may differ. Such a pair illustrates a proof and is none itself.
TOLERANCE = Fraction(1, 10**12)


def check_witness(graph: Stated, query: Query, witness: Witness) -> None:
    """Raise `Rejected` unless the witness proves that the query is not recoverable."""
    structure = Structure(graph)
    demand(not query.factor, "no witness refutes a single factor")
    _demand_edges(structure, witness)
    if "relays" in witness.proof:
        witness = _relayed(structure, query, witness)
    if witness.kind not in ("catalogue", "rank", "models"):
        is_distribution = query.full_law or not (
            query.odds_ratio or structure.indicators & {*query.outcome, *query.given}
        )
        demand(is_distribution, "such a witness refutes only a distribution of variables, or the full law")
        demand(
            witness.proof.keys() <= {"path", "root", "forest"} and len(witness.proof) == 1 + (witness.kind == "hedge"),
            "the proof has other keys than its kind",
        )
        harmless = not structure.sources and not (
            query.full_law
            and (structure.chains or structure.proxy_edges or len(structure.missing) > len(structure.indicators))
        )
        demand(harmless, "its models need not satisfy the assumptions")
    if witness.kind in ("self-masking", "collider-path", "colluding-path"):
        _check_path(structure, query, witness)
    elif witness.kind == "hedge":
        _check_hedge(structure, query, witness)
    else:
        demand(witness.kind in ("catalogue", "rank", "models"), f"unknown kind of witness {witness.kind!r}")
        blamed = _holder(witness.proof)
        same = set(blamed.directed) == set(witness.directed) and set(blamed.bidirected) == set(witness.bidirected)
        demand(same, "the edges to blame are not those of the proof")
        demand(
            witness.kind == "catalogue" or ("tables" in witness.proof) == (witness.kind == "models"),
            "the proof is not of its kind",
        )
        _check_submodel(structure, query, witness.proof)
    if witness.models is not None:
        _check_pair(_space(structure, query, witness.models), witness.models, exact=witness.models["exact"])


def _demand_edges(structure: Structure, edges: Witness | Graph) -> None:
    for a, b in edges.directed:
        demand((a, b) in structure.stated, f"the graph has no edge {a} -> {b}")
    for a, b in edges.bidirected:
        demand(b in structure.confounding.get(a, ()), f"the graph has no edge {a} <-> {b}")


def _holder(proof: dict[str, Any]) -> Graph:
    """The graph whose edges the proof's models need: their own, or one that holds them in another order."""
    return _held(proof) if "held_by" in proof else Graph(proof["graph"])


def _held(proof: dict[str, Any]) -> Graph:
    part = Graph(proof["graph"])
    asked = read_query(proof["query"], part), *Structure(part).sources
    demand(not any(query.intervened for query in asked), "under an intervention the order of the variables matters")
    edges = proof["held_by"]
    demand(all(map(set(part.variables).issuperset, edges)), "the edges that hold the models are not among variables")
    holder = Graph(proof["graph"] | {"directed": [*edges, *(e for e in part.directed if e[1] not in part.variables)]})
    # A distribution is the holder's if each variable, given its parents there, is independent of the earlier nodes.
    own, other = _with_latents(part), _with_latents(holder)
    earlier = own.variables.difference(part.variables)
    for name in sorted(part.variables, key=lambda name: len(other.ancestors([name], other.nodes))):
        is_held = own.separated(frozenset([name]), earlier - other.parents[name], other.parents[name])
        demand(is_held, f"in the proof's models {name} depends on more than the edges to blame allow")
        earlier |= {name}
    return holder


def _with_latents(graph: Graph) -> Structure:
    """Of the variables alone. Each bidirected edge is one more, and a parent of its ends."""
    latents = {"\n".join(edge): edge for edge in graph.bidirected}
    edges = [*graph.directed, *((latent, end) for latent, ends in latents.items() for end in ends)]
    among = [edge for edge in edges if edge[1] in graph.variables]
    return Structure(Graph({"variables": [*graph.variables, *latents], "directed": among}))


def _relayed(structure: Structure, query: Query, witness: Witness) -> Witness:
    """Adds the relayed edges to the structure, and gives the witness as it reads with them."""
    is_plain = not (structure.sources or structure.chains or structure.selection or structure.proxy_edges)
    demand(is_plain, "a relay's models need not satisfy the assumptions")
    blamed = _holder(witness.proof)
    directed, bidirected = set(blamed.directed), set(map(frozenset, blamed.bidirected))
    resting: tuple[set[tuple[str, str]], set[frozenset[str]]] = set(), set()
    for relay in witness.proof["relays"]:
        through, (tail, head) = relay["through"], relay.get("directed") or relay["bidirected"]
        demand(through in structure.variables and through not in query.intervened, f"{through} cannot be a relay")
        demand(tail != head, "a relay carries no edge")
        resting[0].add((through, head))
        resting[1].add(frozenset((through, head)))
        if "directed" in relay:
            directed.discard((tail, head))
            resting[0].add((tail, through))
            structure.stated |= {(tail, head)}
        else:
            bidirected.discard(frozenset((tail, head)))
            resting[1].add(frozenset((tail, through)))
            structure.join((), [(tail, head)])
    stated = set(witness.directed), set(map(frozenset, witness.bidirected))
    demand((directed | resting[0], bidirected | resting[1]) == stated, "the edges to blame are not those of the proof")
    return replace(witness, directed=blamed.directed, bidirected=blamed.bidirected)


def _check_path(structure: Structure, query: Query, witness: Witness) -> None:
    path = witness.proof["path"]
    first, *inner, last = path
    demand(first in query.outcome and structure.missing.get(first) == last, "the path's ends are not X and R_X")
    demand(len(set(path)) == len(path), "the path repeats a node")
    demand(bool(inner) != (witness.kind == "self-masking"), "the path's length does not fit its kind")
    demand(query.full_law or witness.kind != "colluding-path", "a colluding path refutes only the full law")
    mentioned = structure.nodes if query.full_law else {*query.outcome, *query.given}
    demand(mentioned >= set(inner), "the path passes through a node that the query does not mention")
    for a, b in pairwise(path):
        confounded = (a, b) in witness.bidirected or (b, a) in witness.bidirected
        inwards = (a == first and (a, b) in witness.directed) or (b == last and (b, a) in witness.directed)
        demand(confounded or inwards, f"{a} and {b} are not joined as on a path of colliders")


def _check_hedge(structure: Structure, query: Query, witness: Witness) -> None:
    root, forest = set(witness.proof["root"]), set(witness.proof["forest"])
    target, _ = structure.target(query)
    demand(bool(root) and root <= target, "the root is not part of the query's kernel")
    demand(root < forest <= structure.variables, "the forest is not a larger set of variables")
    demand(not forest.isdisjoint(query.intervened) or not forest <= target, "the forest lies inside the kernel")
    demand(frozenset(root) in structure.components(target, frozenset()), "the root is not a whole c-component")
    joined = reached([min(root)], lambda node: {n for e in witness.bidirected if node in e for n in e} & forest)
    demand(joined == forest, "the forest is not joined by bidirected edges")
    above = reached(root, lambda node: {tail for tail, head in witness.directed if head == node} & forest)
    demand(above == forest, "a node of the forest is no ancestor of the root")


def _check_submodel(structure: Structure, query: Query, proof: dict[str, Any]) -> None:
    space = _space(structure, query, proof)
    own = ("tables", "exact", "solved") if "tables" in proof else FIGURES
    demand(proof.keys() <= _PROOF_KEYS.union(own), "the proof has other keys than its kind")
    if "solved" in proof:
        demand(proof["exact"] is False, "an exact pair has nothing to solve for")
        first, second = _distributions(space, proof)
        check_nearby(space, first, second, proof["solved"])
        return
    if "tables" in proof:
        demand(proof.get("exact", True) is True, "the pair is not exact")
        _check_pair(space, proof, exact=True)
        return
    # The points come from the proof's own text, so that its author cannot pick lucky ones.
    check_rank(space, proof, zlib.crc32(json.dumps(proof, sort_keys=True).encode()))


def _space(structure: Structure, query: Query, proof: dict[str, Any]) -> Models:
    """The proof's models, once it is clear that each extends to one of the graph and answers its query."""
    part = Graph(proof["graph"])
    demand(not part.latent and structure.variables >= set(part.variables), "the proof has other variables")
    demand(part.missing.items() <= structure.missing.items(), "the proof has other indicators")
    _demand_edges(structure, _holder(proof))
    _demand_assumptions(structure, part)
    asked = read_query(proof["query"], part)
    whole = query.restricted(part.variables + part.indicators)
    implied = (
        set(asked.intervened) == set(whole.intervened)
        and set(asked.outcome) <= set(whole.outcome)
        and set(whole.given) <= set(asked.given) <= {*whole.given, *whole.outcome}
        and whole.full_law >= asked.full_law
        and whole.odds_ratio <= asked.odds_ratio
    )
    demand(implied, f"the query does not determine {asked}")
    demand(proof["states"].keys() == set(part.variables), "the proof has states for other variables")
    return Models(part, asked, proof["states"], proof["latent_states"])


def _demand_assumptions(structure: Structure, part: Graph) -> None:
    """The part's data must hold all that the graph's data would, once other nodes are made independent."""
    own = Structure(part)
    demand(own.selection <= structure.selection, "the proof has other selection nodes")
    demand(set(own.proxy_edges) <= set(structure.proxy_edges), "the proof has other proxy edges")
    stated = [tuple(map(set, source[:3])) for source in own.sources]
    for source in (source.restricted(part.variables) for source in structure.sources):
        demand(not source.outcome or tuple(map(set, source[:3])) in stated, f"the proof leaves out the source {source}")
    chains = [[name for name in chain if name in own.indicators] for chain in structure.chains]
    demand(own.chains == [chain for chain in chains if len(chain) > 1], "the proof's models do not drop out as assumed")
    for chain in structure.chains:
        for name in own.indicators.intersection(dropwhile(own.indicators.__contains__, chain)):
            demand(own.children[name] <= set(chain), f"the proof leaves out a dropout before {name}")


def pair_tables(space: Models, proof: dict[str, Any]) -> list[Model]:
    return [
        {
            name: np.array([[Fraction(entry) for entry in row] for row in model[name]], dtype=object)
            for name in space.names
        }
        for model in proof["tables"]
    ]


def _distributions(space: Models, proof: dict[str, Any]) -> tuple[Model, Model]:
    first, second = pair_tables(space, proof)
    for name, table in (*first.items(), *second.items()):
        demand(table.shape == space.shape(name), f"the table of {name} has the wrong shape")
        demand((table > 0).all() and (table.sum(axis=1) == 1).all(), f"the table of {name} is no distribution")
    return first, second


def _check_pair(space: Models, proof: dict[str, Any], *, exact: bool) -> None:
    first, second = _distributions(space, proof)
    gap = abs(space.manifest(first) - space.manifest(second)).max()
    demand(gap <= (0 if exact else TOLERANCE), "the two models have different manifest distributions")
    gap = abs(space.answer(first) - space.answer(second)).max()
    demand(gap > (0 if exact else 10**6 * TOLERANCE), "the two models give the same answer")
