"""A formula as HTML. Every name of the user's passes through `symbol`, which escapes it."""

import re
from html import escape

from ..formula.formula import Formula
from ..formula.printing.layout import Layout
from ..formula.printing.styles import Equation
from ..formula.printing.typeset import PageText


class _Html(PageText):
    def symbol(self, name: str) -> str:
        letter, index = found.groups() if (found := re.fullmatch(r"([A-Za-z])_(.+)", name)) else (name, "")
        return f"<var>{escape(letter)}{f'<sub>{escape(index)}</sub>' * bool(index)}</var>"

    def title(self, letter: str, index: int) -> str:
        return f"{letter}<sub>{index}</sub>"

    def propensity(self, name: str) -> str:
        return f"π<sub>{self.symbol(name)}</sub>"

    def sum(self, over: list[str], body: str) -> str:
        return f'<span class="sum"><big>Σ</big><small>{", ".join(over)}</small></span>[{body}]'

    def fraction(self, above: list[str], below: list[str]) -> str:
        numerator = " ".join(above) or "1"
        return (
            f'<span class="fraction"><span>{numerator}</span><span>{" ".join(below)}</span></span>'
            if below
            else numerator
        )

    def system(self, equations: list[Equation]) -> str:
        return "".join(f"<p>{left} = {right}</p>" for left, right in equations)


def typeset(formula: Formula) -> str:
    style = _Html(formula.observed)
    style.selection = formula.selection
    return Layout(formula._shared, style, formula.order).equations(formula.query)
