"""Runs encodings/derive/local/ on views, round by round: what one round learns, the next may divide by."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from ...asp import solver
from ...asp.remembered import Remembered
from ...asp.terms import Term, parse
from ...graph.bits import members
from ..rules import RuleSet
from .views import EXACT, View, term_text

#: Single c-components; kernels known up to a factor, and bridges; every sum and union.
PLAIN, LOOSE, THOROUGH = range(3)
_SHOWN = "reached|learnt|carried|how|got|read|set_aside"
_WEIGHTS = (2, 4, 24)
_WORK_PER_PROGRAM = 5_000
#: The constant `views` of masks.lp.
_MOST_VIEWS = 1_000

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
        #: Each round's atoms. They are parsed only if a derivation is read.
        self.rounds: list[list[str]] = []
        #: The round in which each was found, or -1 for a propensity of the fixed point.
        self.known: dict[Item, int] = {}
        #: The kernels that a round carried to the next, each with that round and its reason.
        self.carried: dict[Item, tuple[int, Term]] = {}
        #: The kernel that was sought. An odds ratio may take several.
        self.reached: list[Item] = []
        self._facts = view.facts + view.question_facts() + "hasty(@)." * hasty
        self._facts += "".join([f"goal(@,{term_text(term)},exact)." for term in sorted(self.goals)])
        weighting = view.weighting
        known = members(view.indicators & ~weighting.stuck)
        for term in sorted(view.factor_term(indicator, weighting.pins_of(indicator)) for indicator in known):
            self._learn((term, EXACT), -1)

    def _learn(self, item: Item, round: int) -> None:
        self.known[item] = round
        self._facts += f"known(@,{term_text(item[0])},{item[1]})."

    @property
    def facts(self) -> str:
        if self._glances:
            return self._facts + "glances(@)."
        return self._facts + f"effort(@,1..{self.effort})." * bool(self.effort)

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

    def take_in(self, atoms: list[str]) -> None:
        """A round that brings nothing new raises the effort."""
        round, before = len(self.rounds), len(self._facts)
        self.rounds.append(atoms)
        glanced, self._glances = self._glances, False
        news = ("reached",) if glanced else ("reached", "learnt", "carried")
        for predicate, term, focus, *way in (parse(atom) for atom in atoms if atom.startswith(news)):
            item = term, focus
            if predicate == "reached":
                self.reached.append(item)
            elif predicate == "learnt" and item not in self.known:
                self._learn(item, round)
            elif predicate == "carried" and item not in self.carried:
                self.carried[item] = round, way
                self._facts += f"derived(@,{term_text(term)},{focus})."
                self._glances = True
        self.effort += len(self._facts) == before and not (self.reached or glanced)


_remembered = Remembered[list[str]]()


def run_round(knots: Sequence[Knot]) -> None:
    alike: defaultdict[tuple[tuple[str, ...], RuleSet], list[Knot]] = defaultdict(list)
    for knot in knots:
        alike[_files(knot), knot.rules].append(knot)
    for (files, rules), group in alike.items():
        solve = partial(_solved, solver.program(files) + rules.facts(), {knot.facts: knot.work for knot in group})
        answers = _remembered.answers((files, rules), [knot.facts for knot in group], solve)
        for knot, atoms in zip(group, answers, strict=True):
            knot.take_in(atoms)


def _solved(program: str, work: Mapping[str, int], views: list[str]) -> list[list[str]]:
    chunks: list[list[str]] = [[]]
    for facts in views:
        if sum(map(work.__getitem__, chunks[-1])) > _WORK_PER_PROGRAM:
            chunks.append([])
        chunks[-1].append(facts)
    return [atoms for chunk in chunks for atoms in _solved_together(program, chunk)]


def _solved_together(program: str, views: list[str]) -> list[list[str]]:
    assert len(views) < _MOST_VIEWS
    facts = "".join([text.replace("@", str(number)) for number, text in enumerate(views, 1)])
    by_view: list[list[str]] = [[] for _ in views]
    for atom in solver.consequences(program + facts, _SHOWN):
        head, _, rest = atom.partition(",")
        predicate, _, view = head.partition("(")
        by_view[int(view) - 1].append(f"{predicate}({rest}")
    return list(map(sorted, by_view))


def _files(knot: Knot) -> tuple[str, ...]:
    wanted = {
        "normalise": knot.effort >= LOOSE,
        "chain": knot.effort >= LOOSE,
        "cases": "odds" in knot.rules and not knot.view.graph.graph._is_plain,
        "complement": "odds" in knot.rules and bool(knot.view.graph.sources),
        "bridge": knot.effort >= LOOSE and "bridge" in knot.rules,
        "odds_ratio": knot.view.graph.query.odds_ratio,
        "unions": knot.effort >= THOROUGH,
    }
    names = ["masks", "forward", "backward", *(name for name, on in wanted.items() if on), "report"]
    return tuple(f"derive/local/{name}" for name in names)
