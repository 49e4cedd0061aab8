"""Works through the views of one question, and hands what a knot yields back to the fixed point."""

from collections.abc import Callable, Sequence
from time import monotonic

from ...graph.numbered import Kernel
from ..rules import RuleSet
from ..weighting.fixed_point import Weighting, run_fixed_points
from ..weighting.odds import by_odds
from .decode import derive
from .rounds import BRIDGES, LOOSE, THOROUGH, Knot, run_round
from .unique import by_theorems
from .views import View, views_of

# Large views wait until the kernel rules have had their turn. The last effort is some ten times the work of the others.
_MOST_WORK = {LOOSE: 8_000, BRIDGES: 8_000, THOROUGH: 500}
# Grounding cannot be interrupted, so a round is not begun if the time would not suffice.
_WORK_PER_SECOND = 6_000


class Untying:
    def __init__(self, weighting: Weighting, rules: RuleSet, budget: float) -> None:
        self.weighting = weighting
        self.rules = rules
        self.budget = budget
        self.seconds = self.seconds_allowed = 0.0
        #: Where a knot gave the question's kernel directly, this writes its steps.
        self.answer: Callable[[], Kernel] | None = None
        #: None until the fixed point has offered them, and again whenever it has something new to go on.
        self.views: list[View] | None = None
        self.cut_short = self._tried_odds = False
        self._knots: dict[tuple[int | None, int, int], Knot] = {}

    @property
    def running(self) -> bool:
        stopped = self.seconds >= self.seconds_allowed or self.budget <= 0
        return self.answer is None and (self.weighting.blocked or self.views is None) and not stopped

    @property
    def reaches_every_view(self) -> bool:
        return bool(self.views) and all(v.affordable and v.work <= _MOST_WORK[BRIDGES] for v in self.views or ())

    def next_knot(self, effort: int) -> Knot | None:
        for view in self.views or ():
            room = min(_MOST_WORK[effort], (self.seconds_allowed - self.seconds) * _WORK_PER_SECOND + 1_500)
            if not view.affordable or view.work > room:
                self.cut_short |= effort == BRIDGES
                continue
            key = view.aim, view.kept, view.cut
            knot = self._knots[key] = self._knots.get(key) or Knot(view, self.rules)
            knot.effort += knot.effort == BRIDGES and "bridge" not in self.rules
            if knot.effort <= effort:
                return knot
        return None

    def hand_back(self, indicator: int, factor: Kernel) -> None:
        self.weighting.found[indicator] = factor
        self.views, self._knots, self._tried_odds = None, {}, False

    def try_odds(self) -> None:
        if self.running and not self._tried_odds and "odds" in self.rules:
            self._tried_odds = True
            if found := by_odds(self.weighting):
                self.hand_back(*found)

    def take(self, knot: Knot) -> None:
        self.budget -= knot.view.work // 8 + 10
        if knot.reached and knot.view.aim is None:
            self.answer = lambda: self.weighting.answer(derive(knot))
        elif knot.reached and knot.view.aim is not None:
            self.hand_back(knot.view.aim, derive(knot))


def untie(questions: Sequence[Untying], effort: int, progress: Callable[[str], None]) -> None:
    """Until each is answered, or its knots yield nothing more at this effort. None affects another's outcome."""
    while questions := [question for question in questions if question.running]:
        started = monotonic()
        _offer_views(questions)
        for question in questions:
            question.try_odds()
        knots = {q: knot for q in questions if q.running and (knot := q.next_knot(effort))}
        progress("untying knots")
        run_round(list(knots.values()))
        for question, knot in knots.items():
            question.take(knot)
        idle = [q for q in questions if q not in knots and q.running and "unique" in q.rules and effort >= BRIDGES]
        _apply_theorems(idle)
        for question in questions:
            question.seconds += (monotonic() - started) / len(questions)
        questions = [question for question in questions if question in knots or question.views is None]


def _offer_views(questions: Sequence[Untying]) -> None:
    if fresh := [question for question in questions if question.views is None]:
        run_fixed_points([question.weighting for question in fresh], with_views=True)
        for question in fresh:
            question.views = views_of(question.weighting)


def _apply_theorems(questions: Sequence[Untying]) -> None:
    pairs = [
        (question, view)
        for question in questions
        for view in question.views or ()
        if view.affordable and view.work <= _MOST_WORK[BRIDGES] and not view.graph.dropout
    ]
    for (question, _), found in zip(pairs, by_theorems([view for _, view in pairs]) if pairs else (), strict=True):
        if found:
            question.hand_back(*found)
