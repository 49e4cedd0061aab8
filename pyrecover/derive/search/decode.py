"""From the and/or graph of a search to one derivation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ...answer.derivation import Derivation
from ...asp import solver
from ...asp.records import QUESTION, Program, ask, fact, functor
from ...graph.numbered import Kernel
from ..ledger import Ledger
from .agenda import Search
from .table import Item, Way

_CHARACTERS_PER_PROGRAM = 150_000


def choose_derivations(searches: Sequence[Search]) -> list[Derivation | None]:
    """Let choose.lp decide, for each search, whether its root is known and by which derivation."""
    supporting = [ways_towards(search.root.answers.values()) for search in searches]
    program = Program(solver.encoding("derive/search/choose"), "taken/2", has_masks=True)
    facts = list(map(_facts, searches, supporting))
    return [
        derivation_of(search, {ways[n].result: ways[n] for _, n in taken}) if taken else None
        for search, ways, taken in zip(searches, supporting, ask(program, facts, list, _share), strict=True)
    ]


def _facts(search: Search, ways: list[Way]) -> str:
    item: defaultdict[Item, int] = defaultdict(count().__next__)
    facts = [fact("way", QUESTION, n, item[way.result]) for n, way in enumerate(ways)]
    facts += [fact("premise", QUESTION, n, item[premise]) for n, way in enumerate(ways) for premise in way.premises]
    return "".join(facts + [fact("wanted", QUESTION, item[answer]) for answer in search.root.answers.values()])


def _share(facts: str) -> float:
    return len(facts) / _CHARACTERS_PER_PROGRAM


def ways_towards(items: Iterable[Item]) -> list[Way]:
    """The part of the and/or graph that leads to these items, in the order in which it was found."""
    seen = set(items)
    stack = list(seen)
    ways = []
    while stack:
        for way in stack.pop().ways:
            ways.append(way)
            fresh = set(way.premises) - seen
            seen |= fresh
            stack += fresh
    return sorted(ways, key=lambda way: way.number)


def in_reading_order(last: Item, chosen: Mapping[Item, Way]) -> list[Way]:
    """The chosen ways to an item, each after its premises."""
    order = []
    seen = {last}
    stack = [(chosen[last], iter(chosen[last].premises))]
    while stack:
        way, premises = stack[-1]
        premise = next((item for item in premises if item not in seen), None)
        if premise is None:
            order.append(way)
            stack.pop()
        else:
            seen.add(premise)
            stack.append((chosen[premise], iter(chosen[premise].premises)))
    return order


class Inference(NamedTuple):
    rule: str
    premises: tuple[Kernel, ...]
    way: Way


def inferences_of(way: Way) -> Iterator[tuple[Kernel, Inference]]:
    """The steps of a way. The answers that it needs go to its first step that takes a premise."""
    current = () if way.move.task.phase == "open" else (way.move.task.kernel,)
    borrowed = tuple(answer.kernel for answer in way.answers)
    for (rule, _), kernel in zip(way.move.offer.steps, way.kernels, strict=True):
        if rule in ("data", "full_law"):
            yield kernel, Inference(rule, (), way)
        else:
            yield kernel, Inference(rule, current + borrowed, way)
            borrowed = ()
        current = (kernel,)


def derivation_of(search: Search, chosen: Mapping[Item, Way]) -> Derivation:
    last = next(answer for answer in search.root.answers.values() if answer in chosen)
    ledger = search.weighting.ledger if search.weighting else Ledger(search.graph)
    for way in in_reading_order(last, chosen):
        goal = way.move.task.goal.shape
        towards = search.graph.named(goal.focus or goal.nodes & ~goal.hidden)
        for kernel, (rule, premises, _) in inferences_of(way):
            ledger.add(kernel, rule.replace("_", "-"), *premises, label=functor(way.move.name), goal=towards)
    return ledger.conclusion([last.kernel])
