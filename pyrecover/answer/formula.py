"""A formula as a DAG in the user's names. docs/results.md defines its JSON."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..graph.query import Query
from ..notation.printer import Node, Printer
from ..notation.styles import Latex, Text


@dataclass(frozen=True)
class Formula:
    """An expression in observed probabilities that equals `query`.

    `nodes` is the DAG, each node after those that it uses; the last is the whole formula.
    `observed` is the value of an indicator that means "observed".
    """

    query: Query
    nodes: tuple[Node, ...]
    observed: int = 1

    @cached_property
    def text(self) -> str:
        return Printer(self.nodes, Text(self.observed)).equations(self.query)

    @cached_property
    def latex(self) -> str:
        """An `aligned` block for math mode. It needs amsmath."""
        return Printer(self.nodes, Latex(self.observed)).equations(self.query)

    @property
    def size(self) -> int:
        """How many times a node of the graph is named, counting each shared part once."""
        lists = [node[key] for node in self.nodes for key in ("of", "given", "over") if key in node]
        return sum(len(names) for names in lists if isinstance(names, list))

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "latex": self.latex, "observed": self.observed, "nodes": list(self.nodes)}

    def __str__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$${Printer(self.nodes, Latex(self.observed, unicode=True)).equations(self.query)}$$"
