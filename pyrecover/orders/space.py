"""All legal steps for one question, as an and/or graph in which clingo enumerates derivations."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from time import monotonic

from ..answer.derivation import Derivation
from ..answer.result import BUDGET, SIZE, TIME
from ..asp import solver
from ..asp.records import AnswerSets, Program, Record, functor
from ..asp.user_rules import NODE, UserRules, Vocabulary
from ..derive.search.agenda import Search
from ..derive.search.decode import derivation_of, in_reading_order, inferences_of
from ..derive.search.table import Goal, Item, Move, Task, Way
from ..derive.search.waves import advance
from ..graph.bits import members
from ..graph.numbered import Kernel, Numbered
from ..solving.options import Options
from .notation import VERBS, Action, Line, label_of

_FURTHER_VERBS = (
    *("multiply", "chain", "full_law", "source", "join", "odds"),
    *("cases", "complement", "bridge", "unique", "compare", "dropout"),
)
VOCABULARY: Vocabulary = {
    "step": ((),),
    "action": ((), (*VERBS, *_FURTHER_VERBS)),
    **dict.fromkeys(("touches", "works_on", "pinned"), ((), NODE)),
    "before": ((), ()),
}
_VERB = {
    "step1": "data",
    "reveal": "data",
    "step2": "extract",
    "extract": "extract",
    "step3": "sum",
    "inner_sum": "sum",
    "step4a": "divide",
    "step4b": "divide",
    "fix": "fix",
    "last_factor": "last",
    "ratio": "ratio",
    "pieces": "pieces",
    "from_whole": "whole",
    "rej": "factors",
    "factors": "factors",
    "rej_m": "weights",
    "theorem3": "weights",
    "proposition2": "proposition2",
}
# The order of the printed figure, with what it does not know of last.
_FIGURE = ("by_req", "step1", "step2", "last_factor", "step3", "step4a", "step4b", "pieces", "from_whole")

_LEAST_SECONDS = 0.05

Choice = dict[Item, Way]


class Space:
    def __init__(
        self, graph: Numbered, options: Options, factor: Kernel | None = None, *, long_hand: bool = False
    ) -> None:
        self.graph = graph
        self.options = options
        self.factor = factor
        self.search = Search(
            graph, options.rules.step_by_step(long_hand=long_hand), factor and ("factor", factor), exhaustive=True
        )
        self.search.budget, self.search.seconds_allowed = options.budget, options.timeout / 3
        self.deadline = monotonic() + options.timeout

    @property
    def whole(self) -> bool:
        """Whether every legal step is in it."""
        return self.search.finished

    @property
    def can_grow(self) -> bool:
        search = self.search
        return not self.whole and 0 < search.budget <= search.spent < self.options.budget

    def grow(self, budget: float) -> None:
        """Lets the next exploration go as far as this."""
        self.search.budget = min(budget, self.options.budget)
        for cached in ("ways", "_numbers", "facts", "_placement_facts"):
            vars(self).pop(cached, None)

    def action(self, move: Move) -> Action | None:
        """None for a move that only passes an answer on."""
        verb = _VERB.get(functor(move.name))
        if verb is None and move.name == "query" and move.task.goal.kind == "query":
            return Action("ratio")
        if verb is None and self.search.rules.own and move.offer.steps:
            verb = next((step.label for step in move.offer.steps if step.label in VERBS), None)
        if verb is None:
            return None
        if verb not in ("data", "sum", "divide", "fix", "extract") or move.offer.is_final:
            return Action(verb)
        before, (after, *_) = move.task.kernel, self.search.conclusions(move, ())
        visible = after.nodes & ~after.hidden
        if verb in ("data", "extract"):
            return Action(verb, visible & self.graph.partial) if verb == "data" else Action(verb, visible, after.hidden)
        return Action(
            verb, before.nodes & ~before.hidden & ~visible, before.hidden & ~after.nodes if verb == "divide" else 0
        )

    @cached_property
    def ways(self) -> list[Way]:
        """Two rules may offer the very same step, which counts once unless an order names the rule."""
        if "long-hand" in self.search.rules:
            return list(self.search.ways)
        distinct: dict[object, Way] = {}
        for way in self.search.ways:
            distinct.setdefault((way.move.task, way.answers, way.kernels, way.result), way)
        return list(distinct.values())

    @cached_property
    def _numbers(self) -> dict[Item | Goal, int]:
        things = [thing for way in self.ways for thing in (way.result, way.move.task, way.move.task.goal)]
        return {thing: number for number, thing in enumerate(dict.fromkeys(things))}

    @cached_property
    def facts(self) -> str:
        number = self._numbers
        facts = [f"wanted({number[answer]})." for answer in self.search.root.answers.values()]
        for way in self.ways:
            facts.append(f"way({way.number},{number[way.result]}).")
            facts += [f"premise({way.number},{number[premise]})." for premise in way.premises]
        return "".join(facts)

    @cached_property
    def _placement_facts(self) -> str:
        number, facts = self._numbers, []
        for way in self.ways:
            task = way.move.task
            facts.append(
                f"leaves({way.number},{number[task]},{self.rank(way.move)}).towards({way.number},{number[task.goal]})."
            )
            for answer, goal in zip(way.answers, way.move.needs, strict=True):
                facts.append(f"borrows({way.number},{number[answer]}).answers({number[answer]},{number[goal]}).")
        return "".join(facts)

    def rank(self, move: Move) -> int:
        """How many moves from its task the policy prefers."""
        own = self._rank(move)
        return sum(self._rank(other) < own for other in move.task.moves.values())

    def _rank(self, move: Move) -> tuple[int, str]:
        name = functor(move.name)
        if self.options.policy == "random" and move.task.phase != "open":
            return zlib.crc32(zlib.compress(repr((self.options.seed, move.task.kernel, move.name)).encode())), name
        if self.options.policy in ("every", "step4", "any-order"):
            # Any step is as good as another, but a divisor is assembled only if REQ does not give it.
            return int(name in ("pieces", "from_whole")), ""
        part = move.name[1] if not isinstance(move.name, str) else 0
        return _FIGURE.index(name) if name in _FIGURE else len(_FIGURE), f"{part!s:>9}"

    def _description_facts(self) -> str:
        facts = []
        for way in self.ways:
            if action := self.action(way.move):
                goal = way.move.task.goal
                facts.append(f"does({way.number},{action.verb}).{node_facts('acts_on', way.number, action.nodes or 0)}")
                facts.append(node_facts("holds_at", way.number, way.result.kernel.pins))
                facts.append(node_facts("seeks", self._numbers[goal], goal.shape.nodes & ~goal.shape.hidden))
        return "".join(facts)

    def measure_facts(self, measure: str | None = None) -> str:
        """Ranks orders by "steps" or "together", if asked, and then by their length."""
        facts = [solver.encoding("orders/measures"), f"measure({measure})." if measure else ""]
        kernels: defaultdict[Kernel, int] = defaultdict(count().__next__)
        steps: dict[tuple[Kernel, tuple[Kernel, ...]], int] = {}
        for way in self.ways:
            for kernel, (_, premises, _) in inferences_of(way):
                facts.append(f"makes({way.number},{steps.setdefault((kernel, premises), len(steps))}).")
        for (kernel, premises), step in steps.items():
            facts.append(f"concludes({step},{kernels[kernel]}).")
            facts += [f"rests_on({step},{kernels[premise]})." for premise in premises]
            facts += [f"observes({step},{kernel.pins.bit_count()})."] * (not premises)
        facts += [f"ends_in({self._numbers[a]},{kernels[a.kernel]})." for a in self.search.root.answers.values()]
        return "".join(facts)

    def program(self, rules: UserRules | None = None) -> str:
        """The derivations that the policy and the user's rules allow."""
        parts = [solver.encoding("orders/derivations"), self.facts]
        greedy = self.options.policy in ("figure", "random")
        parts += [self._placement_facts] * bool(greedy or rules)
        parts += [solver.encoding("orders/first_step")] * greedy
        if rules:
            parts += [
                solver.encoding("orders/vocabulary"),
                self._description_facts(),
                rules.fenced(VOCABULARY, self.graph.number),
            ]
        return "\n".join(parts)

    def enumeration(
        self, program: str, options: Sequence[str] = (), limit: int = 0, shown: str = "taken"
    ) -> AnswerSets:
        return AnswerSets(Program(program, f"{shown}/1", tuple(options)), "", self.share_of_time(2), limit)

    def share_of_time(self, parts: int) -> float:
        """The moment at which one part in so many of the time that is left has passed."""
        return monotonic() + max(_LEAST_SECONDS, (self.deadline - monotonic()) / parts)

    def ways_of(self, records: Iterable[Record]) -> list[Way]:
        return [self.search.ways[number] for _, number in records]

    @property
    def limit(self) -> str:
        """Which limit cut it short, if one did."""
        return BUDGET if self.search.spent >= self.search.budget else SIZE if self.search.cut_short else TIME

    def choices(self, enumeration: AnswerSets) -> Iterator[Choice]:
        return ({way.result: way for way in self.ways_of(atoms)} for atoms in enumeration)

    def derivation(self, choice: Choice) -> Derivation:
        return derivation_of(self.search, choice)

    def path(self, way: Way, choice: Choice) -> Line:
        """The steps of one goal, up to and including this way."""
        actions = [self.action(way.move)]
        while way.move.task.phase != "open":
            way = choice[way.move.task]
            actions.append(self.action(way.move))
        return label_of(way.move.task.goal), tuple(action for action in reversed(actions) if action)

    def lines(self, choice: Choice) -> list[Line]:
        """The query's line first, and each factor before those that it needs."""
        last = next(answer for answer in self.search.root.answers.values() if answer in choice)
        endings = [way for way in in_reading_order(last, choice) if not isinstance(way.result, Task)]
        lines = [self.path(way, choice) for way in reversed(endings)]
        return [line for line in lines if line[1]]


def node_facts(predicate: str, key: int, nodes: int) -> str:
    return "".join(f"{predicate}({key},{node})." for node in members(nodes))


def commuting_key(lines: Iterable[Line]) -> frozenset[object]:
    """Equal for orders that take the same steps towards the same factors, in whatever sequence."""
    return frozenset((label, frozenset(Counter(actions).items())) for label, actions in lines)


def explored(spaces: Sequence[Space]) -> Sequence[Space]:
    advance([space.search for space in spaces])
    return spaces
