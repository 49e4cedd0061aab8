"""Adds to a witness two concrete models that a reader can check."""

from dataclasses import replace
from itertools import product

from ..answer.witness import Witness
from ..graph.numbered import Numbered
from ..graph.subgraph import subgraph
from .exact_pairs import exact_pair, rounded
from .pairs import PairSearch
from .submodels import Proof, Submodel, submodel

#: A wide gap reads best, and a narrow one is easier to find.
_GAPS = (0.6, 0.6, 0.2, 0.2, 0.05, 0.05)
_DOMAINS = ((2, 2), (3, 3), (2, 4))
_MOST_WORK = 600


def with_models(graph: Numbered, witness: Witness) -> Witness:
    """The witness as it was, if its subgraph is too large to tabulate."""
    proof = witness.proof
    if "tables" in proof:
        return replace(witness, models={key: value for key, value in proof.items() if key != "solved"})
    if "graph" in proof:
        candidates = [Submodel.from_json(proof)]
    else:
        whole = graph.graph.projected()
        blamed = subgraph(
            whole,
            without_directed=set(whole.directed) - set(witness.directed),
            without_bidirected=set(whole.bidirected) - {*witness.bidirected, *(e[::-1] for e in witness.bidirected)},
        )
        # An effect must also travel from the hedge's root to the outcome.
        parts = product([blamed, whole] if witness.kind == "hedge" else [blamed], _DOMAINS)
        candidates = [submodel((part, graph.query), dict.fromkeys(part.variables, n), k) for part, (n, k) in parts]
    affordable = (model for model in candidates if model.query.outcome and model.work <= _MOST_WORK)
    models = next(filter(None, map(_pair, affordable)), None)
    return replace(witness, models=models | {"held_by": proof["held_by"]} if models and "held_by" in proof else models)


def _pair(model: Submodel) -> Proof | None:
    """A pair that agrees to 12 decimals is better than none."""
    nearly = None
    for seed, gap in enumerate(_GAPS):
        search = PairSearch(model.space(), seed, gap)
        if (point := search.approximate_pair()) is not None:
            if (pair := exact_pair(search, point)) is not None:
                return model.to_json() | {"exact": True, "tables": search.to_json(pair)}
            nearly = nearly or model.to_json() | {"exact": False, "tables": search.to_json(rounded(point))}
    return nearly
