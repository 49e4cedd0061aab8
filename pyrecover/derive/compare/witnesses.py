"""Linear arithmetic on the splits and sums of a view: can a form be positive at a point?

At each point, the two gaps of a split have one sign. And the ratio of a sum is a mean of its summand's: where the
summand's is higher, there is a witness, a point that differs only in what is summed, at which it is lower.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from ...asp import solver
from ...formula.spans import Form, Number, Span, plus
from .ratios import Equation, Line, Ratios
from .simplex import ONE, Clash, System

# A witness is sought on the same ray as the point, far enough out that "at least 1" stands for "positive".
_FAR = 64
_TOLERANCE = 1e-9


class OutOfSteps(Exception):
    pass


class Case(NamedTuple):
    """A split at a point, or with a `sign` a sum whose gap may have that sign at the first point."""

    equation: Equation
    point: int
    sign: int = 0


class Tree(NamedTuple):
    """A leaf has no case, and the multipliers of its clash. Each is for a case, and one of that case's inequalities."""

    case: Case | None
    branches: tuple["Tree", ...]
    multipliers: dict[Any, Number]
    uses: frozenset[Any]


class Point(NamedTuple):
    """`over` is where it may differ from the first point. Only the `splits` given are asked to hold at it."""

    number: int
    over: int
    splits: tuple[int, ...]


