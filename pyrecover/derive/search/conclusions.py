"""Reading what an answer set says about each task. docs/encodings.md describes the atoms."""

from collections import defaultdict
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ...asp.records import Record, Term, functor
from .set_terms import Recipe, recipe_of

READ = "move/4 needs/3 awaits/3 member/3 widen/2 requires/2 flag/2"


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


def conclusions_by_task(records: list[Record]) -> dict[int, Conclusions]:
    about: defaultdict[int, list[Record]] = defaultdict(list)
    for predicate, task, *rest in records:
        about[task].append((predicate, *rest))
    return defaultdict(partial(_read, ()), {task: _read(tuple(some)) for task, some in about.items()})


@lru_cache(maxsize=1 << 10)
def _read(records: tuple[Record, ...]) -> Conclusions:
    found = Conclusions({}, [], [], [], [], {}, {})
    lists: dict[str, list[Any]] = {
        "move": found.offers,
        "flag": found.flags,
        "widen": found.efforts,
        "requires": found.required,
    }
    for predicate, name, value in map(_read_atom, records):
        if predicate == "member":
            found.sets[name] = found.sets.get(name, 0) | value
        elif predicate in lists:
            lists[predicate].append(value)
        else:
            (found.needs if predicate == "needs" else found.awaits).setdefault(name, []).append(value)
    return found


@lru_cache(maxsize=1 << 14)
def _read_atom(record: Record) -> tuple[str, Term, Any]:
    """The predicate, the set or move that the atom is about, and what it says of it."""
    match record:
        case ("member", name, node):
            return "member", name, 1 << node
        case ("move", name, outcome, (_, *steps)):
            phase = outcome[1] if functor(outcome) == "next" else None
            answered = recipe_of(outcome[1][1:]) if functor(outcome) == "answers" else None
            return "move", name, Offer(name, phase, answered, tuple(map(recipe_of, steps)))
        case ("flag" | "widen" as predicate, value):
            return predicate, None, value
    predicate, *name, goal = record
    return predicate, next(iter(name), None), recipe_of(goal[1:])
