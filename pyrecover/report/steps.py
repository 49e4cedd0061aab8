"""A derivation, step by step."""

from collections.abc import Sequence

from ..answer.derivation import Step
from ..answer.result import Result
from ..answer.step_formulas import StepFormulas
from ..formula.dag import DagWriter
from ..formula.printing.layout import Layout
from ..formula.printing.typeset import PageText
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
_NOTATION = (
    "Derivation. Q[A] is the product of the factors P(node | its parents) "
    "of the nodes in A, with the latents summed out."
)
_BOOKKEEPING, _MOST_OUTLINED = ("weighting", "odds", "shadow"), 12
#: How a goal was reached, by the most telling rule that was used for it.
_MEANS = {
    "shadow": "is solved from shadows",
    "compare": "is the same in any two models with the same data",
    "unique": "is the only solution of the equations that the patterns of missingness set",
    "bridge": "follows from a linear system that carries the observed cases over to the missing ones",
    "odds": "follows from its odds, which are read where no unknown factor disturbs them",
    "odds-ratio": "gives the odds ratio, since the unknown factors cancel",
    "full-law": "is part of a full law that the patterns of missingness determine",
    "source": "comes from a further source",
    "complement": "is known for the observed cases, and the missing ones take the rest",
    "cases": "is put together from the observed and the missing cases",
    "fix": "is what is left of the data once known factors are divided out",
    "divide": "is what is left of the data once known factors are divided out",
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


def _outline(graph: Numbered, derivation: Sequence[Step]) -> list[str]:
    """A line for each goal, in the order in which they are reached."""
    rules: dict[tuple[str, ...], set[str]] = {}
    for step in derivation:
        rules[step.goal] = rules.pop(step.goal, set()) | {step.rule}
    lines = []
    for goal, used in rules.items():
        hidden = [name for name, indicator in graph.graph.missing.items() if goal == (indicator,)]
        what = (
            f"The chance that {listed(hidden)} is observed"
            if hidden
            else f"The factor of {listed(goal)}"
            if goal
            else "A part of the law"
        )
        lines.append(f"{what} {next((how for rule, how in _MEANS.items() if rule in used), 'is read from the data')}.")
    if (left := len(lines) - _MOST_OUTLINED) > 1:
        lines[_MOST_OUTLINED - 1 : -1] = [f"So it goes on, for {left} more."]
    return ["Outline:", *(f"  {line}" for line in lines)]


def derivation_text(result: Result, width: int | None = None) -> str:
    assert result.graph and result.derivation and result.formula
    observed = result.formula.observed
    graph = Numbered(result.graph, stored_query(result.query or "", result.graph))
    writer = DagWriter(graph)
    steps = StepFormulas(graph, result.derivation, named=any("propensity" in node for node in result.formula.nodes))
    roots = [writer.product(product) for product in map(steps.value, range(len(result.derivation)))]
    style = PageText(observed)
    style.selection = result.formula.selection
    printer = Layout(writer.nodes, style, result.graph.nodes)
    names, goal = _references(result.derivation), None
    lines = [*_outline(graph, result.derivation), "", _NOTATION]
    for name, step, root in zip(names, result.derivation, roots, strict=True):
        if not name.startswith("("):
            continue
        if step.goal != goal:
            goal = step.goal
            lines += ["", f"Towards the factor of {listed(goal)}:" if goal else "From what the data give, forward:"]
        lines.append(
            f"{name} {action_text(step, result.derivation, reason_text(graph, step, result.derivation), names)}:"
        )
        lines.append(f"    {step_kernel_text(step, observed, style.selection)}")
        if step.proof:
            copies = {n: graph.named(graph.scope(graph.set_of([n])) & graph.indicators) for n in graph.names}
            told = comparison_lines(step.proof, [names[premise] for premise in step.premises], copies, observed)
            lines += [*(f"      {line}" for line in told), "    So the kernel"]
        lines.append(f"    = {printer.expression(root, dict.fromkeys(printer.free[root], 0))}")
        lines += [f"      where {left} = {right}" for left, right in printer.definitions()]
    return wrapped("\n".join(lines), width) if width else "\n".join(lines)
