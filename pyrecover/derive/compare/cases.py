"""From a refutation by witnesses to a line of a proof."""

from functools import cache
from math import lcm
from typing import Any

from ...formula.spans import Form, Span, plus
from .ratios import Equation, Line
from .witnesses import Case, Tree, Witnesses


def line_of(search: Witnesses, goal: Form, tree: Tree) -> Line:
    writer = _Writer(search)
    cases = writer.written(tree, {(None, 0): (0, goal, 0)}, {0: 0})
    return Line("witnesses", list(writer.equations), [goal], lambda: writer.needs, cases)


class _Writer:
    """Numbers the inequalities and the points along each path, and finds the lines that each clash rests on."""

    def __init__(self, search: Witnesses) -> None:
        self.search, self.ratios = search, search.ratios
        self.equations: dict[Equation, int] = {}
        self.needs: list[Line] = []
        self._span = cache(self._at_points)

    def _at(self, form: Form, place: int, over: int) -> Form:
        return {(place if self.ratios.terms.scopes[piece] & over else 0, piece): c for piece, c in form.items()}

    def _at_points(self, overs: tuple[int, ...]) -> Span:
        span = Span()
        for number, (form, _) in enumerate(self.ratios.zeros):
            for place, over in enumerate(overs):
                span.add((number, place), self._at(form, place, over))
        return span

    def _equation(self, case: Case) -> int:
        equation = (
            ("sum", *self.search.sums[case.number]) if case.is_sum else ("split", *self.search.splits[case.number])
        )
        return self.equations.setdefault(equation, len(self.equations))

    def written(self, tree: Tree, assumed: dict[Any, tuple[int, Form, int]], overs: dict[int, int]) -> dict[str, Any]:
        """Each inequality that is `assumed` has its number, its form and its point."""
        places = {point: place for place, point in enumerate(overs)}
        if not (case := tree.case):
            total: Form = {}
            for name, times in tree.multipliers.items():
                _, form, point = assumed[name]
                total = plus(total, self._at(form, places[point], overs[point]), times)
            self.needs += [self.ratios.zeros[n][1] for n, _ in self._span(tuple(overs.values())).reduced(total)[1]]
            scale = lcm(*(times.denominator for times in tree.multipliers.values()))
            return {"clash": sorted([assumed[name][0], int(times * scale)] for name, times in tree.multipliers.items())}
        ups, downs = ([plus({}, gap, s) for gap in self.search.gaps(*case[:2])] for s in (case.sign, -case.sign))
        if case.is_sum:
            node, wider = {"sum": self._equation(case)}, overs | {case.point: self.search.sums[case.number][1]}
            ways = [([(downs[0], 0)], overs), ([(ups[0], 0), (downs[0], case.point)], wider)]
        else:
            node = {"split": self._equation(case), "at": places[case.point]}
            ways = [([(form, case.point) for form in forms], overs) for forms in (downs, ups)]
        cases = []
        for branch, (forms, points) in zip(tree.branches, ways, strict=True):
            more = {(case, n): (len(assumed) + n, form, point) for n, (form, point) in enumerate(forms)}
            cases.append(self.written(branch, assumed | more, points))
        return node | {"sign": case.sign, "cases": cases}
