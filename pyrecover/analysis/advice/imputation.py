"""Whether ordinary multiple imputation is valid, from the best set of variables or from the user's."""

from collections.abc import Sequence
from typing import Any

from ...arithmetic.tables import TooLarge
from ...check.evaluate import check_formula
from ...errors import InputError, Rejected, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query
from .advice import Judgement, Subsample
from .bias import is_biased
from .separations import imputed_with, subsample_of


def is_wrong(graph: MGraph, query: Query, nodes: Sequence[dict[str, Any]]) -> bool:
    """Whether exact arithmetic shows a model of the graph on which this formula misses the query."""
    try:
        check_formula(graph, query, nodes)
    except Rejected:
        return True
    except TooLarge:
        pass
    return False


def imputation_of(
    numbered: Numbered, sets: Sequence[Sequence[str]], stated: Sequence[str] | None, selected_on: Sequence[str]
) -> tuple[Judgement, tuple[str, ...]]:
    """The judgement, and the variables that would spoil the set."""
    graph, query = numbered.graph, numbered.query
    for name in (name for name in stated or () if name not in graph.variables):
        raise InputError(
            f"--impute-with names {name}, which is no observed variable of the "
            f"graph.{did_you_mean(name, graph.variables)}"
        )
    if selected_on:
        return Judgement(
            None, f"Selection is related to {', '.join(selected_on)}, and imputation does not undo it."
        ), ()
    if stated is None and not sets:
        why = "It assumes that values are missing at random, which holds for no set of these variables"
        others = [name for name in graph.variables if name not in query.outcome + query.given]
        if _misses(graph, query, []):
            also = ", with the other variables or without" if others and _misses(graph, query, others) else ""
            alone = " from the model's variables alone" * bool(others and not also)
            return Judgement(
                False, f"{why}, and on a model of this graph imputation{alone} gives another {query}{also}."
            ), ()
        return Judgement(None, f"{why}."), ()
    auxiliary = [
        name for name in dict.fromkeys(sets[0] if stated is None else stated) if name not in query.outcome + query.given
    ]
    hidden, biasing = imputed_with(numbered, auxiliary)
    used = "the model's variables" + f" and {', '.join(auxiliary)}" * bool(auxiliary)
    if not hidden:
        return Judgement(
            True, f"With {used}, values are missing at random. The imputation model must be right."
        ), biasing
    biasing = imputed_with(numbered, sets[0])[1] if sets else ()
    why = f"With {used}, missingness is still related to {', '.join(hidden)}"
    if _misses(graph, query, auxiliary):
        return Judgement(False, f"{why}, and on a model of this graph imputation gives another {query}."), biasing
    return Judgement(None, f"{why}."), biasing


def subsample_imputation_of(numbered: Numbered, seconds: float) -> Subsample | None:
    if not (found := subsample_of(numbered, seconds)):
        return None
    auxiliary, restricted = found
    return Subsample(
        restricted,
        auxiliary,
        f"Keep the cases with {', '.join(restricted)} observed, which says nothing more of the outcome. Among those "
        f"impute the rest, from the model's variables{' and ' * bool(auxiliary)}{', '.join(auxiliary)}.",
    )


def _misses(graph: MGraph, query: Query, auxiliary: Sequence[str]) -> bool:
    if nodes := _limit(graph, query, auxiliary):
        return is_wrong(graph, query, nodes)
    return is_biased(graph, query, auxiliary)


def _limit(graph: MGraph, query: Query, auxiliary: Sequence[str]) -> list[dict[str, Any]]:
    """What imputation tends to, where that has a closed form: if the variables share one indicator."""
    names, selection = [*query.outcome, *query.given, *auxiliary], list(graph._assumed.selection)
    hidden, seen = ([name for name in names if (name in graph.missing) == side] for side in (True, False))
    if len(indicators := {graph.missing[name] for name in hidden}) != 1:
        return []
    pins = [*indicators, *selection]
    nodes: list[dict[str, Any]] = [{"op": "probability", "of": hidden, "given": [*seen, *pins], "pins": pins}]
    nodes += [{"op": "probability", "of": seen, "given": selection, "pins": selection}] * bool(seen)
    nodes.append({"op": "product", "numerator": list(range(len(nodes))), "denominator": []})
    nodes += [{"op": "sum", "over": list(auxiliary), "body": len(nodes) - 1}] * bool(auxiliary)
    nodes.append({"op": "sum", "over": list(query.outcome), "body": len(nodes) - 1})
    return [*nodes, {"op": "product", "numerator": [len(nodes) - 2], "denominator": [len(nodes) - 1]}]
