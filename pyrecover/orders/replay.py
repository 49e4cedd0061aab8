"""Replays an order that a user wrote: to its formula, or to its first illegal step."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..answer.result import Result
from ..asp import solver
from ..derive.search.table import Goal, Move, Task, Way
from ..report.steps import kernel_text
from .listing import order_of, result_of_order
from .notation import Action, Line, action_text, label_of, label_text, parse_order
from .shortest import optimum
from .space import Space


class Replay(NamedTuple):
    """With a `result`, the order is legal and `order` spells it out in full.

    Otherwise `why` says what is wrong with step `step`, counted from 1, of the line for `factor`.
    """

    result: Result | None
    order: str | None = None
    factor: str | None = None
    step: int | None = None
    why: str | None = None


class _Illegal(Exception):
    def __init__(self, line: Line, step: int, why: str) -> None:
        self.line, self.step, self.why = line, step, why


def replay(space: Space, text: str) -> Replay:
    """A factor that the order does not mention is derived in the fewest steps."""
    lines = parse_order(space.graph, text)
    try:
        barred = _barred(space, lines, lambda way: True)
        enumeration = space.enumeration(solver.encoding("orders/reachable") + space.facts + barred, shown="usable")
        usable = {way.number for atoms in enumeration for way in space.ways_of(atoms)}
        _barred(space, lines, lambda way: way.number in usable)
    except _Illegal as illegal:
        why = illegal.why if space.whole else f"{illegal.why} (but the budget ran out before all steps were known)"
        return Replay(None, factor=label_text(space.graph, illegal.line[0]), step=illegal.step, why=why)
    program = solver.encoding("orders/derivations") + space.facts + barred + space.measure_facts()
    choice, _, _ = optimum(space, program)
    if not choice:
        return Replay(None, why="every written step is legal, but the query needs a factor that cannot be derived")
    order = order_of(space, choice)
    return Replay(result_of_order(space, order), order.notation)


def _barred(space: Space, lines: list[Line], usable: Callable[[Way], bool]) -> str:
    """Facts that bar, for the factors that have a line, every way that is not on it."""
    walker = _Walker(space, usable)
    allowed = {way.number for line in lines for way in walker.walk(line)}
    written = {label for label, _ in lines}
    return "".join(
        f"barred({way.number})."
        for way in space.ways
        if label_of(way.move.task.goal) in written and way.number not in allowed and not walker.passes_on(way)
    )


class _Walker:
    def __init__(self, space: Space, usable: Callable[[Way], bool]) -> None:
        self.space = space
        self.ways: dict[Move, list[Way]] = {}
        for way in filter(usable, space.ways):
            self.ways.setdefault(way.move, []).append(way)

    def passes_on(self, way: Way) -> bool:
        return self.space.action(way.move) is None

    def _moves(self, tasks: Iterable[Task], written: Action) -> list[Move]:
        return [
            m
            for task in tasks
            for m in task.moves.values()
            if (action := self.space.action(m)) and action.fits(written)
        ]

    def _ways(self, tasks: list[Task], written: Action) -> tuple[list[Way], list[Way]]:
        """The ways that lead up to the end of a written step, and those that end it. It may stand for several."""
        if whole := [way for move in self._moves(tasks, written) for way in self.ways.get(move, ())]:
            return [], whole
        for move in (move for task in tasks for move in task.moves.values() if move in self.ways):
            if not (action := self.space.action(move)) or not (rest := action.rest_of(written)):
                continue
            # A hidden node that the kernel has dropped sums to 1, whether or not it is written.
            if not rest.nodes and not rest.hidden & move.task.kernel.nodes:
                return [], self.ways[move]
            for way in self.ways[move] if rest.nodes else ():
                earlier, last = self._ways(_tasks_after([way]), rest)
                if last:
                    return [way, *earlier], last
        return [], []

    def walk(self, line: Line) -> list[Way]:
        label, actions = line
        goals: list[Goal] = [g for g in self.space.search.goals.values() if label_of(g) == label and g.opening]
        if not goals:
            raise _Illegal(line, 1, "no step of this strategy ever asks for this factor")
        tasks = [goal.opening for goal in goals if goal.opening]
        # The first step and the last may go without saying.
        if not actions or not any(
            a and a.verb == actions[0].verb for t in tasks for m in t.moves.values() if (a := self.space.action(m))
        ):
            taken = [
                way
                for task in tasks
                for name in ("step1",)
                if name in task.moves
                for way in self.ways.get(task.moves[name], ())
            ]
            tasks = _tasks_after(taken) or tasks
        else:
            taken = []
        for number, written in enumerate(actions, 1):
            before, ways = self._ways(tasks, written)
            if not ways:
                blocked = [move for move in self._moves(tasks, written) if move.needs]
                raise _Illegal(
                    line, number, self._unknown(blocked[0]) if blocked else self._not_offered(tasks, written)
                )
            taken += before + ways
            tasks = _tasks_after(ways)
        endings = [
            way
            for verb in ("extract", "last", "ratio")
            for move in self._moves(tasks, Action(verb))
            for way in self.ways.get(move, ())
            if move.offer.is_final
        ]
        if not any(way.move.offer.is_final for way in taken + endings):
            raise _Illegal(line, len(actions) + 1, f"the order stops short of the factor. {self._state(tasks)}")
        return taken + endings

    def _unknown(self, move: Move) -> str:
        graph = self.space.graph
        lacking = [need for need in move.needs if not need.answers] or move.needs
        kernels = " and ".join(
            kernel_text(graph.named(need.shape.nodes), graph.named(need.shape.hidden)) for need in lacking
        )
        return f"it needs {kernels}, which " + (
            "cannot be recovered" if not lacking[0].answers else "this order does not recover first"
        )

    def _not_offered(self, tasks: list[Task], written: Action) -> str:
        if not tasks:
            return "the factor is recovered already"
        tasks = sorted(tasks, key=lambda task: task.kernel.pins.bit_count())
        return f"{self._cause(tasks[0], written)}. {self._state(tasks)}"

    def _cause(self, task: Task, written: Action) -> str:
        graph, kernel, nodes = self.space.graph, task.kernel, written.nodes or 0

        def listed(some: int) -> str:
            return ", ".join(graph.named(some))

        if written.verb in ("sum", "divide", "fix"):
            if absent := nodes & ~(kernel.nodes & ~kernel.hidden):
                return f"{listed(absent)} is summed out or divided out already"
            if own := nodes & task.goal.shape.nodes & ~task.goal.shape.hidden:
                return f"{listed(own)} is part of the factor itself"
        if written.verb == "sum" and nodes & kernel.pins:
            return f"{listed(nodes & kernel.pins)} is pinned, and cannot be summed over"
        if written.verb == "divide" and "step3" in task.moves and "step-order" not in self.space.search.rules:
            return "step 3 applies, and goes before step 4"
        return {
            "sum": "step 3 sums exactly the nodes that are ancestors of neither the factor nor a pin",
            "divide": "these nodes are not a c-component apart from the factor",
            "extract": "the factor is not yet a c-component that holds no ancestor of a pin",
            "data": "the rules do not allow a start from these data",
        }.get(written.verb, f"'{written.verb}' does not apply here, or its rule is off")

    def _state(self, tasks: list[Task]) -> str:
        graph = self.space.graph
        legal = [
            action_text(graph, a)
            for task in tasks
            for move in task.moves.values()
            if move in self.ways and (a := self.space.action(move))
        ]
        kernel = tasks[0].kernel if tasks else None
        at = (
            f"The kernel is {kernel_text(*map(graph.named, kernel[:3]), observed=self.space.options.observed)}. "
            if kernel and kernel.nodes
            else ""
        )
        return at + (f"Legal here: {'; '.join(dict.fromkeys(legal))}" if legal else "No step is legal here")


def _tasks_after(ways: Iterable[Way]) -> list[Task]:
    return list(dict.fromkeys(way.result for way in ways if isinstance(way.result, Task)))
