"""Orders of reduction as text."""

from textwrap import indent

from ..graph.mgraph import MGraph
from ..report.failures import failure_text
from ..report.text import convention_text, reading_text, result_text
from .listing import Orders
from .replay import Replay


def orders_text(listing: Orders) -> str:
    result, orders = listing.result, listing.orders
    assert result.graph is not None
    under = (
        result.strategy
        + "".join(f" with {rule}" for rule in result.with_rules)
        + "".join(f" without {rule}" for rule in result.without_rules)
        + (f", policy {result.policy}" if result.policy else "")
    )
    formulas = {order.formula_class: order.formula for order in orders}
    summary = f"{result.query} under {under}: {len(orders):,} order(s)"
    if orders:
        summary += (
            f", {len({order.commuting_class for order in orders})} up to steps that commute, {len(formulas)} formula(s)"
        )
    parts = [
        reading_text(result.graph),
        summary + ("." if listing.complete else ". The search was not exhaustive: there may be more."),
    ]
    for number, formula in formulas.items():
        parts.append(f"Formula {number}: {formula.text}")
        for position, order in enumerate(orders, 1):
            if order.formula_class == number:
                pins = order.derivation[-1].pins
                about = f"{len(order.derivation)} steps, class {order.commuting_class}" + (
                    f", at observed {', '.join(pins)}" if pins else ""
                )
                parts.append(indent(f"# order {position}: {about}\n{order.notation}", "  "))
    if listing.dead_ends:
        parts.append(
            "Dead ends: the last step is legal, but no derivation goes on from it.\n"
            + indent("\n".join(listing.dead_ends), "  ")
        )
    parts.append(convention_text(orders[0].formula.observed) if orders else failure_text(result))
    return "\n\n".join(filter(None, parts))


def replay_text(graph: MGraph, outcome: Replay) -> str:
    if outcome.result:
        return f"{result_text(outcome.result)}\n\nThe order in full:\n{indent(outcome.order or '', '  ')}"
    place = f" at step {outcome.step} of {outcome.factor}" if outcome.step else ""
    return f"{reading_text(graph)}\n\nThe order fails{place}: {outcome.why}."
