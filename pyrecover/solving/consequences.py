"""A query follows from any wider one: a conditional from its margin, and a margin from the joint or the full law."""

from dataclasses import replace
from functools import partial

from ..graph.numbered import Kernel
from ..graph.query import Query
from .case import Case
from .derivations import derivations_of
from .deriving import cut_from_joint


def wider_cases(case: Case) -> list[Case]:
    graph, query = case.graph, case.graph.query
    whole = Query(graph.graph.variables)
    wider = [Query(query.outcome + query.given, (), query.intervened)] * bool(query.given)
    if not graph.names_indicator:
        wider.append(whole)
    elif not query.intervened:
        wider.append(whole._replace(full_law=True))
    distinct = {(frozenset(each.outcome), each.intervened, each.full_law): each for each in wider}
    return [Case(graph.graph, each, replace(case.options, cross_check=False)) for each in distinct.values()]


def conclude_from(wider: Case, case: Case) -> None:
    if case.graph.intervened and not wider.graph.intervened:
        cut_from_joint({case: (case.weighting, _exactly(wider, case))} if case.weighting else {})
    else:
        case.derive = partial(_summed, wider, case)


def _adopted(wider: Case, case: Case) -> Kernel:
    """Writes the wider query's derivation into the ledger of the case, and gives its last kernel."""
    assert case.weighting
    kernels: list[Kernel] = []
    for step in derivations_of([wider])[wider] or ():
        kernel = Kernel(*map(case.graph.set_of, (*step[2:6], step.zeros)))
        premises = (kernels[premise] for premise in step.premises)
        kernels.append(
            case.weighting.ledger.add(kernel, step.rule, *premises, label=step.label, goal=step.goal, proof=step.proof)
        )
    return kernels[-1]


def _exactly(wider: Case, case: Case) -> Kernel:
    """A distribution that is known up to a constant is known."""
    assert case.weighting
    known = _adopted(wider, case)
    return case.weighting.ledger.add(known._replace(focus=0), "chain", known, label="query")


def _summed(wider: Case, case: Case) -> list[Kernel]:
    assert case.weighting
    graph, known = case.graph, _adopted(wider, case)
    asked = graph.outcome | graph.given
    margin = graph.kernel(known.nodes, known.nodes & ~asked, 0, known.focus & asked)
    return [
        case.weighting.answer(case.weighting.ledger.add(margin, "sum", known, label="query", goal=graph.named(asked)))
    ]
