"""Puts the questions of encodings/analysis/ to clingo."""

from collections import defaultdict
from time import monotonic
from typing import NamedTuple

from ...asp import solver
from ...asp.facts import SLOT, STRIDE, pair_facts, placed, query_facts, set_facts, structure_facts
from ...asp.terms import parse
from ...graph.numbered import Numbered


class Independence(NamedTuple):
    """`left` and `right` are independent, given some variables, where the indicators in `observed` say so."""

    left: str
    right: str
    given: tuple[str, ...]
    observed: tuple[str, ...]

    def text(self, observed: int = 1) -> str:
        conditions = ", ".join([*self.given, *(f"{name}={observed}" for name in self.observed)])
        return f"{self.left} ⊥ {self.right}" + f" | {conditions}" * bool(conditions)


def _program(graph: Numbered, name: str) -> str:
    facts = structure_facts(graph) + query_facts(graph) + set_facts("variable", SLOT, graph.variables)
    facts += pair_facts("follows", [(later, earlier) for earlier, later in graph.dropout])
    facts += pair_facts("through_proxy", graph.proxy_edges)
    return solver.program(("graph/vocabulary", "analysis/separation", f"analysis/{name}")) + placed(facts, 0)


def open_paths(graph: Numbered) -> tuple[str, dict[str, list[str]]]:
    """The mechanism, and for each question of analyses.lp the variables that an open path reaches."""
    mechanism, reached = "", defaultdict(list)
    for predicate, name, *node in sorted(
        map(parse, solver.consequences(_program(graph, "analyses"), "mechanism|reaches"))
    ):
        if predicate == "mechanism":
            mechanism = name.upper()
        else:
            reached[name].append(graph.names[node[0] % STRIDE])
    return mechanism, reached


def implications(graph: Numbered, limit: int, seconds: float) -> tuple[list[Independence], bool]:
    """Up to `limit` testable independences, and whether no other pair of nodes has one."""
    options = ["--heuristic=Domain", "--project"]
    answers = solver.Enumeration(_program(graph, "implications"), "pair|fixed", options, monotonic() + seconds, limit)
    found = []
    for atoms in answers:
        *fixed, (_, a, b) = sorted(map(parse, atoms))
        given = sum(1 << node % STRIDE for _, _, node in fixed)
        found.append((a % STRIDE, b % STRIDE, given))
    names, named = graph.names, graph.named
    listed = [
        Independence(names[a], names[b], named(z & graph.variables), named(z & graph.indicators))
        for a, b, z in sorted(found)
    ]
    return listed, answers.complete


def back_door_set(graph: Numbered, seconds: float) -> tuple[str, ...] | None:
    *_, best = [None, *solver.Enumeration(_program(graph, "adjustment"), "fixed", (), monotonic() + seconds)]
    return None if best is None else graph.named(sum(1 << parse(atom)[2] % STRIDE for atom in best))
