"""Which of the usual analyses a graph justifies, and why."""

import shlex
from dataclasses import replace

from ...answer.result import NOT_RECOVERABLE, RECOVERABLE, Result
from ...check.evaluate import check_formula
from ...check.structure import Rejected
from ...check.tables import TooLarge
from ...errors import InputError
from ...formats.names import likely_indicator
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.polarity import observed_value
from ...graph.query import Query, parse_query
from ...solving.case import Case
from ...solving.options import Options
from ...solving.pipeline import solve_cases
from .advice import Advice, Judgement
from .model import model_query
from .recipe import recipe_for
from .separations import implications, open_paths

_MOST_IMPLICATIONS = 200


def advice_on(graph: MGraph, model: str | None, options: Options) -> Advice:
    if graph.assume.get("selection"):
        raise InputError("advise does not take selection; solve says whether a query is recoverable under it")
    if not graph.missing:
        guess = likely_indicator(graph.variables, graph.directed)
        example = shlex.quote("=".join(guess)) if guess else "X=R_X"
        raise InputError(
            f"nothing is marked as missing, so there is no advice; name an indicator, as in --missing {example}"
        )
    query = _own_query(graph) if model is None else model_query(model, graph)
    numbered = Numbered(graph, query)
    mechanism, reached = open_paths(numbered)
    complete_case, weighting = _complete_case(graph, query, reached), _weighting(graph, query)
    imputation = Judgement(True, f"The data are {mechanism}, if every variable is in a correct imputation model.")
    if mechanism == "MNAR":
        imputation = Judgement(None, "It assumes MAR, which the graph does not imply.")
    if not (complete_case.valid or weighting.valid or imputation.valid):
        (result,) = solve_cases([Case(graph, query, replace(options, timeout=options.timeout / 2, verdicts_only=True))])
        complete_case, imputation, weighting = (_given(result, j) for j in (complete_case, imputation, weighting))
    listed, complete = implications(numbered, _MOST_IMPLICATIONS, options.timeout / 4)
    why = _mechanism_reason(mechanism, reached)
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
    )


def _own_query(graph: MGraph) -> Query:
    """The graph's own question, if a regression could answer it, and else the joint."""
    query = parse_query(None, graph)
    is_plain = not (query.intervened or query.full_law or query.odds_ratio or query.names_indicator(graph))
    return query if is_plain else Query(graph.variables)


def _mechanism_reason(mechanism: str, reached: dict[str, list[str]]) -> str:
    if mechanism == "MCAR":
        return "No open path joins an indicator to a variable."
    if mechanism == "MAR":
        return f"Missingness is related to {', '.join(reached['mcar'])}, but only through values that are seen."
    return f"Given the fully observed variables, an open path joins an indicator to {', '.join(reached['mar'])}."


def _complete_case(graph: MGraph, query: Query, reached: dict[str, list[str]]) -> Judgement:
    pins = list({graph.missing[name]: None for name in query.outcome + query.given if name in graph.missing})
    given = f", given {', '.join(query.given)}" * bool(query.given)
    if not pins:
        return Judgement(True, "None of its variables is ever missing.")
    if not reached["complete_case"]:
        return Judgement(True, f"{', '.join(query.outcome)} ⊥ {', '.join(pins)}{given}.")
    why = f"An open path joins {', '.join(reached['complete_case'])} to {' or '.join(pins)}{given}"
    odds = " The slopes of a logistic model survive, and its intercept does not." * bool(
        query.given and not reached["odds_ratio"]
    )
    try:
        check_formula(
            graph, query, [{"op": "probability", "of": query.outcome, "given": [*query.given, *pins], "pins": pins}]
        )
    except Rejected:
        return Judgement(False, f"{why}, and on a model of this graph they give another {query}.{odds}")
    except TooLarge:
        pass
    return Judgement(None, f"{why}.{odds}")


def _weighting(graph: MGraph, query: Query) -> Judgement:
    recipe = recipe_for(graph, query.outcome + query.given)
    if recipe.stuck:
        return Judgement(None, f"The propensity of {', '.join(recipe.stuck)} cannot be read from weighted cases.")
    if not recipe.weights:
        return Judgement(True, "No weights are needed.")
    return Judgement(True, f"The propensities of {', '.join(recipe.weights)} can be fitted, if their models are right.")


def _given(result: Result, judgement: Judgement) -> Judgement:
    if result.verdict == NOT_RECOVERABLE and result.witness:
        return Judgement(False, f"No method recovers {result.query}, because of {'; '.join(result.witness.edges)}.")
    if result.verdict == RECOVERABLE and judgement.valid is None:
        return judgement._replace(why=f"{judgement.why} {result.query} is recoverable in another way: see solve.")
    return judgement
