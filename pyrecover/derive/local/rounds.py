"""Runs encodings/derive/local/ on views, round by round: what one round learns, the next may divide by."""

from collections.abc import Sequence

from ...asp import solver
from ...asp.records import QUESTION, Program, Record, Term, ask, fact
from ...graph.bits import members
from ..rules import RuleSet
from .views import EXACT, View

#: Single c-components; kernels known up to a factor, and bridges; every sum and union.
PLAIN, LOOSE, THOROUGH = range(3)
_FILES = "masks forward backward normalise chain cases complement bridge odds_ratio unions report"
_READ = "reached/3 learnt/3 carried/6 how/4 got/6 read/5 set_aside/5"
_WEIGHTS = (2, 4, 24)
#: A view counts for at least the second, so that a program has fewer than the `views` of masks.lp.
_WORK_PER_PROGRAM, _LEAST_WORK = 10_000, 11

#: A kernel of the view, and its focus.
Item = tuple[Term, int]


class Knot:
    def __init__(self, view: View, rules: RuleSet, *, hasty: bool) -> None:
        self.view = view
        self.goals = view.goals(hasty=hasty)
        self.rules = rules
        self.effort = PLAIN
        #: Whether the next round only looks for the aim. If it fails, the knot goes on as if it had not been.
        self._glances = False
        self.rounds: list[list[Record]] = []
        #: The round in which each was found, or -1 for a propensity of the fixed point.
        self.known: dict[Item, int] = {}
        #: The kernels that a round carried to the next, each with that round and its reason.
        self.carried: dict[Item, tuple[int, Term]] = {}
        #: The kernel that was sought. An odds ratio may take several.
        self.reached: list[Item] = []
        self._facts = view.facts + view.question_facts() + fact("hasty", QUESTION) * hasty
        self._facts += "".join([fact("goal", QUESTION, term, EXACT) for term in sorted(self.goals)])
        weighting = view.weighting
        known = members(view.indicators & ~weighting.stuck)
        for term in sorted(view.factor_term(indicator, weighting.pins_of(indicator)) for indicator in known):
            self._learn((term, EXACT), -1)

    def _learn(self, item: Item, round: int) -> None:
        self.known[item] = round
        self._facts += fact("known", QUESTION, *item)

    @property
    def facts(self) -> str:
        if self._glances:
            return self._facts + fact("glances", QUESTION)
        return self._facts + "".join([fact("effort", QUESTION, effort + 1) for effort in range(self.effort)])

    @property
    def work(self) -> int:
        """What the next round is, in the units of the budget."""
        return self.work_at(PLAIN if self._glances else self.effort)

    @property
    def charge(self) -> int:
        """A glance is free, so that it costs no knot a round."""
        return 0 if self._glances else self.work

    def work_at(self, effort: int) -> int:
        return (self.view.work + 20) * _WEIGHTS[effort] // 8

    def take_in(self, records: list[Record]) -> None:
        """A round that brings nothing new raises the effort."""
        round, before = len(self.rounds), len(self._facts)
        self.rounds.append(records)
        glanced, self._glances = self._glances, False
        news = ("reached",) if glanced else ("reached", "learnt", "carried")
        for predicate, term, focus, *way in (record for record in records if record[0] in news):
            item = term, focus
            if predicate == "reached":
                self.reached.append(item)
            elif predicate == "learnt" and item not in self.known:
                self._learn(item, round)
            elif predicate == "carried" and item not in self.carried:
                self.carried[item] = round, way
                self._facts += fact("derived", QUESTION, term, focus)
                self._glances = True
        self.effort += len(self._facts) == before and not (self.reached or glanced)


def run_round(knots: Sequence[Knot]) -> None:
    for rules in dict.fromkeys(knot.rules for knot in knots):
        alike = {knot: knot.facts for knot in knots if knot.rules == rules}
        shares = {facts: max(knot.work, _LEAST_WORK) / _WORK_PER_PROGRAM for knot, facts in alike.items()}
        text = solver.program(*(f"derive/local/{name}" for name in _FILES.split())) + rules.facts()
        answers = ask(Program(text, _READ, has_masks=True), list(alike.values()), list, shares.__getitem__)
        for knot, records in zip(alike, answers, strict=True):
            knot.take_in(records)
