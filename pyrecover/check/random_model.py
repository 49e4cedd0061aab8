"""A random model of an m-graph, assumptions included, whose tables are made only as far as they are looked at."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import prod

import numpy as np

from ..arithmetic.field import PRIME, Array
from ..arithmetic.tables import Reals, Residues, Table, afford, cross_ratio
from ..graph.mgraph import MGraph
from ..graph.query import Query

_LATENT_STATES = 2
#: Up to so many cells the whole law is tabulated once.
WHOLE_CELLS = 20_000


class RandomModel:
    """With `most_parents`, a variable depends on no more parents than that, which makes a dense graph tractable."""

    def __init__(
        self,
        graph: MGraph,
        states: Mapping[str, int],
        arithmetic: Reals,
        random: np.random.Generator,
        most_parents: int | None = None,
    ) -> None:
        self.graph = graph
        self.arithmetic = arithmetic
        assume = graph.assume
        self.visible = [*graph.variables, *graph.indicators, *assume.get("selection", ())]
        self.size = dict.fromkeys(self.visible, 2) | dict(states)
        self.size |= dict.fromkeys(graph.latent, _LATENT_STATES)
        self.parents: dict[str, list[str]] = {name: [] for name in self.size}
        for tail, head in graph.directed:
            self.parents[head].append(tail)
        for a, b in graph.bidirected:
            latent = f"{a}\n{b}"
            self.size[latent], self.parents[latent] = _LATENT_STATES, []
            self.parents[a].append(latent)
            self.parents[b].append(latent)
        for name in graph.variables if most_parents is not None else ():
            self.parents[name] = [
                self.parents[name][n] for n in random.permutation(len(self.parents[name]))[:most_parents]
            ]
        self.proxies = {name: [x for x, r in assume.get("proxy_edges", ()) if r == name] for name in self.size}
        self.earlier = {b: a for chain in assume.get("dropout", ()) for a, b in zip(chain, chain[1:], strict=False)}
        self.family = {name: self._family(name) for name in self.size}
        self._keys = {
            name: random.integers(1, 2**62, 2 + len(self.parents[name]) + len(self.proxies[name])) for name in self.size
        }
        self.is_small = prod(self.size[name] for name in self.visible) <= WHOLE_CELLS
        self._law = cache(lambda: self._eliminated(self.visible, {}, ()))
        self._factor = cache(self._tabulated)

    def _family(self, name: str) -> list[str]:
        proxied = [node for x in self.proxies[name] for node in (x, self.graph.missing[x])]
        return list(dict.fromkeys([name, *self.parents[name], *proxied, *filter(None, [self.earlier.get(name)])]))

    def _tabulated(self, name: str, fixed: tuple[tuple[str, int], ...]) -> Table:
        """Each entry is a hash of the states, so a table with a billion rows costs only those that are asked for."""
        values = dict(fixed)
        axes = (name, *(node for node in self.family[name][1:] if node not in values))
        afford(self.size[node] for node in axes)
        grids = np.indices([self.size[node] for node in axes], sparse=True)
        state = {node: np.array([value]) for node, value in fixed} | dict(zip(axes, grids, strict=True))
        inputs = [np.array([1]), state[name], *(state[parent] for parent in self.parents[name])]
        inputs += [(1 + state[x]) * state[self.graph.missing[x]] for x in self.proxies[name]]
        code = sum(key * part for key, part in zip(self._keys[name], inputs, strict=True))
        table = self._distribution(np.broadcast_to(code, [self.size[node] for node in axes]).astype(np.uint64))
        if name in self.earlier:
            table = np.where(state[self.earlier[name]] == 1, table, 1 - state[name])
        return Table(axes, table).at({name: values[name]} if name in values else {})

    def _distribution(self, code: Array) -> Array:
        for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            code = (code ^ code >> np.uint64(shift)) * np.uint64(multiplier)
        table = (code % np.uint64(PRIME)).astype(np.int64)
        if isinstance(self.arithmetic, Residues):
            table[0] = (1 - table[1:].sum(axis=0)) % PRIME
            return table
        weights = np.exp(2.5 * table / PRIME)
        return np.asarray(weights / weights.sum(axis=0))

    def _eliminated(self, names: Sequence[str], values: Mapping[str, int], without: Iterable[str]) -> Table:
        """The product of the tables of the ancestors of `names`, less some tables, summed over all else."""
        cut, needed = set(without), dict.fromkeys(names)
        waiting = list(needed)
        while waiting:
            name = waiting.pop()
            fresh = [parent for parent in self.family[name] if parent not in needed and name not in cut]
            needed |= dict.fromkeys(fresh)
            waiting += fresh
        given = {name: values[name] for name in (*names, *cut) if name in values}
        factors = [
            self._factor(name, tuple((node, given[node]) for node in self.family[name] if node in given))
            for name in needed
            if name not in cut
        ]
        return self.arithmetic.contracted(
            factors, [name for name in needed if name not in cut and name not in given and name not in names]
        )

    def margin(self, names: Sequence[str], values: Mapping[str, int]) -> Table:
        if not self.is_small:
            return self._eliminated(names, values, ())
        law = self._law().at({name: values[name] for name in names if name in values})
        return self.arithmetic.summed(law, set(law.axes).difference(names))

    def experiment(self, names: Sequence[str], intervened: Sequence[str], values: Mapping[str, int]) -> Table:
        table = self._eliminated(names, values, intervened)
        free = [name for name in intervened if name not in values]
        return self.arithmetic.times([table, Table(tuple(free), np.ones([self.size[name] for name in free], int))])

    def propensity(self, indicator: str, values: Mapping[str, int]) -> Table:
        """Its factor, with any latent above it, that has no other child, summed out."""
        return self._eliminated([indicator], values, set(self.visible) - {indicator})

    def truth(self, query: Query, values: Mapping[str, int]) -> Table:
        if query.full_law:
            return self.margin([*self.graph.variables, *self.graph.indicators], values)
        if query.factor:
            others = set(self.visible).difference(query.outcome, query.summed)
            return self._eliminated(query.outcome, values, others)
        if query.odds_ratio:
            names = query.outcome + query.given
            return cross_ratio(self.arithmetic, lambda at: self.margin(names, at), query.outcome, values)
        both, given = (
            self.experiment(names, query.intervened, values) for names in (query.outcome + query.given, query.given)
        )
        return self.arithmetic.over(both, given)
