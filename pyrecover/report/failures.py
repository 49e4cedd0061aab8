"""What an `unknown` ran into."""

from typing import Any

from ..answer.result import Result
from ..graph.mgraph import edge_texts
from .steps import kernel_text, listed

_ENGINES = {"search": "every order of the reduction rules", "local": "the rules for small parts of the graph"}


def knot_in(result: Result) -> dict[str, Any] | None:
    return next((failure for failure in result.failure if "knot" in failure), None)


def knot_text(result: Result) -> str:
    if not (failure := knot_in(result)):
        return ""
    return (
        f"No weighting of the cases shows the chance of {', '.join(failure['factor']['nodes'])}. "
        "The knot, a smallest set of edges that is enough to block it: "
        f"{'; '.join(edge_texts(**failure['knot']))}\n"
        f"Propensities recovered around it: {', '.join(failure['recovered']) or 'none'}"
    )


def tried_text(result: Result) -> str:
    tried, sentences = result.tried, []
    if exhausted := [_ENGINES.get(name, name) for name in tried.get("exhausted", ())]:
        sentences.append(f"Tried to the end, without a formula: {', '.join(exhausted)}.")
    if tried.get("submodels"):
        sentences.append(
            f"Two populations with the same data were sought in {tried['submodels']:,} discrete versions of the graph "
            f"and in {tried['pairs']:,} direct searches, with up to {tried['most_variables']} variables and "
            f"{tried['most_states']} values of a variable."
        )
    return " ".join(sentences)


def failure_text(result: Result) -> str:
    return "\n".join(line for failure in result.failure if "knot" not in failure for line in _failure_lines(failure))


def _failure_lines(failure: dict[str, Any]) -> list[str]:
    lines = [f"The factor {kernel_text(**failure['factor'])} was not recovered."]
    if stuck := failure.get("stuck_at"):
        lines.append(f"  The most direct attempt got as far as {kernel_text(stuck['nodes'], stuck['hidden'])}.")
    if pins := failure.get("pins_in_the_way"):
        lines.append(f"  Lemma 2 is closed to it by the pinned {listed(pins)}, in or below its c-component.")
    if entangled := failure.get("entangled_with"):
        lines.append(f"  It shares a c-component with {listed(entangled)}.")
    if divisors := failure.get("unknown_divisors"):
        lines.append(f"  Dividing would need {' or '.join(kernel_text(**d) for d in divisors)}, which is not known.")
    return lines
