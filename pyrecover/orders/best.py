"""The best derivation: by fewest steps, smallest formula, or fewest variables observed together."""

from dataclasses import replace

from ..answer.measures import MEASURES, measured
from ..answer.result import RECOVERABLE, Result
from ..asp.user_rules import UserRules
from ..errors import check_choice
from ..solving.case import Case
from ..solving.pipeline import solve_cases
from .listing import Order, order_of, result_of_order, space_of
from .shortest import optimum, shortest_first

_MOST_COMPARED = 1_000


def best_result(
    case: Case, measure: str, rules: UserRules | None = None, factor: str | None = None
) -> tuple[Result, str | None]:
    """The best derivation and its notation. The usual search competes too, for it may find what the space lacks."""
    check_choice("measure", measure, MEASURES)
    found = solve_cases([case])[0] if rules is None and factor is None else None
    if found and found.verdict != RECOVERABLE:
        return found, None
    strategy = "extended" if case.options.strategy in ("auto", "calculus") else case.options.strategy
    options = replace(case.options, strategy=strategy, timeout=max(0.01, case.time_left))
    space = space_of(Case(case.graph.graph, case.graph.query, options), factor)
    program = space.program(rules) + space.measure_facts(None if measure == "formula" else measure)
    choice, costs, complete = optimum(space, program)
    complete &= space.whole
    orders = [order_of(space, choice)] if choice else []
    # clingo's cost is a lower bound, which an order misses if it reaches a kernel by its longer route first.
    # The size of a simplified formula is no sum over steps at all, so there every order must be compared.
    bound = costs[-2] if orders and measure != "formula" else -1
    all_compared = False
    if orders and _value(orders[0], measure) > bound:
        others, all_compared = shortest_first(space, program, costs, _MOST_COMPARED)
        orders += [order_of(space, other) for other in others]
    if found and found.derivation and found.formula:
        orders.append(Order("", found.derivation, found.formula))
    if not orders:
        return result_of_order(space, None, certain=complete), None
    best = min(orders, key=lambda order: _value(order, measure))
    proved = complete and (all_compared if measure == "formula" else _value(best, measure) <= bound)
    verdict = {"by": measure, "value": _value(best, measure), "proved": proved}
    return replace(result_of_order(space, best), strategy=case.options.strategy, best=verdict), best.notation or None


def _value(order: Order, measure: str) -> int:
    return measured(measure, order.derivation, order.formula)
