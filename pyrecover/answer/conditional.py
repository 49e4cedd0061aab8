"""A formula that holds under a condition which the graph allows and the data can test."""

from dataclasses import dataclass
from typing import Any

from ..formula.formula import Formula
from ..graph.numbered import Numbered
from .derivation import Derivation, Step


@dataclass(frozen=True)
class Conditional:
    """`shadows` gives each stuck indicator the nodes from which its propensity is solved, if `condition` holds."""

    shadows: dict[str, list[str]]
    condition: str
    formula: Formula
    derivation: Derivation

    def to_json(self) -> dict[str, Any]:
        return {
            "shadows": self.shadows,
            "condition": self.condition,
            "formula": self.formula.to_json(),
            "derivation": [step.to_json() for step in self.derivation],
        }


def shadow_roles(graph: Numbered, step: Step, derivation: Derivation) -> tuple[int, int, int]:
    """Of a step by the rule "shadow": the trouble, the shadows, and the other nodes that the propensity mentions."""
    observed, everyone = (
        graph.set_of(set(derivation[n].nodes).difference(derivation[n].hidden, derivation[n].pins))
        for n in step.premises
    )
    scope = graph.scope(graph.set_of(step.nodes))
    return observed & ~everyone, observed & ~scope, everyone & scope


def conditional_of(graph: Numbered, derivation: Derivation, formula: Formula) -> Conditional | None:
    shadows, sentences = {}, []
    for step in (step for step in derivation if step.rule == "shadow"):
        trouble, own, others = (list(graph.named(nodes)) for nodes in shadow_roles(graph, step, derivation))
        shadows[step.goal[0]] = own
        within = f"Within each level of {_listed(others)}, " if others else "Among the observed cases, "
        sentences.append(
            f"{within}{_listed(own)} must vary enough with {_listed(trouble)} to tell its values apart (their table "
            f"has full rank). That takes at least as many values of {_listed(own)} as of {_listed(trouble)}."
        )
    return Conditional(shadows, " ".join(sentences), formula, derivation) if shadows else None


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"
