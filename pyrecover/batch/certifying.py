"""A result's certificate, with two explicit models where they are found in time."""

from dataclasses import replace
from time import monotonic

from ..answer.result import Result
from ..graph.numbered import Numbered
from ..graph.query import stored_query
from ..refute.illustrate import with_models
from ..report.certificate import certificate, require_proof


def certified(result: Result, seconds: float) -> dict[str, str]:
    require_proof(result)
    if (witness := result.witness) and result.graph and result.query:
        question = Numbered(result.graph, stored_query(result.query, result.graph))
        if (found := with_models(question, witness, monotonic() + seconds)).models and found.models["exact"]:
            require_proof(result := replace(result, witness=found))
    return certificate(result)
