"""Reading the terms that the encodings show, and naming the sets that they describe."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from ..graph.numbered import Kernel, Numbered

#: A number, a constant, or a function as (name, *arguments). A tuple is a function with the name "".
Term = Any

_TOKEN = re.compile(r"-?\d+|\w*\(|\w+|\)")


@lru_cache(maxsize=1 << 12)
def parse(text: str) -> Term:
    stack: list[list[Term]] = [[]]
    for token in _TOKEN.findall(text):
        if token[-1] == "(":
            stack.append([token[:-1]])
        elif token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        else:
            stack[-1].append(token if token[0].isalpha() else int(token))
    return stack[0][0]


def functor(term: Term) -> str:
    return str(term if isinstance(term, str) else term[0])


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
