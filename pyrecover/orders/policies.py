"""The policies that never backtrack, for many questions at once."""

from collections.abc import Sequence
from dataclasses import replace

from ..answer.result import LIMIT, NO_DERIVATION, RECOVERABLE, UNKNOWN, Result
from ..solving.case import Case
from ..solving.results import result_of, verdicts_of
from .dead_ends import dead_ends
from .listing import list_space
from .space import Space, explored

# The spaces of this many questions fit in memory together.
_AT_ONCE = 128


def results_under_policies(cases: Sequence[Case]) -> list[Result]:
    """The verdicts of finished cases. Where the search derived one, a policy that never backtracks may still fail."""
    results = dict(zip(cases, verdicts_of(cases), strict=True))
    greedy = [
        case
        for case in cases
        if results[case].verdict == RECOVERABLE and case.options.policy in ("figure", "random", "every")
    ]
    for lot in (greedy[start : start + _AT_ONCE] for start in range(0, len(greedy), _AT_ONCE)):
        spaces = [Space(case.graph, replace(case.options, timeout=max(0.01, case.time_left))) for case in lot]
        judged = [space for space in explored(spaces) if space.options.policy == "every" and space.whole]
        sticks = dict(zip(judged, dead_ends(judged), strict=True))
        for case, space in zip(lot, spaces, strict=True):
            if has_ended := case.options.policy == "every":
                if space in sticks and not sticks[space]:
                    continue
            else:
                enumeration = space.enumeration(space.program(), limit=1)
                if choices := list(space.choices(enumeration)):
                    results[case] = result_of(case, space.derivation(choices[0]))
                    continue
                has_ended = enumeration.complete
            reason, limit = (NO_DERIVATION, None) if space.whole and has_ended else (LIMIT, space.limit)
            results[case] = replace(
                results[case], verdict=UNKNOWN, reason=reason, limit=limit, formula=None, derivation=None
            )
    return list(results.values())


def good_and_bad_order(case: Case) -> tuple[str | None, str | None]:
    """For a question that the policy loses: an order that derives it, and the steps that lead the policy astray."""
    free, own = explored(
        [Space(case.graph, replace(case.options, policy=p)) for p in ("any-order", case.options.policy)]
    )
    orders = list_space(free, None, 1)
    # If none of the policy's own orders succeeds, its first step that the others do not take is the dead end.
    bad = dead_ends([own])[0] or next(iter(orders.dead_ends), None)
    return orders.orders[0].notation if orders.orders else None, bad
