"""Can a distribution be recovered from data with missing values, and by which formula?

The names in `__all__` are the public API, which docs/api.md describes. Every module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"

if TYPE_CHECKING:
    from .answer.derivation import Step
    from .answer.result import Result
    from .answer.witness import Witness
    from .api import advise, diff, estimate, find_repairs, hunt, list_orders, replay_order, solve, solve_many
    from .check.verification import verify
    from .errors import ContradictionError, InputError
    from .families.family import Family
    from .formats.reading import parse_graph, read_graph
    from .formats.stored import read_results
    from .formats.writing import format_graph
    from .formula.formula import Formula
    from .graph.mgraph import MGraph
    from .report.drawing import draw

# Each name is imported when first used: start-up stays short, and verifying never loads clingo.
_HOMES = {
    "api": ("advise", "diff", "estimate", "find_repairs", "hunt", "list_orders", "replay_order", "solve", "solve_many"),
    "answer.derivation": ("Step",),
    "errors": ("ContradictionError", "InputError"),
    "families.family": ("Family",),
    "formats.reading": ("parse_graph", "read_graph"),
    "formats.writing": ("format_graph",),
    "formula.formula": ("Formula",),
    "graph.mgraph": ("MGraph",),
    "report.drawing": ("draw",),
    "answer.result": ("Result",),
    "formats.stored": ("read_results",),
    "check.verification": ("verify",),
    "answer.witness": ("Witness",),
}

__all__ = [
    "ContradictionError",
    "Family",
    "Formula",
    "InputError",
    "MGraph",
    "Result",
    "Step",
    "Witness",
    "advise",
    "diff",
    "draw",
    "estimate",
    "find_repairs",
    "format_graph",
    "hunt",
    "list_orders",
    "parse_graph",
    "read_graph",
    "read_results",
    "replay_order",
    "solve",
    "solve_many",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
