"""Which of the usual analyses a graph justifies, and why."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

from ...answer.result import NOT_RECOVERABLE, RECOVERABLE, Result
from ...batch.timely import solved_in_time
from ...errors import InputError
from ...formats.names import likely_indicator
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.polarity import observed_value
from ...graph.query import Query, parse_query
from ...solving.case import Case
from ...solving.options import Options
from .advice import Advice, Judgement
from .imputation import imputation_of, is_wrong, subsample_imputation_of
from .model import model_query
from .recipe import recipe_for
from .separations import auxiliary_sets, implications, kept_odds_ratios, open_paths

_MOST_IMPLICATIONS, _MOST_SETS = 200, 20


def advice_on(graph: MGraph, model: str | None, options: Options, impute_with: Sequence[str] | None = None) -> Advice:
    if not graph.missing and not graph._assumed.selection:
        guess = likely_indicator(graph.variables, graph.directed)
        example = shlex.quote("=".join(guess)) if guess else "X=R_X"
        raise InputError(
            f"nothing is marked as missing, so there is no advice; name an indicator, as in --missing {example}"
        )
    query = _own_query(graph) if model is None else model_query(model, graph)
    numbered = Numbered(graph, query)
    mechanism, reached = open_paths(numbered)
    complete_case, weighting = _complete_case(graph, query, reached), _weighting(graph, query, reached)
    sets, has_all_sets = (
        ([], True) if reached["selected"] else auxiliary_sets(numbered, _MOST_SETS, options.timeout / 8)
    )
    imputation, biasing = imputation_of(numbered, sets, impute_with, reached["selected"])
    coefficients = (
        {} if complete_case.valid or not query.given or len(query.outcome) > 1 else _coefficients(graph, query)
    )
    if not (complete_case.valid or weighting.valid or sets):
        result = solved_in_time(Case(graph, query, replace(options, timeout=options.timeout / 2, verdicts_only=True)))
        complete_case, imputation, weighting = (_given(result, j) for j in (complete_case, imputation, weighting))
    if kept := [term for term, judgement in coefficients.items() if judgement.valid]:
        survive = f" In a logistic model the slopes of {', '.join(kept)} are right all the same."
        complete_case = complete_case._replace(why=complete_case.why + survive)
    listed, complete = implications(numbered, _MOST_IMPLICATIONS, options.timeout / 4)
    why = _mechanism_reason(graph, mechanism, reached)
    return Advice(
        graph,
        model or str(query),
        mechanism,
        why,
        complete_case,
        imputation,
        weighting,
        tuple(listed),
        complete,
        observed=observed_value(options.observed, graph.missing.items()),
        auxiliary_sets=tuple(sets),
        all_sets_listed=has_all_sets,
        biasing=biasing,
        coefficients=coefficients,
        subsample_imputation=None if sets else subsample_imputation_of(numbered, options.timeout / 8),
    )


def _own_query(graph: MGraph) -> Query:
    """The graph's own question, if a regression could answer it, and else the joint."""
    query = parse_query(None, graph)
    is_plain = not (query.intervened or query.full_law or query.odds_ratio or query.names_indicator(graph))
    return query if is_plain else Query(graph.variables)


def _mechanism_reason(graph: MGraph, mechanism: str, reached: dict[str, list[str]]) -> str:
    if reached["selection"]:
        causes = [name for parents in graph.projected().assume["selection"].values() for name in parents]
        listed = ", ".join(causes or reached["selection"])
        return f"Selection depends on {listed}, and nothing is seen of the cases left out."
    if mechanism == "MCAR":
        return "Missingness is related to no variable."
    if mechanism == "MAR":
        return f"Missingness is related to {', '.join(reached['mcar'])}, but only through values that are seen."
    return f"Even given the fully observed variables, missingness is related to {', '.join(reached['mar'])}."


def _complete_case(graph: MGraph, query: Query, reached: dict[str, list[str]]) -> Judgement:
    own = {graph.missing[name]: None for name in query.outcome + query.given if name in graph.missing}
    pins, given = [*own, *graph._assumed.selection], f", given {', '.join(query.given)}" * bool(query.given)
    if not pins:
        return Judgement(True, "None of its variables is ever missing.")
    if not reached["complete_case"]:
        return Judgement(True, f"Being a complete case says nothing of {', '.join(query.outcome)}{given}.")
    why = f"Being a complete case ({', '.join(pins)}) is related to {', '.join(reached['complete_case'])}{given}"
    if is_wrong(
        graph, query, [{"op": "probability", "of": query.outcome, "given": [*query.given, *pins], "pins": pins}]
    ):
        return Judgement(False, f"{why}, and on a model of this graph the complete cases give another {query}.")
    return Judgement(None, f"{why}.")


def _coefficients(graph: MGraph, query: Query) -> dict[str, Judgement]:
    """A selection that does not involve a covariate shifts the log odds by a function of the others alone."""
    (outcome,), kept = query.outcome, kept_odds_ratios(graph, query.outcome[0], query.given)
    others = [name for name in query.given if name not in kept]
    proviso = f", if the terms in {', '.join(others)} are rich enough to take up the rest" * bool(others)
    judgements = {"Intercept": Judgement(None, f"Being a complete case is related to {outcome}, which shifts it.")}
    for name in query.given:
        judgements[name] = Judgement(None, f"Being a complete case may depend on {name} and {outcome} together.")
        if name in kept:
            judgements[name] = Judgement(True, f"The odds ratio of {name} and {outcome} is kept{proviso}.")
    return judgements


def _weighting(graph: MGraph, query: Query, reached: dict[str, list[str]]) -> Judgement:
    recipe = recipe_for(graph, query.outcome + query.given)
    if reached["selected"]:
        return Judgement(
            None, f"Selection is related to {', '.join(reached['selected'])}, and no weight from the sample undoes it."
        )
    if recipe.stuck:
        return Judgement(None, f"The chance of {', '.join(recipe.stuck)} depends on values that it can hide.")
    if not recipe.weights:
        return Judgement(True, "No weights are needed.")
    return Judgement(True, f"The chances of {', '.join(recipe.weights)} can be fitted, if their models are right.")


def _given(result: Result, judgement: Judgement) -> Judgement:
    if result.verdict == NOT_RECOVERABLE and result.witness:
        return Judgement(
            False, f"The data do not fix all of {result.query}, because of {'; '.join(result.witness.edges)}."
        )
    if result.verdict == RECOVERABLE and judgement.valid is None:
        return judgement._replace(why=f"{judgement.why} {result.query} is recoverable in another way: see solve.")
    return judgement
