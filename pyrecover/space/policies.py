"""The policies that never backtrack, for many questions at once."""

from collections.abc import Iterator, Sequence

from ..answer.derivation import Derivation
from ..engine.options import Options
from ..graph.numbered import Numbered
from .space import Space, explored

# The spaces of this many questions fit in memory together.
_AT_ONCE = 32


def without_backtracking(questions: Sequence[tuple[Numbered, Options]]) -> Iterator[tuple[Derivation | None, bool]]:
    """For each, the derivation that its policy arrives at, and whether it is certain that there is none."""
    for start in range(0, len(questions), _AT_ONCE):
        for space in explored([Space(*question) for question in questions[start : start + _AT_ONCE]]):
            enumeration = space.enumeration(space.program(), limit=1)
            choices = list(space.choices(enumeration))
            yield (space.derivation(choices[0]), False) if choices else (None, space.whole and enumeration.complete)
