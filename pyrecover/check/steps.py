"""Replays the conditions of each step of a derivation on the graph, at any size."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import networkx as nx

from ..answer.derivation import Step
from ..graph.mgraph import MGraph
from ..graph.query import Query
from .structure import Nodes, Rejected, Structure, demand


class _Kernel(NamedTuple):
    nodes: Nodes
    hidden: Nodes
    pins: Nodes
    focus: Nodes

    @property
    def shape(self) -> tuple[Nodes, Nodes]:
        return self.nodes, self.hidden


def check_derivation(graph: MGraph, query: Query, derivation: Sequence[Step]) -> None:
    """Raise `Rejected` unless every step follows and the last one is the query."""
    replay = Replay(graph)
    demand(bool(derivation), "the derivation is empty")
    known: list[_Kernel] = []
    for number, step in enumerate(derivation):
        try:
            demand(all(0 <= p < number for p in step.premises), "a premise is not an earlier step")
            known.append(replay.step(step, [known[premise] for premise in step.premises]))
        except Rejected as error:
            raise Rejected(f"step {number + 1} ({step.rule}): {error}") from None
    replay.conclusion(known[-1], query)


class Replay(Structure):
    @staticmethod
    def kernel(step: Step) -> _Kernel:
        return _Kernel(*map(frozenset, (step.nodes, step.hidden, step.pins, step.focus)))

    def step(self, step: Step, premises: list[_Kernel]) -> _Kernel:
        result = self.kernel(step)
        demand(result.nodes <= self.nodes, "it names a node that the graph does not have")
        demand(result.hidden <= result.nodes, "a hidden node is not in the kernel")
        demand(result.pins <= self.indicators - result.hidden, "only indicators that are not summed can be pinned")
        demand(bool(result.focus) == (step.rule == "ratio"), "a ratio, and nothing else, has a focus")
        rules: dict[str, Callable[[_Kernel, list[_Kernel]], None]] = {
            "data": self._data,
            "full-law": self._full_law,
            "sum": self._sum,
            "extract": self._extract,
            "divide": self._divide,
            "multiply": self._multiply,
            "ratio": self._ratio,
            "fix": self._fix,
            "chain": self._chain,
        }
        demand(step.rule in rules, "there is no such rule")
        demand(bool(premises) != (step.rule in ("data", "full-law")), "wrong number of premises")
        demand(len(premises) == 1 or step.rule not in ("sum", "extract", "ratio"), "it takes one premise")
        for position, premise in enumerate(premises):
            demand(
                bool(premise.focus) == (step.rule in ("fix", "chain") and position > 0), "a ratio is used as a kernel"
            )
        rules[step.rule](result, premises)
        owed = frozenset().union(*(premise.pins for premise in premises)) & self.scope(result.nodes)
        demand(owed <= result.pins, f"it drops the pin on {', '.join(sorted(owed - result.pins))}")
        return result

    def conclusion(self, last: _Kernel, query: Query) -> None:
        if query.factor:
            shape = frozenset(query.outcome + query.summed), frozenset(query.summed)
            demand(last.shape == shape and not last.focus, "the last step is not the factor")
            return
        if query.full_law:
            demand(last == (self.nodes, frozenset(), frozenset(), frozenset()), "the last step is not the full law")
            return
        demand(last.shape == self.target(query), "the last step is not the kernel of the query")
        normalised = last.focus == frozenset(query.outcome) or not (last.focus or query.given)
        demand(normalised, "the last step is not normalised over the outcome")

    def _data(self, result: _Kernel, _: list[_Kernel]) -> None:
        unseen = frozenset(x for x, r in self.missing.items() if r not in result.pins)
        demand(result.shape == self.without_barren(self.nodes, unseen), "it is not a data kernel")

    def _full_law(self, result: _Kernel, _: list[_Kernel]) -> None:
        demand(self.scope(result.nodes) == result.nodes, "its nodes are not ancestral")
        scopes = [self.scope(part) for part in self.components(*result.shape)]
        for variable in sorted((result.nodes - result.hidden) & self.missing.keys()):
            indicator = self.missing[variable]
            demand(indicator in result.nodes - result.hidden, f"{variable} stands without its indicator")
            colludes = indicator not in result.pins and any({variable, indicator} <= s for s in scopes)
            demand(not colludes, f"a colluding path joins {variable} to {indicator}")

    def _sum(self, result: _Kernel, premises: list[_Kernel]) -> None:
        (source,) = premises
        summed = source.nodes - (result.nodes - result.hidden)
        demand(source.hidden <= summed, "a hidden node has come back")
        demand(not summed & source.pins, "it sums over a pin")
        demand(result.shape == self.without_barren(source.nodes, summed), "it is not a sum of its premise")

    def _extract(self, result: _Kernel, premises: list[_Kernel]) -> None:
        self._demand_union(result.shape, premises[0])
        self._demand_lemma_2(result.nodes, premises[0])

    def _divide(self, result: _Kernel, premises: list[_Kernel]) -> None:
        source, *divisors = premises
        self._demand_union(result.shape, source)
        removed = source.nodes - result.nodes
        if not divisors:
            self._demand_lemma_2(removed, source)
            return
        for divisor in divisors:
            self._demand_union(divisor.shape, source)
        demand(_partition((d.nodes for d in divisors), removed), "the divisors are not what was removed")

    def _multiply(self, result: _Kernel, premises: list[_Kernel]) -> None:
        demand(_partition((factor.nodes for factor in premises), result.nodes), "the factors are not its parts")
        for factor in premises:
            self._demand_union(factor.shape, result)

    def _ratio(self, result: _Kernel, premises: list[_Kernel]) -> None:
        (source,) = premises
        self._demand_union(result.shape, source)
        demand(result.focus <= result.nodes - result.hidden - source.pins, "its focus is hidden, pinned or absent")
        demand(not result.focus & self.scope(source.nodes - result.nodes), "another factor mentions its focus")

    def _fix(self, result: _Kernel, premises: list[_Kernel]) -> None:
        source, *ratios = premises
        for ratio in ratios:
            self._demand_union(ratio.shape, source)
            children = {child for node in ratio.focus for child in self.dag.successors(node)}
            demand(not children & ratio.nodes, "the fixed node has a child in its c-component")
        covered = frozenset().union(*(ratio.nodes for ratio in ratios))
        demand(_partition((ratio.nodes for ratio in ratios), covered), "two ratios share a c-component")
        fixed = frozenset().union(*(ratio.focus for ratio in ratios))
        demand(result.shape == self.without_barren(source.nodes - fixed, source.hidden), "other nodes have changed")

    def _chain(self, result: _Kernel, premises: list[_Kernel]) -> None:
        demand(len(premises) == 2, "it takes a kernel and a ratio")
        margin, ratio = premises
        self._ratio(ratio, [result._replace(pins=ratio.pins)])
        demand(
            margin.shape == self.without_barren(result.nodes, result.hidden | ratio.focus), "the margin does not fit"
        )

    def _demand_union(self, shape: tuple[Nodes, Nodes], whole: _Kernel) -> None:
        nodes, hidden = shape
        is_union = nodes <= whole.nodes and hidden == whole.hidden & nodes
        is_union = is_union and all(p <= nodes or not p & nodes for p in self.components(*whole.shape))
        demand(is_union, f"{{{', '.join(sorted(nodes))}}} is not a union of c-components of the kernel")

    def _demand_lemma_2(self, nodes: Nodes, whole: _Kernel) -> None:
        inside = nx.subgraph_view(self.dag, filter_node=whole.nodes.__contains__)
        closed = nodes & self.ancestors(whole.pins & whole.nodes, inside)
        demand(not closed, f"Lemma 2 does not apply: {', '.join(sorted(closed))} is an ancestor of a pin")


def _partition(parts: Iterable[Nodes], whole: Nodes) -> bool:
    listed = [node for part in parts for node in part]
    return len(listed) == len(whole) and set(listed) == whole
