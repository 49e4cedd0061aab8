"""Writing products of factors as a formula's DAG."""

from ..answer.formula import Formula
from ..graph.numbered import Numbered
from ..notation.printer import Node
from .factors import Factor, FullLaw, Probability, Product
from .probabilities import Probabilities


class DagWriter:
    """Writes products as DAG nodes, each distinct part once."""

    def __init__(self, graph: Numbered) -> None:
        self.graph = graph
        self.nodes: list[Node] = []
        self._numbers: dict[Factor, int] = {}

    def product(self, product: Product) -> int:
        ordered = sorted(product, key=self._reading_order)
        above = [self._factor(factor) for factor in ordered for _ in range(product[factor])]
        below = [self._factor(factor) for factor in ordered for _ in range(-product[factor])]
        if len(above) == 1 and not below:
            return above[0]
        return self._add({"op": "product", "numerator": above, "denominator": below})

    def _reading_order(self, factor: Factor) -> tuple[int, int, int]:
        nodes = factor.head if isinstance(factor, Probability) else 0
        return not nodes, factor.free & self.graph.variables if not nodes else nodes & -nodes, factor.free

    def _factor(self, factor: Factor) -> int:
        if factor not in self._numbers:
            self._numbers[factor] = self._add(self._node(factor))
        return self._numbers[factor]

    def _node(self, factor: Factor) -> Node:
        def named(nodes: int) -> list[str]:
            return list(self.graph.named(nodes))

        if isinstance(factor, Probability):
            assert Probabilities(self.graph).is_observable(factor), "a formula uses what cannot be observed"
            return {
                "op": "probability",
                "of": named(factor.head),
                "given": named(factor.given),
                "pins": named(factor.fixed),
            }
        if isinstance(factor, FullLaw):
            missing = {name: self.graph.graph.missing[name] for name in named(factor.missing)}
            return {"op": "full-law", "of": named(factor.nodes), "missing": missing, "pins": named(factor.fixed)}
        return {"op": "sum", "over": named(factor.over), "body": self.product(factor.body)}

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1


def formula_of(graph: Numbered, product: Product, observed: int) -> Formula:
    writer = DagWriter(graph)
    writer.product(product)
    return Formula(graph.query, tuple(writer.nodes), observed)
