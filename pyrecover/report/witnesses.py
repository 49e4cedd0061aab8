"""A witness as text."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from ..answer.witness import Witness
from ..graph.mgraph import edge_texts
from ..graph.query import parse_query
from ..graph.records import graph_from_json
from ..graph.subgraph import edges_among_variables
from .columns import columns

_PATHS = {
    "self-masking": (
        "An edge joins {first} to its own indicator {last}, so the missing values of {first} can be anything"
    ),
    "collider-path": (
        "A path on which every inner node has two arrowheads joins {first} "
        "to its indicator {last} (Mohan and Pearl 2014)"
    ),
    "colluding-path": "A colluding path joins {first} to its indicator {last} (Nabi, Bhattacharya and Shpitser 2020)",
}


def proof_text(witness: Witness) -> str:
    lines = [f"The proof. {_argument(witness)}.", *map(_relay, witness.proof.get("relays", ()))]
    if "held_by" in witness.proof:
        own = edge_texts(edges_among_variables(graph_from_json(witness.proof["graph"])), [])
        lines.append(f"Among the variables those models have {'; '.join(own)}.")
        lines.append("The edges to blame point otherwise, but allow every distribution that these do.")
    return "\n".join(lines)


def models_text(witness: Witness) -> str:
    return "\n\n".join(_models(witness.models)) if witness.models else ""


def _relay(relay: dict[str, Any]) -> str:
    ends = relay.get("directed") or relay["bidirected"]
    (edge,) = edge_texts([ends], []) if "directed" in relay else edge_texts([], [ends])
    return f"That subgraph has {edge}, which {relay['through']} can relay under cover of its latent with {ends[1]}."


def _argument(witness: Witness) -> str:
    proof = witness.proof
    if witness.kind in _PATHS:
        return _PATHS[witness.kind].format(first=proof["path"][0], last=proof["path"][-1])
    if witness.kind == "hedge":
        return (
            f"{', '.join(proof['forest'])} form a hedge over {', '.join(proof['root'])}, so the effect is "
            "not identified even from complete data (Shpitser and Pearl 2006)"
        )
    if "tables" in proof:
        pair = "are given" if proof.get("exact", True) else "are shown, in exact arithmetic, to lie near two given ones"
        return (
            "With only the edges to blame, two positive models that have the same "
            f"data and differ on {proof['query']} {pair}"
        )
    domains = [f"{name} {count}" for name, count in proof["states"].items() if count > 1]
    latents = proof["latent_states"]
    domains += [f"{name} {count}" for name, count in latents.items()] if isinstance(latents, dict) else []
    domains += [f"each latent {latents}"] * bool(witness.bidirected and not isinstance(latents, dict))
    return (
        f"With only the edges to blame, the data fix {proof['manifest_rank']} independent functions of a model's "
        f"parameters, and {proof['query']} is not determined by them: it raises the rank of their Jacobian\n"
        f"(numbers of states: {', '.join(domains)}; chance of error at most {proof['error_chance']:.0e})"
    )


class ModelTable(NamedTuple):
    title: str
    names: Sequence[str]
    #: The states, and the value there in each model.
    rows: list[tuple[tuple[str, ...], Fraction, Fraction]]


def model_tables(models: dict[str, Any]) -> list[ModelTable]:
    """Those of the nodes, then the data, and last the query."""
    from ..check.models import Models
    from ..check.witnesses import pair_tables

    graph = graph_from_json(models["graph"])
    space = Models(graph, parse_query(models["query"], graph), models["states"], models["latent_states"])
    pair, tables = pair_tables(space, models), []

    def table(names: Sequence[str], title: str, values: Sequence[Any], unseen: bool = False) -> ModelTable:
        states = [[*map(str, range(space.size[n])), *["?"] * (unseen and n in graph.missing)] for n in names]
        return ModelTable(title, names, list(zip(product(*states), values[0].ravel(), values[1].ravel(), strict=True)))

    for name in space.names:
        given = " | " + ", ".join(space.parents[name]) if space.parents[name] else ""
        tables.append(table([*space.parents[name], name], f"P({name}{given})", [model[name] for model in pair]))
    data = table(graph.variables, "The data (? is missing)", list(map(space.data.probabilities, pair)), True)
    asked = space.asked.conditions + space.asked.outcome
    return [*tables, data, table(asked, models["query"], list(map(space.answer, pair)))]


def _models(models: dict[str, Any]) -> Iterator[str]:
    agreement = "exactly" if models["exact"] else "to 12 decimals"
    yield (
        f"Two models whose data agree {agreement}. An indicator is 1 where its variable is observed. Other edges\n"
        "have no effect in either, and long fractions are rounded here but whole in the JSON."
    )
    for title, names, cells in model_tables(models):
        rows = [(*state, _number(a), _number(b)) for state, a, b in cells]
        yield f"{title}\n{columns([(*names, 'model 1', 'model 2'), *rows])}"


def standing_text(witness: Witness) -> str:
    """What a witness proves, and how."""
    if "joint_rank" in witness.proof:
        return (
            "So near almost every model there is a curve of models along which the data stay the same and the query "
            "changes. No two of them are given. The ranks are computed exactly, modulo a prime, at three random "
            "points, and the test errs only if the data's rank drops at all three, or the prime divides its minors."
        )
    if "solved" in witness.proof:
        return (
            "The given models have nearly the same data. Newton's method is shown to contract a ball of radius "
            "0.000000001 around them, so by Banach's theorem an exact pair lies in it, whose answers still differ."
        )
    return (
        "No formula in the data can give both answers."
        if "graph" in witness.proof
        else "The cited theorem does the rest."
    )


def counterexample_text(model: dict[str, Any]) -> str:
    if not model:
        return ""
    cell = ", ".join(f"{name}={state}" for name, state in model["cell"].items())
    lines = [
        f"In this model, at {cell}, the formula gives {model['value']:g} and the truth is {model['truth']:g}.",
        "A table has a row for each state of its parents, the last varying fastest. State 1 means observed.",
    ]
    for name, table in model["tables"].items():
        rows = "; ".join(" ".join(map(str, row)) for row in table["rows"])
        lines.append(f"  P({' | '.join(filter(None, (name, ', '.join(table['parents']))))}): {rows}")
    return "\n".join(lines)


def _number(value: Fraction) -> str:
    if 10**6 % value.denominator == 0:
        return f"{float(value):.6f}".rstrip("0").rstrip(".")
    return str(value) if value.denominator < 1000 else f"{float(value):.6f}"
