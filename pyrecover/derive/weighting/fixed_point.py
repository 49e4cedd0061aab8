"""The propensity fixed point: facts in, and its answer set out as steps of a derivation."""

from collections import defaultdict
from collections.abc import Sequence

from ...asp import solver
from ...asp.facts import SLOT, STRIDE, pair_facts, placed, query_facts, set_facts, structure_facts
from ...asp.terms import Term, parse
from ...graph.bits import members, set_of
from ...graph.numbered import Kernel, Numbered
from ..ledger import Ledger

FIXED_POINT = ("graph/vocabulary", "derive/weighting/fixed_point", "derive/weighting/questions")
_TARGETS = ("graph/components", "graph/target", "derive/weighting/targets")
SHOWN = "blocked|weights|selected|weighted|wants|stuck|lowest|target|keeps|cuts|district|piece|takes|offsets"
_OF_A_NODE = frozenset({"weights", "selected", "district", "piece", "takes", "offsets"})


class Weighting:
    """What the fixed point says of one question. Its steps are written into the ledger when they are asked for."""

    files: tuple[str, ...] = FIXED_POINT

    def __init__(self, graph: Numbered, ledger: Ledger | None = None) -> None:
        self.graph = graph
        self.ledger = ledger or Ledger(graph)
        self.is_joint = graph.outcome == graph.variables
        #: Propensities that the fixed point did not reach by itself, and those that have been written.
        self.found: dict[int, Kernel] = {}
        self._factors: dict[int, Kernel] = {}
        self.clear()

    def clear(self) -> None:
        self.blocked = False
        #: Sets of nodes by the name of their predicate, and by the indicator or view that they belong to.
        self.sets: defaultdict[Term, int] = defaultdict(int)

    @property
    def stuck(self) -> int:
        return self.sets["stuck"]

    @property
    def stuck_here(self) -> int:
        """The stuck indicators that the question needs and that have no stuck one below them."""
        return self.sets["lowest"]

    def facts(self, whole: bool) -> str:
        graph = self.graph
        if whole or not self.is_joint:
            facts = structure_facts(graph) + query_facts(graph)
        else:
            # Edges among the variables play no part, so a dense graph costs nothing.
            first = len(graph.graph.variables)
            facts = pair_facts("edge", [edge for edge in graph.edges if edge[1] >= first])
            facts += pair_facts("confounded", [edge for edge in graph.confounded if edge[1] >= first])
            facts += pair_facts("indicator", graph.pairs) + set_facts("outcome", SLOT, graph.partial)
        facts += f"asks_joint({SLOT})." * self.is_joint
        if self.found or not graph.graph._is_plain:
            facts += pair_facts("follows", [(later, earlier) for earlier, later in graph.dropout])
            facts += set_facts("selection", SLOT, graph.selection) + f"selects({SLOT})." * bool(graph.selection)
            for sources in graph.sources:
                facts += "".join(set_facts("source_names", SLOT, names) for names in sources)
            facts += pair_facts("found_at", [(k, r) for k in self.found for r in members(self.found[k].pins) if r != k])
            facts += "".join(f"found({SLOT}{k:04})." for k in self.found)
        return facts

    # ---- Steps

    def pins_of(self, indicator: int) -> int:
        """The indicators at which a propensity is known."""
        if indicator in self.found:
            return self.found[indicator].pins
        return self.sets["selected", indicator] & self.graph.parents[indicator]

    def factor(self, node: int) -> Kernel:
        """The propensity of an indicator that is not stuck."""
        waiting, pending = 1 << node, set()
        while waiting:
            fresh = [k for k in members(waiting) if k not in pending and k not in self._factors]
            pending.update(fresh)
            waiting = 0
            for k in fresh:
                waiting |= self.sets["weights", k]
        for k in sorted(pending, reverse=True):
            self._factors[k] = self.found.get(k) or self._propensity(k)
        return self._factors[node]

    def _propensity(self, indicator: int) -> Kernel:
        graph, node = self.graph, 1 << indicator
        goal = (graph.names[indicator],)
        pins = self.sets["selected", indicator]
        margin = self.margin(node | graph.parents[indicator], pins, self.sets["weights", indicator], goal)
        return self.ledger.add(graph.kernel(node, 0, pins), "extract", margin, label="propensity", goal=goal)

    def margin(self, visible: int, pins: int, weights: int, goal: tuple[str, ...], zeros: int = 0) -> Kernel:
        """The distribution of `visible` in the cases with `pins` at observed, weighted for some of those pins."""
        graph, add = self.graph, self.ledger.add
        factors = {j: self.factor(j) for j in members(weights)}
        pins |= graph.selection
        # After dropout an indicator has no factor.
        nodes = graph.everything & ~(zeros & ~visible)
        kept = visible | pins | self._conditions(weights)
        cases = graph.kernel(nodes, nodes & ~kept, pins, 0, zeros)
        if graph.dropout or zeros:
            add(cases, "data", label="weighting", goal=goal)
        else:
            unseen = sum([1 << x for x, r in graph.pairs if not pins >> r & 1])
            data = add(graph.kernel(nodes, unseen, pins), "data", label="weighting", goal=goal)
            add(cases, "sum", data, label="weighting", goal=goal)
        if not weights:
            return cases
        weighted = self._weighted(cases, factors, goal)
        margin = graph.kernel(weighted.nodes, weighted.nodes & ~(visible | pins), pins, 0, zeros)
        return add(margin, "sum", weighted, label="weighting", goal=goal)

    def _conditions(self, indicators: int) -> int:
        """The nodes that their propensities mention."""
        return self.graph.scope(indicators)

    def _weighted(
        self, cases: Kernel, factors: dict[int, Kernel], goal: tuple[str, ...], rule: str = "divide"
    ) -> Kernel:
        weighted = self.graph.kernel(cases.nodes & ~set_of(factors), cases.hidden, cases.pins, 0, cases.zeros)
        return self.ledger.add(weighted, rule, cases, *factors.values(), label="weighting", goal=goal)

    def recovered(self) -> Kernel:
        """The distribution of the variables that the question needs. For an effect those are all its ancestors."""
        graph = self.graph
        weights = graph.indicators if self.is_joint else self.sets["weighted"]
        wanted = self.sets["wants"] | graph.outcome | graph.given
        return self.margin(wanted, weights, weights, graph.named(graph.outcome))

    def weighted_answer(self) -> Kernel:
        return self.answer(self.recovered())

    def answer(self, known: Kernel) -> Kernel:
        """The question's own kernel, from one that has its factors."""
        graph = self.graph
        if not graph.given:
            return known
        target = self.sets["target"]
        ratio = graph.kernel(target, target & ~(graph.outcome | graph.given), 0, graph.outcome)
        return self.ledger.add(ratio, "ratio", known, label="query", goal=graph.named(graph.outcome))


def run_fixed_points(questions: Sequence[Weighting], *, with_views: bool = False) -> None:
    """One call of clingo for them all. They must be of one class."""
    files = questions[0].files + _TARGETS * (not all(q.is_joint for q in questions))
    files += ("derive/weighting/views",) * with_views
    facts = "".join([placed(question.facts(with_views), position) for position, question in enumerate(questions)])
    for question in questions:
        question.clear()
    for atom in solver.consequences(solver.program(files) + facts, SHOWN):
        if atom.startswith("blocked"):
            questions[int(atom[8:-1]) - 1].blocked = True
            continue
        head, _, last = atom[:-1].replace("(", ",", 1).rpartition(",")
        position, node = divmod(int(last), STRIDE)
        predicate, _, owner = head.partition(",")
        key: Term = predicate
        if predicate in _OF_A_NODE:
            key = predicate, int(owner) % STRIDE
        elif predicate in ("keeps", "cuts"):
            _, _, aim, width = parse(owner)
            key = predicate, aim if aim == "query" else aim % STRIDE, width
        questions[position - 1].sets[key] |= 1 << node
