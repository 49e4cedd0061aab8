"""The catalogue of minimal refuted graphs, each with its proof: a cache of what numerical refutation finds."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ..answer.witness import Witness
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.query import Query, parse_query
from ..graph.records import graph_from_json
from ..graph.subgraph import with_edges_among_variables
from .patterns import Pattern, find_patterns
from .reordering import edges_to_hold

CATALOGUE = Path(__file__).with_name("catalogue.jsonl")


def pattern_of(proof: dict[str, Any]) -> Pattern:
    graph = graph_from_json(proof["graph"])
    graph = with_edges_among_variables(graph, proof["held_by"]) if "held_by" in proof else graph
    return Pattern(graph, parse_query(proof["query"], graph), proof)


@cache
def catalogue() -> tuple[Pattern, ...]:
    return tuple(pattern_of(json.loads(line)) for line in CATALOGUE.read_text(encoding="utf-8").splitlines())


def find_in_catalogue(graphs: Sequence[Numbered], joins: tuple[float, float]) -> list[Witness | None]:
    """With the sizes of pattern that take more joins than the first number, and no more than the second."""
    witnesses: list[Witness | None] = [None] * len(graphs)
    for joint in (True, False):
        # What refutes a marginal refutes the joint too, but then holds a pattern of the joint.
        useful = [pattern for pattern in catalogue() if not joint or pattern.query.is_joint(pattern.graph)]
        chosen = [n for n, graph in enumerate(graphs) if graph.is_joint == joint]
        for position, match in zip(chosen, find_patterns(useful, [graphs[n] for n in chosen], joins), strict=True):
            if match:
                witnesses[position] = witness_of("catalogue", renamed_proof(*match, graphs[position].graph))
    return witnesses


def witness_of(kind: str, proof: dict[str, Any]) -> Witness:
    directed, bidirected = (tuple((a, b) for a, b in proof["graph"][key]) for key in ("directed", "bidirected"))
    if "held_by" in proof:
        directed = *map(tuple, proof["held_by"]), *(e for e in directed if e[1] not in proof["graph"]["variables"])
    selection = proof["graph"].get("assume", {}).get("selection", {})
    directed += tuple((parent, node) for node, parents in selection.items() for parent in parents)
    return Witness(kind, directed, bidirected, proof)


def renamed_proof(pattern: Pattern, name: Mapping[str, str], into: MGraph) -> dict[str, Any]:
    """The whole proof travels with the witness, which so stays valid whatever becomes of the catalogue."""
    graph, proof = pattern.graph, dict(pattern.proof)
    turned = {(a, b) for a, b in pattern.unoriented if (name[b], name[a]) in into.projected().directed}
    if keeps_its_order := bool(proof.pop("held_by", None)):
        graph, turned = graph_from_json(proof["graph"]), set()
    proof["graph"] = {
        "variables": [name[variable] for variable in graph.variables],
        "missing": {name[variable]: name[indicator] for variable, indicator in graph.missing.items()},
        "directed": [[name[a], name[b]][:: -1 if (a, b) in turned else 1] for a, b in graph.directed],
        "bidirected": [[name[a], name[b]] for a, b in graph.bidirected],
    }
    if keeps_its_order and (edges := edges_to_hold(graph_from_json(proof["graph"]), into)):
        proof["held_by"] = list(map(list, edges))
    outcome, given, intervened = (tuple(name[n] for n in names) for names in pattern.query[:3])
    proof["query"] = str(Query(outcome, given, intervened))
    proof["states"] = {name[variable]: count for variable, count in proof["states"].items()}
    owner = dict(name) | {f"{a} <-> {b}": f"{name[a]} <-> {name[b]}" for a, b in graph.bidirected}
    if isinstance(proof["latent_states"], dict):
        proof["latent_states"] = {owner[latent]: count for latent, count in proof["latent_states"].items()}
    if "tables" in proof:
        proof["tables"] = [{owner[node]: table for node, table in model.items()} for model in proof["tables"]]
    return proof
