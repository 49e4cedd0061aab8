"""Writing products of factors as a formula's DAG."""

import json
from itertools import product as choices

from ..graph.numbered import Numbered
from ..graph.theorems import THEOREMS
from .factors import Compound, Factor, FullLaw, Probability, Product, Source, Sum
from .formula import EDITION, Formula
from .nodes import renumbered
from .printing.printer import Node
from .probabilities import Probabilities


class DagWriter:
    """Writes products as DAG nodes, each distinct part once."""

    def __init__(self, graph: Numbered, *, gathers: bool = False) -> None:
        self.graph = graph
        self._gathers = gathers
        self.nodes: list[Node] = []
        self._numbers: dict[Factor, int] = {}
        self._probabilities = Probabilities(graph)

    def product(self, product: Product) -> int:
        node = self._product(product)
        if len(node["numerator"]) == 1 and not node["denominator"]:
            return int(node["numerator"][0])
        return self._add(node)

    def _product(self, product: Product) -> Node:
        if self._gathers:
            product = self._probabilities.tidied(product)
        ordered = sorted(product, key=self._reading_order)
        above = [self._factor(factor) for factor in ordered for _ in range(product[factor])]
        below = [self._factor(factor) for factor in ordered for _ in range(-product[factor])]
        return {"op": "product", "numerator": above, "denominator": below}

    def _reading_order(self, factor: Factor) -> tuple[int, int, int]:
        if isinstance(factor, Compound) and factor.kind == "propensity":
            return 0, factor.about, factor.free
        nodes = factor.head if isinstance(factor, Probability | Source) else 0
        return not nodes, factor.free & self.graph.variables if not nodes else nodes & -nodes, factor.free

    def _factor(self, factor: Factor) -> int:
        if factor not in self._numbers:
            self._numbers[factor] = self._add(self._node(factor))
        return self._numbers[factor]

    def _named(self, nodes: int) -> list[str]:
        return list(self.graph.named(nodes))

    def _node(self, factor: Factor) -> Node:
        named = self._named
        if isinstance(factor, Probability):
            assert self._probabilities.is_observable(factor), "a formula uses what cannot be observed"
            head, given, fixed, zeros = factor
            node = {"op": "probability", "of": named(head), "given": named(given), "pins": named(fixed & ~zeros)}
            return node | {"zeros": named(zeros)} if zeros else node
        if isinstance(factor, Sum):
            return {"op": "sum", "over": named(factor.over), "body": self.product(factor.body)}
        if isinstance(factor, FullLaw):
            missing = {name: self.graph.graph.missing[name] for name in named(factor.missing)}
            return {"op": "full-law", "of": named(factor.nodes), "missing": missing, "pins": named(factor.fixed)}
        if isinstance(factor, Source):
            parts = {"of": named(factor.head), "given": named(factor.given), "do": named(factor.intervened)}
            return {"op": "source", "source": factor.number + 1} | parts
        return self._compound(factor)

    def _compound(self, factor: Compound) -> Node:
        about = self._named(factor.about)
        if factor.kind == "propensity":
            variables = [x for x, r in self.graph.pairs if factor.about >> r & 1]
            meaning = {
                "indicator": about[0],
                "variables": [self.graph.names[x] for x in variables],
                "at": self._named(factor.fixed & ~factor.about),
            }
            return self._product(factor.parts[0]) | {"propensity": meaning}
        parts = [self.product(part) for part in factor.parts]
        if factor.kind == "add":
            return {"op": "add", "terms": parts}
        if factor.kind == "difference":
            return {"op": "difference", "whole": parts[0], "part": parts[1]}
        if factor.kind == "cases":
            return {"op": "cases", "indicator": about[0], "observed": parts[0], "missing": parts[1]}
        if factor.kind == "bridge":
            given = self._named(factor.free & ~factor.about)
            node = {"op": "bridge", "of": about, "given": given, "matrix": parts[0], "mean": parts[1]}
            return node | {"unique": True} if factor.note else node
        if factor.kind == "odds-ratio":
            return {"op": "odds-ratio", "between": about, "body": parts[0]}
        if factor.kind == "system":
            system = {"op": "system", **json.loads(*factor.note), "given": self._named(factor.free)}
            return renumbered(system, parts.__getitem__)
        return self._solution(factor, parts)

    def _solution(self, factor: Compound, parts: list[int]) -> Node:
        name, *variables = factor.note
        missing = {variable: self.graph.graph.missing[variable] for variable in variables}
        node = dict(zip("XYZxyz", (*variables, *missing.values()), strict=True))
        context = [other for other in self._named(factor.about) if other not in missing]
        tables = [{"of": context, "given": []}] * bool(context)
        for own, parents in THEOREMS[name].tables:
            causes = self.graph.named(self.graph.scope(self.graph.set_of(map(node.__getitem__, own))))
            given = [other for other in context if other in causes or own.isupper()] + [node[role] for role in parents]
            tables.append({"of": [node[role] for role in own], "given": given})
        patterns = ([x for x in seen if x] for seen in choices(*((variable, "") for variable in variables)))
        return {
            "op": "solution",
            "theorem": name,
            "tables": tables,
            "missing": missing,
            "patterns": [{"seen": seen, "value": part} for seen, part in zip(patterns, parts, strict=True)],
            "indicator": node[THEOREMS[name].stuck],
            "given": self._named(factor.free),
        }

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1


def formula_of(graph: Numbered, product: Product, observed: int, edition: int = EDITION) -> Formula:
    # A formula without sums is short, and shows the factors of the graph as they are.
    writer = DagWriter(graph, gathers=edition > 1 and not all(isinstance(factor, Probability) for factor in product))
    writer.product(product)
    return Formula(graph.query, tuple(writer.nodes), observed, edition, graph.graph.nodes, graph.named(graph.selection))
