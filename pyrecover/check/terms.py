"""That the equations of a comparison hold in every model of the graph. docs/calculus.md defines terms."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import demand
from .kernels import Claim, disjoint_union
from .structure import Nodes, Structure


class Term(NamedTuple):
    """`zeros` pairs a node with each indicator that is at "missing" in its factor. The others are at "observed"."""

    nodes: Nodes
    hidden: Nodes
    zeros: frozenset[tuple[str, str]]


class Terms:
    def __init__(self, graph: Structure, records: Sequence[Mapping[str, Any]]) -> None:
        demand(not graph.chains and not graph.proxy_edges, "it needs every pattern to occur, on one graph")
        self.graph = graph
        self.terms: dict[int, Term] = {}
        for number, record in enumerate(records):
            zeros = frozenset((node, name) for node, names in record["zeros"].items() for name in names)
            term = self.terms[number] = Term(frozenset(record["nodes"]), frozenset(record["hidden"]), zeros)
            demand(term.nodes <= graph.nodes and term.hidden <= term.nodes & graph.variables, "a term is ill-formed")
            demand(zeros <= self._copies(term.nodes), "a factor lacks an indicator that it is said to hold")
        #: The variables that each term is a function of.
        self.scopes = {n: graph.scope(term.nodes) & graph.variables - term.hidden for n, term in self.terms.items()}

    def _copies(self, nodes: Nodes) -> frozenset[tuple[str, str]]:
        graph = self.graph
        return frozenset((node, name) for node in nodes for name in graph.scope(frozenset([node])) & graph.indicators)

    def _pieces(self, *terms: Term) -> Counter[Term]:
        return Counter(
            Term(part, part & hidden, frozenset(pair for pair in term.zeros if pair[0] in part))
            for term in terms
            for nodes, hidden in [self.graph.without_barren(term.nodes, term.hidden)]
            for part in self.graph.components(nodes, hidden)
        )

    def _product(self, numbers: Sequence[int]) -> Term:
        factors = [self.terms[number] for number in numbers]
        whole = Term(
            disjoint_union(factor.nodes for factor in factors),
            frozenset(name for factor in factors for name in factor.hidden),
            frozenset(pair for factor in factors for pair in factor.zeros),
        )
        demand(self._pieces(whole) == self._pieces(*factors), "a product of terms is no term")
        return whole

    def check_equation(self, equation: Mapping[str, Any], premises: Sequence[Claim]) -> None:
        if "premise" in equation:
            (below,) = equation["right"]
            demand(equation.keys() == {"left", "right", "premise"} and equation["premise"] >= 0, "it is ill-formed")
            self.check_quotient(equation["left"], below, premises[equation["premise"]])
            return
        if "over" in equation:
            (summand,), over = map(self._product, equation["right"]), frozenset(equation["over"])
            demand(over and over <= summand.nodes & self.graph.variables - summand.hidden, "it cannot be summed so")
            whole = summand._replace(hidden=summand.hidden | over)
        else:
            missing, observed = map(self._product, equation["right"])
            ((node, name),) = missing.zeros - observed.zeros
            demand(node == name and missing == observed._replace(zeros=observed.zeros | {(node, name)}), "no split")
            whole = observed._replace(nodes=observed.nodes - {node})
        left = (self.terms[number] for number in equation["left"])
        demand(self._pieces(*left) == self._pieces(whole), "the two sides of an equation differ")

    def check_quotient(self, above: Sequence[int], below: Sequence[int], claim: Claim) -> None:
        """It is the kernel at one value of each indicator or, with a focus, the kernel over its sum over the focus."""
        over, under = ([self.terms[number] for number in numbers] for numbers in (above, below))
        missing = claim.zeros.union(name for term in over + under for _, name in term.zeros)
        zeros = frozenset(pair for pair in self._copies(claim.nodes) if pair[1] in missing)
        demand(not missing & claim.pins, "a kernel is used at other values than it is known at")
        variables = self.graph.variables
        demand(claim.hidden <= variables and claim.focus <= claim.visible & variables, "a kernel is no term")
        sums = [Term(claim.nodes, claim.hidden | claim.focus, zeros)] * bool(claim.focus)
        is_equal = self._pieces(*over, *sums) == self._pieces(*under, Term(claim.nodes, claim.hidden, zeros))
        demand(is_equal, "a kernel is not the product of terms that it is said to be")
