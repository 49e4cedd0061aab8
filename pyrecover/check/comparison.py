"""Replays a comparison of two models with the same data, in exact fractions.

A form combines the logarithms of the terms' ratios between the two. A line says that forms are zero, or that forms
have one sign at each point. It may use only the lines that it cites.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..errors import Rejected, demand
from .kernels import Claim
from .structure import Nodes, Structure
from .terms import Terms

Form = dict[Any, Fraction]
Record = Mapping[str, Any]
#: The forms that a line shows to be zero, and those that it shows to have one sign.
Finding = tuple[list[Form], list[Form]]
#: A form, the number of the point where it is at least zero, and whether it is positive there.
Inequality = tuple[Form, int, bool]


def check_comparison(graph: Structure, proof: Record, result: Claim, premises: Sequence[Claim]) -> None:
    demand(proof.keys() == {"terms", "equations", "lines"}, "its proof has other parts than it should")
    terms, found = Terms(graph, proof["terms"]), dict[int, Finding]()
    for equation in proof["equations"]:
        terms.check_equation(equation, premises)
    equations = dict(enumerate(proof["equations"]))
    for number, line in enumerate(proof["lines"]):
        cited = _Cited(terms.scopes, [found[earlier] for earlier in line["from"]])
        forms = [_combined(*((c, {term: Fraction(1)}) for term, c in form)) for form in line["forms"]]
        try:
            found[number] = _finding(line, cited, [equations[own] for own in line["equations"]], forms)
        except Rejected as error:
            raise Rejected(f"line {number + 1} ({line['rule']}): {error}") from None
    (goal,), _ = found[len(found) - 1]
    above, below = ([term for term, c in goal.items() if c == sign] for sign in (1, -1))
    demand(len(above) + len(below) == len(goal), "its last line is not about a kernel")
    demand(graph.scope(result.nodes) & graph.indicators <= result.pins, "it holds only where all is observed")
    terms.check_quotient(above, below, result)


def _combined(*parts: tuple[Any, Form]) -> Form:
    total: Form = {}
    for times, form in parts:
        demand(type(times) in (int, Fraction), "a multiplier is no exact number")
        for key, c in form.items():
            total[key] = total.get(key, 0) + times * c
    return {key: c for key, c in total.items() if c}


def _gap(one: Iterable[int], other: Iterable[int] = ()) -> Form:
    return _combined(*((1, {term: Fraction(1)}) for term in one), *((-1, {term: Fraction(1)}) for term in other))


def _rest(form: Form, basis: Sequence[Form]) -> Form:
    """Each form of the basis lacks the first unknowns of those before it."""
    for row in basis:
        if (key := next(iter(row))) in form:
            form = _combined((1, form), (-form[key] / row[key], row))
    return form


def _basis(forms: Iterable[Form]) -> list[Form]:
    basis: list[Form] = []
    for form in forms:
        basis += filter(None, [_rest(form, basis)])
    return basis


class _Cited:
    def __init__(self, scopes: Mapping[int, Nodes], findings: Sequence[Finding]) -> None:
        self.scopes = scopes
        self.basis = _basis(form for zeros, _ in findings for form in zeros)
        self._alike = [[_rest(form, self.basis) for form in alike] for _, alike in findings]
        self._placed: dict[tuple[Nodes, ...], list[Form]] = {}

    def is_zero(self, form: Form) -> bool:
        return not _rest(form, self.basis)

    def demand_free(self, form: Form, names: Iterable[str]) -> None:
        for name in names:
            own, *zeros = ({t: c for t, c in one.items() if name in self.scopes[t]} for one in (form, *self.basis))
            demand(not _rest(own, _basis(zeros)), f"a ratio may depend on {name}")

    def demand_alike(self, one: Form, other: Form) -> None:
        groups = self._alike + [[_combined((-1, form)) for form in group] for group in self._alike]
        reached = [_rest(one, self.basis)]
        for form in reached:
            for group in (group for group in groups if form in group):
                reached += [further for further in group if further not in reached]
        demand(_rest(other, self.basis) in reached, "two forms may differ in sign")

    def _at(self, form: Form, point: int, points: tuple[Nodes, ...]) -> Form:
        """A witness differs from the first point only in its own variables."""
        return {(term, point if self.scopes[term] & points[point] else 0): c for term, c in form.items()}

    def demand_clash(self, parts: Sequence[tuple[int, Inequality]], points: tuple[Nodes, ...]) -> None:
        if points not in self._placed:
            self._placed[points] = _basis(self._at(f, n, points) for n in range(len(points)) for f in self.basis)
        total = _combined(*((times, self._at(form, point, points)) for times, (form, point, _) in parts))
        is_positive = all(times > 0 for times, _ in parts) and any(strict for _, (_, _, strict) in parts)
        demand(is_positive and not _rest(total, self._placed[points]), "the inequalities of a case do not clash")


def _of_sum(equation: Record) -> tuple[Form, Form, Nodes]:
    """The form of the summand, how far it lies above that of the sum, and what is summed."""
    (summand,) = equation["right"]
    return _gap(summand), _gap(summand, equation["left"]), frozenset(equation["over"])


def _of_split(equation: Record) -> list[Form]:
    missing, observed = equation["right"]
    return [_gap(missing, equation["left"]), _gap(equation["left"], observed), _gap(missing, observed)]


def _finding(line: Record, cited: _Cited, equations: list[Record], forms: list[Form]) -> Finding:
    match line["rule"], equations, forms:
        case "data", [{"premise": _, "left": above, "right": [below]}], []:
            return [_gap(above, below)], []
        case "span", [], [form]:
            demand(cited.is_zero(form), "it is no combination of the forms that it cites")
            return [form], []
        case "sum", [equation], []:
            summand, gap, over = _of_sum(equation)
            cited.demand_free(summand, over)
            return [gap], []
        case "two-of-three", [equation], []:
            demand(any(map(cited.is_zero, _of_split(equation))), "no two of the three ratios are equal")
            return _of_split(equation), []
        case "bridge", [left, right, whole], [matrix]:
            return [_bridged(cited, left, right, whole, matrix)], []
        case "sign", [equation], []:
            return [], _of_split(equation)
        case "cone", [], [one, other]:
            cited.demand_alike(one, other)
            return [], [one, _combined((1, one), (1, other))]
        case "signed-sum", [equation], [form, steady]:
            summand, gap, over = _of_sum(equation)
            cited.demand_alike(form, steady)
            for constant in steady, _combined((1, form), (-1, summand)):
                cited.demand_free(constant, over)
            return [], [steady, _combined((1, form), (-1, gap))]
        case "zero", [], [form]:
            cited.demand_alike(form, _combined((-1, form)))
            return [form], []
        case "witnesses", _, [form]:
            # The two models can be swapped, so what is nowhere positive is zero.
            _check_cases(line["cases"], cited, dict(enumerate(equations)), [(form, 0, True)], (frozenset(),))
            return [form], []
    raise Rejected("there is no such rule, or it takes other parts")


def _bridged(cited: _Cited, left: Record, right: Record, whole: Record, matrix: Form) -> Form:
    """The three equations sum A B over x, B C over y, and A B C over both."""
    (ab, _, x), (bc, _, y), (abc, _, both) = map(_of_sum, (left, right, whole))
    row, column = (_combined((1, product), (-1, matrix)) for product in (ab, bc))
    demand(abc == _combined((1, ab), (1, column)) and both == x | y and not x & y, "the three sums do not fit")
    demand(not any(cited.scopes[term] & y for term in row), "the row mentions what the column is summed over")
    demand(not any(cited.scopes[term] & x for term in column), "the column mentions what the row is summed over")
    for form, names in (matrix, both), (_gap(left["left"]), y), (_gap(right["left"]), x):
        cited.demand_free(form, names)
    return _combined((1, _gap(whole["left"], left["left"] + right["left"])), (1, matrix))


def _check_cases(
    node: Record, cited: _Cited, equations: Mapping[int, Record], assumed: list[Inequality], points: tuple[Nodes, ...]
) -> None:
    if "clash" in node:
        cited.demand_clash([(times, assumed[number]) for number, times in node["clash"]], points)
        return
    demand(node["sign"] in (1, -1), "there is no such sign")
    if "split" in node:
        point, gaps = range(len(points))[node["at"]], _of_split(equations[node["split"]])[:2]
        ways = (-node["sign"], False), (node["sign"], True)
        branches = [([(_combined((sign, gap)), point, strict) for gap in gaps], points) for sign, strict in ways]
    else:
        _, gap, over = _of_sum(equations[node["sum"]])
        up, down = (_combined((sign, gap)) for sign in (node["sign"], -node["sign"]))
        branches = [([(down, 0, False)], points), ([(up, 0, True), (down, len(points), True)], (*points, over))]
    for case, (more, wider) in zip(node["cases"], branches, strict=True):
        _check_cases(case, cited, equations, assumed + more, wider)
