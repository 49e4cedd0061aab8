"""What a node's name suggests: an indicator, a proxy or a latent."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

# Each pattern comes with whether it is plain: a name that nobody would give to an ordinary variable.
_INDICATOR = (
    (re.compile(r"[RrMm][_.]\{?(.+?)\}?"), True),
    (re.compile(r"(.+?)[_. -]miss(?:ing(?:ness)?)?", re.IGNORECASE), True),
    (re.compile(r"miss(?:ing(?:ness)?)?[_. -](.+)", re.IGNORECASE), True),
    (re.compile(r"(.+?)miss(?:ing(?:ness)?)?", re.IGNORECASE), False),
    (re.compile(r"[RrMm][- ]?(.+)"), False),
)
_NUMBERED_INDICATOR = re.compile(r"[Rr][_.]?(\d+)")
_NUMBERED_VARIABLE = re.compile(r"(?![Rr][_.]?\d)[^\W\d_]+[_.]?(\d+)")
_PROXY = (
    (re.compile(r"(.+?)(?:\^?\*|[_.]?[Ss]tar)"), True),
    (re.compile(r"(.+?)[_.]?(?:s|m|obs)"), False),
)
_OBSERVATION = re.compile(r"^[rm]$|miss|observed|complete|respon|recorded|dropout", re.IGNORECASE)
_WORD_BREAK = re.compile(
    r"(?<=[\W_])|(?=[\W_])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)"
)
_LATENT = re.compile(r"[Uu]([_.]\w+|\d*)|L\d*|.*(latent|unmeas|unobs).*", re.DOTALL)


class Suggestion(NamedTuple):
    variables: list[str]
    plain: bool


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = set()
        self._by_lower: defaultdict[str, list[str]] = defaultdict(list)
        self._by_number: defaultdict[str, list[str]] = defaultdict(list)
        for name in names:
            self.names.add(name)
            self._by_lower[name.lower()].append(name)
            if numbered := _NUMBERED_VARIABLE.fullmatch(name):
                self._by_number[numbered[1]].append(name)

    def indicated_by(self, name: str) -> Suggestion | None:
        """The variables of which `name` could be the indicator."""
        for pattern, plain in _INDICATOR:
            if match := pattern.fullmatch(name):
                variables = [match[1]] if match[1] in self.names else self._by_lower.get(match[1].lower())
                if variables:
                    return Suggestion(variables, plain)
        numbered = _NUMBERED_INDICATOR.fullmatch(name)
        return Suggestion(self._by_number[numbered[1]], False) if numbered and numbered[1] in self._by_number else None

    def copied_by(self, name: str) -> Suggestion | None:
        """The variable of which `name` could be the proxy."""
        for pattern, plain in _PROXY:
            if (match := pattern.fullmatch(name)) and match[1] in self.names:
                return Suggestion([match[1]], plain)
        return None

    def held_in(self, name: str) -> str | None:
        """The longest other name that is part of this one: a whole word of it, or its start or end."""
        cuts = sorted({0, len(name), *(match.start() for match in _WORD_BREAK.finditer(name))})
        parts = {name[start:end] for start, end in combinations(cuts, 2)}
        parts.update(part for size in range(3, len(name) - 1) for part in (name[:size], name[-size:]))
        held = [other for part in parts for other in self._by_lower.get(part.lower(), ()) if other != name]
        # X10 does not hold X1.
        held = [other for other in held if not (other[-1].isdigit() and re.search(rf"{re.escape(other)}\d", name))]
        return max(sorted(held), key=len, default=None)


def looks_like_indicator(name: str) -> bool:
    return any(plain and pattern.fullmatch(name) for pattern, plain in _INDICATOR) or bool(
        _NUMBERED_INDICATOR.fullmatch(name)
    )


def lookalikes(names: Iterable[str]) -> list[list[str]]:
    """Groups of names that differ only in case, width, spacing or a closing full stop, as slips do."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name in names:
        groups[" ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(". ").split())].append(name)
    return [group for group in groups.values() if len(group) > 1]


def looks_like_latent(name: str) -> bool:
    return bool(_LATENT.fullmatch(name))


def likely_indicator(names: Iterable[str], directed: Sequence[tuple[str, str]]) -> tuple[str, str] | None:
    """A guess to offer and never to act on: a variable, and a childless node that sounds like its indicator."""
    causes, cause_of = {tail for tail, _ in directed}, {head: tail for tail, head in directed}
    for name in names:
        if name in cause_of and name not in causes and (looks_like_indicator(name) or _OBSERVATION.search(name)):
            return cause_of[name], name
    return None
