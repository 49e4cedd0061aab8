"""The best derivation: by fewest steps, smallest formula, or fewest variables observed together."""

from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

from ..engine.user_rules import UserRules
from ..errors import check_choice
from ..result import RECOVERABLE, Result
from ..solving import Case, solve_cases
from .listing import Order, order_of, result_of_order, space_of
from .space import Space

MEASURES = ("steps", "formula", "together")
_FORMULAS_COMPARED = 1_000


def best_result(
    case: Case, measure: str, rules: UserRules | None = None, factor: str | None = None
) -> tuple[Result, str | None]:
    """The best derivation and its notation. The usual search competes too, for it may find what the space lacks."""
    check_choice("measure", measure, MEASURES)
    found = solve_cases([case])[0] if rules is None and factor is None else None
    if found and found.verdict != RECOVERABLE:
        return found, None
    strategy = "extended" if case.options.strategy == "auto" else case.options.strategy
    space = space_of(Case(case.graph.graph, case.graph.query, replace(case.options, strategy=strategy)), factor)
    program = space.program(rules) + space.measure_facts("together" if measure == "together" else "steps")
    enumeration = space.enumeration(program, ["--opt-strategy=usc,pmres"])
    orders = [order_of(space, choice) for choice in list(space.choices(enumeration))[-1:]]
    complete = space.whole and enumeration.complete
    if orders and measure == "formula":
        others, all_compared = _shortest_first(space, program, enumeration.cost)
        orders, complete = orders + others, complete and all_compared
    proved = complete and bool(orders)
    if found and found.derivation and found.formula:
        orders.append(Order("", found.derivation, found.formula))
    if not orders:
        return result_of_order(space, None, certain=complete), None
    best = min(orders, key=lambda order: _value(order, measure))
    verdict = {"by": measure, "value": _value(best, measure), "proved": proved}
    return replace(result_of_order(space, best), strategy=case.options.strategy, best=verdict), best.notation or None


def _shortest_first(space: Space, program: str, optimum: Sequence[int]) -> tuple[list[Order], bool]:
    """Orders under an ever looser bound on their steps, and whether that is all of them.

    The size of a simplified formula is no sum over steps, so clingo enumerates and the sizes are compared.
    """
    *preferences, fewest = optimum
    deadline = monotonic() + space.options.timeout / 4
    orders: dict[frozenset[int], Order] = {}
    for slack in (0, 1, 2, 4, 8, 2 * len(space.ways)):
        bound = ",".join(map(str, (*preferences, fewest + slack)))
        enumeration = space.enumeration(program, ["--project=show", f"--opt-mode=enum,{bound}"])
        enumeration.deadline = deadline
        for choice in space.choices(enumeration):
            if len(orders) >= _FORMULAS_COMPARED or monotonic() > deadline:
                return list(orders.values()), False
            if (key := frozenset(way.number for way in choice.values())) not in orders:
                orders[key] = order_of(space, choice)
        if not enumeration.complete:
            return list(orders.values()), False
    return list(orders.values()), True


def _value(order: Order, measure: str) -> int:
    if measure == "steps":
        return len(order.derivation)
    if measure == "formula":
        return order.formula.size
    # The full law's recursion starts from the complete cases of its variables.
    indicators = [step.pins for step in order.derivation if step.rule == "data"]
    indicators += [node["missing"] | dict.fromkeys(node["pins"]) for node in order.formula.nodes if "missing" in node]
    return max(map(len, indicators))
