"""A derivation, step by step."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ..answer.derivation import Step
from ..answer.result import Result
from ..answer.step_formulas import StepFormulas
from ..formula.dag import DagWriter
from ..formula.printing.layout import Layout
from ..formula.printing.typeset import PageLatex, PageText
from ..formula.printing.wrapping import wrapped
from ..graph.numbered import Numbered
from ..graph.query import quoted, stored_query
from .comparison import comparison_lines
from .reasons import reason_text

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
NOTATION = (
    "Derivation. Q[A] is the product of the factors P(node | its parents) "
    "of the nodes in A, with the latents summed out."
)
_BOOKKEEPING, _MOST_OUTLINED = ("weighting", "odds", "shadow"), 12
#: What each rule does, for the outline.
_MEANS = {
    "data": "taking cases",
    "source": "taking a further source",
    "full-law": "taking a full law that the patterns of missingness determine",
    "sum": "summing",
    "extract": "reading off a factor",
    "divide": "dividing by known factors",
    "multiply": "multiplying",
    "ratio": "normalising",
    "fix": "fixing",
    "chain": "the chain rule",
    "join": "joining two ratios",
    "odds": "reading the odds of being missing",
    "cases": "putting the observed and the missing cases together",
    "complement": "giving the missing cases what the observed ones leave",
    "bridge": "a linear system that carries the observed cases over to the missing ones",
    "odds-ratio": "taking the odds ratio, in which unknown factors cancel",
    "dropout": "multiplying the propensities of the visits",
    "shadow": "solving from shadows",
    "unique": "solving the equations that the patterns of missingness set",
    "compare": "comparing two models with the same data",
}


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names))


def kernel_text(
    nodes: Sequence[str],
    hidden: Sequence[str],
    pins: Sequence[str] = (),
    zeros: Sequence[str] = (),
    *,
    observed: int = 1,
    selection: Sequence[str] = (),
) -> str:
    """As the paper writes it: Q[X, R_Z=1], under a sum if it has hidden nodes."""
    notation, held = PageText(observed), dict.fromkeys(pins, True) | dict.fromkeys(zeros, False)
    notation.selection = selection
    inside = ", ".join(notation.held(name, held[name]) if name in held else quoted(name) for name in nodes)
    outside = ", ".join(notation.held(name, value) for name, value in held.items() if name not in nodes)
    return (f"Σ_{{{listed(hidden)}}} " if hidden else "") + f"Q[{inside}]" + (f" at {outside}" if outside else "")


def step_kernel_text(step: Step, observed: int, selection: Sequence[str]) -> str:
    if step.rule == "odds-ratio":
        return f"The odds ratio of {listed(step.focus)}"
    text = kernel_text(step.nodes, step.hidden, step.pins, step.zeros, observed=observed, selection=selection)
    return f"{text}, normalised over {listed(step.focus)}" if step.focus else text


def action_text(step: Step, derivation: Sequence[Step], reason: str = "", names: Sequence[str] = ()) -> str:
    """`names` says how to refer to each step, if not by its place."""
    numbers = [names[premise] if names else f"({premise + 1})" for premise in step.premises]
    first, others = "".join(numbers[:1]), " and ".join(numbers[1:])
    source = derivation[step.premises[0]] if step.premises else step
    gone = listed([n for n in source.nodes if n not in source.hidden and (n not in step.nodes or n in step.hidden)])
    held = [
        f"{listed(names)} at {state}" for names, state in ((step.pins, "observed"), (step.zeros, "missing")) if names
    ]
    action = {
        "data": f"Take the cases with {' and '.join(held)}" if held else "Take all cases",
        "source": f"Take further {step.label}",
        "full-law": "No colluding path among these nodes, so their full law is known",
        "sum": f"Sum {gone} out of {first}",
        "extract": f"Read the factor of {listed([n for n in step.nodes if n not in step.hidden])} from {first}",
        "divide": f"Divide {first} by {others or f'its own factor for {gone}'}",
        "multiply": f"Multiply {' and '.join(numbers)}",
        "ratio": f"Divide {first} by its sum over {listed(step.focus)}",
        "fix": f"Fix {gone}: divide {first} by {others}",
        "chain": f"By the chain rule, multiply {first} by {others}" if others else f"Normalise {first}",
        "join": f"Join what {first} and {others} say of one kernel",
        "odds": f"Multiply {first} by the odds of being missing, read from {others}",
        "cases": f"Put together the missing cases {first} and the observed cases {others}",
        "complement": f"Take {first} for the observed cases, and {others or 1} less that for the missing ones",
        "bridge": f"Add to {first} what a bridge through {others} gives for the observed cases",
        "odds-ratio": f"Take the odds ratio of {' times '.join(numbers)}, in which all other factors cancel"
        if numbers
        else "No factor mentions both variables, so they are independent",
        "dropout": f"Multiply {' and '.join(numbers)}; after a dropout each later indicator is certain",
        "shadow": f"Solve for the weights that turn {first} into {others}",
        "compare": "Compare two models that agree on what is known",
        "unique": f"Solve the equations that the patterns {', '.join(numbers)} set [theorem: {step.label}]",
    }[step.rule]
    is_step_3 = (
        step.rule == "sum"
        and step.label != "pieces"
        and step.hidden == tuple(n for n in source.hidden if n in step.nodes)
    )
    cited = "Proposition 1" if step.rule == "data" else "step 3" if is_step_3 else _CITED.get(step.label)
    return action + f", {reason}" * bool(reason) + f" [{cited}]" * bool(cited)


def _references(derivation: Sequence[Step]) -> list[str]:
    """A number for each step, but words for those that only pick and weight cases: they are folded into the next."""
    names: list[str] = []
    count = 0
    for step in derivation:
        is_folded = step.label in _BOOKKEEPING and step is not derivation[-1]
        visible = listed([node for node in step.nodes if node not in (*step.hidden, *step.pins, *step.zeros)])
        earlier = names[step.premises[0]] if step.premises else ""
        if is_folded and (step.rule == "data" or step.rule == "sum" and earlier.startswith("the data")):
            held = [
                f"{listed(own)} at {state}" for own, state in ((step.pins, "observed"), (step.zeros, "missing")) if own
            ]
            names.append("the data" + f" on {visible}" * bool(visible) + f" with {' and '.join(held)}" * bool(held))
        elif is_folded and step.rule == "sum":
            gone = [
                node for node in derivation[step.premises[0]].nodes if node not in derivation[step.premises[0]].hidden
            ]
            names.append(
                f"the sum of {earlier} over {listed([n for n in gone if n not in step.nodes or n in step.hidden])}"
            )
        else:
            names.append(f"({(count := count + 1)})")
    return names


def outline(result: Result) -> list[str]:
    """A line for each run of steps with one goal: what its last step gives, and the rules that the run uses."""
    assert result.graph and result.derivation and result.formula
    numbered = [
        pair for pair in zip(_references(result.derivation), result.derivation, strict=True) if pair[0][0] == "("
    ]
    lines = []
    for _, run in groupby(numbered, key=lambda pair: pair[1].goal):
        names, steps = zip(*run, strict=True)
        last = steps[-1]
        revealed = [name for name, r in result.graph.missing.items() if last.nodes == (r,) and r in last.pins]
        what = step_kernel_text(last, result.formula.observed, result.formula.selection)
        what = (
            f"the chance that {listed(revealed)} is observed"
            if revealed
            else what.replace("The ", "the ", last.rule == "odds-ratio")
        )
        means = list(dict.fromkeys(_MEANS[step.rule] for step in steps))
        how = ", ".join(means[:-1]) + " and " * (len(means) > 1) + means[-1]
        lines.append(f"{names[0]}{f' to {names[-1]} give' if names[1:] else ' gives'} {what}, by {how}.")
    if (left := len(lines) - _MOST_OUTLINED) > 1:
        lines[_MOST_OUTLINED - 1 : -1] = [f"So it goes on, for {left} more."]
    return ["Outline:", *(f"  {line}" for line in lines)]


class Told(NamedTuple):
    """A step in words. `value` and `definitions` are formulas, and `heading` is empty unless the goal is new."""

    heading: str
    sentence: str
    kernel: str
    proof: list[str]
    value: str
    definitions: list[tuple[str, str]]


def told_steps(result: Result, style: PageText | PageLatex) -> Iterator[Told]:
    assert result.graph and result.derivation and result.formula
    derivation, observed = result.derivation, result.formula.observed
    graph = Numbered(result.graph, stored_query(result.query or "", result.graph))
    writer = DagWriter(graph)
    steps = StepFormulas(graph, derivation, named=any("propensity" in node for node in result.formula.nodes))
    roots = [writer.product(product) for product in map(steps.value, range(len(derivation)))]
    printer, names, goal = Layout(writer.nodes, style, result.graph.nodes), _references(derivation), None
    for name, step, root in zip(names, derivation, roots, strict=True):
        if not name.startswith("("):
            continue
        heading = f"Towards the factor of {listed(step.goal)}:" if step.goal else "From what the data give, forward:"
        proof = []
        if step.proof:
            copies = {n: graph.named(graph.scope(graph.set_of([n])) & graph.indicators) for n in graph.names}
            proof = [
                *comparison_lines(step.proof, [names[n] for n in step.premises], copies, observed),
                "So the kernel",
            ]
        yield Told(
            heading * (step.goal != goal),
            f"{name} {action_text(step, derivation, reason_text(graph, step, derivation), names)}:",
            step_kernel_text(step, observed, style.selection),
            proof,
            printer.expression(root, dict.fromkeys(printer.free[root], 0)),
            printer.definitions(),
        )
        goal = step.goal


def derivation_text(result: Result, width: int | None = None) -> str:
    assert result.formula
    style = PageText(result.formula.observed)
    style.selection = result.formula.selection
    lines = [*outline(result), "", NOTATION]
    for step in told_steps(result, style):
        lines += [*["", step.heading] * bool(step.heading), step.sentence, f"    {step.kernel}"]
        lines += [*(f"      {line}" for line in step.proof), f"    = {step.value}"]
        lines += [f"      where {left} = {right}" for left, right in step.definitions]
    return wrapped("\n".join(lines), width) if width else "\n".join(lines)
