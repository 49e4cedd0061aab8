"""A formula as a DAG in the user's names. docs/results.md defines its JSON."""

import marshal
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ..graph.query import Query
from .nodes import FORMAT_1
from .printing.layout import Layout
from .printing.printer import Node, Printer
from .printing.sharing import shared
from .printing.styles import Latex, Text
from .printing.typeset import PageLatex, PageText

#: Raised whenever the printer or the algebra would write a stored formula differently. Verifying repeats the old way.
EDITION = 3
_MOST_NODES_TO_REMEMBER = 40


@dataclass(frozen=True)
class Formula:
    """An expression in observed probabilities that equals `query`.

    `nodes` is the DAG, each node after those that it uses; the last is the whole formula.
    `observed` is the value of an indicator that means "observed". `edition` is that of the printer,
    which writes names in the `order` given.
    """

    query: Query
    nodes: tuple[Node, ...]
    observed: int = 1
    edition: int = 1
    order: tuple[str, ...] = ()
    #: A selection node is 1 in the selected cases, whatever `observed` is.
    selection: tuple[str, ...] = ()

    @cached_property
    def text(self) -> str:
        return self._first_alike._text

    @cached_property
    def latex(self) -> str:
        """An `aligned` block for math mode. It needs amsmath."""
        return self._first_alike._latex

    @property
    def size(self) -> int:
        """How many times a node of the graph is named, counting each shared part once."""
        lists = [node[key] for node in self.nodes for key in ("of", "given", "over") if key in node]
        return sum(len(names) for names in lists if isinstance(names, list))

    def to_json(self) -> dict[str, Any]:
        record = {"text": self.text, "latex": self.latex, "observed": self.observed, "nodes": list(self.nodes)}
        return record if self.edition == 1 else record | {"edition": self.edition}

    @property
    def _fits_format_1(self) -> bool:
        return all(node["op"] in FORMAT_1 and "zeros" not in node for node in self.nodes)

    @property
    def _first_alike(self) -> "Formula":
        """The graphs of a collection often have the same formula, which is then laid out once."""
        if len(self.nodes) > _MOST_NODES_TO_REMEMBER:
            return self
        # From version 3 on, equal nodes can give different bytes.
        nodes = marshal.dumps(self.nodes, 2)
        return _remembered(self.query, nodes, self.observed, self.edition, self.order, self.selection)

    @cached_property
    def _text(self) -> str:
        return self._printer(latex=False).equations(self.query)

    @cached_property
    def _latex(self) -> str:
        return self._printer(latex=True).equations(self.query)

    @cached_property
    def _shared(self) -> Sequence[Node]:
        return shared(self.nodes)

    def _printer(self, *, latex: bool, unicode: bool = False) -> Printer:
        if self.edition == 1:
            return Printer(self.nodes, Latex(self.observed, unicode=unicode) if latex else Text(self.observed))
        style = PageLatex(self.observed, unicode=unicode) if latex else PageText(self.observed)
        style.selection = self.selection * (self.edition > 2)
        return Layout(self._shared, style, self.order, self.edition)

    def __str__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$${self._printer(latex=True, unicode=True).equations(self.query)}$$"


@lru_cache(maxsize=2_000)
def _remembered(query: Query, nodes: bytes, *settings: Any) -> Formula:
    """It has nodes of its own, so that no user can change them."""
    return Formula(query, marshal.loads(nodes), *settings)
