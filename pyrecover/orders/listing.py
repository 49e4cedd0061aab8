"""Lists, counts and groups the orders of reduction for a question."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from ..answer.derivation import Derivation
from ..answer.forms import formula_for
from ..answer.result import LIMIT, NO_DERIVATION, RECOVERABLE, UNKNOWN, Result
from ..asp import solver
from ..asp.records import AnswerSets
from ..asp.user_rules import UserRules
from ..derive.search.decode import ways_towards
from ..derive.search.failure import failure_of
from ..derive.search.table import Task
from ..errors import InputError
from ..formula.formula import Formula
from ..graph.query import Query
from ..solving.case import Case
from .notation import line_text, parse_set
from .shortest import optimum, shortest_first
from .space import Choice, Space, commuting_key, explored

_MOST_DEAD_ENDS = 50


class Order(NamedTuple):
    """One derivation. Orders with the same `commuting_class` differ only in the sequence of their steps."""

    notation: str
    derivation: Derivation
    formula: Formula
    commuting_class: int = 1
    formula_class: int = 1


@dataclass(frozen=True)
class Orders:
    """`complete` is false if a limit cut the list. `dead_ends` are legal starts that no derivation continues.

    `result` holds the first order as a result, or says why there is none.
    """

    result: Result
    orders: tuple[Order, ...]
    complete: bool
    dead_ends: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        results = [replace(self.result, formula=order.formula, derivation=order.derivation) for order in self.orders]
        return {
            "format": 1,
            "count": len(self.orders),
            "complete": self.complete,
            "dead_ends": list(self.dead_ends),
            "orders": [
                {
                    "order": o.notation,
                    "commuting_class": o.commuting_class,
                    "formula_class": o.formula_class,
                    "result": r.to_json(),
                }
                for o, r in zip(self.orders, results, strict=True)
            ],
        }


def space_of(case: Case, factor: str | None = None, budget: float = inf) -> Space:
    """`auto` stands for the first of rej, rej-m and extended that derives the query, to keep the list short."""
    graph, options = case.graph, case.options
    goal = None
    if factor is not None:
        visible, hidden = parse_set(graph, factor)
        goal = graph.kernel(visible | hidden, hidden, 0)
        if not visible or visible & hidden:
            raise InputError(f"the factor {factor} needs a visible node, and none that is also hidden")
    strategies = (
        ["rej", *["rej-m"] * (not graph.confounded), "extended"] if options.strategy == "auto" else [options.strategy]
    )
    deadline = monotonic() + case.time_left
    for strategy in strategies:
        left = max(0.01, deadline - monotonic())
        space = Space(graph, replace(options, strategy=strategy, timeout=left), goal)
        # The paper's algorithms have small spaces, and the kernel rules hold only for positive distributions.
        space.grow(
            (inf if strategy in ("rej", "rej-m") and not options.with_rules else budget) if case.may_search else 0
        )
        explored([space])
        if space.search.solved:
            break
    return space


def order_of(space: Space, choice: Choice) -> Order:
    derivation = space.derivation(choice)
    formula = formula_for(space.graph, derivation, space.options.observed, space.options.form)
    if space.search.root.kind == "factor":
        formula = replace(formula, query=_factor_query(space))
    return Order("\n".join(line_text(space.graph, line) for line in space.lines(choice)), derivation, formula)


def _factor_query(space: Space) -> Query:
    nodes, hidden, *_ = space.search.root.shape
    return Query(space.graph.named(nodes & ~hidden), summed=space.graph.named(hidden), factor=True)


def result_of_order(space: Space, order: Order | None, *, certain: bool = True) -> Result:
    graph, root = space.graph, space.search.root
    asked = str(_factor_query(space) if root.kind == "factor" else graph.query)
    result = Result(
        graph.graph,
        asked,
        space.options.strategy,
        RECOVERABLE,
        name=graph.graph.name,
        meta=graph.graph.meta,
        **space.options.echoed(),
    )
    if order:
        return replace(result, formula=order.formula, derivation=order.derivation)
    reason, limit = (NO_DERIVATION, None) if certain else (LIMIT, space.limit)
    return replace(result, verdict=UNKNOWN, reason=reason, limit=limit, failure=failure_of(space.search))


def list_space(space: Space, rules: UserRules | None, limit: int) -> Orders:
    enumeration = optimal(space, space.program(rules), limit + 1)
    choices = [choice for choice in space.choices(enumeration) if enumeration.optimal]
    complete = space.whole and enumeration.complete and len(choices) <= limit
    if len(choices) > limit:
        choices = _shortest(space, rules, limit) or choices
    commuting: dict[object, int] = {}
    formulas: dict[str, int] = {}
    orders = []
    for order, choice in sorted(
        ((order_of(space, c), c) for c in choices[:limit]), key=lambda p: (len(p[0].derivation), p[0].notation)
    ):
        group = commuting.setdefault(commuting_key(space.lines(choice)), len(commuting) + 1)
        orders.append(
            order._replace(
                commuting_class=group, formula_class=formulas.setdefault(order.formula.text, len(formulas) + 1)
            )
        )
    result = result_of_order(space, orders[0] if orders else None, certain=complete)
    return Orders(result, tuple(orders), complete, tuple(_dead_ends(space)))


def _shortest(space: Space, rules: UserRules | None, limit: int) -> list[Choice]:
    program = space.program(rules) + space.measure_facts()
    _, costs, proved = optimum(space, program)
    return shortest_first(space, program, costs, limit)[0] if proved else []


def count_space(space: Space, rules: UserRules | None, limit: int) -> tuple[int, bool]:
    """The number of derivations up to a limit, and whether that is all of them."""
    enumeration = optimal(space, space.program(rules), limit + 1)
    count = sum(enumeration.optimal for _ in enumeration)
    return min(count, limit), space.whole and enumeration.complete and count <= limit


def optimal(space: Space, program: str, limit: int) -> AnswerSets:
    """The derivations that are best by the user's preferences, which without any is all of them."""
    # Projection keeps a user's own choice rules from repeating a derivation.
    return space.enumeration(program, ["--project=show", "--opt-mode=optN"], limit)


def _dead_ends(space: Space) -> Iterator[str]:
    if not space.whole:
        return
    enumeration = space.enumeration(solver.encoding("orders/derivations") + space.facts, ["--enum-mode=brave"])
    enumeration.deadline = space.share_of_time(10)
    *_, atoms = [[], *enumeration]
    taken = space.ways_of(atoms)
    alive = {item for way in taken for item in (way.result, way.move.task)}
    # Without a proof that no other way is ever taken, only those that cannot lead to the query at all are dead.
    viable = taken if enumeration.complete else ways_towards(space.search.root.answers.values())
    earliest = {way.result: way for way in reversed(space.ways)}
    # A move is made once for each set of pins that its divisor is known at, and one that leads on is enough.
    leads_on = {way.move for way in viable}
    endings = [
        way
        for way in space.ways
        if way.move.task in alive and way.move not in leads_on and isinstance(way.result, Task)
    ]
    texts = dict.fromkeys(line_text(space.graph, space.path(way, earliest)) for way in endings)
    for way in viable:
        texts.pop(line_text(space.graph, space.path(way, earliest)), None)
    yield from list(texts)[:_MOST_DEAD_ENDS]
