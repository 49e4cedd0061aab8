"""Discrete models of a small m-graph: their manifest distribution, their query, and the derivatives of both."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from ..arithmetic.field import Array, divided
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query
from ..limits import MODEL_CELLS, MODEL_DATA_CELLS

#: The states of every latent, or of each by the name of its edge.
Latents = int | Mapping[str, int]


def latent_sizes(graph: MGraph, states: Latents) -> dict[str, int]:
    names = [f"{a} <-> {b}" for a, b in graph.bidirected]
    return dict.fromkeys(names, states) if isinstance(states, int) else {name: states[name] for name in names}


def cell_count(graph: MGraph, states: Mapping[str, int], latent_states: Latents) -> int:
    sizes = prod(states[name] for name in graph.variables) * prod(latent_sizes(graph, latent_states).values())
    return sizes << len(graph.nodes) - len(graph.variables)


def is_testable(graph: MGraph, states: Mapping[str, int], latent_states: Latents) -> bool:
    return cell_count(graph, states, latent_states) <= MODEL_CELLS and manifest_count(graph, states) <= MODEL_DATA_CELLS


def is_mechanism(graph: MGraph, query: Query, states: Mapping[str, int]) -> bool:
    """Whether the joint is asked, and nothing is assumed of it."""
    varying = sum(count > 1 for count in states.values())
    among = sum(states.get(a, 1) > 1 and states.get(b, 1) > 1 for a, b in graph.directed)
    is_plain = bool(graph.missing) and not (graph.assume or graph.bidirected)
    return is_plain and query.is_joint(graph) and among == varying * (varying - 1) // 2


def manifest_count(graph: MGraph, states: Mapping[str, int]) -> int:
    return prod(states[name] + (name in graph.missing) for name in graph.variables)


class _Distribution(NamedTuple):
    """A conditional distribution: the tables that it multiplies, each cell's place in it, and its shape."""

    tables: Sequence[int]
    place: Array
    rows: int
    columns: int


