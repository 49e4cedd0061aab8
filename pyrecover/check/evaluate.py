"""Evaluates a formula on nothing but the manifest distribution of random models, and compares it with the truth.

The models are points of the prime field, where arithmetic is exact: a formula that differs from the query
as a rational function agrees with it at a random point with a chance of about its degree in 2^31.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import Any

import numpy as np

from ..graph.mgraph import MGraph
from ..graph.query import Query
from .field import PRIME, Array, divided
from .structure import Rejected, demand

MOST_CELLS = 300_000
_LATENT_STATES = 2
_OBSERVED, _MISSING = 1, 0


class TooLarge(Exception):
    """The check would cost more than it may, so it did not run."""


def check_formula(
    graph: MGraph, query: Query, nodes: Sequence[Mapping[str, Any]], pins: Sequence[str] = (), seed: int = 0
) -> None:
    """Raise `Rejected` if the formula is wrong on a random model. A single factor holds only at its `pins`."""
    for node in nodes:
        if node["op"] == "probability":
            _demand_observable(graph, {*node["given"]}, node["pins"])
            _demand_observable(graph, {*node["of"], *node["given"]}, node["pins"])
    affordable = [states for states in (2, 3) if _cells(graph, states) <= MOST_CELLS]
    if not affordable:
        raise TooLarge(f"a model of this graph has more than {MOST_CELLS:,} cells")
    random = np.random.default_rng(seed)
    for states in affordable:
        for _ in range(5):
            model = _Model(graph, states, random)
            try:
                value, truth = _Evaluator(graph, model.axis, model.manifest()).value(nodes), model.truth(query, pins)
            except ZeroDivisionError:
                continue
            demand(not ((value - truth) % PRIME).any(), f"the formula is wrong on a model with {states} states")
            break
        else:
            raise Rejected("the formula divides by zero")


def _demand_observable(graph: MGraph, names: set[str], pins: Sequence[str]) -> None:
    """This much can be checked at any size."""
    for variable in sorted(names & graph.missing.keys()):
        indicator = graph.missing[variable]
        demand(indicator in names and indicator in pins, f"{variable} appears without {indicator} at 'observed'")


def _cells(graph: MGraph, states: int) -> int:
    return int(states ** len(graph.variables) * 2 ** len(graph.missing))


class _Model:
    """Each array has an axis for each variable and indicator, of length 1 where it does not depend on it."""

    def __init__(self, graph: MGraph, states: int, random: np.random.Generator) -> None:
        self.graph = graph
        self.axis = {name: axis for axis, name in enumerate(graph.variables + graph.indicators)}
        self.size: dict[object, int] = dict.fromkeys(graph.variables, states)
        self.size |= dict.fromkeys(graph.indicators, 2)
        self.latents: list[object] = [*graph.latent, *graph.bidirected]
        self.size |= dict.fromkeys(self.latents, _LATENT_STATES)
        parents: dict[object, list[object]] = {name: [] for name in self.size}
        for tail, head in graph.directed:
            parents[head].append(tail)
        for edge in graph.bidirected:
            for end in edge:
                parents[end].append(edge)
        self.tables = {name: self._table([name, *parents[name]], random) for name in self.size}

    def _table(self, family: list[object], random: np.random.Generator) -> tuple[list[object], Array]:
        self._afford(family)
        table = random.integers(1, PRIME, [self.size[name] for name in family])
        table[0] = (1 - table[1:].sum(axis=0)) % PRIME
        return family, table

    def _afford(self, names: Iterable[object]) -> None:
        if prod(self.size[name] for name in names) > 16 * MOST_CELLS:
            raise TooLarge("its latents are too many to sum out")

    def _product(self, factors: list[tuple[list[object], Array]], names: list[object]) -> Array:
        self._afford(names)
        result = np.ones([1] * len(names), dtype=np.int64)
        for family, table in factors:
            order = sorted(range(len(family)), key=lambda axis: names.index(family[axis]))
            shape = [self.size[name] if name in family else 1 for name in names]
            result = result * table.transpose(order).reshape(shape) % PRIME
        return result

    def law(self, without: Iterable[str] = ()) -> Array:
        """The product of all tables but some, with the latents summed out one by one."""
        dropped = set(without)
        factors = [table for name, table in self.tables.items() if name not in dropped]
        for latent in self.latents:
            touching = [factor for factor in factors if latent in factor[0]]
            names = list(dict.fromkeys([latent, *(name for family, _ in touching for name in family)]))
            factors = [factor for factor in factors if latent not in factor[0]]
            factors.append((names[1:], self._product(touching, names).sum(axis=0) % PRIME))
        return self._product(factors, list(self.axis))

    def manifest(self) -> Array:
        """The data: a partly observed variable has one more state, which it takes when it is missing."""
        table = self.law()
        for variable, indicator in self.graph.missing.items():
            x, r = self.axis[variable], self.axis[indicator]
            unseen = table.take([_MISSING], r).sum(axis=x, keepdims=True) % PRIME
            table = np.concatenate([table.take([_OBSERVED], r), unseen], axis=x)
        return table

    def truth(self, query: Query, pins: Sequence[str]) -> Array:
        if query.factor:
            table = self.law(without=self.axis.keys() - {*query.outcome, *query.summed})
            for pin in pins:
                table = table.take([_OBSERVED], self.axis[pin], mode="clip")
            return _sum(table, [self.axis[name] for name in query.summed])
        table = self.law(without=query.intervened)
        if query.full_law:
            return table
        asked = {*query.outcome, *query.given, *query.intervened}
        table = _sum(table, [axis for name, axis in self.axis.items() if name not in asked])
        return divided(table, _sum(table, [self.axis[name] for name in query.outcome]))


def _sum(table: Array, axes: Iterable[int]) -> Array:
    result: Array = table.sum(axis=tuple(axes), keepdims=True) % PRIME
    return result


class _Evaluator:
    """Knows the graph's names and the manifest distribution, and no more."""

    def __init__(self, graph: MGraph, axis: dict[str, int], manifest: Array) -> None:
        self.missing = graph.missing
        self.indicators = set(graph.indicators)
        self.axis = axis
        self.manifest = manifest

    def value(self, nodes: Sequence[Mapping[str, Any]]) -> Array:
        values: list[Array] = []
        for node in nodes:
            values.append(self._node(node, values))
        return values[-1]

    def _node(self, node: Mapping[str, Any], values: list[Array]) -> Array:
        if node["op"] == "probability":
            pins = set(node["pins"])
            joint = self._observed({*node["of"], *node["given"]}, pins)
            return divided(joint, self._observed(set(node["given"]), pins))
        if node["op"] == "sum":
            body = values[node["body"]]
            axes = [self.axis[name] for name in node["over"]]
            demand(all(body.shape[axis] > 1 for axis in axes), "it sums over a variable that the summand lacks")
            return _sum(body, axes)
        if node["op"] == "full-law":
            return self._full_law(set(node["of"]), list(node["missing"]), set(node["pins"]))
        demand(node["op"] == "product", f"unknown operation {node['op']!r}")
        above, below = (self._multiplied(values[n] for n in node[key]) for key in ("numerator", "denominator"))
        return divided(above, below)

    def _multiplied(self, tables: Iterable[Array]) -> Array:
        result = np.ones([1] * len(self.axis), dtype=np.int64)
        for table in tables:
            result = result * table % PRIME
        return result

    def _observed(self, names: set[str], pins: set[str]) -> Array:
        demand(pins <= self.indicators, "only an indicator can be pinned")
        table = _sum(self.manifest, [self.axis[n] for n in self.axis if n not in names and n not in self.missing])
        for variable, indicator in self.missing.items():
            x, r = self.axis[variable], self.axis[indicator]
            seen, unseen = np.split(table, [-1], axis=x)
            if variable in names:
                demand(indicator in names & pins, f"{variable} appears without {indicator} at 'observed'")
                table = seen
            elif indicator not in names:
                table = _sum(table, [x])
            else:
                table = _sum(seen, [x]) if indicator in pins else np.concatenate([unseen, _sum(seen, [x])], axis=r)
        return table

    def _full_law(self, names: set[str], partial: list[str], pins: set[str]) -> Array:
        if 3 ** len(partial) * self.manifest.size > 2000 * MOST_CELLS:
            raise TooLarge("its recursion over patterns of missingness is too long")
        indicators = {self.missing[variable] for variable in partial}
        by_pattern: dict[frozenset[str], Array] = {}
        for size in range(len(partial) + 1):
            for absent in map(frozenset, combinations(partial, size)):
                unpinned = {self.missing[variable] for variable in absent}
                seen = self._observed(names - absent, (pins | indicators) - unpinned)
                for indicator in unpinned:
                    seen = seen.take([_MISSING], self.axis[indicator])
                odd, even = (
                    self._multiplied(t for m, t in by_pattern.items() if m < absent and (size - len(m)) % 2 == parity)
                    for parity in (1, 0)
                )
                odds = divided(odd, even)
                total = _sum(odds, [self.axis[variable] for variable in absent])
                by_pattern[absent] = divided(seen * odds % PRIME, total)
        return self._assembled(by_pattern, partial, frozenset(), pins)

    def _assembled(
        self, by_pattern: dict[frozenset[str], Array], partial: list[str], absent: frozenset[str], pins: set[str]
    ) -> Array:
        if not partial:
            return by_pattern[absent]
        variable, *others = partial
        seen = self._assembled(by_pattern, others, absent, pins)
        if self.missing[variable] in pins:
            return seen
        unseen = self._assembled(by_pattern, others, absent | {variable}, pins)
        return np.concatenate([unseen, seen], axis=self.axis[self.missing[variable]])
