"""Adds to a witness two concrete models that a reader can check."""

from dataclasses import replace
from itertools import chain

from ..answer.witness import Witness
from ..graph.numbered import Numbered
from ..graph.query import parse_query
from ..graph.records import graph_from_json
from ..graph.subgraph import subgraph
from .submodels import Submodel, pair_proof, submodels, trimmed

_ATTEMPTS = 6


def with_models(graph: Numbered, witness: Witness) -> Witness:
    """The witness as it was, if its subgraph is too large to tabulate."""
    proof = witness.proof
    if "tables" in proof:
        return replace(witness, models=proof)
    if "graph" in proof:
        part = graph_from_json(proof["graph"])
        candidates = iter([Submodel(part, parse_query(proof["query"], part), proof["states"], proof["latent_states"])])
    else:
        whole = graph.graph.projected()
        blamed = subgraph(
            whole,
            without_directed=set(whole.directed) - set(witness.directed),
            without_bidirected=set(whole.bidirected) - {*witness.bidirected, *(e[::-1] for e in witness.bidirected)},
        )
        candidates = submodels(*trimmed(blamed, graph.query))
        if witness.kind == "hedge":
            # The effect must also travel from the hedge's root to the outcome.
            candidates = chain(candidates, submodels(*trimmed(whole, graph.query)))
    return replace(witness, models=pair_proof(candidates, _ATTEMPTS, exact=False))
