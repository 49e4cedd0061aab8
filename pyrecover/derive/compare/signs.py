"""Runs encodings/derive/compare/signs.lp, and keeps the classes of forms that it finds to have one sign."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import combinations

from ...asp.records import fact
from ...formula.spans import Form, Number, plus
from .ratios import Line, Ratios
from .terms import answer

# The classes can grow without end, since a signed sum makes new forms.
_ROUNDS, _MOST_PAIRED = 5, 400


class Signs:
    """It holds while no further form is found to be zero."""

    def __init__(self, ratios: Ratios) -> None:
        self.ratios, self.terms = ratios, ratios.terms
        self._numbers: dict[Number, int] = {0: 0}
        self._forms: dict[int, Form] = {0: {}}
        self._class = {0: 0}
        self._members = {0: [0]}
        #: A forest on the classes. A link has its line, and the two forms as that line states them.
        self._links: defaultdict[int, dict[int, tuple[Line, Form, Form]]] = defaultdict(dict)

    def _number(self, form: Form) -> int:
        value = self.ratios.value(form)
        if value not in self._numbers:
            for sign in (1, -1):
                number = self._numbers[sign * value] = sign * ((len(self._numbers) + 1) // 2)
                self._forms[number], self._class[number], self._members[number] = plus({}, form, sign), number, [number]
        return self._numbers[value]

    def _join(self, line: Line, one: Form, other: Form) -> None:
        for u, v in (one, other), (plus({}, one, -1), plus({}, other, -1)):
            a, b = self._number(u), self._number(v)
            if self._class[a] != self._class[b]:
                self._links[a][b], self._links[b][a] = (line, u, v), (line, v, u)
                fewer, more = sorted((self._class[a], self._class[b]), key=lambda own: len(self._members[own]))
                self._class |= dict.fromkeys(self._members[fewer], more)
                self._members[more] += self._members.pop(fewer)

    def _path(self, start: int, end: int) -> Iterator[Line]:
        """The lines by which two forms of a class have one sign."""
        before, waiting = {start: start}, [start]
        for here in waiting:
            fresh = [there for there in self._links[here] if there not in before]
            before |= dict.fromkeys(fresh, here)
            waiting += fresh
        form = self._forms[end]
        while end != start:
            line, near, far = self._links[end][before[end]]
            yield from (line, *self.ratios.reasons(plus(form, near, -1)))
            form, end = far, before[end]
        yield from self.ratios.reasons(plus(form, self._forms[start], -1))

    def run(self) -> bool:
        """Whether it found a form to be zero."""
        terms, forms = self.terms, self._forms
        gaps = [(terms.gap(a, whole), terms.gap(whole, b), terms.gap(a, b)) for a, b, whole in terms.splits]
        numbered = [fact("gaps", n, *map(self._number, own)) for n, own in enumerate(gaps) if self._number(own[2])]
        for round in range(_ROUNDS):
            facts = self._class_facts() + (self._cone_facts() if round else numbered)
            classes = len(self._members), len(forms)
            for rule, *parts in answer("signs", "".join(facts), "sign/1 cone/2 signed_sum/3"):
                if rule == "sign":
                    line, (lower, upper, whole) = Line(rule, [("split", *terms.splits[parts[0]])]), gaps[parts[0]]
                    self._join(line, lower, upper)
                    self._join(line, lower, whole)
                elif rule == "cone":
                    u, v = forms[parts[0]], forms[parts[1]]
                    self._join(Line(rule, forms=[u, v], needs=partial(self._path, *parts)), plus(u, v), u)
                else:
                    (term, _, whole), u, f = terms.single_sums[parts[0]], forms[parts[1]], forms[parts[2]]
                    equation = "sum", *terms.single_sums[parts[0]]
                    line = Line("signed-sum", [equation], [u, f], partial(self._for_signed_sum, *parts))
                    self._join(line, plus(u, terms.gap(whole, term)), f)
            if zeros := [u for _, u in answer("signs", "".join(self._class_facts()), "zero/1")]:
                zeros.sort(key=lambda u: len(forms[u]))
                lines = [Line("zero", forms=[forms[u]], needs=partial(self._path, u, -u)) for u in zeros]
                return sum(self.ratios.learn(line, *line.forms) for line in lines) > 0
            if classes == (len(self._members), len(forms)):
                break
        return False

    def _for_signed_sum(self, number: int, u: int, f: int) -> Iterator[Line]:
        term, x, _ = self.terms.single_sums[number]
        yield from self._path(u, f)
        yield from self.ratios.reasons(plus(self._forms[u], self.terms.form(term), -1), x)
        yield from self.ratios.reasons(self._forms[f], x)

    def _class_facts(self) -> list[str]:
        return [f"class({form},{own})." for form, own in self._class.items()]

    def _cone_facts(self) -> list[str]:
        ratios, numbers, facts = self.ratios, self._numbers, []
        values, rests = {number: value for value, number in numbers.items()}, dict[Number, int]()
        for own, forms in self._members.items():
            # The negative of a class has the same sums.
            for u, v in combinations(forms[:_MOST_PAIRED] if own > self._class[-own] else (), 2):
                if w := numbers.get(values[u] + values[v]):
                    facts.append(f"adds({u},{v},{w}).")
            for x in self.terms.variables:
                rest = {u: ratios.value(self._forms[u], x) for u in forms}
                if steady := next((u for u in forms if not rest[u]), 0):
                    facts.append(f"steady({own},{x},{steady}).")
                    facts += [f"shifts({u},{x},{rests.setdefault(at, len(rests))})." for u, at in rest.items() if at]
        for number, (term, x, _) in enumerate(self.terms.single_sums):
            if (at := ratios.value(self.terms.form(term), x)) in rests:
                facts.append(f"summand({number},{x},{rests[at]}).")
        return facts
