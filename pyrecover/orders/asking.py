"""Lists, counts and replays orders: in the space of moves where that has a derivation, and else step by step."""

from dataclasses import replace
from time import monotonic

from ..answer.forms import formula_for
from ..answer.result import RECOVERABLE, Result
from ..asp.user_rules import UserRules
from ..check.kernels import Claim
from ..check.steps import Replay as StepChecker
from ..errors import InputError, Rejected
from ..solving.case import Case
from ..solving.pipeline import solve_cases
from .listing import Orders, count_space, list_space, space_of
from .pooled import pooled_orders
from .replay import Replay, replay
from .space import Space, explored
from .steps import is_step_by_step, parse_steps, steps_text

# A list starts from this much of the space, and goes on only while it is short.
_FIRST_BUDGET = 3_000
_SWITCHED = ("fix", "chain", "full-law", "odds", "bridge", "unique", "compare")


def _found(case: Case, factor: str | None) -> Result | None:
    """A derivation by the usual search, if the options leave it free."""
    options = case.options
    if factor is not None or options.policy or options.strategy in ("rej", "rej-m") and not options.with_rules:
        return None
    (result,) = solve_cases([Case(case.graph.graph, case.graph.query, replace(options, timeout=options.timeout / 3))])
    return (
        replace(result, strategy="calculus" if options.strategy == "auto" else options.strategy)
        if result.derivation
        else None
    )


def _space(case: Case, factor: str | None, budget: float) -> Space:
    if not case.may_search and (factor is not None or case.options.policy):
        raise InputError(
            "one factor, or a policy, needs the kernel rules, which selection, dropout and 'propensity' lack"
        )
    return space_of(case, factor, budget)


def orders_of(case: Case, factor: str | None, rules: UserRules | None, limit: int) -> Orders:
    if not isinstance(limit, int) or limit < 1:
        raise InputError(f"the limit must be a positive whole number, not {limit!r}")
    space = _space(case, factor, _FIRST_BUDGET)
    if not space.search.solved and (found := _found(case, factor)):
        return pooled_orders(case, found, rules, limit)
    while space.can_grow and count_space(space, rules, limit)[0] < limit:
        space.grow(space.search.spent * 4)
        explored([space])
    return list_space(space, rules, limit)


def count_of(case: Case, factor: str | None, rules: UserRules | None, limit: int) -> tuple[str, int, bool]:
    """The strategy, the number of its orders up to a limit, and whether that is all of them."""
    space = _space(case, factor, case.options.budget)
    if not space.search.solved and (found := _found(case, factor)):
        return found.strategy, len(pooled_orders(case, found, rules, limit).orders), False
    return space.options.strategy, *count_space(space, rules, limit)


def _replayed_moves(case: Case, factor: str | None, text: str) -> Replay:
    """Among the moves that a list has, and then in long hand. Of two failures, the one that came further is told."""
    space = _space(case, factor, case.options.budget)
    outcome, deadline = replay(space, text), space.deadline
    strategies = [space.options.strategy, *["extended"] * (case.options.strategy == "auto")]
    for strategy in dict.fromkeys(strategies):
        if outcome.result or not case.may_search or (left := deadline - monotonic()) <= 0:
            break
        options = replace(space.options, strategy=strategy, timeout=left)
        further = replay(explored([Space(case.graph, options, space.factor, long_hand=True)])[0], text)
        if further.result or further.factor == outcome.factor and (further.step or 0) > (outcome.step or 0):
            outcome = further
    return outcome


def replay_of(case: Case, factor: str | None, text: str) -> Replay:
    if not is_step_by_step(text):
        return _replayed_moves(case, factor, text)
    graph, options = case.graph, case.options
    if factor is not None or options.strategy in ("rej", "rej-m"):
        raise InputError("numbered steps are replayed for a whole query, and not under rej or rej-m")
    derivation, checker, known = parse_steps(graph, text), StepChecker(graph.graph), list[Claim]()
    for number, step in enumerate(derivation, 1):
        try:
            if step.rule in _SWITCHED and step.rule not in options.rules:
                raise Rejected(f"the rule {step.rule} is off")
            known.append(checker.next_step(step, known))
            if number == len(derivation):
                checker.conclusion(known[-1], graph.query)
        except (Rejected, LookupError, ValueError, TypeError) as error:
            why = str(error) if isinstance(error, Rejected) else "its label or its premises do not fit its rule"
            return Replay(None, factor="query", step=number, why=why)
    formula = formula_for(graph, derivation, options.observed, options.form)
    result = Result(
        graph.graph,
        str(graph.query),
        "calculus",
        RECOVERABLE,
        None,
        formula,
        derivation,
        name=graph.graph.name,
        meta=graph.graph.meta,
    )
    return Replay(result, steps_text(graph, derivation))
