"""Kernels in the user's names, and the conditions that several rules put on them."""

from collections.abc import Iterable
from typing import NamedTuple

from ..answer.derivation import Step
from ..errors import demand
from .structure import Nodes, Structure


class Claim(NamedTuple):
    """That a kernel is known: exactly or, with a focus, up to a factor that does not mention the focus."""

    nodes: Nodes
    hidden: Nodes
    pins: Nodes
    focus: Nodes
    zeros: Nodes

    @classmethod
    def of(cls, step: Step) -> "Claim":
        return cls(*map(frozenset, (step.nodes, step.hidden, step.pins, step.focus, step.zeros)))

    @property
    def shape(self) -> tuple[Nodes, Nodes]:
        return self.nodes, self.hidden

    @property
    def visible(self) -> Nodes:
        return self.nodes - self.hidden

    @property
    def held(self) -> Nodes:
        return self.pins | self.zeros


def demand_union(graph: Structure, part: Claim, whole: Claim) -> None:
    is_union = part.hidden == whole.hidden & part.nodes and graph.is_union(part.nodes, *whole.shape)
    demand(is_union, f"{{{', '.join(sorted(part.nodes))}}} is not a union of c-components of the kernel")


def demand_known(graph: Structure, premise: Claim, focus: Nodes) -> None:
    """The premise is known exactly, or at least wherever it mentions the focus."""
    if premise.focus:
        covered = focus & graph.scope(premise.nodes) - premise.hidden <= premise.focus
        demand(bool(focus) and covered, "a ratio is used as a kernel")


def demand_only_constants_left(graph: Structure, nodes: Nodes, focus: Nodes) -> None:
    """Factors that are left out must not mention the focus."""
    demand(not nodes or (focus and not focus & graph.scope(nodes)), "another factor mentions its focus")


def disjoint_union(parts: Iterable[Nodes]) -> Nodes:
    listed = [node for part in parts for node in part]
    demand(len(listed) == len(set(listed)), "two of its parts overlap")
    return frozenset(listed)
