"""Cores: subgraphs that are still not derived, and from which nothing can be taken. They are small at any size."""

import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..graph.subgraph import subgraph
from .submodels import Question, trimmed

#: Up to so many variables, derivations and pairs of models are cheap enough to be sought in earnest.
FEW_VARIABLES = 4
#: Whether the rules fail to derive a question, and the work that it took to see.
Trial = Callable[[Question], tuple[bool, int]]


def shrunk(question: Question, chance: random.Random, trial: Trial) -> Iterator[tuple[Question, int]]:
    """Delta debugging in a random order. After each trial it gives the smallest question so far, and the work."""
    for kind in ("variables", "observed", "without_bidirected", "without_directed"):
        items = _removable(question, kind)
        left, run = chance.sample(items, len(items)), len(items) + 1
        while run > 1:
            run //= 2
            for start in range(0, len(left), run):
                present = set(_removable(question, kind))
                if gone := present.intersection(left[start : start + run]):
                    changed: dict[str, Any] = {kind: present - gone or present if kind == "variables" else gone}
                    smaller = trimmed(subgraph(question[0], **changed), question[1])
                    fails, work = trial(smaller) if smaller[1].outcome else (False, 1)
                    question = smaller if fails else question
                    yield question, work
            left = list(filter(set(_removable(question, kind)).__contains__, left))


def _removable(question: Question, kind: str) -> Sequence[Any]:
    graph = question[0]
    kinds = {"variables": graph.variables, "observed": tuple(graph.missing), "without_directed": graph.directed}
    return kinds.get(kind, graph.bidirected)
