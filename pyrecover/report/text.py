"""A result as text."""

import shlex
import textwrap
from collections.abc import Iterator

from ..answer.result import (
    BUDGET,
    ERROR,
    LIMIT,
    MEMORY,
    NOT_RECOVERABLE,
    RECOVERABLE,
    SIZE,
    TIME,
    UNKNOWN,
    Result,
    run_name,
)
from ..errors import printable
from ..formats.names import likely_indicator
from ..formula.formula import Formula
from ..formula.printing.layout import Layout
from ..formula.printing.wrapping import wrapped
from ..graph.mgraph import MGraph
from .failures import failure_text, knot_text, tried_text
from .meanings import RESTS_ON_GRAPH, meaning_text, next_steps_text, shadows_text
from .steps import derivation_text
from .witnesses import counterexample_text, models_text, proof_text

_MEASURES = {"steps": "fewest steps", "formula": "smallest formula", "together": "fewest variables observed together"}
_POSITIVITY = "This assumes positivity: every combination of values and of missingness{} can occur."
_MOST_MEANINGS = 8
_GREEDY = ("figure", "random", "every")
_LIMITS: dict[str | None, str] = {
    None: "the time or the budget ran out. A higher --timeout or --budget may settle it",
    TIME: "the time ran out. A higher --timeout may settle it",
    BUDGET: "the budget ran out. A higher --budget may settle it",
    MEMORY: "the memory ran out. That does not show it to be unrecoverable",
    SIZE: "a part of the graph is too large for the rules to be exhausted. That does not show it to be unrecoverable",
}


def reading_text(graph: MGraph, *, notes: bool = True) -> str:
    """How the graph was read. Every answer begins with it."""
    partial = [f"{name} (indicator {graph.missing[name]})" for name in graph.variables if name in graph.missing]
    lines = [
        f"Partly observed: {', '.join(partial) or 'none'}",
        f"Fully observed: {', '.join(graph.fully_observed) or 'none'}",
        f"Latent: {', '.join(graph.latent) or 'none'}"
        + (
            f", besides those of {len(graph.bidirected)} bidirected edge(s)"
            if graph.bidirected and graph.latent
            else ""
        ),
    ]
    if graph.bidirected and not graph.latent:
        lines[-1] = f"Latent: one for each bidirected edge ({len(graph.bidirected)})"
    return "\n".join([*lines, *_assumption_lines(graph), *(f"Note: {note}" for note in graph.notes if notes)])


def _assumption_lines(graph: MGraph) -> Iterator[str]:
    assume = graph.assume
    for number, source in enumerate(assume.get("sources", ()), 1):
        yield f"Further source P_{number}: {source}, in the whole population"
    for node, parents in assume.get("selection", {}).items():
        yield f"Selection: only cases with {node} are seen; it depends on {', '.join(parents) or 'nothing'}"
    for chain in assume.get("dropout", ()):
        yield f"Dropout, with no return: {', '.join(chain)}"
    for variable, indicator in assume.get("proxy_edges", ()):
        yield f"Proxy edge: {indicator} depends on {variable} only as recorded"


def convention_text(observed: int) -> str:
    return f"An indicator is {observed} where its variable is observed."


def positivity_text(graph: MGraph | None) -> str:
    return _POSITIVITY.format(" that dropout allows" * bool(graph and graph._assumed.dropout))


def verdict_text(result: Result) -> str:
    graph = result.graph
    if graph is None or graph.missing or graph.assume.get("selection") or result.verdict == ERROR:
        return _verdict(result)
    guess = likely_indicator(graph.variables, graph.directed)
    example = shlex.quote("=".join(guess)) if guess else "X=R_X"
    return (
        f"Nothing is marked as missing. With complete data, {_verdict(result)}\nTo mark a variable: --missing {example}"
    )


def _verdict(result: Result) -> str:
    asked = "The full law" if result.query == "full-law" else result.query
    if result.verdict == RECOVERABLE:
        return f"{asked} is recoverable."
    if result.verdict == NOT_RECOVERABLE:
        return f"{asked} is not recoverable."
    if result.verdict != UNKNOWN:
        return f"Error: {result.reason}"
    if result.reason == LIMIT:
        return f"{asked} is unknown: {_LIMITS.get(result.limit, _LIMITS[None])}."
    tried = (
        "no rule derives it, and no refutation was found"
        if result.strategy == "auto"
        else f"{run_name(result.strategy, result.with_rules, result.without_rules, result.files)}"
        + (
            f" has a dead end under the policy {result.policy}, or no derivation"
            if result.policy in _GREEDY
            else " has no derivation"
        )
    )
    return f"{asked} is unknown: {tried}. That does not show it to be unrecoverable."


