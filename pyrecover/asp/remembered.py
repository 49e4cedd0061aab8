"""Answers that are kept within a process, since the graphs of a collection put the same facts to the same rules."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

from . import solver

Answer = TypeVar("Answer")

_MOST_ANSWERS, _MOST_CHARACTERS = 4_000, 4_000


class Remembered(Generic[Answer]):
    """An answer must depend on nothing but its rules and its facts, whatever else shares the program."""

    def __init__(self) -> None:
        self._answers: dict[tuple[Hashable, str], Answer] = {}

    def answers(
        self, rules: Hashable, facts: Sequence[str], solve: Callable[[list[str]], Sequence[Answer]]
    ) -> list[Answer]:
        """One for each text of facts. `solve` gets those that are new, each once."""
        # Whoever records the programs wants to see them all.
        if len(self._answers) > _MOST_ANSWERS or solver.is_recording():
            self._answers.clear()
        new = list(dict.fromkeys(text for text in facts if (rules, text) not in self._answers))
        solved = dict(zip(new, solve(new), strict=True)) if new else {}
        self._answers |= {(rules, text): answer for text, answer in solved.items() if len(text) <= _MOST_CHARACTERS}
        return [solved[text] if text in solved else self._answers[rules, text] for text in facts]
