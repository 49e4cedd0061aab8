"""Whether a query is locally identified at a generic model with stated numbers of states. This proves no verdict."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InputError, did_you_mean
from ..graph.mgraph import MGraph
from ..graph.query import Query
from ..refute.model_space import is_testable
from ..refute.rank import rank_excess
from ..refute.submodels import Submodel

_MOST_STATES, _MOST_WORK = 1_000, 40_000


def states_of(texts: Iterable[str], graph: MGraph) -> dict[str, int]:
    states, names = dict[str, int](), graph.variables + graph.latent
    for text in texts:
        if not (match := re.fullmatch(r'"?(.+?)"?\s*=\s*(\d{1,9})', text)) or not 1 <= int(match[2]) <= _MOST_STATES:
            raise InputError(
                f"cannot read --states {text!r}; write X=2,Y=3, with from 1 to {_MOST_STATES:,} states each"
            )
        if match[1] not in names:
            raise InputError(
                f"--states names {match[1]}, which is no variable of the graph.{did_you_mean(match[1], names)}"
            )
        if states.setdefault(match[1], int(match[2])) != int(match[2]):
            raise InputError(f"--states gives {match[1]} two numbers of states")
    return states


def local_identification(graph: MGraph, query: Query, stated: Mapping[str, int]) -> dict[str, Any]:
    """A variable that is not named has two states.

    Each bidirected edge has a latent with the most that any was given.
    """
    states = {name: stated.get(name, 2) for name in graph.variables}
    latents = max((stated[name] for name in graph.latent if name in stated), default=2)
    model = Submodel(graph.projected(), query, states, latents)
    if not is_testable(model.graph, states, latents) or model.work > _MOST_WORK:
        raise InputError("with these states the model is too large for the test; give fewer states, or fewer variables")
    identified = rank_excess(model.space(), seed=0) is None
    return {"identified": identified, "states": states, "latent_states": latents if model.graph.bidirected else None}


def identification_text(query: str | None, record: Mapping[str, Any]) -> str:
    states = [f"{name} {count}" for name, count in record["states"].items()]
    states += [f"the latent of each bidirected edge {record['latent_states']}"] * bool(record["latent_states"])
    start = f"With these numbers of states ({', '.join(states)}), {query} is"
    if not record["identified"]:
        return (
            f"{start} not locally identified: almost every model has others close "
            "by with the same data and another answer."
        )
    return (
        f"{start} locally identified: for almost every model, those close by with the same data have the same answer. "
        "That is no proof of recoverability, since a distant model, "
        "a special one or other numbers of states may differ."
    )