class Witnesses:
    def __init__(self, ratios: Ratios) -> None:
        self.ratios, self.terms = ratios, ratios.terms
        self.steps = 0
        terms, self._width = self.terms, len(self.terms.pieces)
        self._basis, self._matrix, self._placed = cache(self._in_basis), cache(self._gap_matrix), cache(self._place)
        gaps = {tuple(map(ratios.value, self._gaps(split))): split for split in reversed(terms.splits)}
        self._splits = [split for values, split in reversed(gaps.items()) if any(values)]
        sums = {(over, ratios.value(terms.gap(a, b))): (a, over, b) for a, over, b in reversed(terms.sums)}
        self._sums = sorted((own for (_, at), own in reversed(sums.items()) if at), key=lambda own: -own[1].bit_count())
        self._blamed: Counter[int] = Counter()
        self._worked: list[tuple[int, int]] = []

    def _gaps(self, split: Equation) -> tuple[Form, Form]:
        missing, observed, whole = split
        return self.terms.gap(missing, whole), self.terms.gap(whole, observed)

    def _in_basis(self, over: int) -> list[Form]:
        """Each piece in independent ones, so that one that is free of `over` needs only such."""
        span = Span(order=lambda piece: (bool(self.terms.scopes[piece] & over), piece))
        for number, (form, _) in enumerate(self.ratios.zeros):
            span.add(number, form)
        return [span.reduced({piece: 1})[0] for piece in range(self._width)]

    def _place(self, piece: int, number: int, over: int) -> Form:
        form: Form = {}
        for other, c in self._basis(over)[piece].items():
            is_own = not number or self.terms.scopes[other] & over
            form = plus(form, {number * self._width + other: 1} if is_own else self._basis(0)[other], c)
        return form

    def _at(self, form: Form, point: Point) -> Form:
        placed: Form = {}
        for piece, c in form.items():
            placed = plus(placed, self._placed(piece, *point[:2]), c)
        return placed

    def _gap_matrix(self, over: int) -> Any:
        """The gaps of the splits, in the unknowns of the first point and then those of a witness."""
        matrix = np.zeros((len(self._splits), 2, 2 * self._width))
        for number, split in enumerate(self._splits):
            for side, gap in enumerate(self._gaps(split)):
                for key, c in self._at(gap, Point(bool(over), over, ())).items():
                    matrix[number, side, key] = c
        return matrix

    def _broken(self, values: Form, points: tuple[Point, ...]) -> tuple[Point, int, float] | None:
        """The split that fails and has been to blame most often, and which way its gaps lean."""
        table = np.zeros((points[-1].number + 1, self._width))
        table.flat[list(values)] = list(values.values())
        found = []
        for point in points:
            matrix = self._matrix(point.over)
            gaps = matrix if len(point.splits) == len(matrix) else matrix[list(point.splits)]
            own = np.concatenate([table[0], table[point.number] * bool(point.number)])
            gaps = gaps[..., own != 0] @ own[own != 0]
            signs = np.sign(gaps) * (abs(gaps) > _TOLERANCE)
            found += [(point, point.splits[n], gaps[n].sum()) for n in np.flatnonzero(signs[:, 0] != signs[:, 1])]
        return max(found, key=lambda item: (self._blamed[item[1]], item[0].number), default=None)

    def _search(self, system: System, points: tuple[Point, ...], fixed: Form | None) -> Tree | Form:
        """A refutation, or values that hold. With `fixed` values of the first point, it seeks only one witness."""
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps
        solver.require_time()
        values = system.point() | (fixed or {})
        if broken := self._broken(values, points):
            point, split, lean = broken
            case = Case(("split", *self._splits[split]), point.number)
            a, b = (_fix(self._at(gap, point), fixed, self._width) for gap in self._gaps(self._splits[split]))
            ways = [[_above(a), _above(b)], [_above(a, -1), _above(b, -1)], [a, b, plus({}, a, -1), plus({}, b, -1)]]
            order = (2, 0, 1) if lean >= 0 else (2, 1, 0)
            outcome = self._branch(system, case, [(way, ways[way], points) for way in order], fixed)
            self._blamed[split] += isinstance(outcome, Tree) and outcome.case == case
            return outcome
        if fixed is not None or not (lacking := self._lacking(values)):
            return values
        number, sign, splits = lacking
        term, over, whole = self._sums[number]
        witness, gap = Point(points[-1].number + 1, over, splits), plus({}, self.terms.gap(term, whole), sign)
        here, there = self._at(gap, points[0]), self._at(gap, witness)
        branches = [(1, [_above(here), _above(there, -1)], (*points, witness)), (0, [plus({}, here, -1)], points)]
        return self._branch(system, Case(("sum", term, over, whole), witness.number, sign), branches, None)

    def _branch(self, system: System, case: Case, branches: list[Any], fixed: Form | None) -> Tree | Form:
        trees = {}
        for way, forms, points in branches:
            try:
                narrower = system.with_(*(((case, place), form) for place, form in enumerate(forms)))
                outcome = self._search(narrower, points, fixed)
            except Clash as clash:
                outcome = Tree(None, (), clash.multipliers, frozenset(name for name, _ in clash.multipliers))
            # A refutation that does without this case holds for the others too.
            is_idle = isinstance(outcome, Tree) and not any(
                used == case or case.sign and used and used.point == case.point for used in outcome.uses
            )
            if not isinstance(outcome, Tree) or is_idle:
                return outcome
            trees[way] = outcome
        uses = frozenset().union(*(tree.uses for tree in trees.values())) - {case}
        # The splits at a point belong to its witness, whatever clash they have served.
        uses |= {Case((), case.point)} if case.point and not case.sign else set()
        uses = frozenset(used for used in uses if not (case.sign and used and used.point == case.point))
        return Tree(case, tuple(trees[way] for way in sorted(trees)), {}, uses)

    def _lacking(self, values: Form) -> tuple[int, int, tuple[int, ...]] | None:
        """A sum that has no witness for these values, the sign of its gap, and the splits that forbid one."""
        scale = _FAR * lcm(*(value.denominator for value in values.values()))
        fixed: Form = {key: int(value * scale) for key, value in values.items() if key < self._width}
        met: dict[int, list[Form]] = {}
        every = tuple(range(len(self._splits)))
        for number, sign in self._wanted(fixed):
            term, over, whole = self._sums[number]
            witness = Point(1, over, every)
            there = _fix(self._at(plus({}, self.terms.gap(term, whole), -sign), witness), fixed, self._width)
            if any(_value(there, other) > 0 for other in met.get(over, ())):
                continue
            try:
                outcome = self._search(System({}).with_(((None, 0), _above(there))), (witness,), fixed)
            except Clash:
                outcome = Tree(None, (), {}, frozenset())
            if isinstance(outcome, Tree):
                self._worked = [(number, sign), *(other for other in self._worked if other != (number, sign))]
                used = {case.equation[1:] for case in _cases(outcome)}
                return number, sign, tuple(n for n, split in enumerate(self._splits) if split in used)
            met.setdefault(over, []).append(outcome)
        return None

    def _wanted(self, values: Form) -> Iterator[tuple[int, int]]:
        first = Point(0, 0, ())
        for number in dict.fromkeys([*(number for number, _ in self._worked), *range(len(self._sums))]):
            term, _, whole = self._sums[number]
            if value := _value(self._at(self.terms.gap(term, whole), first), values):
                yield number, 1 if value > 0 else -1

    def refute(self, goal: Form) -> Line | None:
        """That the goal is positive anywhere. With the models swapped it is not negative either, and so it is zero."""
        first = Point(0, 0, tuple(range(len(self._splits))))
        tree = self._search(System({}).with_(((None, 0), _above(self._at(goal, first)))), (first,), None)
        if not isinstance(tree, Tree):
            return None
        equations = list(dict.fromkeys(case.equation for case in _cases(tree)))
        writer = _Writer(self.ratios, equations)
        cases = writer.written(tree, {(None, 0): (0, goal, 0)}, {0: 0})
        return Line("witnesses", equations, [goal], lambda: writer.needs, cases)


