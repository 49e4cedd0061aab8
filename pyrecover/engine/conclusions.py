"""Reading what an answer set says about each task. docs/encodings.md describes the atoms."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from .facts import unplaced
from .terms import Term, parse

SHOWN = "move|needs|awaits|member|widen|requires|flag"


class Offer(NamedTuple):
    name: Term
    outcome: Term
    steps: tuple[Term, ...]
    needs: list[Term]
    awaits: list[Term]


class Conclusions(NamedTuple):
    sets: dict[Term, int]
    flags: list[str]
    required: list[Term]
    efforts: list[int]
    offers: list[Offer]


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
    sets: dict[Term, int] = {}
    found: defaultdict[object, list[Term]] = defaultdict(list)
    for predicate, first, *rest in map(parse, text.split()):
        if predicate == "member":
            sets[first] = sets.get(first, 0) | 1 << rest[0]
        elif predicate in ("needs", "awaits"):
            found[predicate, first].append(rest[0])
        else:
            found[predicate].append((first, *rest) if rest else first)
    offers = [
        Offer(name, outcome, steps[1:], found["needs", name], found["awaits", name])
        for name, outcome, steps in found["move"]
    ]
    return Conclusions(sets, found["flag"], found["requires"], found["widen"], offers)
