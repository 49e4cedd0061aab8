"""A result as text."""

from ..answer.result import LIMIT, NOT_RECOVERABLE, RECOVERABLE, UNKNOWN, Result
from ..errors import printable
from ..graph.mgraph import MGraph
from .steps import derivation_text, failure_text
from .witnesses import witness_text

_MEASURES = {"steps": "fewest steps", "formula": "smallest formula", "together": "fewest variables observed together"}


def reading_text(graph: MGraph) -> str:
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
    return "\n".join([*lines, *(f"Note: {note}" for note in graph.notes)])


def convention_text(observed: int) -> str:
    return f"An indicator is {observed} where its variable is observed."


def verdict_text(result: Result) -> str:
    asked = "The full law" if result.query == "full-law" else result.query
    if result.verdict == RECOVERABLE:
        return f"{asked} is recoverable."
    if result.verdict == NOT_RECOVERABLE:
        return f"{asked} is not recoverable."
    if result.verdict != UNKNOWN:
        return f"Error: {result.reason}"
    if result.reason == LIMIT:
        return f"{asked} is unknown: the time or the budget ran out. A higher --timeout or --budget may settle it."
    tried = (
        "no rule derives it, and no refutation was found"
        if result.strategy == "auto"
        else f"{result.strategy} has no derivation"
    )
    return f"{asked} is unknown: {tried}. That does not show it to be unrecoverable."


def result_text(result: Result, *, explain: bool = False) -> str:
    parts = [reading_text(result.graph)] if result.graph else []
    parts.append(verdict_text(result))
    if result.formula:
        parts += [result.formula.text, convention_text(result.formula.observed)]
        if result.derivation and result.derivation[-1].pins:
            parts[-1] += f" The formula holds at that value of {', '.join(result.derivation[-1].pins)} only."
    if result.best:
        proved = "proved optimal" if result.best["proved"] else "not proved optimal"
        parts.append(f"Best by {_MEASURES[result.best['by']]}: {result.best['value']}, {proved}.")
    if result.witness:
        parts.append(witness_text(result.witness))
    if explain and result.derivation:
        parts.append(derivation_text(result))
    if explain and result.failure:
        parts.append(failure_text(result))
    if result.checks:
        parts.append("\n".join(f"Check of {name}: {outcome}" for name, outcome in result.checks.items()))
    return printable("\n\n".join(parts))


def result_latex(result: Result) -> str:
    """LaTeX for the body of a document: the formula as a display, and all else as comments."""
    comments = "".join(f"% {line}".rstrip() + "\n" for line in result_text(result).replace("^^", "^ ^").split("\n"))
    if result.formula:
        return f"{comments}\\[\n{result.formula.latex}\n\\]"
    return comments + {NOT_RECOVERABLE: "The query is not recoverable."}.get(result.verdict, "The verdict is unknown.")