class _Writer:
    """Numbers the inequalities and the points along each path, and finds the lines that each clash rests on."""

    def __init__(self, ratios: Ratios, equations: list[Equation]) -> None:
        self.ratios, self.equations = ratios, equations
        self.needs: list[Line] = []
        self._span = cache(self._at_points)

    def _key(self, piece: int, place: int, over: int) -> tuple[int, int]:
        return place if self.ratios.terms.scopes[piece] & over else 0, piece

    def _at_points(self, overs: tuple[int, ...]) -> Span:
        span = Span()
        for number, (form, _) in enumerate(self.ratios.zeros):
            for place, over in enumerate(overs):
                span.add((number, place), {self._key(piece, place, over): c for piece, c in form.items()})
        return span

    def written(self, tree: Tree, assumed: dict[Any, tuple[int, Form, int]], overs: dict[int, int]) -> dict[str, Any]:
        places, gap = {point: place for place, point in enumerate(overs)}, self.ratios.terms.gap
        if not (case := tree.case):
            total: Form = {}
            for name, times in tree.multipliers.items():
                _, form, point = assumed[name]
                placed = {self._key(piece, places[point], overs[point]): c for piece, c in form.items()}
                total = plus(total, placed, times)
            combination = self._span(tuple(overs.values())).combination(total)
            assert combination is not None
            self.needs += [self.ratios.zeros[number][1] for number, _ in combination]
            scale = lcm(*(times.denominator for times in tree.multipliers.values()))
            return {"clash": sorted([assumed[name][0], int(times * scale)] for name, times in tree.multipliers.items())}
        _, one, other, whole = case.equation
        if case.sign:
            node = {"sum": self.equations.index(case.equation), "sign": case.sign}
            up, down = (plus({}, gap(one, whole), sign) for sign in (case.sign, -case.sign))
            ways = [([(down, 0)], overs), ([(up, 0), (down, case.point)], overs | {case.point: other})]
        else:
            node = {"split": self.equations.index(case.equation), "at": places[case.point]}
            ups = [(gap(one, whole), case.point), (gap(whole, other), case.point)]
            downs = [(plus({}, form, -1), point) for form, point in ups]
            ways = [(ups, overs), (downs, overs), (ups + downs, overs)]
        cases = [
            self.written(branch, assumed | {(case, n): (len(assumed) + n, *own) for n, own in enumerate(forms)}, wider)
            for branch, (forms, wider) in zip(tree.branches, ways, strict=True)
        ]
        return node | {"cases": cases}


def _cases(tree: Tree) -> Iterator[Case]:
    if tree.case:
        yield tree.case
    for branch in tree.branches:
        yield from _cases(branch)


def _above(form: Form, sign: int = 1) -> Form:
    return plus({ONE: -1}, form, sign)


def _value(form: Form, values: Form) -> Number:
    return sum([c * (1 if key == ONE else values.get(key, 0)) for key, c in form.items()])


def _fix(form: Form, fixed: Form | None, width: int) -> Form:
    """With the unknowns of the first point at their fixed values, if there are any."""
    if fixed is None:
        return form
    constant = _value({key: c for key, c in form.items() if key < width}, fixed)
    return plus({key: c for key, c in form.items() if key >= width}, {ONE: constant})