class ModelSpace:
    """All models with these domains, each bidirected edge standing for a latent of its own.

    A model is one table for each node: a row for each state of its parents, the last parent varying
    fastest, and a column for each state of its own. State 1 of an indicator means observed. A proxy
    is a parent with one more state, and under dropout a table holds only while the subject has stayed.
    Tables may hold floats, fractions or, with `modulus`, residues.
    """

    def __init__(self, graph: MGraph, query: Query, states: Mapping[str, int], latent_states: Latents) -> None:
        assume, self.question = graph.assume, (graph, query, states, latent_states)
        latents, selection = latent_sizes(graph, latent_states), list(assume.get("selection", ()))
        self.names = [*latents, *graph.variables, *graph.indicators, *selection]
        self.size = dict.fromkeys(self.names, 2) | latents | dict(states)
        self.parents = {name: [a for a, b in graph.directed if b == name] for name in self.names}
        for latent, ends in zip(latents, graph.bidirected, strict=True):
            for end in ends:
                self.parents[end].append(latent)
        grid = np.indices([self.size[name] for name in self.names]).reshape(len(self.names), -1)
        earlier = {b: self.names.index(a) for chain in assume.get("dropout", ()) for a, b in pairwise(chain)}
        for name, before in earlier.items():
            grid = grid[:, grid[self.names.index(name)] <= grid[before]]
        self._state = dict(zip(self.names, grid, strict=True))
        recorded = {name: f"{name} *" if name in graph.missing else name for name in graph.variables}
        for name, indicator in graph.missing.items():
            self.size[recorded[name]] = states[name] + 1
            self._state[recorded[name]] = np.where(self._state[indicator], self._state[name], states[name])
        for name, indicator in assume.get("proxy_edges", ()):
            self.parents[indicator].append(recorded[name])
        self.shapes = [(prod(self.size[p] for p in self.parents[name]), self.size[name]) for name in self.names]
        self._entry = [self._index([*self.parents[name], name])[0] for name in self.names]
        for name, before in earlier.items():
            # The entry past the table's end is the constant 1.
            k = self.names.index(name)
            self._entry[k] = np.where(grid[before], self._entry[k], prod(self.shapes[k]))
        cell, self.manifest_size = self._index(list(recorded.values()))
        unselected = 1 - prod(self._state[name] for name in selection)
        self._selects = bool(selection)
        self._data = _Distribution(
            range(len(self.names)), cell + unselected * self.manifest_size, 1 + self._selects, self.manifest_size
        )
        self._sources = [self._distribution(parse_query(text, graph)) for text in assume.get("sources", ())]
        self.outcome = [*graph.variables, *graph.indicators] if query.full_law else list(query.outcome)
        self.conditions = [*query.intervened, *query.given]
        self._query = self._distribution(query._replace(outcome=tuple(self.outcome)))
        self._odds_ratio = [self.size[name] for name in query.outcome] * query.odds_ratio
        self.is_mechanism = is_mechanism(graph, query, states)
        self.indicator_count = len(graph.indicators)
        #: A bound on the degree of the Jacobian's entries in the parameters.
        self.degree = len(self.names) * (4 if query.odds_ratio else 2 if selection or self._sources else 1)

    def _distribution(self, query: Query) -> _Distribution:
        index, size = self._index([*query.intervened, *query.given, *query.outcome])
        columns = prod(self.size[name] for name in query.outcome)
        natural = [k for k, name in enumerate(self.names) if name not in query.intervened]
        return _Distribution(natural, index, size // columns, columns)

    def _index(self, names: Sequence[str]) -> tuple[Array, int]:
        index = np.zeros_like(self._state[self.names[0]])
        for name in names:
            index = index * self.size[name] + self._state[name]
        return index, prod(self.size[name] for name in names)

    def manifest(self, tables: Sequence[Array]) -> Array:
        """A cell for each state of the variables, "missing" being a last state, and then those of the sources."""
        data = self._total(tables, self._data)[:1]
        parts = [
            _normalised(data) if self._selects else data,
            *(_normalised(self._total(tables, s)) for s in self._sources),
        ]
        return np.concatenate([part.ravel() for part in parts])

    def answer(self, tables: Sequence[Array]) -> Array:
        """The query: a row for each state of its conditions, and a column for each state of its outcome."""
        total = self._total(tables, self._query)
        if not self._odds_ratio:
            return _normalised(total)
        cells = total.reshape(-1, *self._odds_ratio)
        return np.asarray(cells * cells[:, :1, :1] / (cells[:, :1] * cells[:, :, :1])).reshape(total.shape)

    def _factor(self, tables: Sequence[Array], k: int) -> Array:
        return np.asarray(np.append(tables[k], 1)[self._entry[k]])

    def _total(self, tables: Sequence[Array], of: _Distribution) -> Array:
        total = np.zeros(of.rows * of.columns, dtype=tables[0].dtype)
        np.add.at(total, of.place, prod(self._factor(tables, k) for k in of.tables))
        return total.reshape(of.rows, of.columns)

    def manifest_jacobian(self, tables: Sequence[Array], modulus: int | None = None) -> Array:
        """Columns are the tables' entries in order, less the first of each row, which takes up the slack."""
        weights, slopes = self._jacobian(tables, self._data, modulus)
        data = _quotient_rule(weights[:1], slopes[:1], modulus) if self._selects else slopes[0]
        return np.vstack([data, *(_quotient_rule(*self._jacobian(tables, s, modulus), modulus) for s in self._sources)])

    def answer_jacobian(self, tables: Sequence[Array], modulus: int | None = None) -> Array:
        weights, slopes = self._jacobian(tables, self._query, modulus)
        if not self._odds_ratio:
            return _quotient_rule(weights, slopes, modulus)
        logs = (divided(slopes, weights) if modulus else slopes / weights).reshape(len(weights), *self._odds_ratio, -1)
        rows = (logs + logs[:, :1, :1] - logs[:, :1] - logs[:, :, :1]).reshape(weights.size, -1)
        return np.asarray(rows % modulus if modulus else rows * self.answer(tables).reshape(-1, 1))

    def mechanism_jacobians(self, tables: Sequence[Array]) -> tuple[Array, Array]:
        """Those of the data and of the joint's logarithm, along the moves that keep the complete cases as they are.

        In a mechanism the complete cases fix the joint once the propensities are given, so only those are parameters.
        """
        place, patterns = self._data.place, 1 << self.indicator_count
        law, complete = prod(self._factor(tables, k) for k in range(len(tables))), np.arange(len(place)) | patterns - 1
        data, joint = [], []
        for k in range(len(tables) - self.indicator_count, len(tables)):
            row, width = self._entry[k] // 2, len(tables[k])
            slope = np.where(self._entry[k] % 2, 1, -1) / self._factor(tables, k)
            size = self.manifest_size * width
            own, offset = (np.bincount(place * width + row[at], law * slope[at], size) for at in (..., complete))
            data.append((own - offset).reshape(-1, width))
            joint.append(np.eye(width)[row[patterns - 1 :: patterns]] * slope[patterns - 1 :: patterns, None])
        return np.delete(np.hstack(data), place[patterns - 1 :: patterns], axis=0), np.hstack(joint)

    def _jacobian(self, tables: Sequence[Array], of: _Distribution, modulus: int | None) -> tuple[Array, Array]:
        dtype, size = tables[0].dtype, of.rows * of.columns
        factors = {k: self._factor(tables, k) for k in of.tables}
        before, running = {}, np.ones(len(of.place), dtype=dtype)
        for k in of.tables:
            before[k], running = running, _reduced(running * factors[k], modulus)
        total = np.zeros(size, dtype=dtype)
        np.add.at(total, of.place, running)
        blocks, after = [], np.ones(len(of.place), dtype=dtype)
        for k in reversed(range(len(tables))):
            width = tables[k].size + 1
            block = np.zeros(size * width, dtype=dtype)
            if k in factors:
                np.add.at(block, of.place * width + self._entry[k], _reduced(before[k] * after, modulus))
                after = _reduced(after * factors[k], modulus)
            by_row = block.reshape(size, width)[:, :-1].reshape(size, *tables[k].shape)
            blocks.append((by_row[:, :, 1:] - by_row[:, :, :1]).reshape(size, -1))
        slopes = _reduced(np.hstack(blocks[::-1]), modulus)
        return _reduced(total, modulus).reshape(of.rows, of.columns, 1), slopes.reshape(
            of.rows, of.columns, slopes.shape[1]
        )


def _normalised(weights: Array) -> Array:
    return np.asarray(weights / _or_one(weights.sum(axis=1, keepdims=True)))


def _or_one(totals: Array) -> Array:
    """Under dropout a condition may be impossible. Its row is then 0 in every model."""
    return np.where(totals == 0, 1, totals)


def _quotient_rule(weights: Array, slopes: Array, modulus: int | None) -> Array:
    """With a modulus each row is scaled by a factor that is not zero, which leaves ranks as they are."""
    total, total_slope = (_reduced(a.sum(axis=1, keepdims=True), modulus) for a in (weights, slopes))
    rows = _reduced(slopes * total, modulus) - _reduced(weights * total_slope, modulus)
    return np.asarray((rows if modulus else rows / _or_one(total) ** 2).reshape(weights.size, slopes.shape[2]))


def _reduced(values: Array, modulus: int | None) -> Array:
    return values % modulus if modulus else values
