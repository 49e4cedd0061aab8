"""A derivation, step by step, and what blocked one."""

from collections.abc import Sequence
from typing import Any

from ..answer.derivation import Step
from ..answer.result import Result
from ..formula.build import StepFormulas
from ..formula.dag import DagWriter
from ..graph.numbered import Numbered
from ..graph.query import quoted, stored_query
from ..notation.printer import Printer
from ..notation.styles import Text

_CITED = {
    "step2": "step 2, Lemma 2",
    "proposition2": "Proposition 2",
    "step3": "step 3",
    "step4a": "step 4a, Lemma 2",
    "step4b": "step 4b",
    "pieces": "step 4b",
    "rej": "REJ, step 3",
    "rej_m": "REJ-M, step 2",
    "theorem3": "Theorem 3",
}


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names))


def kernel_text(nodes: Sequence[str], hidden: Sequence[str], pins: Sequence[str] = (), *, observed: int = 1) -> str:
    """As the paper writes it: Q[X, R_Z=1], under a sum if it has hidden nodes."""
    notation = Text(observed)
    inside = ", ".join(notation.pinned(name) if name in pins else quoted(name) for name in nodes)
    outside = ", ".join(notation.pinned(name) for name in pins if name not in nodes)
    return (f"Σ_{{{_listed(hidden)}}} " if hidden else "") + f"Q[{inside}]" + (f" at {outside}" if outside else "")


def step_kernel_text(step: Step, observed: int) -> str:
    text = kernel_text(step.nodes, step.hidden, step.pins, observed=observed)
    return f"{text}, normalised over {_listed(step.focus)}" if step.focus else text


def action_text(step: Step, derivation: Sequence[Step]) -> str:
    numbers = [f"({premise + 1})" for premise in step.premises]
    first, others = "".join(numbers[:1]), " and ".join(numbers[1:])
    source = derivation[step.premises[0]] if step.premises else step
    gone = _listed([n for n in source.nodes if n not in source.hidden and (n not in step.nodes or n in step.hidden)])
    action = {
        "data": "From the data" + (f", with {_listed(step.pins)} at observed" if step.pins else ""),
        "full-law": "No colluding path among these nodes, so their full law is known",
        "sum": f"Sum {gone} out of {first}",
        "extract": f"Read from {first} a part that holds no ancestor of a pin",
        "divide": f"Divide {first} by {others or f'its own factor for {gone}'}",
        "multiply": f"Multiply {' and '.join(numbers)}",
        "ratio": f"Divide {first} by its sum over {_listed(step.focus)}",
        "fix": f"Fix {gone}: divide {first} by {others}",
        "chain": f"By the chain rule, multiply {first} by {others}",
    }[step.rule]
    is_step_3 = (
        step.rule == "sum"
        and step.label != "pieces"
        and step.hidden == tuple(n for n in source.hidden if n in step.nodes)
    )
    cited = "Proposition 1" if step.rule == "data" else "step 3" if is_step_3 else _CITED.get(step.label)
    return f"{action} [{cited}]" if cited else action


def derivation_text(result: Result) -> str:
    assert result.graph and result.derivation and result.formula
    observed = result.formula.observed
    graph = Numbered(result.graph, stored_query(result.query or "", result.graph))
    writer = DagWriter(graph)
    steps = StepFormulas(graph, result.derivation)
    roots = [writer.product(steps.value(n)) for n in range(len(result.derivation))]
    printer = Printer(writer.nodes, Text(observed))
    lines = ["Derivation. Q[A] is the product of the factors of the nodes in A, with the latents summed out."]
    goal = None
    for number, (step, root) in enumerate(zip(result.derivation, roots, strict=True), 1):
        if step.goal != goal:
            goal = step.goal
            lines += ["", f"Towards the factor of {_listed(goal)}:" if goal else "From what the data give, forward:"]
        lines += [f"({number}) {action_text(step, result.derivation)}:", f"    {step_kernel_text(step, observed)}"]
        lines.append(f"    = {printer.expression(root, dict.fromkeys(printer.free[root], 0))}")
        lines += [f"      where {left} = {right}" for left, right in printer.definitions()]
    return "\n".join(lines)


def failure_text(result: Result) -> str:
    return "\n".join(line for failure in result.failure for line in _failure_lines(failure))


def _failure_lines(failure: dict[str, Any]) -> list[str]:
    lines = [f"The factor {kernel_text(**failure['factor'])} was not recovered."]
    if stuck := failure.get("stuck_at"):
        lines.append(f"  The most direct attempt got as far as {kernel_text(stuck['nodes'], stuck['hidden'])}.")
    if pins := failure.get("pins_in_the_way"):
        lines.append(f"  Lemma 2 is closed to it by the pinned {_listed(pins)}, in or below its c-component.")
    if entangled := failure.get("entangled_with"):
        lines.append(f"  It shares a c-component with {_listed(entangled)}.")
    if divisors := failure.get("unknown_divisors"):
        lines.append(f"  Dividing would need {' or '.join(kernel_text(**d) for d in divisors)}, which is not known.")
    return lines
