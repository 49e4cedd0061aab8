"""Why a step of a derivation is allowed, in a clause."""

from collections.abc import Sequence

from ..answer.derivation import Step
from ..graph.numbered import Numbered
from ..graph.query import quoted

_MOST_NAMED = 8


def reason_text(graph: Numbered, step: Step, derivation: Sequence[Step]) -> str:
    def listed(nodes: int) -> str:
        names = [quoted(name) for name in graph.named(nodes)]
        return ", ".join(names) if len(names) <= _MOST_NAMED else f"{', '.join(names[:3])} and {len(names) - 3} more"

    def visible(of: Step) -> int:
        return graph.set_of(of.nodes) & ~graph.set_of(of.hidden)

    own, premises = visible(step), [derivation[number] for number in step.premises]
    if step.rule == "data":
        seen = own & graph.partial
        return f"in which {listed(seen)} can be seen" if seen else ""
    if step.rule in ("extract", "ratio") and premises:
        target = graph.set_of(step.focus) or own
        given = graph.scope(graph.set_of(step.nodes)) & ~graph.set_of(step.hidden) & ~target
        if selected := graph.set_of(premises[0].pins) & visible(premises[0]) & ~given & ~target:
            independent = f"{listed(target)} is independent of {listed(selected)} there"
            return f"since {independent}{f', given {listed(given)}' if given else ''}"
    if step.rule in ("divide", "fix") and len(premises) > 1:
        removed = visible(premises[0]) & ~own
        if removed and not removed & ~(graph.indicators & graph.set_of(premises[0].pins)):
            return f"which weights each case by one over its chance of having {listed(removed)} at observed"
        return f"which cuts {listed(removed)} off from its causes" if removed else ""
    if step.rule == "odds":
        return f"where no unknown factor mentions both the indicator and {listed(graph.set_of(step.focus))}"
    return ""
