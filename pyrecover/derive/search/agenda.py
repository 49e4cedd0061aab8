"""The agenda of one search. It names kernels and decides what to ask clingo next, never what follows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import inf

from ...asp.facts import query_facts, structure_facts
from ...graph.numbered import Kernel, Numbered
from ..rules import RuleSet
from ..weighting.fixed_point import Weighting
from .conclusions import Offer
from .set_terms import Recipe, Sets
from .table import NOTHING, Goal, Item, Move, Task, Way

#: An effort doubles as its cost. The last two are not levels of widening and have queues of their own.
CLOSURE, LAST_RESORT, PRODUCTS = 2, 4, 5
# Further answers to a goal that has one are seldom of use, so they are sought late.
_POSTPONEMENT = 4
_MOST_COMBINATIONS = 256
_WAVE_NODES = 20_000
# Moves are what fills the memory, so a task with unusually many pays for them.
_USUAL_MOVES, _SURPLUS_MOVE_WEIGHT = 50, 5
STRIDE = 10_000
_SHARED_PHASES = ("closure", "product")

Entry = tuple[Task, int]
#: Answers that have been found and not yet passed to the moves that wait for them.
News = list[tuple[Goal, Item]]


class Search:
    """Tasks wait in queues by cost. `waves.advance` takes the cheapest to clingo and brings moves back."""

    def __init__(
        self, graph: Numbered, rules: RuleSet, root: tuple[str, Kernel] | None = None, *, exhaustive: bool = False
    ) -> None:
        self.graph = graph
        self.rules = rules
        #: Go on after the first derivation, and keep answers that have more pins than another.
        self.exhaustive = exhaustive
        # REQ's forced step 3 depends on the pins, so for it more pins are not always worse.
        self._prunes_pins = "shortcuts" in rules and not exhaustive
        self.structure_facts = structure_facts(graph)
        self.query_facts = query_facts(graph)
        self.budget: float = inf
        self.spent = 0
        self.seconds = 0.0
        self.seconds_allowed = inf
        self.cut_short = False
        self.primes: list[Kernel] = []
        self.ways: list[Way] = []
        self.goals: dict[tuple[str, Kernel], Goal] = {}
        self._tasks: dict[tuple[Goal, str, int, int], dict[int, Task]] = {}
        self._queues: defaultdict[int, list[Entry]] = defaultdict(list)
        self._level = 0
        self._last_resorts: list[Entry] = []
        self._multiplicands: list[Task] = []
        self._prime_numbers: dict[tuple[int, int, bool], int] = {}
        self._no_goal = Goal("none", NOTHING)
        self._closed = False
        self._idle: set[Goal] = set()
        #: Holds the derivations of what was granted.
        self.weighting: Weighting | None = None
        self.root = self._goal(*(root or _root_of(graph)))
        self._open(self.root, 0, postponed=False)

    # ---- State

    @property
    def solved(self) -> bool:
        return bool(self.root.answers)

    @property
    def exhausted(self) -> bool:
        """Whether every derivation has been ruled out."""
        return not self.solved and (self._closed or self.finished)

    @property
    def finished(self) -> bool:
        return not (self._queues or self.cut_short)

    @property
    def has_ended(self) -> bool:
        """Whether a higher budget would change nothing."""
        return not (self._queues or self._last_resorts)

    @property
    def running(self) -> bool:
        if not self._queues or (self.solved and not self.exhaustive):
            return False
        return self.spent < self.budget and self.seconds < self.seconds_allowed

    def tasks(self) -> Iterator[Task]:
        return (task for same_shape in self._tasks.values() for task in same_shape.values())

    def grant(self, kind: str, shape: Kernel, answer: Kernel) -> None:
        """Answer a goal with a kernel that was derived elsewhere."""
        goal = self._goal(kind, shape)
        if answer.pins not in goal.answers:
            task, item = Task(NOTHING, goal=goal, phase="open", sets=Sets(self.graph, shape, []), cost=0), Item(answer)
            self.ways.append(Way(len(self.ways), Move(task, Offer("granted", None, None, ()), [], 0), (), (), item))
            item.ways.append(self.ways[-1])
            self._propagate([(goal, item)])

    def resort(self) -> None:
        """Put the moves that were held back as a last resort ahead of all else."""
        entries = [entry for entry in self._last_resorts if not entry[0].goal.answers]
        self._last_resorts = []
        if entries:
            self._level = -1
            self._queues[-1] = entries

    # ---- Scheduling

    def next_wave(self) -> list[Entry]:
        """The cheapest entries, few enough for one call of the grounder, which cannot be interrupted."""
        level = min(self._queues)
        if level != self._level:
            self._level = level
            self._find_idle_goals()
        queue = self._queues.pop(level)
        wave: list[Entry] = []
        size = 0
        for position, (task, effort) in enumerate(queue):
            if size > _WAVE_NODES:
                self._queues[level] = queue[position:]
                break
            if self._can_wait(task) and effort != LAST_RESORT:
                task.postponed = True
                self._queues[level + _POSTPONEMENT].append((task, effort))
            elif not self._is_dominated(task) and not self._is_settled(task.goal):
                wave.append((task, effort))
                size += self._weight(task, effort)
        self.spent += size
        return wave

    def _weight(self, task: Task, effort: int) -> int:
        """What a task counts for in the budget, roughly in step with the time and memory that it takes."""
        nodes, hidden, pins, *_ = task.kernel
        weight = 10 + (nodes.bit_count() or len(self.graph.names) // 8)
        if effort == PRODUCTS:
            return weight + (len(self.primes) - task.has_met) // 8
        if task.phase in _SHARED_PHASES and pins & nodes:
            # The closure may divide by any union of c-components.
            return weight + (1 << (nodes & ~hidden).bit_count()) // 4
        return weight

    def end_wave(self) -> None:
        if not self._multiplicands or self._level < 0 or self._level in self._queues:
            return
        self._multiplicands = [task for task in self._multiplicands if not self._is_dominated(task)]
        products = [(task, PRODUCTS) for task in self._multiplicands if task.has_met < len(self.primes)]
        if products:
            self._queues[self._level] = products
        elif not self.rules.own and any(goal.seeded and not goal.answers for goal in self.goals.values()):
            self._closed = len(self.primes) < STRIDE - 1
            self._queues.clear()

    def _can_wait(self, task: Task) -> bool:
        return not (task.postponed or self.exhaustive) and (bool(task.goal.answers) or task.goal in self._idle)

    def _is_settled(self, goal: Goal) -> bool:
        """No other answer could differ from the one at hand, or have fewer pins."""
        if self.exhaustive or not goal.answers:
            return False
        if self._prunes_pins:
            return 0 in goal.answers
        return not self.graph.scope(goal.shape.nodes) & ~self.graph.variables

    def _is_dominated(self, task: Task) -> bool:
        if task.goal is not self._no_goal:
            return False
        nodes, hidden, pins, *_ = task.kernel
        return any(other != pins and not other & ~pins for other in self._tasks[task.goal, task.phase, nodes, hidden])

    def _find_idle_goals(self) -> None:
        """Goals that only answered goals have asked for."""
        wanted = {self.root}
        stack = [self.root]
        while stack:
            for goal in stack.pop().raised:
                if goal not in wanted and not goal.answers:
                    wanted.add(goal)
                    stack.append(goal)
        self._idle = {goal for goal in self.goals.values() if goal not in wanted}

    # ---- Taking in what clingo concluded

    def widen(self, task: Task, effort: int) -> None:
        if effort not in task.efforts and not self.exhaustive:
            task.efforts.add(effort)
            if effort == LAST_RESORT:
                self._last_resorts.append((task, effort))
            else:
                self._queues[max(task.cost + effort, self._level)].append((task, effort))

    def flag(self, task: Task, name: str) -> None:
        if name == "cut_short":
            self.cut_short = True
        elif name == "seeded":
            task.goal.seeded = True
        elif name == "multiplicand":
            self._multiplicands.append(task)
        elif name == "prime":
            nodes, hidden, pins, *_ = task.kernel
            key = nodes, hidden, bool(pins & nodes)
            if len(self.primes) == STRIDE - 1:
                self.cut_short = True
            elif self._prime_numbers.setdefault(key, len(self.primes)) == len(self.primes):
                self.primes.append(task.kernel)

    def require(self, task: Task, recipe: Recipe) -> None:
        goal = self._goal_named(task, recipe)
        if not goal.essential:
            goal.essential = True
            # It may have been opened before anything was known to depend on it.
            if goal.opening and "closure" in self.rules:
                self.widen(goal.opening, CLOSURE)

    def offer(self, task: Task, offer: Offer, needs: Sequence[Recipe], awaits: Sequence[Recipe]) -> None:
        if (earlier := task.moves.get(offer.name)) and earlier.offer.phase == offer.phase:
            return
        move = task.moves[offer.name] = Move(task, offer, [], self._level)
        self.spent += _SURPLUS_MOVE_WEIGHT * (len(task.moves) > _USUAL_MOVES)
        for recipe in needs:
            goal = self._goal_named(task, recipe)
            move.needs.append(goal)
            task.goal.raised[goal] = None
            self._idle.discard(goal)
            if goal.opening is None:
                self._open(goal, move.cost, task.postponed)
        for recipe in awaits:
            move.needs.append(self._goal_named(task, recipe))
        for goal in move.needs:
            goal.waiting.append(move)
        news: News = []
        self._make(move, [goal.answers.values() for goal in move.needs], news)
        self._propagate(news)

    # ---- Tabling

    def _goal(self, kind: str, shape: Kernel) -> Goal:
        goal = self.goals.get((kind, shape))
        if goal is None:
            goal = self.goals[kind, shape] = Goal(kind, shape)
        return goal

    def _goal_named(self, task: Task, recipe: Recipe) -> Goal:
        kind, (nodes_of, hidden_of, focus_of) = recipe
        sets, kernel = task.sets, task.kernel
        nodes = nodes_of(sets, kernel, 0)
        return self._goal(kind, Kernel(nodes, hidden_of(sets, kernel, 0) & nodes, 0, focus_of(sets, kernel, 0)))

    def _open(self, goal: Goal, cost: int, postponed: bool) -> None:
        goal.opening = self._task(goal, "open", NOTHING, cost, postponed)

    def _task(self, goal: Goal, phase: str, kernel: Kernel, cost: int, postponed: bool) -> Task:
        same_shape = self._tasks.setdefault((goal, phase, kernel.nodes, kernel.hidden), {})
        task = same_shape.get(kernel.pins)
        if task is None:
            sets = Sets(self.graph, goal.shape, self.primes)
            task = same_shape[kernel.pins] = Task(kernel, goal=goal, phase=phase, sets=sets, cost=cost)
            task.postponed = postponed and goal is not self._no_goal
            self._queues[cost].append((task, 0))
        return task

    def _propagate(self, news: News) -> None:
        for goal, answer in news:
            if self._prunes_pins and any(not pins & ~answer.kernel.pins for pins in goal.answers):
                continue
            goal.answers[answer.kernel.pins] = answer
            for move in goal.waiting:
                self._make(move, [[answer] if need is goal else need.answers.values() for need in move.needs], news)

    def _make(self, move: Move, choices: list[Collection[Item]], news: News) -> None:
        """Make a move with each choice of answers, and add the answers that are new to `news`."""
        task, offer = move.task, move.offer
        for count, answers in enumerate(product(*choices)):
            if count == _MOST_COMBINATIONS:
                self.cut_short = True
                return
            kernels = self.conclusions(move, answers)
            kernel = kernels[-1] if kernels else answers[0].kernel if answers else task.kernel
            if offer.phase:
                result: Item = self._continuation(move, offer.phase, kernel)
            else:
                goal = self._goal_named(task, offer.answered) if offer.answered else task.goal
                result = goal.answers.get(kernel.pins) or _announced(goal, kernel, news)
            way = Way(len(self.ways), move, answers, kernels, result)
            self.ways.append(way)
            result.ways.append(way)

    def conclusions(self, move: Move, answers: tuple[Item, ...]) -> tuple[Kernel, ...]:
        borrowed = 0
        for answer in answers:
            borrowed |= answer.kernel.pins
        sets, kernel, kernels = move.task.sets, move.task.kernel, []
        for step in move.offer.steps:
            kernel = self.graph.kernel(*[part(sets, kernel, borrowed) for part in step.sets])
            kernels.append(kernel)
        return tuple(kernels)

    def _continuation(self, move: Move, phase: str, kernel: Kernel) -> Task:
        task = move.task
        cost = max(move.cost, self._level)
        if phase in _SHARED_PHASES:
            return self._task(self._no_goal, phase, kernel, cost, postponed=False)
        # Only the first step out of a kernel is free, or all orders of the same divisions would be tried.
        if task.phase == "reduce" and not self.exhaustive:
            cost = max(move.cost + bool(task.followed), self._level)
            task.followed += 1
        return self._task(task.goal, phase, kernel, cost, task.postponed)


def _announced(goal: Goal, kernel: Kernel, news: News) -> Item:
    for other, answer in news:
        if other is goal and answer.kernel == kernel:
            return answer
    news.append((goal, Item(kernel)))
    return news[-1][1]


def _root_of(graph: Numbered) -> tuple[str, Kernel]:
    if graph.query.full_law:
        return "full_law", Kernel(graph.everything)
    if graph.is_joint:
        return "joint", Kernel(graph.variables)
    return "query", NOTHING
