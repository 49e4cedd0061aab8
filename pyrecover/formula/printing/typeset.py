"""The current notation, in text and in LaTeX that fits a page."""

import re
from collections.abc import Iterator
from itertools import accumulate

from .styles import Equation, Latex, Notation, Text

#: Characters of a line of a page, and those of a fraction's longer half.
_LINE, _FRACTION = 74, 54
#: About the width of a sum sign with its list.
_SUM = 12
_SEEN = "for each pattern and the variables seen in it"
_NO_CLOSED_FORM = "in any positive solution of these (no closed form was found):"
# Where a line of LaTeX may break: between factors, and, if need be, within a list. Names never hold these.
GAP, COMMA = "\x00", "\x01"
_INVISIBLE = re.compile(r"\\ifdefined\\Umathcode .*?\\else|\\(?:text|mathcal|operatorname|[Bb]ig|substack|,)")
_BLANK = re.compile(r"[{}_^ \x00\x01]")
_SIGN = re.compile(r"\\[A-Za-z]+")
_FRAC = re.compile(r"\x02(\d+)\x02.*?\x03")


class _Page(Notation):
    def held(self, name: str, observed: bool) -> str:
        return self.pinned(name) if observed else f"{self.symbol(name)}={1 - self.observed}"


class PageText(_Page, Text):
    #: The distribution that a system of equations is solved for.
    model = "θ"

    def applied(self, title: str, arguments: list[str]) -> str:
        return f"{title}({', '.join(arguments)})"

    def title(self, letter: str, index: int) -> str:
        return f"{letter}{index}"

    def propensity(self, name: str) -> str:
        return f"π_{self.symbol(name)}"

    def table(self, head: list[str], given: list[str]) -> str:
        return self.model + self.probability(head, given)[1:]

    def source(self, number: int, head: list[str], intervened: list[str], given: list[str]) -> str:
        actions = [f"do({', '.join(intervened)})"] if intervened else []
        return f"P_{number}" + self.probability(head, actions + given)[1:]

    def added(self, terms: list[str]) -> str:
        return " + ".join(terms)

    def subtracted(self, whole: str, part: str) -> str:
        return f"{whole} - {part}"

    def grouped(self, text: str) -> str:
        return f"[{text}]"

    def cases(self, indicator: str, observed: str, missing: str) -> str:
        return f"{observed} if {self.held(indicator, True)}, else {missing}"

    def bridge(self, left: str, weighted: str, mean: str, rows: list[str], which: str) -> list[Equation]:
        return [
            (
                left,
                f"{which} solution of {weighted} = {mean}"
                + f", at once for all values of {', '.join(rows)}" * bool(rows),
            )
        ]

    def solution(self, table: str) -> str:
        return f"{table}, for any positive distribution {self.model} with"

    def unknown(self, index: int, arguments: list[str]) -> str:
        return self.applied(f"{self.model}{index}", arguments) if arguments else f"{self.model}{index}"

    def any_solution(self, value: str) -> str:
        return f"{value}, {_NO_CLOSED_FORM}"

    def agreement(self, indicators: list[str]) -> Equation:
        return self.table(["seen", *indicators], []), f"{self.probability(['seen', *indicators], [])}, {_SEEN}"


