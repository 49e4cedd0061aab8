"""Design matrices from the terms that a user wrote. formulaic crosses and codes them, and sees only placeholders."""

import re
import warnings
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from formulaic import Formula
from formulaic.errors import FormulaicError

from ... import limits
from ...arithmetic.field import Array
from ...errors import InputError
from ..advice.model import Node, names_in, parse_terms
from ..data.columns import level_text
from .expressions import Expression, Populations
from .fitting import LINEAR, LOGISTIC, POISSON

MOST_ENTRIES = 100_000_000
_MOST_CROSSED = 2_000
_LOGICAL = ("<", "<=", ">", ">=", "==", "!=", "&", "|", "!", "%in%")
_CROSSINGS = ("+", "-", "*", ":", "/", "^", "%in%")


class Design:
    def __init__(self, terms: str, frame: Any, populations: Populations | None = None) -> None:
        self.text, self._nodes = terms.strip(), dict[Node, str]()
        self._offsets: list[Node] = []
        self._formula, count = self._translated(parse_terms(terms), added=True)
        limits.require("terms in a model", count, _MOST_CROSSED)
        self._expressions = {node: Expression(node, frame, populations) for node in (*self._nodes, *self._offsets)}
        self.names: list[str] = []
        #: For each column, the variables of its term.
        self.variables: list[set[str]] = []

    def _translated(self, node: Node, *, added: bool) -> tuple[str, int]:
        """For formulaic, with a bound on the number of terms."""
        if node.kind == "number":
            return node.word, 1
        if node.kind == "call" and node.word == "offset":
            if not added:
                raise InputError(f"cannot use the terms {self.text!r}: an offset can only be added")
            self._offsets.append(node)
            return "(offset - offset)", 0
        if node.kind != "group" and (node.kind not in ("binary", "unary") or node.word not in _CROSSINGS):
            return self._nodes.setdefault(node, f"term{len(self._nodes)}_"), 1
        is_sum = [added and (node.word in ("+", "") or node.word == "-" and not n) for n in range(len(node.parts))]
        texts, counts = zip(
            *(self._translated(p, added=a) for p, a in zip(node.parts, is_sum, strict=True)), strict=True
        )
        if len(texts) == 1:
            return f"({texts[0]})" if node.kind == "group" else f"{node.word}{texts[0]}", counts[0]
        if node.word == "^":
            if not re.fullmatch(r"[1-9]", texts[1]) or counts[0] < 2:
                raise InputError(
                    f"cannot use the terms {self.text!r}: ^ crosses terms here; for a power write I({node})"
                )
            return "**".join(texts), min(2 ** counts[0], counts[0] ** int(texts[1]))
        count = sum(counts) if node.word in "+-" else prod(counts) + sum(counts) * (node.word != ":")
        return f" {node.word} ".join(texts), count

    def matrix(self, frame: Any) -> Array:
        values = {name: self._expressions[node](frame) for node, name in self._nodes.items()}
        # As in R, a comparison is a factor, which matters once it is crossed or the intercept is left out.
        for name in (name for node, name in self._nodes.items() if _is_logical(node)):
            values[name] = pd.Categorical.from_codes(values[name].astype(int), ["FALSE", "TRUE"])
        plain = {
            n: v for n, v in values.items() if isinstance(v, pd.Categorical) or type(v) is np.ndarray and v.ndim == 1
        }
        widths = {name: len(getattr(value, "categories", [0])) for name, value in values.items()}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                formula = Formula(self._formula)
                columns = sum(prod(widths.get(factor.expr, 1) for factor in term.factors) for term in formula)
                limits.require("rows times columns in a model", len(frame) * columns, MOST_ENTRIES)
                table = pd.DataFrame(plain, index=range(len(frame)), copy=False)
                matrix = formula.get_model_matrix(table, context=values, na_action="ignore", output="numpy")
            numbers = np.asarray(matrix, dtype=float)
        except InputError:
            raise
        except (FormulaicError, ValueError, TypeError, LookupError, AttributeError) as error:
            raise InputError(
                f"cannot use the terms {self.text!r}: {self._labelled(str(error).splitlines()[0])}"
            ) from None
        nodes = {name: node for node, name in self._nodes.items()}
        self.names = list(map(self._labelled, matrix.model_spec.column_names))
        self.variables = [
            {
                name
                for term in re.findall(r"term\d+_", column)
                if term in nodes
                for name in names_in(nodes[term], frame.columns)
            }
            for column in matrix.model_spec.column_names
        ]
        for column in np.flatnonzero(~np.isfinite(numbers).all(axis=0)):
            raise InputError(f"the term {self.names[column]} is not a finite number in every row")
        if not self.names:
            raise InputError(f"cannot use the terms {self.text!r}: none is left")
        return numbers

    def offset(self, frame: Any) -> Array | None:
        total = sum(np.asarray(self._expressions[node](frame), dtype=float) for node in self._offsets)
        if not np.isfinite(total).all():
            raise InputError("the offset is not a finite number in every row")
        return np.asarray(total) if self._offsets else None

    def _labelled(self, text: str) -> str:
        labels = {name: str(node) for node, name in self._nodes.items()}
        labels |= {f"{name}[T.TRUE]": str(node) for node, name in self._nodes.items() if _is_logical(node)}
        return re.sub(
            r"(term\d+_)(\[T\.TRUE\])?", lambda m: labels.get(m[0]) or labels.get(m[1], m[1]) + (m[2] or ""), text
        )


def _is_logical(node: Node) -> bool:
    if node.kind in ("group", "brace") or node.kind == "call" and node.word == "I" and len(node.parts) == 1:
        return _is_logical(node.parts[0])
    return node.kind in ("binary", "unary") and node.word in _LOGICAL


class Regression:
    """A model as the user wrote it. Its left side is arithmetic."""

    def __init__(self, model: str, family: str, frame: Any, populations: Populations | None = None) -> None:
        left, _, right = model.partition("~")
        self.design, self._left = Design(right, frame, populations), left.strip()
        self._expression = Expression(parse_terms(left), frame, populations)
        values = self._expression(frame[list(names_in(left, frame.columns))].dropna())
        is_factor = isinstance(values, pd.Categorical)
        levels = (
            list(values.remove_unused_categories().categories)
            if is_factor
            else np.unique(self._numbers(values)).tolist()
        )
        self.family = family if family != "auto" else LOGISTIC if is_factor or levels == [0, 1] else LINEAR
        #: The level that counts as 1, if the outcome is not taken as numbers.
        self._event = levels[-1] if is_factor or self.family == LOGISTIC else None
        if self._event is not None and len(levels) != 2:
            raise InputError(
                f"the outcome {self._left} has {len(levels)} values; "
                "a logistic model needs two, and a linear one numbers"
            )
        if self.family == POISSON and not is_factor and levels[0] < 0:
            raise InputError(f"the outcome {self._left} is negative in some rows, and a Poisson model needs counts")
        event = "" if self._event is None else f" of {self._left} = {level_text(self._event)}"
        self.note = f"{'Poisson' if self.family == POISSON else self.family} regression{event}"

    def _numbers(self, values: Any) -> Array:
        if isinstance(values, dict) or np.ndim(values) != 1 or not np.isfinite(np.asarray(values, dtype=float)).all():
            raise InputError(f"the outcome {self._left} is not one finite number in every row")
        return np.asarray(values, dtype=float)

    def outcome(self, frame: Any) -> Array:
        values = self._expression(frame)
        return self._numbers(values if self._event is None else np.asarray(values) == self._event)
