"""Discrete models of a small m-graph: their manifest distribution, their query, and the derivatives of both."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np

from ..graph.mgraph import MGraph
from ..graph.query import Query
from .field import Array


def cell_count(graph: MGraph, states: Mapping[str, int], latent_states: int) -> int:
    sizes = prod(states[name] for name in graph.variables)
    return int(sizes * 2 ** len(graph.missing) * latent_states ** len(graph.bidirected))


def manifest_count(graph: MGraph, states: Mapping[str, int]) -> int:
    return prod(states[name] + (name in graph.missing) for name in graph.variables)


class ModelSpace:
    """All models with these domains, each bidirected edge standing for a latent of its own.

    A model is one table for each node: a row for each state of its parents, the last parent varying
    fastest, and a column for each state of its own. State 1 of an indicator means observed.
    Tables may hold floats, fractions or, with `modulus`, residues.
    """

    def __init__(self, graph: MGraph, query: Query, states: Mapping[str, int], latent_states: int) -> None:
        latents = [f"{a} <-> {b}" for a, b in graph.bidirected]
        self.names = [*latents, *graph.variables, *graph.indicators]
        self.size = dict.fromkeys(latents, latent_states) | dict(states) | dict.fromkeys(graph.indicators, 2)
        self.parents = {name: [a for a, b in graph.directed if b == name] for name in self.names}
        for latent, ends in zip(latents, graph.bidirected, strict=True):
            for end in ends:
                self.parents[end].append(latent)
        self.shapes = [(prod(self.size[p] for p in self.parents[name]), self.size[name]) for name in self.names]
        grid = np.indices([self.size[name] for name in self.names]).reshape(len(self.names), -1)
        self._state = dict(zip(self.names, grid, strict=True))
        self._entry = [self._index([*self.parents[name], name])[0] for name in self.names]
        self._cell = np.zeros_like(grid[0])
        for name in graph.variables:
            seen = self._state[graph.missing[name]] if name in graph.missing else 1
            width = states[name] + (name in graph.missing)
            self._cell = self._cell * width + np.where(seen, self._state[name], states[name])
        self.manifest_size = manifest_count(graph, states)
        self.outcome = [*graph.variables, *graph.indicators] if query.full_law else list(query.outcome)
        self.conditions = [*query.intervened, *query.given]
        self._answer, self.query_size = self._index(self.conditions + self.outcome)
        self._outcomes = prod(self.size[name] for name in self.outcome)
        self._natural = [k for k, name in enumerate(self.names) if name not in query.intervened]

    def _index(self, names: Sequence[str]) -> tuple[Array, int]:
        index = np.zeros_like(self._state[self.names[0]])
        for name in names:
            index = index * self.size[name] + self._state[name]
        return index, prod(self.size[name] for name in names)

    def manifest(self, tables: Sequence[Array]) -> Array:
        """A cell for each state of the variables, "missing" being the last state of a partly observed one."""
        return self._total(tables, range(len(tables)), self._cell, self.manifest_size)

    def answer(self, tables: Sequence[Array]) -> Array:
        """The query: a row for each state of its conditions, and a column for each state of its outcome."""
        weights = self._total(tables, self._natural, self._answer, self.query_size).reshape(-1, self._outcomes)
        result: Array = weights / weights.sum(axis=1, keepdims=True)
        return result

    def _total(self, tables: Sequence[Array], used: Sequence[int], index: Array, size: int) -> Array:
        total = np.zeros(size, dtype=tables[0].dtype)
        np.add.at(total, index, prod(tables[k].ravel()[self._entry[k]] for k in used))
        return total

    def manifest_jacobian(self, tables: Sequence[Array], modulus: int | None = None) -> Array:
        """Columns are the tables' entries in order, less the first of each row, which takes up the slack."""
        return self._jacobian(tables, range(len(tables)), self._cell, self.manifest_size, modulus)[1]

    def answer_jacobian(self, tables: Sequence[Array], modulus: int | None = None) -> Array:
        """With a modulus each row is scaled by a factor that is not zero, which leaves ranks as they are."""
        weights, slopes = self._jacobian(tables, self._natural, self._answer, self.query_size, modulus)
        weights = weights.reshape(-1, self._outcomes, 1)
        slopes = slopes.reshape(len(weights), self._outcomes, -1)
        total, total_slope = (_reduced(a.sum(axis=1, keepdims=True), modulus) for a in (weights, slopes))
        rows = _reduced(slopes * total, modulus) - _reduced(weights * total_slope, modulus)
        return (rows if modulus else rows / total**2).reshape(self.query_size, -1)

    def _jacobian(
        self, tables: Sequence[Array], used: Sequence[int], index: Array, size: int, modulus: int | None
    ) -> tuple[Array, Array]:
        dtype = tables[0].dtype
        factors = {k: tables[k].ravel()[self._entry[k]] for k in used}
        before, running = {}, np.ones(len(index), dtype=dtype)
        for k in used:
            before[k], running = running, _reduced(running * factors[k], modulus)
        total = np.zeros(size, dtype=dtype)
        np.add.at(total, index, running)
        blocks, after = [], np.ones(len(index), dtype=dtype)
        for k in reversed(range(len(tables))):
            block = np.zeros(size * tables[k].size, dtype=dtype)
            if k in factors:
                np.add.at(block, index * tables[k].size + self._entry[k], _reduced(before[k] * after, modulus))
                after = _reduced(after * factors[k], modulus)
            by_row = block.reshape(size, *tables[k].shape)
            blocks.append((by_row[:, :, 1:] - by_row[:, :, :1]).reshape(size, -1))
        return _reduced(total, modulus), _reduced(np.hstack(blocks[::-1]), modulus)


def _reduced(values: Array, modulus: int | None) -> Array:
    return values % modulus if modulus else values
