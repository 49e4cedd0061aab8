"""The linear algebra beneath the rules: which forms are known to be zero, and which to be free of a variable."""

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ...asp.records import Record, Term, fact
from ...formula.spans import Form, Number, Span, plus
from .terms import Terms, answer, product, summed

#: ("known", why, T, X), ("sum", T, X, S) or ("split", T0, T1, T).
Equation = tuple[Any, ...]


@dataclass(eq=False)
class Line:
    """One use of a rule. What it rests on is worked out only for the few that the goal needs."""

    rule: str
    equations: Sequence[Equation] = ()
    forms: Sequence[Form] = ()
    needs: Callable[[], Iterable["Line"]] = tuple
    cases: dict[str, Any] = field(default_factory=dict)


class Ratios:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        #: The forms that are zero, each with the line that says so. None follows from those before it.
        self.zeros: list[tuple[Form, Line]] = []
        self._spans: dict[int, Span] = {}
        self._points: dict[int, list[Number]] = {}
        chance = random.Random(0)
        self._noise = [chance.getrandbits(60) for _ in terms.pieces]
        for why, term, over in sorted(terms.records["known"], key=lambda record: record[0][0] == "data"):
            self.learn(Line("data", [("known", why, term, over)]), terms.conditional(term, over))

    def span(self, over: int = 0) -> Span:
        """The forms that are zero or, with `over`, those that are free of these variables."""
        if over not in self._spans:
            self._spans[over] = Span(lambda piece: not over or self.terms.scopes[piece] & over)
            for number, (form, _) in enumerate(self.zeros):
                self._spans[over].add(number, form)
        return self._spans[over]

    def learn(self, line: Line, *forms: Form) -> bool:
        before = len(self.zeros)
        for form in forms:
            if self.span().combination(form) is None:
                for span in self._spans.values():
                    span.add(len(self.zeros), form)
                self.zeros.append((form, line))
                self._points.clear()
        return len(self.zeros) > before

    def value(self, form: Form, over: int = 0) -> Number:
        """At a random point of what the span leaves. It only finds candidates: `reasons` confirms them exactly."""
        if over not in self._points:
            rows, point = self.span(over).rows, list[Number]()
            for piece, noise in enumerate(self._noise):
                if piece in rows:
                    point.append(-sum(c * point[other] for other, c in rows[piece][0].items() if other != piece))
                else:
                    point.append(noise if not over or self.terms.scopes[piece] & over else 0)
            self._points[over] = point
        point = self._points[over]
        return sum([c * point[piece] for piece, c in form.items()])

    def reasons(self, form: Form, over: int = 0) -> list[Line]:
        """The lines by which the form is zero, or free of these variables, all at once or else one by one."""
        if (combination := self.span(over).combination(form)) is not None:
            return [self.zeros[number][1] for number in combination]
        assert over.bit_count() > 1, "a form is not what its value made it seem"
        return [line for x in self.terms.variables if x & over for line in self.reasons(form, x)]

    def _all_reasons(self, *conditions: tuple[Form, int]) -> list[Line]:
        return [line for condition in conditions for line in self.reasons(*condition)]

    def _free(self, term: Term) -> int:
        form = self.terms.form(term)
        return sum([x for x in self.terms.variables if not self.value(form, x)])

    def by_equations(self) -> bool:
        """One round of equal.lp. Whether it brought anything."""
        terms, numbers = self.terms, dict[Number, int]()
        value = {term: self.value(terms.form(term)) for term in terms.in_equations}
        facts = [fact("ratio", term, numbers.setdefault(at, len(numbers))) for term, at in value.items()]
        facts += [fact("free", term, x) for term, x, _ in terms.single_sums if not self.value(terms.form(term), x)]
        before = len(self.zeros)
        for _, rule, *parts in _simplest_first(answer("equal", terms.equation_facts + "".join(facts), "by/4")):
            if rule == "sum":
                term, x, whole = parts
                line = Line(rule, [("sum", *parts)], needs=partial(self.reasons, terms.form(term), x))
                self.learn(line, terms.gap(term, whole))
            else:
                missing, observed, whole = parts
                pairs = (missing, observed), (missing, whole), (whole, observed)
                equal = next(terms.gap(a, b) for a, b in pairs if value[a] == value[b])
                line = Line("two-of-three", [("split", *parts)], needs=partial(self.reasons, equal))
                self.learn(line, *(terms.gap(*pair) for pair in pairs[1:]))
        return len(self.zeros) > before

    def by_bridges(self) -> bool:
        terms = self.terms
        free = {term: self._free(term) for term in terms.in_wings}
        facts = "".join([fact("steady", *term[1:], own) for term, own in free.items() if own & terms.mentions(term)])
        before = len(self.zeros)
        for _, row, x, matrix, y, column in _simplest_first(answer("bridge", terms.wing_facts + facts, "bridge/5")):
            bodies = (product(row, matrix), x), (product(matrix, column), y), (product(row, matrix, column), x | y)
            equations = [("sum", body, over, summed(body, over)) for body, over in bodies]
            left, right, whole, middle = (terms.form(term) for term in (*(e[3] for e in equations), matrix))
            form = plus(plus(whole, middle), plus(left, right), -1)
            needs = partial(self._all_reasons, (middle, x | y), (left, y), (right, x))
            if self.value(form):
                self.learn(Line("bridge", equations, [middle], needs), form)
        return len(self.zeros) > before


def _simplest_first(records: list[Record]) -> list[Record]:
    """Of several ways to one conclusion the first stands, and small terms make short proofs."""
    return sorted(records, key=lambda record: sum(part[1].bit_count() for part in record if isinstance(part, tuple)))
