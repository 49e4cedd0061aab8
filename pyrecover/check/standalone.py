"""What a referee runs. `certify` copies it out, with the checkers that the one proof needs."""

import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..answer.derivation import Step
from ..answer.witness import Witness
from ..graph.query import Query
from .question import Graph, read_query
from .steps import check_derivation
from .witnesses import check_witness


def derived(graph: Graph, query: Query, proof: Mapping[str, Any]) -> str:
    check_derivation(graph, query, [Step.from_json(step) for step in proof["derivation"]])
    return "is recoverable"


def refuted(graph: Graph, query: Query, proof: Mapping[str, Any]) -> str:
    check_witness(graph, query, Witness.from_json(proof["witness"]))
    return "is not recoverable"


def main(check: Callable[[Graph, Query, Mapping[str, Any]], str]) -> int:
    try:
        path = Path(sys.argv[1]) if sys.argv[1:] else Path(sys.argv[0]).with_name("proof.json")
        proof = json.loads(path.read_text(encoding="utf-8"))
        graph = Graph(proof["graph"])
        claim = check(graph, read_query(proof["query"], graph), proof)
    except Exception as error:
        print(f"NOT PROVED: {type(error).__name__}: {ascii(str(error))[1:-1]}")
        return 1
    print(f"PROVED: {ascii(proof['query'])[1:-1]} {claim} in this graph:")
    for part in "variables", "missing", "latent", "directed", "bidirected", "assume":
        print(f"  {part}: {json.dumps(getattr(graph, part))}")
    return 0
