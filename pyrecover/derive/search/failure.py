"""What a search that found no derivation ran into."""

from typing import Any

from ...graph.numbered import Kernel, Numbered
from .agenda import Search
from .table import Goal

_MOST_FACTORS = 10


def failure_of(search: Search) -> tuple[dict[str, Any], ...]:
    """The factors that were needed and not recovered, each with where the most direct attempt stuck."""
    unanswered = [goal for goal in search.goals.values() if goal.opening and not goal.answers]
    needed = [goal for goal in unanswered if goal.essential] or [goal for goal in unanswered if goal.kind == "factor"]
    return tuple(_describe(search.graph, goal) for goal in needed[:_MOST_FACTORS])


def failure_record(
    graph: Numbered, factor: Kernel, stuck_at: Kernel, in_the_way: int = 0, entangled: int = 0
) -> dict[str, Any]:
    """Every record has all of these keys."""
    return {
        "factor": _shape(graph, factor),
        "stuck_at": _shape(graph, stuck_at) | {"pins": list(graph.named(stuck_at.pins))},
        "pins_in_the_way": list(graph.named(in_the_way)),
        "entangled_with": list(graph.named(entangled)),
        "unknown_divisors": [],
    }


def _shape(graph: Numbered, kernel: Kernel) -> dict[str, list[str]]:
    return {"nodes": list(graph.named(kernel.nodes)), "hidden": list(graph.named(kernel.hidden))}


def _describe(graph: Numbered, goal: Goal) -> dict[str, Any]:
    if not (task := goal.stuck):
        return failure_record(graph, goal.shape, Kernel(graph.everything, graph.partial))
    named = task.sets.named
    in_the_way = named.get("blocking", 0) | task.kernel.pins & goal.shape.nodes
    lacking = {need: None for move in task.moves.values() for need in move.needs if not need.answers}
    record = failure_record(graph, goal.shape, task.kernel, in_the_way, named.get("entangled", 0))
    return record | {"unknown_divisors": [_shape(graph, need.shape) for need in lacking][:_MOST_FACTORS]}


def whole_failure(graph: Numbered) -> dict[str, Any]:
    """With nothing more particular to say, the query itself is the factor that was not recovered."""
    return failure_record(graph, Kernel(graph.outcome), Kernel(graph.everything, 0, graph.indicators))
