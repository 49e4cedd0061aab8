"""From the reasons that the rounds of a knot reported to steps on the whole graph."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from ...asp.records import Term, functor
from ...errors import EncodingError
from ...graph.bits import members
from ...graph.numbered import Kernel
from .rounds import Item, Knot
from .views import EXACT, View

#: Stands for a kernel that is 1, or that does not mention its focus. It needs no step.
_TRIVIAL = Kernel(0)


def derive(knot: Knot, items: Sequence[Item], sought: int) -> list[Kernel]:
    """Writes the derivation of what the knot reached into its ledger, as steps towards the nodes that were sought."""
    decoder, last = _Decoder(knot, knot.view.graph.named(sought)), len(knot.rounds) - 1
    try:
        return [decoder.sought(last, *item) for item in items]
    except (ValueError, LookupError, RecursionError):
        raise EncodingError("a rule of derive/local/ proved a kernel for which report.lp finds no reason") from None


def observed(view: View, pins: int, zeros: int, visible: int, goal: tuple[str, ...]) -> Kernel:
    """The data of one pattern of the view."""
    nodes = view.nodes
    return view.weighting.margin(nodes(visible), nodes(pins) | view.cut, view.cut, goal, nodes(zeros))


class _Decoder:
    def __init__(self, knot: Knot, goal: tuple[str, ...]) -> None:
        self.knot = knot
        self.view = knot.view
        self.goal = goal
        self.reasons, self.sought, self.had = cache(self._reasons), cache(self._sought), cache(self._had)

    def _reasons(self, round: int) -> defaultdict[Term, list[Term]]:
        reasons = defaultdict(list)
        for predicate, term, focus, *rest in self.knot.rounds[round]:
            reasons[predicate, term, focus].append(rest)
        return reasons

    def _step(self, term: Term, focus: int, rule: str, *premises: Kernel) -> Kernel:
        if rule == "multiply" and not (premises := tuple(p for p in premises if p != _TRIVIAL)):
            return _TRIVIAL
        graph, kernel = self.view.graph, self.view.lifted(term, focus)
        if len(premises) == 1 and rule in ("multiply", "divide"):
            # What holds at fewer pins, or for a wider focus, needs no step of its own.
            if premises[0][:2] == kernel[:2] and premises[0].focus == kernel.focus:
                return premises[0]
            rule = "ratio" if premises[0].nodes & kernel.nodes == kernel.nodes else rule
        loose = rule != "ratio" and kernel.focus or kernel.focus & ~kernel.nodes
        label = "knot" if not loose else "odds" if kernel.focus & graph.indicators else "normalise"
        return self.view.weighting.ledger.add(kernel, rule, *premises, label=label, goal=self.goal)

    def _sought(self, round: int, term: Term, focus: int) -> Kernel:
        reasons = self.reasons(round)
        ((way,),) = reasons["how", term, focus]
        if way == "read":
            ((source, its_focus),) = reasons["read", term, focus]
            dividend = self.had(round, source, its_focus)
            return self._step(term, focus, "divide", dividend, *self._stripped(round, source, focus))
        if way == "had":
            return self.had(round, term, focus)
        if way == "known":
            return self._step(term, focus, "multiply", *self._stripped(round, term, focus))
        _, rule, *items = way
        premises = [self.sought(round, *item) for item in zip(items[::2], items[1::2], strict=True)]
        if functor(rule) == "divide":
            premises.insert(0, self.had(round, *rule[1:]))
        elif rule == "multiply" and len(premises) == 1:
            premises += self._stripped(round, term, focus)
        elif rule == "chain":
            premises = [premise for premise in reversed(premises) if premise != _TRIVIAL]
        elif rule == "complement":
            premises = [premise for premise in premises if premise != _TRIVIAL]
        return self._step(term, focus, functor(rule), *premises)

    def _had(self, round: int, remainder: Term, focus: int) -> Kernel:
        ((term, its_focus, way),) = self.reasons(round)["got", remainder, focus]
        match way:
            case ("data", pins, zeros, visible):
                whole = observed(self.view, pins, zeros, visible, self.goal)
            case ("source", number):
                whole = self.view.lifted(term, its_focus)
                self.view.weighting.ledger.add(whole, "source", label=f"source {number + 1}", goal=self.goal)
            case ("earlier", *item):
                whole = self._carried((item[0], item[1]))
            case ("sum_known", source):
                whole = self._step(term, its_focus, "sum", self._known(round, source, EXACT))
            case ("sum", *source):
                whole = self._step(term, its_focus, "sum", self.had(round, *source))
            case (_, source, source_focus, part, node):
                ratio = self._exactly(part, node, self._known(round, part, node))
                whole = self._step(term, its_focus, "fix", self.had(round, source, source_focus), ratio)
        return self._step(remainder, focus, "divide", whole, *self._stripped(round, term, its_focus))

    def _carried(self, item: Item) -> Kernel:
        round, ((rule, source, *rest), *needed) = self.knot.carried[item]
        last = self.sought(round, *needed)
        if rule in ("chain", "cases"):
            focus, whence = rest
            first = self.had(round, source, focus) if whence == "had" else self._known(round, source, focus)
            return self._step(*item, rule, first, last)
        middle = [self.sought(round, term, EXACT) for term in rest]
        return self._step(*item, rule, self.had(round, source, EXACT), *middle, last)

    def _stripped(self, round: int, term: Term, focus: int) -> list[Kernel]:
        return [self._known(round, *item) for item in self.reasons(round)["set_aside", term, focus]]

    def _exactly(self, term: Term, focus: int, known: Kernel) -> Kernel:
        return self._step(term, focus, "divide", known)

    def _known(self, round: int, term: Term, focus: int) -> Kernel:
        """An earlier finding that covers this c-component at this focus, or several of them joined."""
        earlier = [
            item
            for item, found in self.knot.known.items()
            if found < round and item[0][:3] == term[:3] and not (item[0][3] & ~term[3] or item[0][4] & ~term[4])
        ]
        covering = [item for item in earlier if item[1] == EXACT] or [i for i in earlier if not focus & ~i[1]]
        if not covering:
            foci = focus & -focus, focus & focus - 1
            halves = [self._exactly(term, half, self._known(round, term, half)) for half in foci]
            return self._step(term, focus, "join", *halves)
        found = self.knot.known[covering[0]]
        if found < 0:
            return self.view.weighting.factor(members(self.view.nodes(term[1]))[0])
        return self.sought(found, *covering[0])
