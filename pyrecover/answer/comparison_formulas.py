"""The formula of a step that compares two models: a closed form where its lines give one, and else their equations."""

import json
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

from ..formula.algebra import Algebra
from ..formula.factors import Compound, Product, free_nodes, inverse
from ..formula.spans import Form, Span, plus

Record = Mapping[str, Any]
#: A form that is zero. The product of its terms is then a function of the data, and this is its formula.
Known = tuple[Form, Product]


class _NoClosedForm(Exception):
    pass


def compared(algebra: Algebra, proof: Record, premises: Sequence[Product]) -> Product:
    values = _Values(algebra, proof, premises)
    try:
        return values.closed_form()
    except _NoClosedForm:
        return values.system()


def gap(one: Sequence[int], other: Sequence[int] = ()) -> Form:
    return plus(dict.fromkeys(one, 1), dict.fromkeys(other, 1), -1)


class _Values:
    def __init__(self, algebra: Algebra, proof: Record, premises: Sequence[Product]) -> None:
        self.algebra, self.proof, self.premises = algebra, proof, premises
        graph = self.graph = algebra.graph
        self.scopes = [
            graph.scope(graph.set_of(term["nodes"])) & graph.variables & ~graph.set_of(term["hidden"])
            for term in proof["terms"]
        ]

    def _scope(self, form: Form) -> int:
        return reduce(or_, (self.scopes[term] for term in form), 0)

    def _given(self, equation: Record) -> Known:
        graph, form = self.graph, gap(equation["left"], *equation["right"])
        zeros = graph.set_of(n for term in form for names in self.proof["terms"][term]["zeros"].values() for n in names)
        value = self.algebra.pinned(self.premises[equation["premise"]], graph.indicators & ~zeros, zeros)
        return form, self.algebra.bound(value, self._scope(form))

    def _value(self, cited: Sequence[Known], form: Form, over: int = 0) -> Product:
        """That of the form's terms, up to a factor that does not mention `over`."""
        span = Span(lambda term: not over or self.scopes[term] & over)
        for number, (zero, _) in enumerate(cited):
            span.add(number, zero)
        powers = span.combination(form)
        if powers is None or any(power.denominator != 1 for power in powers.values()):
            raise _NoClosedForm
        value = self.algebra.times(
            *({f: e * int(power) for f, e in cited[n][1].items()} for n, power in powers.items())
        )
        return {factor: exponent for factor, exponent in value.items() if not over or factor.free & over}

    def closed_form(self) -> Product:
        known: list[list[Known]] = []
        for line in self.proof["lines"]:
            cited = [one for earlier in line["from"] for one in known[earlier]]
            equations = [self.proof["equations"][number] for number in line["equations"]]
            known.append(self._line(line["rule"], cited, equations, [dict(form) for form in line["forms"]]))
        form, value = known[-1][0]
        return self.algebra.bound(value, self._scope(form))

    def _line(self, rule: str, cited: list[Known], equations: list[Record], forms: list[Form]) -> list[Known]:
        algebra = self.algebra
        if rule == "data":
            return [self._given(*equations)]
        if rule == "span":
            return [(forms[0], self._value(cited, forms[0]))]
        if rule == "sum":
            (summand,), over = equations[0]["right"], self.graph.set_of(equations[0]["over"])
            value = self._value(cited, gap(summand), over)
            return [
                (gap(equations[0]["left"], summand), algebra.times(algebra.summed(value, over, over), inverse(value)))
            ]
        if rule == "two-of-three":
            return self._shares(cited, *equations)
        if rule == "bridge":
            left, right, whole = equations
            return [self._bridge(cited, left, right, whole, *forms)]
        raise _NoClosedForm

    def _shares(self, cited: list[Known], equation: Record) -> list[Known]:
        """The ratio of any two of T0, T1 and T gives the third."""
        algebra, sides = self.algebra, [*equation["right"], equation["left"]]
        for first, second, third in (0, 1, 2), (0, 2, 1), (1, 2, 0):
            try:
                ratio = self._value(cited, gap(sides[first], sides[second]))
            except _NoClosedForm:
                continue
            above, below = ({f: abs(e) for f, e in ratio.items() if e * sign > 0} for sign in (1, -1))
            difference = Compound("difference", (below, above), free_nodes(ratio))
            rest = algebra.added(above, below) if third == 2 else algebra.compound(difference)
            return [
                (gap(sides[first], sides[second]), ratio),
                (gap(sides[third], sides[second]), algebra.times(rest, inverse(below))),
            ]
        raise _NoClosedForm

    def _bridge(self, cited: list[Known], left: Record, right: Record, whole: Record, middle: Form) -> Known:
        """A B C is A B times h, for any solution h of B h = B C."""
        algebra, (x, y) = self.algebra, (self.graph.set_of(equation["over"]) for equation in (left, right))
        over = y & self._scope(middle)
        matrix = algebra.bound(self._value(cited, middle, x | y), ~y | over)
        row = algebra.bound(self._value(cited, gap(left["left"]), y), ~y | over)
        mean = algebra.bound(self._value(cited, gap(right["left"]), x), ~y)
        if over & ~free_nodes(matrix):
            raise _NoClosedForm
        arguments = (free_nodes(matrix) | free_nodes(mean)) & ~x
        stand_in = algebra.compound(Compound("bridge", (matrix, mean), arguments, over))
        value = algebra.times(algebra.summed(algebra.times(row, stand_in), over), matrix, inverse(row), inverse(mean))
        return plus(plus(gap(whole["left"], left["left"]), middle), gap(right["left"]), -1), value

    def system(self) -> Product:
        """The proof shows that all positive solutions of the equations that it uses agree on the goal."""
        parts, equations = list[Product](), []
        for equation in self.proof["equations"]:
            equations.append({key: value for key, value in equation.items() if key != "premise"})
            if "premise" in equation:
                equations[-1]["value"] = len(parts)
                parts.append(self._given(equation)[1])
        goal = dict(self.proof["lines"][-1]["forms"][0])
        system = {"unknowns": list(map(self.graph.named, self.scopes)), "equations": equations}
        system |= {key: [term for term, c in goal.items() if c == sign] for key, sign in (("above", 1), ("below", -1))}
        return self.algebra.compound(Compound("system", tuple(parts), self._scope(goal), note=(json.dumps(system),)))
