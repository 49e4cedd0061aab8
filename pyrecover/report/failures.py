"""What an `unknown` ran into."""

from typing import Any

from ..answer.result import Result
from ..graph.mgraph import edge_texts
from .steps import kernel_text, listed


def knot_in(result: Result) -> dict[str, Any] | None:
    return next((failure for failure in result.failure if "knot" in failure), None)


def knot_text(result: Result) -> str:
    if not (failure := knot_in(result)):
        return ""
    return (
        f"Weighting sticks at {', '.join(failure['factor']['nodes'])}, in this knot: "
        f"{'; '.join(edge_texts(**failure['knot']))}\n"
        f"Propensities recovered around it: {', '.join(failure['recovered']) or 'none'}\n"
        "--repairs lists edges whose removal would give a formula."
    )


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
