"""The policies that never backtrack, for many questions at once."""

from collections.abc import Sequence
from dataclasses import replace

from ..answer.result import LIMIT, NO_DERIVATION, UNKNOWN, Result
from ..solving.case import Case
from ..solving.results import result_of, verdicts_of
from .space import Space, explored

# The spaces of this many questions fit in memory together.
_AT_ONCE = 32


def results_under_policies(cases: Sequence[Case]) -> list[Result]:
    """The verdicts of finished cases. Where the search derived one, a policy that never backtracks may still fail."""
    results = dict(zip(cases, verdicts_of(cases), strict=True))
    greedy = [case for case in cases if case.is_derived and case.options.policy in ("figure", "random")]
    for lot in (greedy[start : start + _AT_ONCE] for start in range(0, len(greedy), _AT_ONCE)):
        spaces = [Space(case.graph, replace(case.options, timeout=max(0.01, case.time_left))) for case in lot]
        for case, space in zip(lot, explored(spaces), strict=True):
            enumeration = space.enumeration(space.program(), limit=1)
            if choices := list(space.choices(enumeration)):
                results[case] = result_of(case, space.derivation(choices[0]))
            else:
                reason, limit = (NO_DERIVATION, None) if space.whole and enumeration.complete else (LIMIT, space.limit)
                results[case] = replace(
                    results[case], verdict=UNKNOWN, reason=reason, limit=limit, formula=None, derivation=None
                )
    return list(results.values())
