"""The catalogue of minimal refuted graphs, each with its proof. `pyrecover catalogue` regenerates it."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from ..answer.witness import Witness
from ..graph.numbered import Numbered
from ..graph.query import Query, parse_query
from ..graph.records import graph_from_json
from .patterns import Pattern, find_patterns

CATALOGUE = Path(__file__).with_name("catalogue.jsonl")


class Section(NamedTuple):
    """A family of graphs on partly observed variables that was hunted through. No query means the joint."""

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


def was_hunted(graph: Numbered) -> bool:
    """Whether every rank test was tried on this graph's joint, so that the catalogue holds what they would find."""
    if not graph.outcome == graph.variables == graph.partial or not graph.graph._is_plain:
        return False
    return any(
        section.query is None
        and section.variables == len(graph.pairs)
        and section.bidirected >= bool(graph.confounded)
        and (section.most_edges or inf) >= len(graph.edges) + len(graph.confounded)
        for section in SECTIONS
    )


def pattern_of(proof: dict[str, Any]) -> Pattern:
    graph = graph_from_json(proof["graph"])
    return Pattern(graph, parse_query(proof["query"], graph), proof)


@cache
def catalogue() -> tuple[Pattern, ...]:
    return tuple(pattern_of(json.loads(line)) for line in CATALOGUE.read_text(encoding="utf-8").splitlines())


def find_in_catalogue(graphs: Sequence[Numbered], patterns: Sequence[Pattern] | None = None) -> list[Witness | None]:
    patterns = catalogue() if patterns is None else patterns
    witnesses: list[Witness | None] = [None] * len(graphs)
    for joint in (True, False):
        # What refutes a marginal refutes the joint too, but then holds a pattern of the joint.
        useful = [pattern for pattern in patterns if not joint or pattern.query.is_joint(pattern.graph)]
        chosen = [n for n, graph in enumerate(graphs) if (graph.outcome == graph.variables) == joint]
        for position, match in zip(chosen, find_patterns(useful, [graphs[n] for n in chosen]), strict=True):
            if match:
                witnesses[position] = witness_of("catalogue", renamed_proof(*match))
    return witnesses


def witness_of(kind: str, proof: dict[str, Any]) -> Witness:
    directed, bidirected = (tuple((a, b) for a, b in proof["graph"][key]) for key in ("directed", "bidirected"))
    selection = proof["graph"].get("assume", {}).get("selection", {})
    directed += tuple((parent, node) for node, parents in selection.items() for parent in parents)
    return Witness(kind, directed, bidirected, proof)


def renamed_proof(pattern: Pattern, name: Mapping[str, str]) -> dict[str, Any]:
    """The whole proof travels with the witness, which so stays valid whatever becomes of the catalogue."""
    graph, proof = pattern.graph, dict(pattern.proof)
    proof["graph"] = {
        "variables": [name[variable] for variable in graph.variables],
        "missing": {name[variable]: name[indicator] for variable, indicator in graph.missing.items()},
        "directed": [[name[a], name[b]] for a, b in graph.directed],
        "bidirected": [[name[a], name[b]] for a, b in graph.bidirected],
    }
    outcome, given, intervened = (tuple(name[n] for n in names) for names in pattern.query[:3])
    proof["query"] = str(Query(outcome, given, intervened))
    proof["states"] = {name[variable]: count for variable, count in proof["states"].items()}
    if "tables" in proof:
        owner = dict(name) | {f"{a} <-> {b}": f"{name[a]} <-> {name[b]}" for a, b in graph.bidirected}
        proof["tables"] = [{owner[node]: table for node, table in model.items()} for model in proof["tables"]]
    return proof
