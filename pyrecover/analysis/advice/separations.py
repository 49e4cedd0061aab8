"""Puts the questions of encodings/analysis/ to clingo."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf
from time import monotonic
from typing import NamedTuple

from ...asp import solver
from ...asp.facts import assumption_facts, pair_facts, question_facts, set_facts
from ...asp.records import QUESTION, AnswerSets, Program, Record
from ...derive.weighting.fixed_point import Weighting, run_fixed_points
from ...graph.mgraph import MGraph
from ...graph.numbered import Numbered
from ...graph.query import Query

_OF_IMPUTATION = "auxiliary/2 spoils/2 open_to/2"


class Independence(NamedTuple):
    """`left` and `right` are independent, given some variables, where the indicators in `observed` say so."""

    left: str
    right: str
    given: tuple[str, ...]
    observed: tuple[str, ...]

    def text(self, observed: int = 1) -> str:
        conditions = ", ".join([*self.given, *(f"{name}={observed}" for name in self.observed)])
        return f"{self.left} ⊥ {self.right}" + f" | {conditions}" * bool(conditions)


def _answers(
    graph: Numbered, name: str, read: str, *options: str, further: str = "", seconds: float = inf, limit: int = 0
) -> AnswerSets:
    facts = question_facts(graph) + assumption_facts(graph) + pair_facts("through_proxy", graph.proxy_edges)
    rules = solver.program("graph/vocabulary", "analysis/separation", "analysis/seen_causes", f"analysis/{name}")
    return AnswerSets(Program(rules, read, options), facts + further, monotonic() + seconds, limit)


def open_paths(graph: Numbered) -> tuple[str, dict[str, list[str]]]:
    """The mechanism, and for each question of analyses.lp the variables that an open path reaches."""
    mechanism, reached = "", defaultdict(list)
    (records,) = _answers(graph, "analyses", "mechanism/1 reaches/2", limit=1)
    for predicate, name, *node in sorted(records):
        if predicate == "mechanism":
            mechanism = name.upper()
        else:
            reached[name].append(graph.names[node[0]])
    return mechanism, reached


def implications(graph: Numbered, limit: int, seconds: float) -> tuple[list[Independence], bool]:
    """Up to `limit` testable independences, and whether no other pair of nodes has one."""
    options = "--heuristic=Domain", "--project"
    answers = _answers(graph, "implications", "pair/2 fixed/2", *options, seconds=seconds, limit=limit)
    found = []
    for records in answers:
        *fixed, (_, a, b) = sorted(records)
        found.append((a, b, sum(1 << node for _, _, node in fixed)))
    names, named = graph.names, graph.named
    listed = [
        Independence(names[a], names[b], named(z & graph.variables), named(z & graph.indicators))
        for a, b, z in sorted(found)
    ]
    return listed, answers.complete


def back_door_set(graph: Numbered, seconds: float, *, for_precision: bool = False) -> tuple[str, ...] | None:
    wish = "for_precision." * for_precision
    *_, best = [None, *_answers(graph, "adjustment", "fixed/2", "--opt-strategy=usc", further=wish, seconds=seconds)]
    return None if best is None else _named(graph, best, "fixed")


def auxiliary_sets(graph: Numbered, limit: int, seconds: float) -> tuple[list[tuple[str, ...]], bool]:
    """Those that make imputation valid and have no variable to spare, and whether they are all."""
    options = "--heuristic=Domain", "--enum-mode=domRec"
    answers = _answers(graph, "imputation", _OF_IMPUTATION, *options, further="choose.", seconds=seconds, limit=limit)
    sets = {_named(graph, atoms, "auxiliary") for atoms in answers}
    return sorted(sets, key=lambda names: (len(names), names)), answers.complete


def subsample_of(graph: Numbered, seconds: float) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """The auxiliary variables, and the fewest that must be observed for imputation of the others to be valid."""
    *_, best = [None, *_answers(graph, "subsample", "auxiliary/2 restricted/2", "--opt-strategy=usc", seconds=seconds)]
    return None if best is None else (_named(graph, best, "auxiliary"), _named(graph, best, "restricted"))


def imputed_with(graph: Numbered, auxiliary: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The variables whose missingness then says something of them, and those that would spoil the set if added."""
    facts = set_facts("auxiliary", graph.set_of(set(auxiliary)), QUESTION)
    (atoms,) = _answers(graph, "imputation", _OF_IMPUTATION, further=facts, limit=1)
    return _named(graph, atoms, "open_to"), _named(graph, atoms, "spoils")


def kept_odds_ratios(graph: MGraph, outcome: str, covariates: Sequence[str]) -> tuple[str, ...]:
    """The covariates whose odds ratio with the outcome, given the others, is the same in the complete cases."""
    queries = [Query((x, outcome), tuple(z for z in covariates if z != x), odds_ratio=True) for x in covariates]
    run_fixed_points(answers := [Weighting(Numbered(graph, query)) for query in queries])
    return tuple(x for x, a in zip(covariates, answers, strict=True) if a.sets["ratio_from"] and not a.sets["lifted"])


def _named(graph: Numbered, records: list[Record], predicate: str) -> tuple[str, ...]:
    return graph.named(sum(1 << node for name, _, node in records if name == predicate))
