"""What a search that found no derivation ran into."""

from typing import Any

from .agenda import Search
from .table import Goal

_MOST_FACTORS = 10


def failure_of(search: Search) -> tuple[dict[str, Any], ...]:
    """The factors that were needed and not recovered, each with where the most direct attempt stuck."""
    unanswered = [goal for goal in search.goals.values() if goal.opening and not goal.answers]
    needed = [goal for goal in unanswered if goal.essential] or [goal for goal in unanswered if goal.kind == "factor"]
    return tuple(_describe(search, goal) for goal in needed[:_MOST_FACTORS])


def _describe(search: Search, goal: Goal) -> dict[str, Any]:
    def shape(of: Goal) -> dict[str, list[str]]:
        return {"nodes": named(of.shape.nodes), "hidden": named(of.shape.hidden)}

    def named(nodes: int) -> list[str]:
        return list(search.graph.named(nodes))

    record: dict[str, Any] = {"factor": shape(goal)}
    if task := goal.stuck:
        nodes, hidden, pins, *_ = task.kernel
        lacking = {need: None for move in task.moves.values() for need in move.needs if not need.answers}
        record["stuck_at"] = {"nodes": named(nodes), "hidden": named(hidden), "pins": named(pins)}
        record["pins_in_the_way"] = named(task.sets.named.get("blocking", 0) | pins & goal.shape.nodes)
        record["entangled_with"] = named(task.sets.named.get("entangled", 0))
        record["unknown_divisors"] = [shape(need) for need in lacking][:_MOST_FACTORS]
    return record
