"""An oracle for the printer: reads a formula's text back, and evaluates it on a table by plain loops."""

from functools import cache
from itertools import product
from math import prod

import numpy as np
from lark import Lark, Token

from pyrecover.arithmetic.tables import Reals
from pyrecover.check.random_model import RandomModel
from pyrecover.graph.query import parse_query

PARSER = Lark(
    r"""
    ?start: term ("+" term)* -> add
    term: factors ("/" factor)?
    factors: factor+
    ?factor: "1" -> one | call | sum | "(" factors ")" | "[" start "]"
    call: TITLE [names] ["|" names] ")"
    sum: "Σ_{" names "}[" start "]"
    names: name ("," name)*
    name: NAME ["=" VALUE]
    TITLE.2: /(P|Q\d+|π_\w+'*)\(/
    NAME: /[A-Za-z]\w*'*/
    VALUE: "0" | "1"
    %ignore " "
    """,
    parser="lalr",
)


def arguments(names):
    return [(str(n.children[0]), n.children[1] and int(n.children[1])) for n in names.children] if names else []


class TextFormula:
    def __init__(self, text, model):
        main, *rest = [line.strip().partition(" = ") for line in text.split("\n") if line != "where"]
        self.main, self.model = PARSER.parse(main[2]), model
        self.definitions = [
            (PARSER.parse(left).children[0].children[0].children[0], PARSER.parse(right)) for left, _, right in rest
        ]
        self.probability, self.part = cache(self._probability), cache(self._part)

    def _probability(self, values):
        missing = self.model.graph.missing
        assert all((missing[name], 1) in values for name, _ in values if name in missing), "it cannot be observed"
        return float(self.model.margin([name for name, _ in values], dict(values)).array)

    def _part(self, title, values, pinned):
        """Of the definitions with this title, the one that holds the most of the call's pins."""
        fitting = [(arguments(head.children[1]), body) for head, body in self.definitions if head.children[0] == title]
        fitting = [(own, body) for own, body in fitting if {name for name, value in own if value is not None} <= pinned]
        own, body = max(fitting, key=lambda pair: sum(value is not None for _, value in pair[0]))
        assert {name for name, _ in own} == set(dict(values))
        return self.value(body, dict(values))

    def value(self, tree, state):
        parts = tree.children
        if tree.data == "one":
            return 1
        if tree.data == "add":
            return sum(self.value(part, state) for part in parts)
        if tree.data == "factors":
            return prod(self.value(part, state) for part in parts)
        if tree.data == "term":
            return self.value(parts[0], state) / (self.value(parts[1], state) if parts[1:] else 1)
        if tree.data == "sum":
            over = [name for name, _ in arguments(parts[0])]
            return sum(
                self.value(parts[1], state | dict(zip(over, cell, strict=True)))
                for cell in product((0, 1), repeat=len(over))
            )
        title, head, given = parts[0], arguments(parts[1]), arguments(parts[2])
        assert isinstance(title, Token)

        def values(names):
            return frozenset((name.rstrip("'"), state[name] if value is None else value) for name, value in names)

        if title == "P(":
            return self.probability(values(head + given)) / self.probability(values(given))
        return self.part(title, values(head), frozenset(name for name, value in head if value is not None))


def reads_back(result, cells=2):
    """Whether the text equals the query, in some cells of a random binary model."""
    graph, random = result.graph, np.random.default_rng(0)
    model, query = RandomModel(graph, {}, Reals(), random), parse_query(result.query, graph)
    formula = TextFormula(result.formula.text, model)
    for _ in range(cells):
        cell = {name: int(random.integers(2)) for name in graph.variables}
        if not np.isclose(formula.value(formula.main, cell), model.truth(query, cell).array, rtol=1e-9):
            return False
    return True


def is_plain(result):
    """The oracle knows sums, products and named parts."""
    return all(node["op"] in ("probability", "product", "sum", "add") for node in result.formula.nodes)
