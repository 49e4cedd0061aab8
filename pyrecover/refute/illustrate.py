"""Adds to a witness two concrete models that a reader can check."""

from dataclasses import replace
from fractions import Fraction
from itertools import cycle, product
from math import inf
from time import monotonic

from ..answer.witness import Witness
from ..arithmetic.field import Array
from ..graph.numbered import Numbered
from ..graph.subgraph import subgraph
from .exact_pairs import exact_pair, rounded
from .pairs import PairSearch
from .small_pairs import SMALL, small_pair
from .submodels import Proof, Submodel, submodel

#: A wide gap reads best, and a narrow one is easier to find.
_GAPS = (0.6, 0.6, 0.2, 0.2, 0.05, 0.05)
_DOMAINS = ((2, 2), (3, 3), (2, 4))
_MOST_WORK = 600
#: The search for small fractions ends after so many starts, or so much work.
_MOST_STARTS, _WORK_PER_START, _WORK_FOR_SMALL = 30, 30_000, 400_000
_MOST_TO_SIMPLIFY = 120


def with_models(graph: Numbered, witness: Witness, deadline: float = inf) -> Witness:
    """The witness as it was, if its subgraph is too large to tabulate."""
    proof = witness.proof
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
    known = {key: value for key, value in proof.items() if key != "solved"} if "tables" in proof else None
    models = next(filter(None, (_pair(model, known, deadline) for model in affordable)), known)
    return replace(witness, models=models | {"held_by": proof["held_by"]} if models and "held_by" in proof else models)


def _pair(model: Submodel, known: Proof | None, deadline: float) -> Proof | None:
    """The one with the smallest fractions. A pair that agrees to 12 decimals is better than none."""
    found, near, work = [known] if known and known["exact"] else [], list[tuple[PairSearch, Array]](), 0
    for seed, gap in zip(range(_MOST_STARTS), cycle(_GAPS)):
        if found and min(map(denominator, found)) < SMALL or work > _WORK_FOR_SMALL and (near or seed >= len(_GAPS)):
            break
        if monotonic() > deadline:
            break
        search = PairSearch(model.space(), seed, gap)
        if (point := search.approximate_pair()) is not None:
            near.append((search, point))
            if (
                search.half <= _MOST_TO_SIMPLIFY
                and (pair := small_pair(search, point, _WORK_PER_START // model.work)) is not None
            ):
                found.append(model.to_json() | {"exact": True, "tables": search.to_json(pair)})
        work += search.steps * model.work
    if found:
        return min(found, key=denominator)
    for search, point in near[: len(_GAPS)]:
        if monotonic() < deadline and (pair := exact_pair(search, point)) is not None:
            return model.to_json() | {"exact": True, "tables": search.to_json(pair)}
    nearly = (model.to_json() | {"exact": False, "tables": search.to_json(rounded(point))} for search, point in near)
    return known or next(nearly, None)


def denominator(pair: Proof) -> int:
    """The largest."""
    rows = (row for model in pair["tables"] for table in model.values() for row in table)
    return max(Fraction(entry).denominator for row in rows for entry in row)
