"""Cuts the lines down to what a goal needs, and writes them as one step on the whole graph."""

from typing import Any

from ...asp.records import Term
from ...formula.spans import Form
from ...graph.bits import members
from ...graph.numbered import Kernel
from ..local.decode import observed
from ..local.views import View
from .ratios import Equation, Line, Ratios


def write(view: View, ratios: Ratios, term: Term, over: int, sought: int) -> Kernel:
    """docs/proofs.md describes the proof."""
    goal = ratios.terms.conditional(term, over)
    writer = _Writer(view, ratios, view.graph.named(sought))
    writer.line(Line("span", forms=[goal], needs=lambda: ratios.reasons(goal)))
    proof = {"terms": list(map(writer.term, writer.pieces)), "equations": writer.equations, "lines": writer.lines}
    kernel = view.lifted(("k", term[1], term[2], 0, 0), over)
    kernel = view.graph.kernel(*kernel[:2], view.graph.indicators, kernel.focus)
    return view.weighting.ledger.add(kernel, "compare", *writer.premises, label="knot", goal=writer.goal, proof=proof)


class _Writer:
    def __init__(self, view: View, ratios: Ratios, goal: tuple[str, ...]) -> None:
        self.view, self.terms, self.goal = view, ratios.terms, goal
        self.pieces: dict[int, int] = {}
        self.premises: dict[Kernel, int] = {}
        self.equations: list[dict[str, Any]] = []
        self.lines: list[dict[str, Any]] = []
        self._numbers: dict[Line | Equation, int] = {}

    def line(self, line: Line) -> int:
        if line not in self._numbers:
            record = {"rule": line.rule, "from": sorted(map(self.line, dict.fromkeys(line.needs())))}
            record["equations"] = list(map(self._equation, line.equations))
            record["forms"] = [[[self._piece(piece), c] for piece, c in form.items()] for form in line.forms]
            self._numbers[line] = len(self.lines)
            self.lines.append(record | ({"cases": line.cases} if line.cases else {}))
        return self._numbers[line]

    def _piece(self, piece: int) -> int:
        return self.pieces.setdefault(piece, len(self.pieces))

    def _factors(self, form: Form, sign: int = 1) -> list[int]:
        return [self._piece(piece) for piece, c in form.items() if c == sign]

    def _equation(self, equation: Equation) -> int:
        if equation not in self._numbers:
            self._numbers[equation] = len(self.equations)
            kind, first, second, last = equation
            form, view = self.terms.form, self.view
            if kind == "known":
                known, premise = self.terms.conditional(second, last), self._premise(first, second, last)
                record: dict[str, Any] = {"left": self._factors(known), "right": [self._factors(known, -1)]}
                record["premise"] = self.premises.setdefault(premise, len(self.premises))
            else:
                parts = [first] if kind == "sum" else [first, second]
                record = {"left": self._factors(form(last)), "right": [self._factors(form(part)) for part in parts]}
                record |= {"over": list(view.graph.named(view.nodes(second)))} if kind == "sum" else {}
            self.equations.append(record)
        return self._numbers[equation]

    def _premise(self, why: Term, term: Term, over: int) -> Kernel:
        view = self.view
        if why[0] == "propensity":
            return view.weighting.factor(members(view.nodes(why[1]))[0])
        if why[0] == "source":
            kernel = view.lifted(("k", term[1], term[2], 0, 0), over)
            return view.weighting.ledger.add(kernel, "source", label=f"source {why[1] + 1}", goal=self.goal)
        _, seen, hidden = why
        selected = view.mask(view.graph.selection | view.held)
        return observed(view, seen | selected, view.mask(view.indicators) & ~seen, term[1] & ~hidden, self.goal)

    def term(self, piece: int) -> dict[str, Any]:
        view, named, (_, nodes, hidden, values) = self.view, self.view.graph.named, self.terms.pieces[piece]
        kernel = view.lifted(("k", nodes, hidden, 0, 0), 0)
        zeros: dict[str, list[str]] = {}
        for node, of, bit in self.terms.records["bit"]:
            for member in members(view.nodes(node & nodes) if not values & bit else 0):
                if view.graph.scope(1 << member) & view.nodes(of):
                    zeros.setdefault(view.graph.names[member], []).extend(named(view.nodes(of)))
        return {"nodes": list(named(kernel.nodes)), "hidden": list(named(kernel.hidden)), "zeros": zeros}
