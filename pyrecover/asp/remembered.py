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
        # Another thread may clear them meanwhile.
        known = {text: answer for text in facts if (answer := self._answers.get((rules, text))) is not None}
        if new := [text for text in dict.fromkeys(facts) if text not in known]:
            known.update(zip(new, solve(new), strict=True))
            self._answers.update({(rules, text): known[text] for text in new if len(text) <= _MOST_CHARACTERS})
        return [known[text] for text in facts]
