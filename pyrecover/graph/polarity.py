"""Which value of an indicator means "observed", where the user has not said."""

import re
from collections.abc import Iterable
from functools import lru_cache

_SAYS_MISSING = re.compile(
    r"(?<!non)(?<!non_)(?<!not_)(?<!sub)(?<!ad)(?<!re)miss|drop_?out|censor|absent|(un|not_?)obs|non_?resp"
    r"|(^|[\W_])(is_?)?(nan?|lost)($|[\W_])",
    re.IGNORECASE,
)


class _Unstated(int):
    """A default that equals 1, and can still be told from a 1 that was given."""


AS_NAMED: int = _Unstated(1)


def is_stated(observed: int) -> bool:
    return not isinstance(observed, _Unstated)


@lru_cache(maxsize=1 << 12)
def says_missing(indicator: str, variable: str = "") -> bool:
    """The variable's own name does not count: R_emissions says nothing."""
    return bool(_SAYS_MISSING.search(indicator.replace(variable, "", 1) if len(variable) > 2 else indicator))


def observed_value(observed: int, missing: Iterable[tuple[str, str]]) -> int:
    """`missing` holds each variable with its indicator."""
    return observed if is_stated(observed) else int(not any(says_missing(r, x) for x, r in missing))


def polarity_doubt(observed: int, missing: Iterable[tuple[str, str]]) -> str | None:
    by_sense = {says_missing(indicator, variable): indicator for variable, indicator in missing}
    if is_stated(observed) or len(by_sense) < 2:
        return None
    return (
        f"by their names, {by_sense[True]} is 0 where its variable is observed, and {by_sense[False]} may be 1 there. "
        "Formulas take 0 for observed in both; --observed 1 takes 1"
    )
