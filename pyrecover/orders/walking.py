"""A derivation one step at a time, with the other moves that the rules allow at each, dead ends included."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..answer.result import Result
from ..asp import solver
from ..derive.search.decode import in_reading_order
from ..derive.search.table import Task, Way
from ..errors import InputError
from ..graph.bits import members
from ..graph.numbered import Kernel, Numbered
from ..report.steps import action_text as step_text
from ..report.steps import kernel_text
from ..solving.case import Case
from ..solving.pipeline import solve_cases
from .asking import replay_of
from .listing import order_of, result_of_order, space_of
from .notation import action_text, label_of, label_text, line_text
from .pooled import pooled_orders
from .shortest import optimum
from .space import Choice, Space
from .steps import steps_text

_BUDGET, _MOST_POOLED = 6_000, 12
#: Every way that some derivation takes. Among thousands, to show that there is no other takes too long to wait for.
_ALL_TAKEN = ("--enum-mode=brave", "--solve-limit=10000")
#: The numbers of the ways that the user has chosen, the latest last. Past the search's rules, the number of an order.
Chosen = tuple[int, ...]


class Offer(NamedTuple):
    text: str
    #: Whether some derivation of the query takes it. None if the budget ran out before that was known.
    leads_on: bool | None
    chosen: Chosen


class Frame(NamedTuple):
    """A step, the kernel that it gives, and the moves that could be taken instead."""

    text: str
    kernel: str
    components: list[tuple[str, ...]]
    hidden: tuple[str, ...]
    pins: tuple[str, ...]
    offers: list[Offer]


class Walk(NamedTuple):
    """Without a `result` it has come to a dead end. `focus` is the place of the step that was chosen last."""

    frames: list[Frame]
    notation: str
    result: Result | None
    focus: int = 0
    is_pooled: bool = False


def walk_of(case: Case, chosen: Chosen = ()) -> Walk:
    """`case` gives the rules. Where their moves derive nothing, it goes through the derivations of the other stages."""
    strategy = case.options.strategy
    space = space_of(case, None, _BUDGET) if case.may_search and strategy != "calculus" else None
    if not (space and space.search.solved) and strategy in ("auto", "calculus") and (pooled := _pooled(case, chosen)):
        return pooled
    return _Walker(space).walk(chosen) if space else Walk([], "", None)


def replayable(case: Case, walk: Walk) -> tuple[str, list[str]]:
    """The order as `orders --replay` takes it, with that command's options. Moves that do not replay are spelt out."""
    if not (walk.result and walk.result.derivation) or walk.is_pooled:
        return walk.notation, [] if walk.is_pooled else ["--strategy", case.options.strategy, "--policy", "any-order"]
    with suppress(InputError):
        own = Case(case.graph.graph, case.graph.query, replace(case.options, strategy=walk.result.strategy))
        if (again := replay_of(own, None, walk.notation).result) and again.derivation == walk.result.derivation:
            return walk.notation, ["--strategy", own.options.strategy, "--policy", "any-order"]
    return steps_text(case.graph, walk.result.derivation), []


def _frame(graph: Numbered, text: str, kernel: Kernel, offers: list[Offer], observed: int) -> Frame:
    components = dict.fromkeys(graph.joined(1 << node, kernel) for node in members(kernel.nodes))
    nodes, hidden, pins = map(graph.named, kernel[:3])
    return Frame(
        text,
        kernel_text(nodes, hidden, pins, observed=observed),
        list(map(graph.named, components)),
        hidden,
        pins,
        offers,
    )


def _pooled(case: Case, chosen: Chosen) -> Walk | None:
    graph = case.graph
    plain = Case(graph.graph, graph.query, replace(case.options, policy=None))
    if not (found := solve_cases([plain])[0]).derivation:
        return None
    orders = pooled_orders(plain, found, None, _MOST_POOLED)
    results = [replace(orders.result, formula=order.formula, derivation=order.derivation) for order in orders.orders]
    if not results:
        return None
    number, focus = chosen if len(chosen) == 2 and chosen[0] < len(results) else (0, 0)
    derivations, frames = [result.derivation or () for result in results], []
    for place, step in enumerate(own := derivations[number]):
        others = {
            d[place]: n
            for n, d in enumerate(derivations)
            if d[:place] == own[:place] and d[place:] and d[place] != step
        }
        offers = [Offer(step_text(other, own), True, (n, place)) for other, n in others.items()]
        kernel = Kernel(*map(graph.set_of, (step.nodes, step.hidden, step.pins)))
        frames.append(_frame(graph, step_text(step, own), kernel, offers, case.options.observed))
    return Walk(frames, steps_text(graph, own), results[number], focus, is_pooled=True)


