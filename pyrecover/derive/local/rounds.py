"""Runs encodings/derive/local/ on views, round by round: what one round learns, the next may divide by."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...asp import solver
from ...asp.terms import Term, parse
from ...graph.bits import members
from ..rules import RuleSet
from .views import EXACT, View, term_text

#: Single c-components; kernels known up to a factor; bridges; every sum and union.
PLAIN, LOOSE, BRIDGES, THOROUGH = range(4)
_SHOWN = "reached|learnt|carried|how|got|read|set_aside"
_WEIGHTS = (2, 4, 4, 24)
_WORK_PER_PROGRAM = 5_000
_MOST_REMEMBERED = 4_000
#: The constant `views` of masks.lp.
_MOST_VIEWS = 1_000

#: A kernel of the view, and its focus.
Item = tuple[Term, int]


class Knot:
    def __init__(self, view: View, rules: RuleSet) -> None:
        self.view = view
        self.rules = rules
        self.effort = PLAIN
        #: Each round's atoms. They are parsed only if a derivation is read.
        self.rounds: list[list[str]] = []
        #: The round in which each was found, or -1 for a propensity of the fixed point.
        self.known: dict[Item, int] = {}
        #: The kernels that a round carried to the next, each with that round and its reason.
        self.carried: dict[Item, tuple[int, Term]] = {}
        #: The kernel that was sought. An odds ratio may take several.
        self.reached: list[Item] = []
        self._facts = view.facts + view.goal_facts()
        weighting = view.weighting
        for indicator in members(view.kept & view.graph.indicators & ~weighting.stuck):
            self._learn((view.factor_term(indicator, weighting.pins_of(indicator)), EXACT), -1)

    def _learn(self, item: Item, round: int) -> None:
        self.known[item] = round
        self._facts += f"known(@,{term_text(item[0])},{item[1]})."

    @property
    def facts(self) -> str:
        return self._facts + f"effort(@,1..{self.effort})." * bool(self.effort)

    @property
    def work(self) -> int:
        """What the next round counts for in the budget."""
        return self.work_at(self.effort)

    def work_at(self, effort: int) -> int:
        return (self.view.work + 20) * _WEIGHTS[effort] // 8

    def take_in(self, atoms: list[str]) -> None:
        """A round that brings nothing new raises the effort."""
        round, before = len(self.rounds), len(self._facts)
        self.rounds.append(atoms)
        news = (parse(atom) for atom in atoms if atom.startswith(("reached", "learnt", "carried")))
        for predicate, term, focus, *way in news:
            item = term, focus
            if predicate == "reached":
                self.reached.append(item)
            elif predicate == "learnt" and item not in self.known:
                self._learn(item, round)
            elif predicate == "carried" and item not in self.carried:
                self.carried[item] = round, way
                self._facts += f"derived(@,{term_text(term)},{focus})."
        self.effort += len(self._facts) == before and not self.reached


#: The same knot recurs in many graphs, and a round depends on nothing but its program.
_Program = tuple[tuple[str, ...], RuleSet]
_remembered: dict[tuple[_Program, str], list[str]] = {}


def run_round(knots: Sequence[Knot]) -> None:
    if len(_remembered) > _MOST_REMEMBERED or solver.is_recording():
        _remembered.clear()
    keys = [((_files(knot), knot.rules), knot.facts) for knot in knots]
    new = {key: knot.work for key, knot in zip(keys, knots, strict=True) if key not in _remembered}
    atoms = {key: _remembered[key] for key in keys if key not in new}
    for (files, rules), chunk in _chunks(new):
        assert len(chunk) < _MOST_VIEWS
        facts = rules.facts() + "".join([text.replace("@", str(number)) for number, text in enumerate(chunk, 1)])
        by_view: defaultdict[int, list[str]] = defaultdict(list)
        for atom in solver.consequences(solver.program(files) + facts, _SHOWN):
            head, _, rest = atom.partition(",")
            predicate, _, view = head.partition("(")
            by_view[int(view)].append(f"{predicate}({rest}")
        atoms |= {((files, rules), text): sorted(by_view[number]) for number, text in enumerate(chunk, 1)}
    _remembered.update(atoms)
    for knot, key in zip(knots, keys, strict=True):
        knot.take_in(atoms[key])


def _chunks(work: dict[tuple[_Program, str], int]) -> Iterator[tuple[_Program, list[str]]]:
    groups: defaultdict[_Program, list[list[str]]] = defaultdict(lambda: [[]])
    for program, facts in work:
        chunks = groups[program]
        if sum(work[program, other] for other in chunks[-1]) > _WORK_PER_PROGRAM:
            chunks.append([])
        chunks[-1].append(facts)
    return ((program, chunk) for program, chunks in groups.items() for chunk in chunks)


def _files(knot: Knot) -> tuple[str, ...]:
    wanted = {
        "normalise": knot.effort >= LOOSE,
        "chain": knot.effort >= LOOSE,
        "cases": "odds" in knot.rules and not knot.view.graph.graph._is_plain,
        "bridge": knot.effort >= BRIDGES and "bridge" in knot.rules,
        "odds_ratio": knot.view.graph.query.odds_ratio,
        "unions": knot.effort >= THOROUGH,
    }
    names = ["masks", "forward", "backward", *(name for name, on in wanted.items() if on), "report"]
    return tuple(f"derive/local/{name}" for name in names)
