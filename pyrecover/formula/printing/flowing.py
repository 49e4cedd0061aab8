"""LaTeX that TeX breaks into lines and pages itself, and that therefore fits a page of any width."""

from .styles import Equation
from .typeset import COMMA, GAP, PageLatex, bare, unbroken

_WIDEST_FRACTION = 28


class FlowingLatex(PageLatex):
    widest_fraction = _WIDEST_FRACTION

    def system(self, equations: list[Equation]) -> str:
        return "\n".join(
            flowing(f"{left}{GAP}= {bare(right)}" if left else f"= {bare(right)}") for left, right in equations
        )


def flowing(latex: str) -> str:
    """A paragraph of mathematics with a hanging indent."""
    breakable = latex.replace(GAP, r"\,\allowbreak ").replace(COMMA, r"\penalty200 ").replace(r"\Big", r"\big")
    return rf"{{\raggedright\leftskip=3em\parindent=-2em $\displaystyle {unbroken(breakable)}$\par\smallskip}}"
