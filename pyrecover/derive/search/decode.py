"""From the and/or graph of a search to one derivation."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...answer.derivation import Derivation
from ...asp import solver
from ...asp.terms import functor
from ...graph.numbered import Kernel
from ..ledger import Ledger
from .agenda import Search
from .table import Item, Way

_FACTS_PER_PROGRAM = 5_000


def choose_derivations(searches: Sequence[Search]) -> list[Derivation | None]:
    """Let choose.lp decide, for each search, whether its root is known and by which derivation."""
    chosen: list[dict[Item, Way]] = [{} for _ in searches]
    for group in _groups(searches):
        facts: list[str] = []
        numbers: dict[Item, int] = {}
        ways: list[tuple[int, Way]] = []
        for position, supporting in group:
            for way in supporting:
                facts.append(f"way({len(ways)},{numbers.setdefault(way.result, len(numbers))}).")
                facts += [f"premise({len(ways)},{numbers.setdefault(p, len(numbers))})." for p in way.premises]
                ways.append((position, way))
            facts += [f"wanted({position},{numbers[a]})." for a in searches[position].root.answers.values()]
        for atom in solver.consequences(solver.encoding("derive/search/choose") + "".join(facts), "taken"):
            position, way = ways[int(atom[len("taken(") : -1])]
            chosen[position][way.result] = way
    return [derivation_of(search, ways) if ways else None for search, ways in zip(searches, chosen, strict=True)]


def _groups(searches: Sequence[Search]) -> Iterator[list[tuple[int, list[Way]]]]:
    group: list[tuple[int, list[Way]]] = []
    size = 0
    for position, search in enumerate(searches):
        if search.root.answers:
            group.append((position, ways_towards(search.root.answers.values())))
            size += len(group[-1][1])
        if group and (size > _FACTS_PER_PROGRAM or position == len(searches) - 1):
            yield group
            group, size = [], 0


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
