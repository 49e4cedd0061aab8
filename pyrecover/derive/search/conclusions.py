"""Reading what an answer set says about each task. docs/encodings.md describes the atoms."""

from collections import defaultdict
from functools import lru_cache
from typing import Any, NamedTuple

from ...asp.facts import unplaced
from ...asp.terms import Term, functor, parse
from .set_terms import Recipe, recipe_of

SHOWN = "move|needs|awaits|member|widen|requires|flag"


class Offer(NamedTuple):
    """A move. It ends in a further task of some `phase`, or answers a goal: `answered`, or else the task's own."""

    name: Term
    phase: str | None
    answered: Recipe | None
    steps: tuple[Recipe, ...]

    @property
    def is_final(self) -> bool:
        return self.phase is None and self.answered is None


class Conclusions(NamedTuple):
    sets: dict[Term, int]
    flags: list[str]
    required: list[Recipe]
    efforts: list[int]
    offers: list[Offer]
    #: The goals of each move, by its name.
    needs: dict[Term, list[Recipe]]
    awaits: dict[Term, list[Recipe]]


def conclusions_by_task(atoms: list[str]) -> defaultdict[int, Conclusions]:
    texts: defaultdict[str, list[str]] = defaultdict(list)
    for atom in atoms:
        head, _, rest = atom.partition(",")
        predicate, _, task = head.partition("(")
        texts[task].append(f"{predicate}({rest}")
    # The order of atoms depends on what else was in the program, and the outcome must not.
    joined = unplaced("\n".join([" ".join(sorted(about_one)) for about_one in texts.values()]))
    return defaultdict(lambda: _read(""), zip(map(int, texts), map(_read, joined.split("\n")), strict=False))


@lru_cache(maxsize=1 << 10)
def _read(text: str) -> Conclusions:
    found = Conclusions({}, [], [], [], [], {}, {})
    lists: dict[str, list[Any]] = {
        "move": found.offers,
        "flag": found.flags,
        "widen": found.efforts,
        "requires": found.required,
    }
    for predicate, name, value in map(_read_atom, text.split()):
        if predicate == "member":
            found.sets[name] = found.sets.get(name, 0) | value
        elif predicate in lists:
            lists[predicate].append(value)
        else:
            (found.needs if predicate == "needs" else found.awaits).setdefault(name, []).append(value)
    return found


@lru_cache(maxsize=1 << 14)
def _read_atom(text: str) -> tuple[str, Term, Any]:
    """The predicate, the set or move that the atom is about, and what it says of it."""
    match parse(text):
        case ("member", name, node):
            return "member", name, 1 << node
        case ("move", name, outcome, (_, *steps)):
            phase = outcome[1] if functor(outcome) == "next" else None
            answered = recipe_of(outcome[1][1:]) if functor(outcome) == "answers" else None
            return "move", name, Offer(name, phase, answered, tuple(map(recipe_of, steps)))
        case ("flag" | "widen" as predicate, value):
            return predicate, None, value
    predicate, *name, goal = parse(text)
    return predicate, next(iter(name), None), recipe_of(goal[1:])