def _meanings(formula: Formula) -> list[str]:
    """The propensities in words. They all read alike, so a few stand for many."""
    lines: dict[str, None] = {}
    printer = formula._printer(latex=False)
    printer.equations(formula.query)
    for number, title in printer.propensity_titles().items() if isinstance(printer, Layout) else ():
        meaning, given = printer.nodes[number]["propensity"], printer.free[number]
        variables = meaning["variables"]
        conditions = [", ".join(sorted(given, key=formula.order.index))] * bool(given)
        conditions += [f"that {', '.join(meaning['at'])} = {formula.observed}"] * bool(meaning["at"])
        chance = f"the chance that {' and '.join(variables)} {'is' if len(variables) == 1 else 'are'} observed"
        lines[f"{title} is {chance}{', given ' * bool(conditions)}{' and '.join(conditions)}."] = None
    return [*lines][:_MOST_MEANINGS] + ["Each other π reads in the same way."] * (len(lines) > _MOST_MEANINGS)


def mean_text(result: Result) -> str:
    if result.verdict == RECOVERABLE:
        return f"The mean is that of {result.query}, so it is recoverable too."
    return f"The mean is asked as its distribution, {result.query}: in general neither is known without the other."


def effect_text(result: Result, *, explain: bool = False, width: int | None = None) -> str:
    answer = _answer_text(result, explain, width)
    return f"The graph marks an exposure and an outcome. For that effect:\n\n{answer}"


def result_text(result: Result, *, explain: bool = False, width: int | None = None) -> str:
    """With a `width`, the formula is wrapped to it."""
    reading = f"{printable(reading_text(result.graph))}\n\n" if result.graph else ""
    caveat = f"\n\n{RESTS_ON_GRAPH}" * (result.verdict in (RECOVERABLE, NOT_RECOVERABLE))
    return reading + _answer_text(result, explain, width) + caveat


def _answer_text(result: Result, explain: bool, width: int | None) -> str:
    parts = [_lines(verdict_text(result), _filled(meaning_text(result), width))]
    if result.witness:
        parts[0] += f"\nEdges to blame: {'; '.join(result.witness.edges)}"
    parts.append(_filled(shadows_text(result), width))
    if result.conditional:
        formula = result.conditional.formula
        parts += [
            wrapped(formula.text, width) if width else formula.text,
            _lines(*_meanings(formula), convention_text(formula.observed)),
        ]
    if result.formula:
        parts.append(wrapped(result.formula.text, width) if width else result.formula.text)
        parts.append("\n".join([*_meanings(result.formula), convention_text(result.formula.observed)]))
        if selection := result.formula.selection:
            selected = 1 if result.formula.edition > 2 else result.formula.observed
            parts[-1] += f" The selected cases have {', '.join(f'{name}={selected}' for name in selection)}."
        if result.derivation and result.derivation[-1].pins:
            parts[-1] += f" The formula holds at that value of {', '.join(result.derivation[-1].pins)} only."
        parts[-1] += "\n" + positivity_text(result.graph)
    parts.append(counterexample_text(result.model))
    parts.append(_filled(tried_text(result), width))
    if result.best:
        proved = "proved optimal" if result.best["proved"] else "not proved optimal"
        parts.append(f"Best by {_MEASURES[result.best['by']]}: {result.best['value']}, {proved}.")
    if result.witness:
        parts += [proof_text(result.witness) * explain, models_text(result.witness)]
    if explain and result.derivation:
        parts.append(derivation_text(result, width))
    parts += [knot_text(result), failure_text(result)] if explain else [next_steps_text(result)]
    if result.checks:
        parts.append("\n".join(f"Check of {name}: {outcome}" for name, outcome in result.checks.items()))
    return printable("\n\n".join(filter(None, parts)))


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))


def _filled(text: str, width: int | None) -> str:
    return _lines(*(textwrap.fill(line, width, break_long_words=False) for line in text.split("\n"))) if width else text
