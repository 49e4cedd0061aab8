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
_SHOWN = "reached|learnt|sown|how|got|read|strips"
_WORK_PER_PROGRAM = 10_000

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
        self.seeds: dict[Item, tuple[int, Term]] = {}
        self.reached: Item | None = None
        self._facts = "".join(view.structure_facts()) + view.goal_facts()
        weighting = view.weighting
        for indicator in members(view.kept & view.graph.indicators & ~weighting.stuck):
            self._learn((view.factor_term(indicator, weighting.pins_of(indicator)), EXACT), -1)

    def _learn(self, item: Item, round: int) -> None:
        self.known[item] = round
        self._facts += f"known(@,{term_text(item[0])},{item[1]})."

    def facts(self, number: int) -> str:
        return (self._facts + f"effort(@,1..{self.effort})." * bool(self.effort)).replace("@", str(number))

    def take_in(self, atoms: list[str]) -> None:
        """A round that brings nothing new raises the effort."""
        round, before = len(self.rounds), len(self._facts)
        self.rounds.append(atoms)
        for predicate, term, focus, *way in (parse(a) for a in atoms if a.startswith(("reached", "learnt", "sown"))):
            item = term, focus
            if predicate == "reached":
                self.reached = item
            elif predicate == "learnt" and item not in self.known:
                self._learn(item, round)
            elif predicate == "sown" and item not in self.seeds:
                self.seeds[item] = round, way
                self._facts += f"seed(@,{term_text(term)},{focus})."
        self.effort += len(self._facts) == before and not self.reached


def run_round(knots: Sequence[Knot]) -> None:
    for files, rules, chunk in _chunks(knots):
        facts = rules.facts() + "".join([knot.facts(number) for number, knot in enumerate(chunk, 1)])
        atoms: defaultdict[int, list[str]] = defaultdict(list)
        for atom in solver.consequences(solver.program(files) + facts, _SHOWN):
            head, _, rest = atom.partition(",")
            predicate, _, view = head.partition("(")
            atoms[int(view)].append(f"{predicate}({rest}")
        for number, knot in enumerate(chunk, 1):
            knot.take_in(sorted(atoms[number]))


def _chunks(knots: Sequence[Knot]) -> Iterator[tuple[tuple[str, ...], RuleSet, list[Knot]]]:
    groups: defaultdict[tuple[tuple[str, ...], RuleSet], list[list[Knot]]] = defaultdict(lambda: [[]])
    for knot in knots:
        chunks = groups[_files(knot), knot.rules]
        if sum(other.view.work + 20 for other in chunks[-1]) > _WORK_PER_PROGRAM:
            chunks.append([])
        chunks[-1].append(knot)
    return ((*key, chunk) for key, chunks in groups.items() for chunk in chunks)


def _files(knot: Knot) -> tuple[str, ...]:
    wanted = {
        "normalise": knot.effort >= LOOSE,
        "chain": knot.effort >= LOOSE,
        "cases": "odds" in knot.rules and not knot.view.graph.graph._is_plain,
        "bridge": knot.effort >= BRIDGES and "bridge" in knot.rules,
        "unions": knot.effort >= THOROUGH,
    }
    names = ["kernels", "cores", "forward", "backward", *(name for name, on in wanted.items() if on), "report"]
    return tuple(f"derive/local/{name}" for name in names)
