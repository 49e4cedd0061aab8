"""The forms in which one derivation's formula can be written, and the choice among them."""

from collections.abc import Iterator, Sequence

from ..formula.dag import formula_of
from ..formula.factors import Probability
from ..formula.formula import Formula
from ..graph.numbered import Numbered
from .derivation import Step
from .step_formulas import StepFormulas

FORMS = ("auto", "weights", "factors")
# Cancelling is quadratic in the factors, and seldom shortens a formula with more propensities than this.
_MOST_TO_CANCEL = 6
# Unless they depend only on what is always observed, and so all cancel.
_MOST_TO_CANCEL_AT_RANDOM = 30
# Names say what a formula means, which is worth some length while it takes few characters a variable.
_WORTH_THE_NAMES, _SHORT = 0.7, 100
# A formula of so few characters needs no names.
_READ_AT_A_GLANCE = 160


def formulas(graph: Numbered, derivation: Sequence[Step], observed: int, form: str = "auto") -> Iterator[Formula]:
    """With the propensities written out and cancelled, and with them named, as far as each could be the choice."""
    weighted = graph.set_of({step.nodes[0] for step in derivation if len(step.nodes) == 1}) & graph.indicators
    most = _MOST_TO_CANCEL if graph.scope(weighted) & graph.partial else _MOST_TO_CANCEL_AT_RANDOM
    if form == "factors" or (form == "auto" and weighted.bit_count() <= most):
        steps = StepFormulas(graph, derivation)
        yield formula_of(graph, steps.final, observed)
        simple = all(
            len(body) == 1 and isinstance(next(iter(body)), Probability) for body in steps.propensities.values()
        )
        if form == "factors" or (simple and weighted.bit_count() <= _MOST_TO_CANCEL):
            return
    yield formula_of(graph, StepFormulas(graph, derivation, named=True).final, observed)


def formula_for(graph: Numbered, derivation: Sequence[Step], observed: int, form: str = "auto") -> Formula:
    candidates = formulas(graph, derivation, observed, form)
    cancelled = next(candidates)
    is_brief = cancelled.size <= _READ_AT_A_GLANCE and len(cancelled.text) <= _READ_AT_A_GLANCE
    if is_brief or not (named := next(candidates, None)):
        return cancelled
    is_short = len(named.text) <= _SHORT * len(graph.graph.variables)
    return cancelled if len(cancelled.text) < len(named.text) * (_WORTH_THE_NAMES if is_short else 1) else named


def form_doubt(formula: Formula, form: str) -> str | None:
    """What to tell a user who asked for weights and gets none."""
    if form == "weights" and not any("propensity" in node for node in formula.nodes):
        return "the derivation that was found weights by no propensity, so the formula is a product of factors"
    return None