class _Walker:
    def __init__(self, space: Space) -> None:
        self.space, self.graph = space, space.graph
        self.leaving: defaultdict[Task, list[Way]] = defaultdict(list)
        for way in space.ways:
            self.leaving[way.move.task].append(way)
        # A move may give its own factor and still be a dead end, if no derivation of the query can use that.
        taken = space.enumeration(solver.encoding("orders/derivations") + space.facts, _ALL_TAKEN)
        *_, atoms = [[], *taken]
        self.alive, self.is_certain = set(space.ways_of(atoms)), space.whole and taken.complete

    def walk(self, chosen: Chosen) -> Walk:
        space = self.space
        ways = [space.search.ways[number] for number in chosen if number < len(space.search.ways)]
        latest = [way for way in ways if way.move.task.goal is ways[-1].move.task.goal]
        # Earlier choices for other factors are kept if they still fit.
        for forced in (ways, latest, ways[-1:]) if space.search.solved else ():
            program = solver.encoding("orders/derivations") + space.facts + space.measure_facts()
            if choice := optimum(space, program + "".join(f":- not taken({way.number})." for way in forced))[0]:
                last = next(answer for answer in space.search.root.answers.values() if answer in choice)
                steps = [way for way in in_reading_order(last, choice) if space.action(way.move)]
                order, focus = order_of(space, choice), steps.index(ways[-1]) if ways and ways[-1] in steps else 0
                return Walk(
                    [self._step(way, choice, forced) for way in steps],
                    order.notation,
                    result_of_order(space, order),
                    focus,
                )
        return self._dead_end(latest)

    def _dead_end(self, path: list[Way]) -> Walk:
        space, choice = self.space, {way.result: way for way in path}
        frames = [self._step(way, choice, ()) for way in path if space.action(way.move)]
        stuck = (goal.opening for goal in space.search.goals.values() if not goal.answers and goal.opening)
        end = path[-1].result if path else next((task for task in stuck if any(self._paths(task))), None)
        if isinstance(end, Task):
            text = f"{label_text(self.graph, label_of(end.goal))}: " + (
                "no move leads on from here" if path else "the start"
            )
            frames.append(_frame(self.graph, text, end.kernel, self._offers(end, path, None), space.options.observed))
        notation = line_text(self.graph, space.path(path[-1], choice)) if path else ""
        return Walk(frames, notation, None, max(0, len(frames) - 1))

    def _step(self, way: Way, choice: Choice, forced: Sequence[Way]) -> Frame:
        path, action = [way], self.space.action(way.move)
        while path[0].move.task.phase != "open":
            path.insert(0, choice[path[0].move.task])
        # The moves that only pass a kernel on belong to the step that follows them.
        start = len(path) - 1
        while start and not self.space.action(path[start - 1].move):
            start -= 1
        kept = [other for other in forced if other.move.task.goal is not way.move.task.goal]
        assert action
        text = f"{label_text(self.graph, label_of(way.move.task.goal))}: {action_text(self.graph, action)}"
        offers = self._offers(path[start].move.task, [*kept, *path[:start]], action_text(self.graph, action))
        return _frame(self.graph, text, way.result.kernel, offers, self.space.options.observed)

    def _paths(self, task: Task) -> Iterator[list[Way]]:
        """From a kernel up to and including one move that does something."""
        for way in self.leaving[task]:
            if self.space.action(way.move):
                yield [way]
            elif isinstance(way.result, Task):
                yield from ([way, *rest] for rest in self._paths(way.result))

    def _offers(self, task: Task, before: Sequence[Way], taken: str | None) -> list[Offer]:
        offers: dict[str, Offer] = {}
        for path in sorted(self._paths(task), key=lambda path: path[-1] not in self.alive):
            action = self.space.action(path[-1].move)
            if action and (text := action_text(self.graph, action)) != taken:
                leads_on = True if path[-1] in self.alive else False if self.is_certain else None
                offers.setdefault(text, Offer(text, leads_on, tuple(way.number for way in (*before, *path))))
        return list(offers.values())
