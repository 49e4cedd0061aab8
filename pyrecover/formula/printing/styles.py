"""How formulas are written in plain text and in LaTeX."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...graph.query import quoted
from .latex_names import latex_name

Equation = tuple[str, str]


class Letters(NamedTuple):
    """Those of the full law's recursion: a set of missing variables, a smaller one, and two functions of it."""

    whole: str = "M"
    part: str = "L"
    law: str = "p"
    odds: str = "g"


_PLAIN = Letters()


class Notation(ABC):
    bar: str
    do: str
    odds_ratio: str

    def __init__(self, observed: int) -> None:
        self.observed = observed
        self.selection: Sequence[str] = ()

    @abstractmethod
    def symbol(self, name: str) -> str: ...

    @abstractmethod
    def part(self, letter: str, index: int, arguments: list[str]) -> str: ...

    @abstractmethod
    def sum(self, over: list[str], body: str) -> str: ...

    @abstractmethod
    def fraction(self, above: list[str], below: list[str]) -> str: ...

    @abstractmethod
    def recursion(self, partial: str, indicators: str, rest: str, letters: Letters) -> list[Equation]: ...

    @abstractmethod
    def system(self, equations: list[Equation]) -> str: ...

    def pinned(self, name: str) -> str:
        return f"{self.symbol(name)}={1 if name in self.selection else self.observed}"

    def probability(self, head: list[str], given: list[str]) -> str:
        return f"P({', '.join(head)}{self.bar if given else ''}{', '.join(given)})"

    def query(self, outcome: Iterable[str], intervened: Sequence[str], given: Iterable[str]) -> str:
        actions = [f"{self.do}({', '.join(map(self.symbol, intervened))})"] if intervened else []
        return self.probability([*map(self.symbol, outcome)], [*actions, *map(self.symbol, given)])

    def full_law(
        self, left: str, nodes: list[str], missing: Mapping[str, str], pins: list[str], letters: Letters = _PLAIN
    ) -> list[Equation]:
        def listed(names: Iterable[str]) -> str:
            return ", ".join(self.pinned(name) if name in pins else self.symbol(name) for name in names)

        others = listed(name for name in nodes if name not in missing and name not in missing.values())
        (_, meaning), *rest = self.recursion(listed(missing), listed(missing.values()), others, letters)
        return [(left, meaning), *rest]


class Text(Notation):
    bar = " | "
    do = "do"
    odds_ratio = "OR"

    def symbol(self, name: str) -> str:
        return quoted(name)

    def part(self, letter: str, index: int, arguments: list[str]) -> str:
        return f"{letter}{index}({', '.join(arguments)})"

    def sum(self, over: list[str], body: str) -> str:
        return f"Σ_{{{', '.join(over)}}}[{body}]"

    def fraction(self, above: list[str], below: list[str]) -> str:
        numerator = " ".join(above) or "1"
        if not below:
            return numerator
        return f"{numerator} / {below[0]}" if len(below) == 1 else f"{numerator} / ({' '.join(below)})"

    def recursion(self, partial: str, indicators: str, rest: str, letters: Letters) -> list[Equation]:
        m, k, p, g = letters
        seen = f"P({rest + ', ' if rest else ''}those outside {m}, exactly {m} missing)"
        return [
            ("", f"{p}({m}), for the set {m} of those of {partial} that ({indicators}) marks as missing"),
            (f"{p}({m})", f"{seen} {g}({m}) / Σ_{{{m}}}[{g}({m})]"),
            (f"{g}({m})", f"Π_{{{k} ⊊ {m}}} {p}({k})^(+1 if |{m}| - |{k}| is odd, else -1)"),
        ]

    def system(self, equations: list[Equation]) -> str:
        first, *rest = [f"{left} = {right}" for left, right in equations]
        return "\n  ".join([first + "\nwhere", *rest]) if rest else first


class Latex(Notation):
    bar = r" \mid "
    do = r"\operatorname{do}"
    odds_ratio = r"\operatorname{OR}"

    def __init__(self, observed: int, *, unicode: bool = False) -> None:
        super().__init__(observed)
        self.unicode = unicode

    def symbol(self, name: str) -> str:
        return latex_name(name, self.unicode)

    def part(self, letter: str, index: int, arguments: list[str]) -> str:
        return rf"\mathcal{{{letter}}}_{{{index}}}({', '.join(arguments)})"

    def sum(self, over: list[str], body: str) -> str:
        return rf"\left[\sum_{{{', '.join(over)}}} {body}\right]"

    def fraction(self, above: list[str], below: list[str]) -> str:
        numerator, denominator = r"\, ".join(above) or "1", r"\, ".join(below)
        return rf"\frac{{{numerator}}}{{{denominator}}}" if below else numerator

    def recursion(self, partial: str, indicators: str, rest: str, letters: Letters) -> list[Equation]:
        m, k, p, g = letters
        seen = rf"P({rest + ', ' if rest else ''}\text{{those outside }} {m}, \text{{exactly }} {m} \text{{ missing}})"
        return [
            ("", rf"{p}({m}), \ {m} \subseteq \{{{partial}\}} \text{{ marked as missing by }} ({indicators})"),
            (f"{p}({m})", rf"{seen}\, \frac{{{g}({m})}}{{\sum_{{{m}}} {g}({m})}}"),
            (f"{g}({m})", rf"\prod_{{{k} \subset {m},\, {k} \neq {m}}} {p}({k})^{{(-1)^{{|{m}| - |{k}| + 1}}}}"),
        ]

    def system(self, equations: list[Equation]) -> str:
        lines = [f"{left} &= {right}" for left, right in equations]
        lines.append(rf"& \text{{(an indicator is {self.observed} where its variable is observed)}}")
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
