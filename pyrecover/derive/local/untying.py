"""Works through the views of one question, and hands what a knot yields back to the fixed point."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from time import monotonic

from ...graph.numbered import Kernel
from ..compare.comparing import Comparison
from ..rules import RuleSet
from ..weighting.fixed_point import VIEWS, Weighting, run_fixed_points
from ..weighting.stuck import by_odds, free
from .decode import derive
from .rounds import LOOSE, PLAIN, THOROUGH, Knot, run_round
from .unique import by_theorems
from .views import View, views_of

# Grounding cannot be interrupted, and a knot takes several rounds, so one round may take only a part of the allowance.
_ROUNDS_PER_ALLOWANCE = 4


class Untying:
    def __init__(self, weighting: Weighting, rules: RuleSet, budget: float, form: str | None) -> None:
        #: The form of formula that is wanted, or None for a mere verdict.
        self._form = form
        self.is_hasty = form is None
        self._budget = budget
        self.weighting = weighting
        self.rules = rules
        self.spent = 0
        self.allowance: float = inf
        #: Where a knot gave the question's kernel directly, this writes its steps.
        self.answer: Callable[[], list[Kernel]] | None = None
        #: None until the fixed point has offered them, and again whenever it has something new to go on.
        self.knots: list[Knot] | None = None
        #: Whether a view had more nodes than the rules can take.
        self.outgrown = False
        self.unmatched: list[View] = []
        self._comparisons: dict[Knot, Comparison] = {}

    @property
    def running(self) -> bool:
        return self.answer is None and (not self.weighting.answers or self.knots is None)

    @property
    def exhausted(self) -> bool:
        has_run_out = self.knots is not None and all(knot.effort > THOROUGH for knot in self.knots)
        return has_run_out and all(comparison.is_exhausted for comparison in self._comparisons.values())

    def offer(self, views: list[View], outgrown: bool) -> None:
        self.knots, self.outgrown = [Knot(view, self.rules, hasty=self.is_hasty) for view in views], outgrown
        self.unmatched = views
        self._comparisons = {knot: Comparison(knot.view) for knot in self.knots if "compare" in self.rules}
        # The plain rounds are a detour, unless the budget has no room for more.
        for knot in self.knots:
            knot.effort = LOOSE if knot.work_at(LOOSE) * _ROUNDS_PER_ALLOWANCE <= self._budget else PLAIN

    def next_knot(self) -> Knot | None:
        """The one whose next round is the least work, if the allowance has room for it."""
        least = min((k for k in self.knots or () if k.effort <= THOROUGH), key=lambda k: k.work, default=None)
        fits = least and least.work * _ROUNDS_PER_ALLOWANCE <= self.allowance and self.spent < self.allowance
        return least if fits else None

    def compare(self) -> None:
        """The last rung, for the views on which only the dearest local rounds are left. They share one allowance."""
        ready = [own for knot, own in self._comparisons.items() if knot.effort > LOOSE and not own.is_exhausted]
        left = self.allowance
        for comparison in sorted(ready, key=lambda comparison: (comparison.work, not comparison.view.asks)):
            if comparison.tried_at == self.allowance or comparison.work > left:
                continue
            left -= comparison.work
            if found := comparison.run(self.allowance, self.allowance / len(ready)):
                aim, kernel = found
                if aim:
                    self.hand_back(aim.bit_length() - 1, kernel)
                else:
                    is_ratio = self.weighting.graph.query.odds_ratio
                    self.answer = lambda: [kernel if is_ratio else self.weighting.answer(kernel)]  # noqa: B023
                return

    def hand_back(self, indicator: int, factor: Kernel) -> None:
        self.weighting.found[indicator] = factor
        self.knots, self.unmatched = None, []

    def take(self, knot: Knot) -> None:
        """A round may reach both the query and a propensity. The query's own kernel makes the shorter formula."""
        graph, goals = self.weighting.graph, knot.goals
        propensities = [item for item in knot.reached if item[0] in goals]
        asked = [item for item in knot.reached if item[0] not in goals]
        if asked and not (propensities and self._form == "weights"):
            kernels = partial(derive, knot, asked, graph.outcome)
            self.answer = kernels if graph.query.odds_ratio else lambda: [self.weighting.answer(*kernels())]
        elif propensities:
            item = max(propensities, key=lambda item: goals[item[0]])
            self.hand_back(goals[item[0]], *derive(knot, [item], 1 << goals[item[0]]))


def untie(questions: Sequence[Untying], deadline: float, progress: Callable[[str], None]) -> None:
    """Until each is answered, or has no round left within its allowance. None affects another's outcome."""
    while (questions := [question for question in questions if question.running]) and monotonic() < deadline:
        progress("applying the local rules")
        _offer_views([question for question in questions if question.knots is None])
        # A theorem's formula has no closed form, so where one is wanted it waits until the rounds have had their turn.
        _apply_theorems([question for question in questions if question.is_hasty and question.running])
        knots = {q: knot for q in questions if q.running and (knot := q.next_knot())}
        for question, knot in knots.items():
            question.spent += knot.charge
        run_round(list(knots.values()))
        for question, knot in knots.items():
            question.take(knot)
        _apply_theorems([question for question in questions if question not in knots and question.running])
        for question in questions:
            if question not in knots and question.running and question.knots:
                question.compare()
        run_fixed_points([question.weighting for question in questions if question.knots is None])
        questions = [question for question in questions if question in knots or question.knots is None]


def _offer_views(questions: Sequence[Untying]) -> None:
    """The odds go first, since they work on the whole graph at once."""
    for rules in dict.fromkeys(question.rules for question in questions if "odds" in question.rules):
        free([q.weighting for q in questions if q.rules == rules], partial(by_odds, may_fix="fix" in rules))
    blocked = [question.weighting for question in questions if not question.weighting.answers]
    run_fixed_points(blocked, VIEWS)
    views = dict(zip(blocked, views_of(blocked), strict=True))
    for question in questions:
        question.offer(*views.get(question.weighting, ([], False)))


def _apply_theorems(questions: Sequence[Untying]) -> None:
    pairs = [(question, view) for question in questions for view in question.unmatched]
    for (question, _), found in zip(pairs, by_theorems([(view, q.rules) for q, view in pairs]), strict=True):
        question.unmatched = []
        if found:
            question.hand_back(*found)