class PageLatex(_Page, Latex):
    model = r"\theta"
    widest_fraction = _FRACTION

    def applied(self, title: str, arguments: list[str]) -> str:
        return f"{title}({f',{COMMA}'.join(arguments)})"

    def probability(self, head: list[str], given: list[str]) -> str:
        bar = rf" \mid{COMMA}" if given else ""
        return f"P({f',{COMMA}'.join(head)}{bar}{f',{COMMA}'.join(given)})"

    def title(self, letter: str, index: int) -> str:
        return rf"h_{{{index}}}" if letter == "h" else rf"\mathcal{{{letter}}}_{{{index}}}"

    def propensity(self, name: str) -> str:
        return rf"\pi_{{{self.symbol(name)}}}"

    def table(self, head: list[str], given: list[str]) -> str:
        return self.model + self.probability(head, given)[1:]

    def source(self, number: int, head: list[str], intervened: list[str], given: list[str]) -> str:
        actions = [self.applied(self.do, intervened)] if intervened else []
        return f"P_{{{number}}}" + self.probability(head, actions + given)[1:]

    def sum(self, over: list[str], body: str) -> str:
        rows = [", ".join(over[start : start + 5]) for start in range(0, len(over), 5)]
        listed = rows[0] if len(rows) == 1 else r"\substack{" + r" \\ ".join(rows) + "}"
        return self.grouped(rf"\sum_{{{listed}}} {body}")

    def fraction(self, above: list[str], below: list[str]) -> str:
        numerator, denominator = GAP.join(above) or "1", GAP.join(below)
        if not below:
            return numerator
        width = max(_width(numerator), _width(denominator))
        # Lines cannot break inside a fraction, and one inside another would be set too small.
        if width > self.widest_fraction or "\x02" in numerator + denominator:
            return rf"{numerator}{GAP}\Big/ " + (denominator if len(below) == 1 else rf"\Big({denominator}\Big)")
        return f"\x02{width}\x02" + unbroken(rf"\frac{{{bare(numerator)}}}{{{bare(denominator)}}}") + "\x03"

    def added(self, terms: list[str]) -> str:
        return f"{GAP}+ ".join(terms)

    def subtracted(self, whole: str, part: str) -> str:
        return f"{whole}{GAP}- {part}"

    def grouped(self, text: str) -> str:
        return rf"\Big[{text}\Big]"

    def cases(self, indicator: str, observed: str, missing: str) -> str:
        return rf"{observed}{GAP}\text{{ if }} {self.held(indicator, True)},{GAP}\text{{ else }} {missing}"

    def bridge(self, left: str, weighted: str, mean: str, rows: list[str], which: str) -> list[Equation]:
        values = rf",{GAP}\text{{ at once for all values of }} {', '.join(rows)}" * bool(rows)
        return [(left, rf"\text{{{which} solution of }}{GAP}{weighted}{GAP}= {mean}{values}")]

    def solution(self, table: str) -> str:
        return rf"{table},{GAP}\text{{ for any positive distribution }} {self.model} \text{{ with}}"

    def unknown(self, index: int, arguments: list[str]) -> str:
        return self.applied(f"{self.model}_{{{index}}}", arguments) if arguments else f"{self.model}_{{{index}}}"

    def any_solution(self, value: str) -> str:
        return rf"{value},{GAP}\text{{ {_NO_CLOSED_FORM}}}"

    def agreement(self, indicators: list[str]) -> Equation:
        names = [r"\text{seen}", *indicators]
        return self.table(names, []), rf"{self.probability(names, [])},{GAP}\text{{ {_SEEN}}}"

    def system(self, equations: list[Equation]) -> str:
        """Long left sides would push every line off the page, so then each equation starts at the margin."""
        widest = max(_width(left) for left, _ in equations)
        fractions = [int(width) for _, right in equations for width in _FRAC.findall(right)]
        equations = [(left, bare(right)) for left, right in equations]
        if widest > _LINE // 3 or widest + max(fractions, default=0) > _LINE - _SUM:
            lines = ["&" + _broken(f"{left}{GAP}= {right}", _LINE) for left, right in equations]
        else:
            lines = [f"{unbroken(left)} &= {_broken(right, _LINE - widest)}" for left, right in equations]
        lines += [rf"& \text{{(the selected cases have }} {self.pinned(name)})" for name in self.selection]
        lines.append(rf"& \text{{(an indicator is {self.observed} where its variable is observed)}}")
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def bare(latex: str) -> str:
    """Without the brackets of a sum that stands alone."""
    depths = list(accumulate(1 if mark == "[" else -1 for mark in re.findall(r"\\Big([][])", latex)))
    is_alone = latex.startswith(r"\Big[") and latex.endswith(r"\Big]") and 0 not in depths[:-1]
    return latex[len(r"\Big[") : -len(r"\Big]")] if is_alone else latex


def _width(latex: str) -> int:
    """Roughly, in characters: a fraction is as wide as its longer half, and a sign has space around it."""
    if "\x02" in latex:
        latex = _FRAC.sub(lambda match: "x" * int(match[1]), latex)
    visible = _BLANK.sub("", _SIGN.sub("xx", _INVISIBLE.sub("", latex)))
    return len(visible) + 2 * visible.count("=")


def unbroken(latex: str) -> str:
    latex = latex.replace(GAP, r"\, ").replace(COMMA, " ")
    return re.sub(r"\x02\d+\x02|\x03", "", latex) if "\x02" in latex else latex


def _broken(latex: str, room: int) -> str:
    if len(latex) <= room or _width(latex) <= room:
        return unbroken(latex)
    lines, used = [""], 0
    for piece in _pieces(latex, room):
        width = _width(piece)
        if used and used + width > room:
            lines.append("")
            piece, used = piece[1:], 4
        lines[-1] += piece
        used += width
    return " \\\\\n& \\qquad ".join(map(unbroken, lines))


def _pieces(latex: str, room: int) -> Iterator[str]:
    """Each but the first begins with the mark at which it may be broken off."""
    for factor in re.split(f"(?={GAP})", latex):
        yield from re.split(f"(?={COMMA})", factor) if _width(factor) > room - 4 else [factor]
