"""The terms of a view and their equations, as encodings/derive/compare/terms.lp finds them."""

from collections import defaultdict
from functools import cached_property, lru_cache

from ...asp import solver
from ...asp.records import AnswerSets, Program, Record, Term, fact, placed
from ...formula.spans import Form, plus
from ...graph.bits import members

_READ = "bit/3 set/4 piece/4 values/2 sum/3 split/3 wing/4 known/3 wanted/3"


def answer(name: str, facts: str, read: str) -> list[Record]:
    solver.require_time()
    (records,) = AnswerSets(Program(solver.encoding(f"derive/compare/{name}") + facts, read))
    return sorted(records, key=str)


def summed(term: Term, over: int) -> Term:
    return "t", term[1], term[2] | over, term[3]


def product(*terms: Term) -> Term:
    return "t", *(sum(term[place] for term in terms) for place in (1, 2, 3))


class Terms:
    """Pieces are numbered from the simplest, and a form gives the numbers of pieces their coefficients."""

    def __init__(self, facts: str) -> None:
        self.records: defaultdict[str, list[Record]] = defaultdict(list)
        for predicate, *rest in answer("terms", placed(facts), _READ):
            self.records[predicate].append(tuple(rest))
        self._scope = {nodes: scope for nodes, scope, _, _ in self.records["set"]}
        self._bits = {nodes: bits for nodes, _, _, bits in self.records["set"]}
        self._values, self._parts = defaultdict(list), defaultdict(list)
        for nodes, values in self.records["values"]:
            self._values[nodes].append(values)
        for nodes, hidden, *part in self.records["piece"]:
            self._parts[nodes, hidden].append(part)
        shapes = {(nodes, hidden) for _, _, nodes, hidden in self.records["piece"]}
        self.pieces: list[Term] = sorted(
            (term for shape in shapes for term in self.of_shape(*shape)),
            key=lambda term: (term[2].bit_count(), term[1].bit_count(), term),
        )
        self._number = {piece: number for number, piece in enumerate(self.pieces)}
        #: The variables that each piece is a function of.
        self.scopes = [self._scope[nodes] & ~hidden for _, nodes, hidden, _ in self.pieces]
        self.variables = [1 << place for place in members(max(self._scope.values()))]
        self.sums, self.splits = self.records["sum"], self.records["split"]
        self.single_sums = [record for record in self.sums if record[1] in self.variables]
        self._forms: dict[Term, Form] = {}

    def of_shape(self, nodes: int, hidden: int) -> list[Term]:
        return [("t", nodes, hidden, values) for values in self._values[nodes]]

    def form(self, term: Term) -> Form:
        if term not in self._forms:
            _, nodes, hidden, values = term
            parts = self._parts[nodes, hidden]
            self._forms[term] = {self._number["t", a, h, values & self._bits[a]]: 1 for a, h in parts}
        return self._forms[term]

    def gap(self, one: Term, other: Term) -> Form:
        return plus(self.form(one), self.form(other), -1)

    def conditional(self, term: Term, over: int) -> Form:
        return self.gap(term, summed(term, over)) if over else self.form(term)

    @cached_property
    def equation_facts(self) -> str:
        return _facts("sum", self.single_sums) + _facts("split", self.splits)

    @cached_property
    def in_equations(self) -> list[Term]:
        ends = [term for first, _, last in self.single_sums for term in (first, last)]
        return list(dict.fromkeys([*ends, *(term for split in self.splits for term in split)]))

    @cached_property
    def wing_facts(self) -> str:
        return _facts("wing", self.records["wing"]) + _facts("set", self.records["set"])

    @cached_property
    def in_wings(self) -> list[Term]:
        shapes = {
            shape
            for nodes, hidden, over, wing in self.records["wing"]
            for shape in ((nodes, hidden | over), (nodes & ~wing, hidden & ~wing))
        }
        return [term for shape in sorted(shapes) for term in self.of_shape(*shape)]

    def mentions(self, term: Term) -> int:
        return int(self._scope[term[1]] & ~term[2])


def _facts(predicate: str, records: list[Record]) -> str:
    return "".join([fact(predicate, *record) for record in records])


terms_of = lru_cache(maxsize=8)(Terms)
