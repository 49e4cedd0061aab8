"""Puts the questions of encodings/analysis/ to clingo."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from time import monotonic
from typing import NamedTuple

from ...asp import solver
from ...asp.facts import SLOT, STRIDE, pair_facts, placed, query_facts, set_facts, structure_facts
from ...asp.terms import parse
from ...derive.weighting.fixed_point import Weighting, run_fixed_points
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query

_OF_IMPUTATION = "auxiliary|spoils|open_to"


class Independence(NamedTuple):
    """`left` and `right` are independent, given some variables, where the indicators in `observed` say so."""

    left: str
    right: str
    given: tuple[str, ...]
    observed: tuple[str, ...]

    def text(self, observed: int = 1) -> str:
        conditions = ", ".join([*self.given, *(f"{name}={observed}" for name in self.observed)])
        return f"{self.left} ⊥ {self.right}" + f" | {conditions}" * bool(conditions)


def _program(graph: Numbered, name: str, further: str = "") -> str:
    facts = structure_facts(graph) + query_facts(graph) + set_facts("variable", SLOT, graph.variables)
    facts += pair_facts("follows", [(later, earlier) for earlier, later in graph.dropout])
    facts += pair_facts("through_proxy", graph.proxy_edges) + set_facts("selection", SLOT, graph.selection)
    files = "graph/vocabulary", "analysis/separation", "analysis/seen_causes", f"analysis/{name}"
    return solver.program(files) + placed(facts + further, 0)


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


def back_door_set(graph: Numbered, seconds: float, *, for_precision: bool = False) -> tuple[str, ...] | None:
    program = _program(graph, "adjustment", "for_precision." * for_precision)
    *_, best = [None, *solver.Enumeration(program, "fixed", ["--opt-strategy=usc"], monotonic() + seconds)]
    return None if best is None else _named(graph, best, "fixed")


def auxiliary_sets(graph: Numbered, limit: int, seconds: float) -> tuple[list[tuple[str, ...]], bool]:
    """Those that make imputation valid and have no variable to spare, and whether they are all."""
    options, program = ["--heuristic=Domain", "--enum-mode=domRec"], _program(graph, "imputation", "choose.")
    answers = solver.Enumeration(program, _OF_IMPUTATION, options, monotonic() + seconds, limit)
    sets = {_named(graph, atoms, "auxiliary") for atoms in answers}
    return sorted(sets, key=lambda names: (len(names), names)), answers.complete


def imputed_with(graph: Numbered, auxiliary: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The variables whose missingness then says something of them, and those that would spoil the set if added."""
    facts = set_facts("auxiliary", SLOT, graph.set_of(set(auxiliary)))
    atoms = solver.consequences(_program(graph, "imputation", facts), _OF_IMPUTATION)
    return _named(graph, atoms, "open_to"), _named(graph, atoms, "spoils")


def kept_odds_ratios(graph: MGraph, outcome: str, covariates: Sequence[str]) -> tuple[str, ...]:
    """The covariates whose odds ratio with the outcome, given the others, is the same in the complete cases."""
    queries = [Query((x, outcome), tuple(z for z in covariates if z != x), odds_ratio=True) for x in covariates]
    run_fixed_points(answers := [Weighting(Numbered(graph, query)) for query in queries])
    return tuple(x for x, a in zip(covariates, answers, strict=True) if a.sets["ratio_from"] and not a.sets["lifted"])


def _named(graph: Numbered, atoms: list[str], predicate: str) -> tuple[str, ...]:
    return graph.named(sum(1 << parse(atom)[2] % STRIDE for atom in atoms if atom.startswith(predicate)))
