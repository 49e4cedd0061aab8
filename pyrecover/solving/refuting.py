"""The stages that refute."""

from collections.abc import Sequence
from time import monotonic

from ..answer.witness import Witness
from ..refute.catalogue import find_in_catalogue, was_hunted
from ..refute.obstructions import find_hedge, find_paths
from ..refute.relays import find_through_relays
from .case import Case
from .deriving import is_left_to_knots


def by_paths(cases: Sequence[Case]) -> list[Witness | None]:
    return find_paths([case.graph for case in cases])


def by_hedges(cases: Sequence[Case]) -> list[Witness | None]:
    return [find_hedge(case.graph) for case in cases]


def by_catalogue(cases: Sequence[Case]) -> list[Witness | None]:
    return find_in_catalogue([case.graph for case in cases])


def by_relays(cases: Sequence[Case]) -> list[Witness | None]:
    return find_through_relays([case.graph for case in cases])


def paths_hold(case: Case) -> bool:
    """A further source can tell the two models of a path apart, and dropout can forbid them."""
    graph = case.graph
    return graph.graph._is_plain or not (graph.sources or graph.query.full_law)


def hedges_hold(case: Case) -> bool:
    return bool(case.graph.intervened) and not case.graph.sources


def catalogue_holds(case: Case) -> bool:
    return case.graph.graph._is_plain and not case.options.from_scratch


def relays_hold(case: Case) -> bool:
    return catalogue_holds(case) and bool(case.graph.confounded)


def is_new(case: Case) -> bool:
    return case.options.from_scratch or not was_hunted(case.graph)


def has_core(case: Case) -> bool:
    return bool(case.weighting and case.weighting.stuck_here) and not case.graph.selection and is_new(case)


def rank_test_nearby(case: Case) -> Witness | None:
    from ..refute.shrink import refute_nearby

    return refute_nearby(case.graph, case.stuck_nodes, monotonic() + case.time_left)


def rank_test_further(case: Case) -> Witness | None:
    from ..refute.shrink import refute_further, refute_thoroughly

    if case.options.from_scratch:
        return refute_thoroughly(case.graph)
    has_shrunk = bool(case.cores) and is_left_to_knots(case)
    return refute_further(case.graph, case.stuck_nodes, monotonic() + case.time_left / 2, case.cores * has_shrunk)


def rank_test_on_knot(case: Case) -> Witness | None:
    from ..refute.cores import small_cores
    from ..refute.shrink import refute_core

    deadline, query = monotonic() + case.time_left / 3, case.graph.query
    for core in small_cores(case.graph.graph.projected(), query, deadline):
        case.cores.append((core, query.restricted(core.variables)))
        if witness := refute_core(case.cores[-1], deadline):
            return witness
    return None


def pair_of_models(case: Case) -> Witness | None:
    from ..refute.shrink import refute_by_pair

    return refute_by_pair(case.graph, case.stuck_nodes, case.cores, monotonic() + case.time_left / 2)
