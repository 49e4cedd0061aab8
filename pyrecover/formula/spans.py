"""Exact linear algebra on sparse forms."""

from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from typing import Any

Number = int | Fraction
#: The coefficient of each unknown. None is zero.
Form = dict[Any, Number]


def plus(one: Mapping[Any, Number], other: Mapping[Any, Number], times: Number = 1) -> Form:
    result = dict(one)
    for key, coefficient in other.items():
        if value := result.get(key, 0) + times * coefficient:
            result[key] = value
        else:
            result.pop(key, None)
    return result


def over(form: Mapping[Any, Number], divisor: Number) -> Form:
    """Whole numbers stay `int`, which is many times faster."""
    return {key: c // divisor if not c % divisor else Fraction(c) / divisor for key, c in form.items()}


class Span:
    """The combinations of some named forms, on the unknowns that `counts`. It eliminates the greatest first."""

    def __init__(self, counts: Callable[[Any], object] = lambda key: True, order: Any = None) -> None:
        self._counts, self._order = counts, order
        #: For each leading unknown a form that has it once, and the combination that gives that form.
        self.rows: dict[Any, tuple[Form, Form]] = {}

    def reduced(self, form: Mapping[Any, Number]) -> tuple[Form, Form]:
        """What is left of the form, and the combination that was taken from it."""
        rest: Form = {key: c for key, c in form.items() if self._counts(key)}
        taken: Form = {}
        while leading := rest.keys() & self.rows.keys():
            key = max(leading, key=self._order)
            (row, combination), times = self.rows[key], rest[key]
            rest, taken = plus(rest, row, -times), plus(taken, combination, times)
        return rest, taken

    def add(self, name: Hashable, form: Mapping[Any, Number]) -> bool:
        """Whether it was new."""
        rest, taken = self.reduced(form)
        if rest:
            key = max(rest, key=self._order)
            self.rows[key] = over(rest, rest[key]), over(plus({name: 1}, taken, -1), rest[key])
        return bool(rest)

    def combination(self, form: Mapping[Any, Number]) -> Form | None:
        rest, taken = self.reduced(form)
        return None if rest else taken
