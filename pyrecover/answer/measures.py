"""The measures by which one derivation is better than another."""

from ..formula.formula import Formula
from .derivation import Derivation

MEASURES = ("steps", "formula", "together")


def measured(measure: str, derivation: Derivation, formula: Formula) -> int:
    # The full law's recursion starts from the complete cases of its variables.
    together = [len(step.pins) for step in derivation if step.rule == "data"]
    together += [len({*node["missing"], *node["pins"]}) for node in formula.nodes if node["op"] == "full-law"]
    return {"steps": len(derivation), "formula": formula.size, "together": max(together, default=0)}[measure]
