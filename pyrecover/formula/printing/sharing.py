"""Finds the parts of a formula that repeat, if only with more indicators at "observed", so that each is printed once.

The result is a DAG for printing. It has one more kind of node, the `instance` of a `body` with some `pins`.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product as pairs

from .draft import Draft, Factors, Instance
from .likeness import Likeness, Pins
from .printer import Node

_MOST_NODES = 2_000
# Every two products are compared, if there are no more than this. Otherwise only whole summands are looked for.
_MOST_TO_COMPARE = 24

#: What might get a name: a node, or some factors.
Part = int | frozenset[tuple[int, int]]


def shared(nodes: Sequence[Node]) -> Sequence[Node]:
    if len(nodes) > _MOST_NODES or not any(node["op"] == "sum" for node in nodes):
        return nodes
    likeness, refused = Likeness(nodes), set[Part]()
    # A name can cease to pay once the parts within it have names of their own.
    while idle := (sharing := _Sharing(likeness, refused)).idle_parts():
        refused.update(idle)
    return sharing.draft.written()


class _Sharing:
    def __init__(self, likeness: Likeness, refused: Collection[Part]) -> None:
        self.likeness = likeness
        self.draft = draft = Draft(likeness.nodes, likeness.free)
        self._parts: dict[int, Part] = {}
        #: By a shape, the products that have a factor of it.
        self._holders: defaultdict[int, list[int]] = defaultdict(list)
        self._refer_to_general_forms(refused)
        draft.count_uses()
        # Joining a sum to the one around it would hide that it recurs, so such sums wait until the names are given.
        draft.join_nested_sums(spared=(recurring := self._recurring_sums()))
        for number in draft.printed("product"):
            self._index(number)
        # The large go before the small that lie within them, and the general before their instances.
        for factors in sorted(self._candidates(), key=lambda part: (-len(part), -len(draft.free_in(part)))):
            if frozenset(factors.items()) not in refused:
                self._name(factors)
        if recurring:
            draft.join_nested_sums()

    def idle_parts(self) -> list[Part]:
        draft = self.draft
        idle = {
            number: part
            for number, part in self._parts.items()
            if draft.uses[number] and draft.gain_of_name(number) < 0
        }
        # A name that is used once makes the part around it look narrow, so it goes first.
        return [part for number, part in idle.items() if draft.references(number) == 1] or list(idle.values())

    def _refer_to_general_forms(self, refused: Collection[Part]) -> None:
        likeness, draft, alike = self.likeness, self.draft, defaultdict(list)
        for number, node in enumerate(draft.nodes):
            if "propensity" in node or (node["op"] in ("sum", "add") and number not in refused):
                alike[likeness.shapes[number]].append(number)
        for group in alike.values():
            group.sort(key=lambda number: -len(draft.free[number]))
            for special, general in pairs(group, repeat=2):
                pins = likeness.pins_between(general, special)
                is_instance = pins and likeness.identity(general, pins) == likeness.identity(special)
                if is_instance and special not in draft.instances:
                    draft.instances[special] = Instance(general, pins)
                    if general not in draft.named:
                        draft.named.add(general)
                        self._parts[general] = general

    def _recurring_sums(self) -> set[int]:
        sums, shapes = self.draft.printed("sum"), self.likeness.shapes
        counts = Counter(shapes[number] for number in sums)
        return {number for number in sums if counts[shapes[number]] > 1}

    def _shapes(self, number: int) -> set[int]:
        return {self.likeness.shapes[factor] for factor in self.draft.products[number]}

    def _index(self, number: int) -> None:
        for shape in self._shapes(number):
            self._holders[shape].append(number)

    def _candidates(self) -> Iterator[Factors]:
        draft, products = self.draft, self.draft.products
        shapes = {number: self._shapes(number) for number in draft.printed("product")}
        found = [products[body] for number in draft.printed("sum") if (body := draft.nodes[number]["body"]) in shapes]
        for one, other in pairs(shapes, repeat=2) if len(shapes) <= _MOST_TO_COMPARE else ():
            if (len(shapes[one] & shapes[other]) if one != other else len(products[one]) - len(shapes[one])) > 1:
                found += self._common(products[one], products[other])
        for part in dict.fromkeys(tuple(factors.items()) for factors in found if len(factors) > 1):
            sign = 1 if any(exponent > 0 for _, exponent in part) else -1
            yield {factor: sign * exponent for factor, exponent in part}

    def _common(self, one: Factors, other: Factors) -> Iterator[Factors]:
        identity, free = self.likeness.identity, self.likeness.free
        present = {identity(factor): exponent for factor, exponent in other.items()}
        for pins, sign in pairs(self._pins_to_try(one, other), (1, -1)):
            yield {
                factor: exponent
                for factor, exponent in one.items()
                if present.get(identity(factor, pins)) == sign * exponent and (one is not other or pins & free[factor])
            }

    def _pins_to_try(self, general: Collection[int], special: Collection[int]) -> list[Pins]:
        shapes, between = self.likeness.shapes, self.likeness.pins_between
        each = [between(one, other) for one in general for other in special if shapes[one] == shapes[other]]
        return list(dict.fromkeys([Pins(), *each, Pins().union(*each)]))

    def _name(self, factors: Factors) -> None:
        """Gives the factors a name wherever they stand together, if that pays."""
        draft = self.draft
        holders = min((self._holders[self.likeness.shapes[factor]] for factor in factors), key=len)
        if len(holders) == 1 and len(draft.products[holders[0]]) < 2 * len(factors):
            return
        found = {n: list(self._occurrences(factors, draft.products[n])) for n in holders if draft.uses[n]}
        count = sum(map(len, found.values()))
        body = next((n for n in found if n in draft.named and draft.products[n] == factors), None)
        if count < 2 or (body is None and draft.gain_of_naming(factors, count) <= 0):
            return
        body = self._define(factors) if body is None else body
        found.pop(body, None)
        for number, occurrences in found.items():
            for pins, sign, taken in occurrences:
                draft.instances[reference := draft.new(draft.free[body] - pins)] = Instance(body, pins)
                left = {factor: power for factor, power in draft.products[number].items() if factor not in taken}
                draft.products[number] = left | {reference: sign}
        draft.count_uses()

    def _define(self, factors: Factors) -> int:
        body = self.draft.new(self.draft.free_in(factors))
        self.draft.products[body], self._parts[body] = dict(factors), frozenset(factors.items())
        self.draft.named.add(body)
        self._index(body)
        return body

    def _occurrences(self, factors: Factors, product: Factors) -> Iterator[tuple[Pins, int, list[int]]]:
        identity = self.likeness.identity
        left = {identity(factor): factor for factor in product if factor <= self.draft.root}
        for pins, sign in pairs(self._pins_to_try(factors, left.values()), (1, -1)):
            wanted = {identity(factor, pins): sign * exponent for factor, exponent in factors.items()}
            if len(wanted) == len(factors) and all(k in left and product[left[k]] == e for k, e in wanted.items()):
                yield pins, sign, [left.pop(key) for key in wanted]
