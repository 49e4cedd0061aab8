"""Lays a formula out for a reader: what has a meaning is named, and names keep one order."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from ..nodes import SYSTEMS, operands
from .printer import Node, Primes, Printer
from .styles import Letters
from .typeset import PageLatex, PageText


class Layout(Printer):
    def __init__(
        self, nodes: Sequence[Node], style: PageText | PageLatex, order: Sequence[str], edition: int = 3
    ) -> None:
        super().__init__(nodes, style)
        self.style = style
        #: Edition 2 let one name stand for two things, and left the rows of a bridge unsaid.
        self._is_strict = edition > 2
        self._names = set(order) if self._is_strict else set()
        self._model = style.model
        self._rank = {name: position for position, name in enumerate(order)}
        self._versions = Counter(node["propensity"]["indicator"] for node in nodes if "propensity" in node)
        self._counts: Counter[str] = Counter()
        self._titles: dict[int, str] = {}
        self._taken: set[tuple[str, ...]] = set()
        self._instantiated = {node["body"] for node in nodes if node["op"] == "instance"}
        for number, node in enumerate(nodes):
            # A part that has a name takes no more room than its arguments.
            own = len(node.get("of", ())) + len(node.get("given", ()))
            named = self._has_name(number)
            self.width[number] = len(self.free[number]) if named else own + sum(self.width[n] for n in operands(node))

    def _has_name(self, number: int) -> bool:
        node = self.nodes[number]
        return "propensity" in node or number in self._instantiated or node["op"] in (*SYSTEMS, "full-law", "instance")

    def expression(self, number: int, primes: Primes) -> str:
        return self._reference(number, primes) if self._has_name(number) else self._spelt_out(number, primes, 0)

    def definitions(self) -> list[tuple[str, str]]:
        lines = []
        waiting = list(self.named)[self._defined :]
        while waiting:
            self._defined += len(waiting)
            for number in waiting:
                lines += self._definition(number)
            waiting = list(self.named)[self._defined :]
        return lines

    def _definition(self, number: int) -> list[tuple[str, str]]:
        node, primes = self.nodes[number], dict.fromkeys(self.free[number], 0)
        left, style = self._reference(number, primes), self.style
        if "propensity" in node and not node["denominator"] and len(node["numerator"]) == 1:
            (sole,) = node["numerator"]
            if self.uses[sole] == 1 and self.nodes[sole]["op"] in ("sum", "solution", "system"):
                number, node = sole, self.nodes[sole]
        if node["op"] == "full-law":
            letters = Letters(
                *self._unused("MABCD", "LKJIH"), *(self._numbered(name) for name in self._unused("pqr", "gfe"))
            )
            return style.full_law(left, self._sorted(node["of"]), node["missing"], node["pins"], letters)
        if node["op"] == "bridge":
            primes |= dict.fromkeys((*self.free[node["matrix"]], *self.free[node["mean"]]), 0)
            matrix, mean = (self._spelt_out(node[key], primes, 1) for key in ("matrix", "mean"))
            rows = [name for name in primes if name not in self.free[number] and self._is_strict]
            weighted = style.sum(self._symbols(node["of"], {}), style.fraction([left, matrix], []))
            return style.bridge(left, weighted, mean, self._symbols(rows, {}), "the one" if "unique" in node else "any")
        if node["op"] in ("solution", "system"):
            style.model = self._numbered(self._model)
            return self._solution(left, node) if node["op"] == "solution" else self._system(left, node)
        return [(left, self._spelt_out(number, primes, 0))]

    def _unused(self, *choices: str) -> list[str]:
        """From each row of letters the first that is no node's name, with primes if all are."""
        return [
            next(name for primes in count() for letter in letters if (name := letter + "'" * primes) not in self._names)
            for letters in choices
        ]

    def _numbered(self, letter: str) -> str:
        """With a prime for each earlier definition that has the letter."""
        self._counts[letter] += self._is_strict
        return letter + "'" * (self._counts[letter] - 1)

    def _solution(self, left: str, node: Node) -> list[tuple[str, str]]:
        style, missing = self.style, node["missing"]
        indicators = list(missing.values())

        def table(parts: Node, pins: Sequence[str], zeros: Sequence[str] = ()) -> str:
            return style.table(*(self._symbols(parts[key], {}, pins, zeros) for key in ("of", "given")))

        own = next(parts for parts in node["tables"] if parts["of"] == [node["indicator"]])
        everything = self._symbols(dict.fromkeys(name for parts in node["tables"] for name in parts["of"]), {})
        lines = [(style.table(everything, []), style.fraction([table(parts, ()) for parts in node["tables"]], []))]
        equations = []
        for pattern in node["patterns"]:
            pins = [missing[variable] for variable in pattern["seen"]]
            shown = [name for name in self.free[node["patterns"][0]["value"]] if name not in missing]
            margin = table(
                {"of": [*shown, *pattern["seen"], *indicators], "given": []},
                pins,
                [r for r in indicators if r not in pins],
            )
            value = self.expression(pattern["value"], dict.fromkeys(self.free[pattern["value"]], 0))
            equations.append((margin, value))
        if all(margin.partition("(")[2] == value.removeprefix("P(") for margin, value in equations):
            equations = [style.agreement(self._symbols(indicators, {}))]
        return [(left, style.solution(table(own, indicators))), *lines, *equations]

    def _system(self, left: str, node: Node) -> list[tuple[str, str]]:
        style = self.style

        def tables(numbers: Sequence[int]) -> list[str]:
            return [style.unknown(number + 1, self._symbols(node["unknowns"][number], {})) for number in numbers]

        lines = [(left, style.any_solution(style.fraction(tables(node["above"]), tables(node["below"]))))]
        for equation in node["equations"]:
            if "value" in equation:
                quotient = style.fraction(tables(equation["left"]), tables(*equation["right"]))
                value = self.expression(equation["value"], dict.fromkeys(self.free[equation["value"]], 0))
                lines.append((quotient, value))
                continue
            right = style.added([style.fraction(tables(product), []) for product in equation["right"]])
            right = style.sum(self._symbols(equation["over"], {}), right) if "over" in equation else right
            lines.append((style.fraction(tables(equation["left"]), []), right))
        return lines

    def _reference(self, number: int, primes: Primes) -> str:
        pins: list[str] = []
        while self.nodes[number]["op"] == "instance":
            number, pins = self.nodes[number]["body"], pins + self.nodes[number]["pins"]
        self.named.setdefault(number, len(self.named) + 1)
        meaning = self.nodes[number].get("propensity")
        pins += meaning["at"] if meaning and self._versions[meaning["indicator"]] > 1 else []
        if number not in self._titles:
            self._titles[number] = self._title(number, pins)
        return self.style.applied(self._titles[number], self._symbols({*self.free[number], *pins}, primes, pins))

    def propensity_titles(self) -> dict[int, str]:
        """By node, once the formula has been laid out."""
        return {number: title for number, title in self._titles.items() if "propensity" in self.nodes[number]}

    def _title(self, number: int, pins: list[str]) -> str:
        node = self.nodes[number]
        if meaning := node.get("propensity"):
            owner = meaning["variables"][0] if len(meaning["variables"]) == 1 else meaning["indicator"]
            pins = [] if self._is_strict else pins
            key: tuple[str, ...] = (owner, *pins)
            while key in self._taken:
                key = (*key, "'")
            self._taken.add(key)
            return self.style.propensity(owner) + "'" * (len(key) - len(pins) - 1)
        letter = "h" if node["op"] == "bridge" else self.letter
        self._counts[letter] += 1
        while f"{letter}{self._counts[letter]}" in self._names:
            self._counts[letter] += 1
        return self.style.title(letter, self._counts[letter])

    def _operand(self, number: int, primes: Primes, depth: int) -> str:
        node = self.nodes[number]
        if self._has_name(number):
            return self._reference(number, primes)
        if node["op"] in ("add", "cases") and (self.uses[number] > 1 or depth > 0 or node["op"] == "cases"):
            return self._reference(number, primes)
        text = super()._operand(number, primes, depth)
        return self.style.grouped(text) if node["op"] in ("add", "difference") else text

    def _spelt_out(self, number: int, primes: Primes, depth: int) -> str:
        node, style = self.nodes[number], self.style
        match node["op"]:
            case "probability":
                pins, zeros = node["pins"], node.get("zeros", ())
                return style.probability(*(self._symbols(node[key], primes, pins, zeros) for key in ("of", "given")))
            case "source":
                of, given, intervened = (self._symbols(node[key], primes) for key in ("of", "given", "do"))
                return style.source(node["source"], of, intervened, given)
            case "odds-ratio":
                return self._cross_ratio(node, primes)
            case "add":
                return style.added([self._operand(term, primes, depth) for term in node["terms"]])
            case "difference":
                return style.subtracted(*(self._operand(node[key], primes, depth) for key in ("whole", "part")))
            case "cases":
                observed, missing = (self._operand(node[key], primes, depth) for key in ("observed", "missing"))
                return style.cases(node["indicator"], observed, missing)
            case _ if self._has_name(number) and node["op"] not in ("product", "sum"):
                return self._reference(number, primes)
        return super()._spelt_out(number, primes, depth)

    def _cross_ratio(self, node: Node, primes: Primes) -> str:
        """Any two values of each variable may be compared. The primed ones are the reference."""
        x, y = ({name: primes.get(name, 0) + 1} for name in node["between"])
        cells = [self._cell(node["body"], primes | other) for other in ({}, x | y, x, y)]
        return self.style.fraction(cells[:2], cells[2:])

    def _cell(self, number: int, primes: Primes) -> str:
        is_plain = self.nodes[number]["op"] == "probability"
        return self._spelt_out(number, primes, 1) if is_plain else self._reference(number, primes)

    def _sorted(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: self._rank.get(name, -1))

    def _symbols(self, names: Any, primes: Primes, pins: Sequence[str] = (), zeros: Sequence[str] = ()) -> list[str]:
        style, held = self.style, dict.fromkeys(pins, True) | dict.fromkeys(zeros, False)
        names = self._sorted(names)
        free = [style.symbol(name) + "'" * primes.get(name, 0) for name in names if name not in held]
        return free + [style.held(name, held[name]) for name in names if name in held]
