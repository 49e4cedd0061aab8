"""Evaluates a formula's DAG by contracting small tables. It knows nothing but the probabilities that it is given."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import prod
from typing import Any, Protocol

import numpy as np

from ..errors import demand
from ..formula.nodes import free_names, operands
from .equations import Equations
from .systems import fitted_table
from .tables import Reals, Table, TooLarge, cross_ratio, sizes_of

MISSING, OBSERVED = 0, 1
#: An axis along which several data sets lie side by side, as the replicates of a bootstrap do.
REPLICATE = ""
Node = Mapping[str, Any]
Values = Mapping[str, int]


class Data(Protocol):
    def margin(self, names: Sequence[str], values: Values) -> Table:
        """The distribution of these nodes, at the values that are given for some of them."""

    def experiment(self, names: Sequence[str], intervened: Sequence[str], values: Values) -> Table: ...


class Incomplete(Exception):
    """A system that must have one solution has several."""


class Evaluator:
    def __init__(self, nodes: Sequence[Node], data: Data, arithmetic: Reals) -> None:
        self.nodes = nodes
        self.data = data
        self.arithmetic = arithmetic
        self.free = free_names(nodes)
        #: The largest sum of squares that the solution of a system has left.
        self.misfit = 0.0
        self._solved: dict[int, Table] = {}
        self._known: dict[tuple[int, tuple[tuple[str, int], ...]], Table] = {}

    def value(self, number: int, values: Values) -> Table:
        """A table over the node's free variables, less those whose value is given."""
        values = {name: values[name] for name in self.free[number] if name in values}
        key = number, tuple(values.items())
        if key not in self._known:
            self._known[key] = self._node(self.nodes[number], values)
        return self._known[key]

    def _node(self, node: Node, values: Values) -> Table:
        arithmetic, data = self.arithmetic, self.data
        match node["op"]:
            case "probability":
                values = {
                    **values,
                    **dict.fromkeys(node["pins"], OBSERVED),
                    **dict.fromkeys(node.get("zeros", ()), MISSING),
                }
                return arithmetic.over(
                    data.margin([*node["of"], *node["given"]], values), data.margin(node["given"], values)
                )
            case "source":
                both, given = (
                    data.experiment(n, node["do"], values) for n in (node["of"] + node["given"], node["given"])
                )
                return arithmetic.over(both, given)
            case "product":
                return arithmetic.times(self._factors(node, values))
            case "sum":
                body = self.nodes[node["body"]]
                factors = self._factors(body, values) if body["op"] == "product" else [self.value(node["body"], values)]
                # A variable that the summand lacks counts once for each of its states.
                lacked = [data.margin([name], {}) for name in node["over"] if name not in self.free[node["body"]]]
                return arithmetic.contracted([*factors, *(arithmetic.over(m, m) for m in lacked)], node["over"])
            case "add":
                return arithmetic.plus([self.value(term, values) for term in node["terms"]])
            case "difference":
                return arithmetic.minus(self.value(node["whole"], values), self.value(node["part"], values))
            case "cases":
                cases = [self.value(node[key], values) for key in ("missing", "observed")]
                return self._stacked(node["indicator"], cases).at(values)
            case "odds-ratio":
                return self._odds_ratio(node, values)
            case "bridge":
                return self._bridge(node, values)
            case "solution":
                patterns = [self.value(pattern["value"], {}) for pattern in node["patterns"]]
                return fitted_table(node, patterns, REPLICATE).at(values)
            case "system":
                return self._system(node).at(values)
        demand(node["op"] == "full-law", f"unknown operation {node['op']!r}")
        return self._full_law(node, values)

    def _factors(self, node: Node, values: Values) -> list[Table]:
        below = [self.arithmetic.over(self.arithmetic.one, self.value(n, values)) for n in node["denominator"]]
        return [self.value(n, values) for n in node["numerator"]] + below

    def _stacked(self, indicator: str, cases: Sequence[Table]) -> Table:
        axes, arrays = self.arithmetic.aligned(cases)
        return Table((indicator, *axes), np.stack(np.broadcast_arrays(*arrays)))

    def _odds_ratio(self, node: Node, values: Values) -> Table:
        return cross_ratio(self.arithmetic, lambda at: self.value(node["body"], at), node["between"], values)

    def _bridge(self, node: Node, values: Values) -> Table:
        """One linear system for each value of the arguments, with a row for each value of all other variables."""
        given = {name: values[name] for name in node["given"] if name in values}
        matrix, mean = (self.value(node[key], given) for key in ("matrix", "mean"))
        sizes = sizes_of([matrix, mean])
        apart = [name for name in sizes if name in node["given"] or name == REPLICATE]
        rows = [name for name in sizes if name not in apart and name not in node["of"]]
        axes = [*apart, *rows, *node["of"]]
        counts = [prod(sizes[name] for name in names) for names in (apart, rows, node["of"])]
        left, right = (
            np.broadcast_to(t.along(axes), [sizes[name] for name in axes]).reshape(counts) for t in (matrix, mean)
        )
        if node.get("unique") and not all(map(self.arithmetic.has_full_rank, left)):
            raise Incomplete
        solutions = np.array([self.arithmetic.solution(a, b[:, 0]) for a, b in zip(left, right, strict=True)])
        kept = (*apart, *node["of"])
        return Table(kept, solutions.reshape([sizes[name] for name in kept])).at(values)

    def _system(self, node: Node) -> Table:
        if id(node) not in self._solved:
            values = [self.value(number, {}) for number in operands(node)]
            names = {name for own in node["unknowns"] for name in own}
            sizes = sizes_of(
                [*(self.data.margin([name], {}) for name in sorted(names) if name not in sizes_of(values)), *values]
            )
            equations, start, tables = Equations(node, sizes), None, []
            for replicate in range(sizes.get(REPLICATE, 1)):
                logs, misfit = equations.solved([value.at({REPLICATE: replicate}) for value in values], start)
                start, self.misfit = logs if start is None else start, max(self.misfit, misfit)
                tables.append(equations.answer(logs))
            stacked = Table((REPLICATE, *tables[0].axes), np.array([table.array for table in tables]))
            self._solved[id(node)] = stacked if REPLICATE in sizes else tables[0]
        return self._solved[id(node)]

    def _full_law(self, node: Node, values: Values) -> Table:
        arithmetic, missing = self.arithmetic, node["missing"]
        if len(missing) > 9:
            raise TooLarge("its recursion over patterns of missingness is too long")
        outer = {name: state for name, state in values.items() if name not in missing}
        outer |= dict.fromkeys(node["pins"], OBSERVED)
        by_pattern: dict[frozenset[str], Table] = {}
        for size in range(len(missing) + 1):
            for absent in map(frozenset, combinations(missing, size)):
                pattern = {indicator: int(variable not in absent) for variable, indicator in missing.items()}
                seen = self.data.margin([name for name in node["of"] if name not in absent], outer | pattern)
                odd, even = (
                    arithmetic.times([t for m, t in by_pattern.items() if m < absent and (size - len(m)) % 2 == parity])
                    for parity in (1, 0)
                )
                odds = arithmetic.over(odd, even)
                by_pattern[absent] = arithmetic.over(arithmetic.times([seen, odds]), arithmetic.summed(odds, absent))

        def assembled(variables: list[str], absent: frozenset[str]) -> Table:
            if not variables:
                return by_pattern[absent]
            first, *others = variables
            return self._stacked(missing[first], [assembled(others, absent | {first}), assembled(others, absent)])

        return assembled(list(missing), frozenset()).at(outer | dict(values))
