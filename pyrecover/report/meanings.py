"""What a verdict means for the study, and what to do next, in the reader's words."""

from collections.abc import Iterator, Sequence

from ..answer.result import NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..answer.witness import Witness
from ..graph.mgraph import MGraph
from .failures import knot_in

RESTS_ON_GRAPH = "All this rests on the graph being right, above all on the edges that it leaves out."
_MOST_CLAUSES = 6


def spoken(names: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def _phrase(graph: MGraph, node: str) -> str:
    if hidden := [name for name, indicator in graph.missing.items() if indicator == node]:
        return f"whether {spoken(hidden)} {'is' if len(hidden) == 1 else 'are'} missing"
    return "whether a case is selected" if node in graph._assumed.selection else node


def _clauses(graph: MGraph, directed: Sequence[Sequence[str]], bidirected: Sequence[Sequence[str]]) -> Iterator[str]:
    for node in graph.indicators + graph._assumed.selection:
        causes = [
            f"{a} itself" if graph.missing.get(a) == node else _phrase(graph, a) for a, b in directed if b == node
        ]
        yield from [f"{_phrase(graph, node)} depends on {spoken(causes, 'and on')}"] * bool(causes)
    for edge in bidirected:
        first, second = sorted(edge, key=lambda node: node in graph.variables)
        own = " itself" * (graph.missing.get(second) == first)
        yield f"{_phrase(graph, first)} shares an unmeasured cause with {_phrase(graph, second)}{own}"


def _sentence(clauses: Sequence[str]) -> str:
    shown = [*clauses[:_MOST_CLAUSES], *["so on"] * (len(clauses) > _MOST_CLAUSES)]
    text = f"{'; '.join(shown[:-1])}; and {shown[-1]}" if len(shown) > 1 else "".join(shown)
    return f"In this graph, {text}. " * bool(text)


def _refuted(result: Result, graph: MGraph, witness: Witness) -> str:
    cause = _sentence(list(_clauses(graph, witness.directed, witness.bidirected)))
    if witness.kind == "hedge":
        return f"{cause}So the effect is confounded, and would be even if no value were missing."
    asked = "the full law" if result.query == "full-law" else result.query
    return (
        f"{cause}So two populations can give the same data and differ in {asked}, "
        "and more cases would not tell them apart."
    )


def meaning_text(result: Result) -> str:
    graph = result.graph
    if graph and result.verdict == RECOVERABLE:
        return "The observed data determine it: with enough cases, this formula gives its true value." * bool(
            result.formula
        )
    if graph and result.witness:
        return _refuted(result, graph, result.witness)
    if graph and (failure := knot_in(result)):
        return f"{_sentence(list(_clauses(graph, **failure['knot'])))}That is where the rules stop."
    return ""


def shadows_text(result: Result) -> str:
    if not (conditional := result.conditional) or not result.graph:
        is_hedge = result.witness and result.witness.kind == "hedge"
        is_missing = result._shadows_sought and result.graph and result.graph.missing and not is_hedge
        return (
            "No shadow was found: no variable that tells of the hidden values and leaves their missingness alone."
            * bool(is_missing)
        )
    roles = (f"{spoken(names)} for {_phrase(result.graph, node)}" for node, names in conditional.shadows.items())
    return (
        "It can still be had under a condition that the data can test. A shadow is a variable that tells of the hidden "
        f"values, and has no effect of its own on their missingness. The shadows here: {'; '.join(roles)}.\n"
        f"The condition: {conditional.condition}"
    )


def next_steps_text(result: Result) -> str:
    """Each is a command on the same graph."""
    is_hedge = bool(result.witness and result.witness.kind == "hedge")
    is_missing = bool(result.graph and result.graph.missing and not result.graph._assumed.selection)
    if result.verdict == RECOVERABLE:
        return "Next: 'pyrecover estimate GRAPH DATA' gives its numbers, and --explain shows how the formula was found."
    if result.verdict == UNKNOWN and result.strategy != "auto":
        return "Next: the strategy auto has every rule, and can also prove that there is no formula."
    steps = [
        ("estimate --shadow auto", "estimates it under that condition", result.conditional),
        ("estimate --sensitivity", "shows how much the answer could move", is_missing and not is_hedge),
        ("estimate --bounds sharp", "gives its range, for discrete data", is_missing or is_hedge),
        ("solve --repairs", "lists the edges, or the further data, that would give a formula", True),
        ("solve --explain", "gives the proof" if result.verdict == NOT_RECOVERABLE else "shows what was tried", True),
    ]
    lines = [f"  {command:<25}{purpose}" for command, purpose, applies in steps if applies]
    return "\n".join(["What to do next:", *lines]) * (result.verdict in (NOT_RECOVERABLE, UNKNOWN))
