"""All models of a small discrete m-graph as the points of a polynomial program, which SCIP bounds from outside.

Each district has one table. That of a single node is free. That of several is a mixture of response types, each of
which says what every node of the district would do for each value of its parents (Balke and Pearl 1997).
"""

import os
from collections.abc import Container, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import product
from math import prod
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from pyscipopt import Model, quicksum

from ...arithmetic.field import Array
from ...arithmetic.tables import Table
from ...graph.mgraph import MGraph

MOST_CELLS, MOST_TYPES = 2_048, 20_000
#: As a share of the range of the outcome.
GAP = 0.001


class Limit(NamedTuple):
    """The probability of a cell of the data lies between two numbers. A value of -1 stands for missing."""

    cell: Mapping[str, int]
    low: float
    high: float


class Term(NamedTuple):
    """A sum of probabilities of the outcome, each with its factor, at some values of the conditions."""

    factors: Table
    given: Mapping[str, int]
    intervened: Mapping[str, int]


class Rejection(Exception):
    """No model of the graph is within the limits."""


class Program:
    """The graph has no latents but its bidirected edges."""

    def __init__(self, graph: MGraph, states: Mapping[str, int]) -> None:
        self._graph, self._nodes = graph, list(graph._order)
        self._size = dict.fromkeys(self._nodes, 2) | {name: states[name] for name in graph.variables}
        self._parents = {node: [a for a, b in graph._all_directed if b == node] for node in self._nodes}
        joined: nx.Graph[str] = nx.Graph(graph.bidirected)
        joined.add_nodes_from(self._nodes)
        districts = (sorted(nodes, key=self._nodes.index) for nodes in nx.connected_components(joined))
        self._districts = sorted(districts, key=lambda nodes: self._nodes.index(nodes[-1]))
        #: Whether one latent for each district allows no more than the graph's own latents do.
        self.is_exact = all(joined.subgraph(d).size() == len(d) * (len(d) - 1) // 2 for d in self._districts)

    @property
    def fits(self) -> bool:
        rows = {node: prod(self._size[parent] for parent in self._parents[node]) for node in self._nodes}
        if prod(self._size.values()) > MOST_CELLS:
            return False
        return all(
            len(d) == 1 or prod(self._size[node] ** rows[node] for node in d) <= MOST_TYPES for d in self._districts
        )

    def extreme(
        self, limits: Sequence[Limit], terms: Sequence[Term], sense: str, seconds: float
    ) -> tuple[float, float]:
        """A bound on the sum of the terms that no model passes, and how far inside it the best model found lies."""
        model = self._model = Model()
        model.hideOutput()
        self._mixtures: dict[str, Any] = {}
        self._products: dict[object, Table] = {}
        law = self._law()
        for cell, low, high in limits:
            model.addCons(float(low) <= (self._sum(self._manifest(law, cell)) <= float(high)))
        model.setObjective(quicksum(map(self._value, terms)), sense)
        settings = {"limits/time": min(seconds, model.infinity()), "limits/gap": 0, "limits/absgap": GAP / 2}
        model.setParams(settings | {"numerics/feastol": 1e-7, "misc/catchctrlc": False})
        _optimise(model)
        if model.getStatus() == "infeasible":
            raise Rejection
        return model.getDualbound(), abs(model.getDualbound() - model.getPrimalbound())

    def _variables(self, shape: Sequence[int]) -> Array:
        return np.array([self._model.addVar(lb=0, ub=1) for _ in range(prod(shape))], dtype=object).reshape(shape)

    @staticmethod
    def _sum(array: Array) -> Any:
        return quicksum(np.ravel(array))

    def _manifest(self, law: Table, cell: Mapping[str, int]) -> Array:
        values: dict[str, int] = {}
        for name, code in cell.items():
            if name in self._graph.missing and values.setdefault(self._graph.missing[name], int(code >= 0)) != (
                code >= 0
            ):
                return np.zeros(0)
            values |= {name: code} if code >= 0 else {}
        return _at(law, values)

    def _table(self, district: list[str], kept: Sequence[str]) -> Table:
        """That of some nodes of a district, given their parents."""
        axes = tuple(n for n in self._nodes if n in kept or any(n in self._parents[node] for node in kept))
        shape = [self._size[axis] for axis in axes]
        if len(district) == 1:
            table = self._variables(shape)
            for shares in table.reshape(-1, shape[-1]):
                self._model.addCons(self._sum(shares) == 1)
            return Table(axes, table)
        rows = [prod(self._size[parent] for parent in self._parents[node]) for node in district]
        responses = [
            np.array(list(product(range(self._size[node]), repeat=count)))
            for node, count in zip(district, rows, strict=True)
        ]
        if district[0] not in self._mixtures:
            self._mixtures[district[0]] = self._variables(list(map(len, responses)))
            self._model.addCons(self._sum(self._mixtures[district[0]]) == 1)
        table = self._variables(shape)
        for cell in np.ndindex(*shape):
            value, fitting = dict(zip(axes, cell, strict=True)), []
            for node, own in zip(district, responses, strict=True):
                row = 0
                for parent in self._parents[node] if node in kept else ():
                    row = row * self._size[parent] + value[parent]
                fitting.append(np.flatnonzero(own[:, row] == value[node]) if node in kept else np.arange(len(own)))
            self._model.addCons(table[cell] == self._sum(self._mixtures[district[0]][np.ix_(*fitting)]))
        return Table(axes, table)

    def _law(self, without: Container[str] = ()) -> Table:
        """The product of the districts' tables, less the factors of some nodes.

        Each partial product has variables of its own, so that all is bilinear.
        """
        law, chain = None, list[object]()
        for district in self._districts:
            if not (kept := tuple(node for node in district if node not in without)):
                continue
            if kept not in self._products:
                self._products[kept] = self._table(district, kept)
            chain.append(kept)
            if (key := ("product", *chain)) not in self._products:
                self._products[key] = (
                    self._products[kept] if law is None else self._times(law, self._products[kept], kept)
                )
            law = self._products[key]
        assert law is not None
        return law

    def _times(self, law: Table, table: Table, own: Sequence[str]) -> Table:
        axes = tuple(node for node in self._nodes if node in law.axes or node in table.axes)
        cells = self._variables(shape := [self._size[axis] for axis in axes])
        left, right = (np.broadcast_to(part.along(axes), shape) for part in (law, table))
        for cell in np.ndindex(*shape):
            self._model.addCons(cells[cell] == left[cell] * right[cell])
        # These follow from the products. Stated as lines, they make the relaxation far tighter.
        if set(own).isdisjoint(law.axes):
            others = [n for n, axis in enumerate(axes) if axis not in own]
            for cell in np.ndindex(*(shape[n] for n in others)):
                at = {axes[n]: code for n, code in zip(others, cell, strict=True)}
                self._model.addCons(self._sum(_at(Table(axes, cells), at)) == self._sum(_at(law, at)))
        return Table(axes, cells)

    def _value(self, term: Term) -> Any:
        law = self._law()
        if term.intervened:
            # A set variable keeps its axis, so one product serves all its values.
            cut = nx.DiGraph([edge for edge in self._graph._all_directed if edge[1] not in term.intervened])
            asked = {*term.factors.axes, *term.given}
            needed = asked.union(*(nx.ancestors(cut, node) for node in asked if node in cut)).difference(
                term.intervened
            )
            law = self._law(set(self._nodes) - needed)
        at = {**term.given, **term.intervened}
        weighted = quicksum(
            factor * self._sum(_at(law, at | dict(zip(term.factors.axes, cell, strict=True))))
            for cell, factor in np.ndenumerate(term.factors.array)
            if factor
        )
        value = self._model.addVar(lb=float(term.factors.array.min()), ub=float(term.factors.array.max()))
        if not term.given:
            self._model.addCons(value == weighted)
            return value
        (share,) = self._variables([1])
        self._model.addCons(share == self._sum(_at(law, at)))
        self._model.addCons(value * share == weighted)
        return value


def _optimise(model: Any) -> None:
    """On a thread of its own, so that signals reach Python. What its solvers print goes to standard error."""
    output = os.dup(1)
    os.dup2(2, 1)
    try:
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(model.optimizeNogil)
            try:
                solving.result()
            finally:
                # An interruption that comes before the search has started is forgotten.
                while wait([solving], 0.05).not_done:
                    model.interruptSolve()
    finally:
        os.dup2(output, 1)
        os.close(output)


def _at(table: Table, values: Mapping[str, int]) -> Array:
    """As an array, also where it is one cell."""
    return np.asarray(
        table.array[tuple(slice(values[a], values[a] + 1) if a in values else slice(None) for a in table.axes)]
    )
