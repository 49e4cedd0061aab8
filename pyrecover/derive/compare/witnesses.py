"""Linear arithmetic on the splits and sums of a view: can a form be positive at a point?

At each point, the two gaps of a split have one sign. And the ratio of a sum is a mean of its summand's: where the
summand's is higher, there is a witness, a point that differs only in what is summed, at which it is lower.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from ...asp import solver
from ...formula.spans import Form, Number, Span, plus
from .ratios import Ratios
from .simplex import ONE, Clash, System

# A witness is sought on the same ray as the point, far enough out that "at least 1" stands for "positive".
_FAR = 64
_TOLERANCE = 1e-9
_ROWS_PER_STEP = 40


class OutOfSteps(Exception):
    pass


class Case(NamedTuple):
    """Whether the gaps of a split have this sign at a point, or that of a sum at point 0, with `point` as witness."""

    is_sum: bool
    number: int
    sign: int
    point: int


class Tree(NamedTuple):
    """The refutations where a case fails and where it holds. A leaf has instead the multipliers of its clash.

    Each multiplier is for a case and one of its inequalities. `uses` has the cases, and the points, that it needs.
    """

    case: Case | None
    branches: tuple["Tree", ...]
    multipliers: dict[Any, Number]
    uses: frozenset[Any]

    def cases(self) -> Iterator[Case]:
        yield from filter(None, [self.case])
        for branch in self.branches:
            yield from branch.cases()


class Point(NamedTuple):
    """`over` is where it may differ from point 0. Only the `splits` given are asked to hold at it, or else all."""

    number: int
    over: int
    splits: frozenset[int] | None = None


_FIRST = Point(0, 0)


class Witnesses:
    """The unknowns of a point are independent pieces, numbered on from those of the point before.

    It takes the splits of whose three terms at least `tied` consist of pieces that some known relation holds.
    """

    def __init__(self, ratios: Ratios, tied: int, steps: float) -> None:
        self.ratios, self.steps = ratios, steps
        terms, value = ratios.terms, ratios.value
        self._width = len(terms.pieces)
        self._basis, self._matrix, self._gaps = cache(self._in_basis), cache(self._gap_matrix), cache(self._placed_gaps)
        splits = {(value(terms.gap(a, t)), value(terms.gap(t, b))): (a, b, t) for a, b, t in reversed(terms.splits)}
        related = {piece for form, _ in ratios.zeros for piece in form}
        self.splits = [
            split
            for gaps, split in reversed(splits.items())
            if any(gaps) and sum(terms.form(term).keys() <= related for term in split) >= tied
        ]
        sums = {(over, value(terms.gap(a, b))): (a, over, b) for a, over, b in reversed(terms.sums)}
        self.sums = sorted(
            (own for (_, gap), own in reversed(sums.items()) if gap), key=lambda own: -own[1].bit_count()
        )
        self._blame: defaultdict[int, float] = defaultdict(float)
        #: The sums that have lacked a witness, each with the splits that forbade one.
        self._worked: dict[int, frozenset[int]] = {}

    def gaps(self, is_sum: bool, number: int) -> list[Form]:
        gap = self.ratios.terms.gap
        if is_sum:
            return [gap(*self.sums[number][::2])]
        missing, observed, whole = self.splits[number]
        return [gap(missing, whole), gap(whole, observed)]

    def _in_basis(self, over: int) -> Span:
        """So that a piece that is free of `over` comes to such pieces alone."""
        span = Span(order=lambda piece: (bool(self.ratios.terms.scopes[piece] & over), piece))
        for number, (form, _) in enumerate(self.ratios.zeros):
            span.add(number, form)
        return span

    def _at(self, form: Form, point: int, over: int) -> Form:
        rest = self._basis(over).reduced(form)[0] if point else form
        own = {piece: c for piece, c in rest.items() if self.ratios.terms.scopes[piece] & over}
        shared = self._basis(0).reduced(plus(rest, own, -1))[0]
        return shared | {point * self._width + piece: c for piece, c in own.items()}

    def _placed_gaps(self, is_sum: bool, number: int, point: int, over: int) -> list[Form]:
        return [self._at(gap, point, over) for gap in self.gaps(is_sum, number)]

    def _gap_matrix(self, point: int, over: int, splits: frozenset[int] | None) -> Any:
        entries = [
            (2 * split + side, key, float(c))
            for split in (range(len(self.splits)) if splits is None else splits)
            for side, gap in enumerate(self._gaps(False, split, point, over))
            for key, c in gap.items()
        ]
        return [np.array([entry[n] for entry in entries], dtype=kind) for n, kind in enumerate((int, int, float))]

    def _broken(self, values: Form, points: tuple[Point, ...]) -> tuple[Case, Point] | None:
        """Of the splits whose gaps differ in sign, the one that has been to blame most."""
        unknowns, found = np.zeros((points[-1].number + 1) * self._width), []
        unknowns[list(values)] = list(values.values())
        for point in points:
            rows, keys, coefficients = self._matrix(*point)
            gaps = np.bincount(rows, coefficients * unknowns[keys], 2 * len(self.splits)).reshape(-1, 2)
            signs = np.sign(gaps) * (abs(gaps) > _TOLERANCE)
            found += [(int(n), signs[n], point) for n in np.flatnonzero(signs[:, 0] != signs[:, 1])]
        if not found:
            return None
        split, own, point = max(found, key=lambda item: (self._blame[item[0]], item[2].number))
        return Case(False, split, int(own[0] or own[1]), point.number), point

    def _search(self, system: System, points: tuple[Point, ...], fixed: Form | None) -> Tree | Form:
        """A refutation, or values that hold. With `fixed` values at point 0, it seeks just one witness."""
        self.steps -= 1 + len(system.rows) / _ROWS_PER_STEP
        if self.steps < 0:
            raise OutOfSteps
        solver.require_time()
        values = system.point() | (fixed or {})
        broken, lacking = self._broken(values, points), None
        # Most splits have nothing to do with the goal. They wait until the sums that have worked are content.
        if fixed is None and not (broken and (broken[1].number or self._blame[broken[0].number])):
            lacking = self._lacking(values, self._worked)
            if not (lacking or broken):
                if not (lacking := self._lacking(values, dict.fromkeys(range(len(self.sums))))):
                    return values
                self._worked[lacking[0]] = lacking[2] | self._worked.get(lacking[0], frozenset())
        if not lacking:
            if not broken:
                return values
            case, point = broken
            gaps = [self._fixed(gap, fixed) for gap in self._gaps(False, case.number, *point[:2])]
            fails, holds = [plus({}, gap, -case.sign) for gap in gaps], [_positive(gap, case.sign) for gap in gaps]
            return self._branch(system, case, [(False, fails, points), (True, holds, points)], fixed)
        number, sign, splits = lacking
        witness = Point(points[-1].number + 1, self.sums[number][1], splits)
        (here,), (there,) = (self._gaps(True, number, *point[:2]) for point in (_FIRST, witness))
        holds, fails = [_positive(here, sign), _positive(there, -sign)], [plus({}, here, -sign)]
        branches = [(True, holds, (*points, witness)), (False, fails, points)]
        return self._branch(system, Case(True, number, sign, witness.number), branches, None)

    def _branch(self, system: System, case: Case, branches: list[Any], fixed: Form | None) -> Tree | Form:
        trees, opened = {}, {case, case.point} if case.is_sum else {case}
        for holds, forms, points in branches:
            try:
                narrower = system.with_(*(((case, place), form) for place, form in enumerate(forms)))
                outcome = self._search(narrower, points, fixed)
            except Clash as clash:
                outcome = Tree(None, (), clash.multipliers, frozenset(own for own, _ in clash.multipliers))
            # A refutation that does without this case holds either way.
            if not isinstance(outcome, Tree) or outcome.uses.isdisjoint(opened):
                return outcome
            trees[holds] = outcome
        self._blame[case.number] += not case.is_sum
        uses = (trees[False].uses | trees[True].uses | {case.point}) - opened
        return Tree(case, (trees[False], trees[True]), {}, uses)

    def _fixed(self, form: Form, values: Form | None) -> Form:
        if values is None:
            return form
        constant = _value({key: c for key, c in form.items() if key < self._width}, values)
        return plus({key: c for key, c in form.items() if key >= self._width}, {ONE: constant})

    def _lacking(
        self, values: Form, sums: Mapping[int, frozenset[int] | None]
    ) -> tuple[int, int, frozenset[int]] | None:
        """A sum that has no witness for these values, the sign of its gap, and the splits that forbid one."""
        scale = _FAR * lcm(*(value.denominator for value in values.values()))
        fixed: Form = {key: int(value * scale) for key, value in values.items() if key < self._width}
        met = defaultdict[int, list[Form]](list)
        for number, splits in sums.items():
            if not (gap := _value(self._gaps(True, number, 0, 0)[0], fixed)):
                continue
            sign, over = 1 if gap > 0 else -1, self.sums[number][1]
            (there,) = self._gaps(True, number, 1, over)
            if any(sign * _value(there, other) < 0 for other in met[over]):
                continue
            try:
                system = System({}).with_(((None, 0), _positive(self._fixed(there, fixed), -sign)))
                outcome = self._search(system, (Point(1, over, splits),), fixed)
            except Clash:
                outcome = Tree(None, (), {}, frozenset())
            if isinstance(outcome, Tree):
                return number, sign, frozenset(case.number for case in outcome.cases())
            met[over] += [outcome] * (splits is None)
        return None

    def refute(self, goal: Form) -> Tree | None:
        """That the goal is positive anywhere. With the models swapped it is not negative either, and so it is zero."""
        system = System({}).with_(((None, 0), _positive(self._at(goal, 0, 0), 1)))
        outcome = self._search(system, (_FIRST,), None)
        return outcome if isinstance(outcome, Tree) else None


def _positive(form: Form, sign: int) -> Form:
    return plus({ONE: -1}, form, sign)


def _value(form: Form, values: Form) -> Number:
    return sum([c * values[key] for key, c in form.items() if key in values])
