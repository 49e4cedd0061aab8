"""The and/or graph of one search: goals, the tasks that work on them, and the moves between tasks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...asp.records import Term
from ...graph.numbered import Kernel
from .conclusions import Offer
from .set_terms import Sets

NOTHING = Kernel(0)


@dataclass(eq=False, slots=True)
class Item:
    """Something established, with the ways in which it was."""

    kernel: Kernel
    ways: list[Way] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Goal:
    kind: str
    shape: Kernel
    #: One item for each set of pins at which the goal is known.
    answers: dict[int, Item] = field(default_factory=dict)
    waiting: list[Move] = field(default_factory=list)
    raised: dict[Goal, None] = field(default_factory=dict)
    opening: Task | None = None
    essential: bool = False
    #: The closure covers this goal, so if that ends without it there is no derivation.
    seeded: bool = False
    #: Where the most direct attempt ran into step 4, to explain a failure.
    stuck: Task | None = None


@dataclass(eq=False, slots=True)
class Task(Item):
    """A goal, and the known kernel from which it is being sought."""

    goal: Goal = field(kw_only=True)
    phase: str = field(kw_only=True)
    sets: Sets = field(kw_only=True)
    cost: int = field(kw_only=True)
    moves: dict[object, Move] = field(default_factory=dict)
    efforts: set[int] = field(default_factory=set)
    followed: int = 0
    has_met: int = 0
    postponed: bool = False


@dataclass(eq=False, slots=True)
class Move:
    """What an encoding offers from a task. It is made once for each choice of answers to its needs."""

    task: Task
    offer: Offer
    needs: list[Goal]
    cost: int

    @property
    def name(self) -> Term:
        return self.offer.name


class Way(NamedTuple):
    number: int
    move: Move
    answers: tuple[Item, ...]
    #: The kernel after each of the move's steps.
    kernels: tuple[Kernel, ...]
    result: Item

    @property
    def premises(self) -> tuple[Item, ...]:
        return self.answers if self.move.task.phase == "open" else (self.move.task, *self.answers)
