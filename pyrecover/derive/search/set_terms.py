"""Naming the sets of nodes that the moves of the search describe."""

from collections.abc import Callable
from typing import NamedTuple

from ...asp.records import Term
from ...graph.numbered import Kernel, Numbered


class Sets:
    """Evaluates set terms such as minus(nodes,part(3)) for one task. docs/encodings.md lists them."""

    __slots__ = ("graph", "goal", "named", "primes")

    def __init__(self, graph: Numbered, goal: Kernel, primes: list[Kernel]) -> None:
        self.graph = graph
        self.goal = goal
        self.primes = primes
        #: The sets that member/3 spelt out.
        self.named: dict[Term, int] = {}


#: A set term, compiled: from a task's sets, its current kernel and the borrowed pins, to nodes.
SetOf = Callable[[Sets, Kernel, int], int]

_BUILT_IN: dict[str, SetOf] = {
    "empty": lambda sets, kernel, borrowed: 0,
    "nodes": lambda sets, kernel, borrowed: kernel.nodes,
    "hidden": lambda sets, kernel, borrowed: kernel.hidden,
    "pins": lambda sets, kernel, borrowed: kernel.pins,
    "borrowed": lambda sets, kernel, borrowed: borrowed,
    "goal": lambda sets, kernel, borrowed: sets.goal.nodes,
    "goal_hidden": lambda sets, kernel, borrowed: sets.goal.hidden,
    "focus": lambda sets, kernel, borrowed: sets.goal.focus,
    "everything": lambda sets, kernel, borrowed: sets.graph.everything,
    "variables": lambda sets, kernel, borrowed: sets.graph.variables,
    "partial": lambda sets, kernel, borrowed: sets.graph.partial,
    "outcome": lambda sets, kernel, borrowed: sets.graph.outcome,
}


class Recipe(NamedTuple):
    """A step or a goal: its rule or kind, and the sets that make up its kernel."""

    label: str
    sets: tuple[SetOf, ...]


def recipe_of(term: Term) -> Recipe:
    return Recipe(term[0], tuple(map(compile_set, term[1:])))


def compile_set(term: Term) -> SetOf:
    match term:
        case str() if term in _BUILT_IN:
            return _BUILT_IN[term]
        case ("node", int(node)):
            return lambda sets, kernel, borrowed: 1 << node
        case ("prime", int(index)):
            return lambda sets, kernel, borrowed: sets.primes[index].nodes
        case ("prime_hidden", int(index)):
            return lambda sets, kernel, borrowed: sets.primes[index].hidden
        case ("indicators", inner):
            variables = compile_set(inner)
            return lambda sets, kernel, borrowed: sets.graph.indicators_of(variables(sets, kernel, borrowed))
        case ("plus" | "meet" | "minus" as operator, left_term, right_term):
            left, right = compile_set(left_term), compile_set(right_term)
            if operator == "plus":
                return lambda sets, kernel, borrowed: left(sets, kernel, borrowed) | right(sets, kernel, borrowed)
            if operator == "meet":
                return lambda sets, kernel, borrowed: left(sets, kernel, borrowed) & right(sets, kernel, borrowed)
            return lambda sets, kernel, borrowed: left(sets, kernel, borrowed) & ~right(sets, kernel, borrowed)
    return lambda sets, kernel, borrowed: sets.named.get(term, 0)
