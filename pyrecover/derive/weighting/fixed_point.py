"""The propensity fixed point: facts in, and its answer set out as steps of a derivation."""

from collections.abc import Sequence

from ...asp import solver
from ...asp.facts import assumption_facts, kind_facts, pair_facts, query_facts, set_facts, structure_facts
from ...asp.records import QUESTION, Program, Record, Term, ask, fact
from ...graph.bits import closure, members, set_of
from ...graph.numbered import Kernel, Numbered
from ..ledger import Ledger

FIXED_POINT = ("graph/vocabulary", "derive/weighting/fixed_point", "derive/weighting/questions")
_TARGETS = ("graph/components", "graph/target", "derive/weighting/targets")
_ODDS_RATIO = ("derive/weighting/odds_ratio",)
#: Further rule files. With the first, an indicator that has a latent parent is weighted by its district.
DISTRICTS = ("derive/weighting/districts",)
PIECES = (*DISTRICTS, "derive/weighting/pieces")
#: Rule files that only report, for a single run.
VIEWS, SHADOW_CANDIDATES = ("derive/weighting/views",), ("derive/weighting/shadow_candidates",)
_READ = (
    "blocked/1 weights/2 selected/2 weighted/2 wants/2 stuck/1 lowest/2 target/2 keeps/3 cuts/3 holds/3 "
    "district/2 piece/2 takes/2 offsets/2 ratio_from/2 lifted/2 needs/2 whole_law/2 independent/2 knotted/2 "
    "may_have_shadow/1 try_shadows/2 try_odds/2 pinned_at_stuck/1"
)


class Sets(dict[Term, int]):
    """Sets of nodes by the name of their predicate, and by the indicator or view that they belong to."""

    def __missing__(self, key: Term) -> int:
        return 0


def sets_of(records: list[Record]) -> Sets:
    """The last argument of a record is the node. A record without any is a set of its own."""
    sets = Sets()
    for record in records:
        key = record[:-1] if len(record) > 2 else record[0]
        sets[key] |= 1 << record[-1] if len(record) > 1 else 1
    return sets


class Weighting:
    """What the fixed point says of one question. Its steps are written into the ledger when they are asked for."""

    def __init__(self, graph: Numbered, ledger: Ledger | None = None, widened_by: tuple[str, ...] = ()) -> None:
        self.graph = graph
        self.files = FIXED_POINT + widened_by
        self.ledger = ledger or Ledger(graph)
        self.is_joint = graph.is_joint
        #: Propensities that the fixed point did not reach by itself, and those that have been written.
        self.found: dict[int, Kernel] = {}
        self._factors: dict[int, Kernel] = {}
        #: The indicators whose propensities were found from shadows.
        self.shadowed = 0
        #: The last answer, which other questions may share.
        self.sets = Sets()

    @property
    def blocked(self) -> bool:
        return bool(self.sets["blocked"])

    @property
    def stuck(self) -> int:
        return self.sets["stuck"]

    @property
    def stuck_here(self) -> int:
        """The stuck indicators that the question needs and that have no stuck one below them."""
        return self.sets["lowest"]

    def facts(self, whole: bool) -> str:
        graph = self.graph
        by_districts = self.files != FIXED_POINT
        if whole or not self.is_joint or self.files == FIXED_POINT + PIECES:
            facts = structure_facts(graph) + query_facts(graph)
        else:
            # Edges among the variables play no part outside an indicator's district, so a dense graph costs nothing.
            heads = graph.everything & ~graph.variables
            heads = closure(heads, graph.siblings) if by_districts else heads
            edges, confounded = (
                [(a, b) for a, b in some if heads >> b & 1] for some in (graph.edges, graph.confounded)
            )
            outcome = graph.outcome if by_districts else graph.partial
            facts = (
                structure_facts(graph, edges, confounded) + set_facts("outcome", outcome, QUESTION) + kind_facts(graph)
            )
            facts += fact("abridged", QUESTION) * (
                by_districts and (edges, confounded) != (graph.edges, graph.confounded)
            )
        facts = facts.replace("edge(", "arrow(") if by_districts else facts
        if self.found or not graph.graph._is_plain:
            facts += (
                assumption_facts(graph) + set_facts("found", set_of(self.found)) + set_facts("shadowed", self.shadowed)
            )
            facts += "".join(set_facts("source_names", sum(names), QUESTION) for names in graph.sources)
            facts += pair_facts("found_at", [(k, r) for k in self.found for r in members(self.found[k].pins) if r != k])
        return facts

    # ---- Steps

    def pins_of(self, indicator: int) -> int:
        """The indicators at which a propensity is known."""
        if indicator in self.found:
            return self.found[indicator].pins
        return self.sets["selected", indicator] & self.graph.parents[indicator]

    def factor(self, node: int) -> Kernel:
        """The propensity of an indicator that is not stuck, or the piece whose lowest node is this variable."""
        if self.graph.variables >> node & 1:
            return self._piece(node)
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

    def district(self, indicators: int) -> int:
        """Without latent parents, the indicators themselves."""
        for indicator in members(indicators) if self.files != FIXED_POINT else ():
            indicators |= self.sets["district", indicator]
        return indicators

    def propensity_kernel(self, indicator: int, pins: int) -> Kernel:
        """Its own factor or, with a latent parent, the ratio of its district."""
        node = 1 << indicator
        district = self.district(node)
        return self.graph.kernel(district, 0, pins, node * (district != node))

    def _propensity(self, indicator: int) -> Kernel:
        goal, pins = (self.graph.names[indicator],), self.sets["selected", indicator]
        kernel = self.propensity_kernel(indicator, pins)
        margin = self.margin(self.graph.scope(kernel.nodes), pins, self.sets["weights", indicator], goal)
        return self.ledger.add(kernel, "ratio" if kernel.focus else "extract", margin, label="propensity", goal=goal)

    def pieces(self) -> list[Kernel]:
        """The factors of the variables' c-components, as far as pieces.lp finds weights for them."""
        return [self._piece(first) for first in members(self.graph.variables) if self.sets["piece", first]]

    def _piece(self, first: int) -> Kernel:
        piece = self.sets["piece", first]
        if Kernel(piece) in self.ledger.entries:
            return Kernel(piece)
        goal = self.graph.named(piece)
        margin = self.margin(self.graph.scope(piece), self.sets["takes", first], self.sets["offsets", first], goal)
        return self.ledger.add(Kernel(piece), "extract", margin, label="weighting", goal=goal)

    def margin(self, visible: int, pins: int, weights: int, goal: tuple[str, ...], zeros: int = 0) -> Kernel:
        """The distribution of `visible` in the cases with `pins` at observed, weighted for some of those pins."""
        graph, add = self.graph, self.ledger.add
        factors = {j: self.factor(j) for j in members(weights)}
        pins |= graph.selection
        # After dropout an indicator has no factor.
        nodes = graph.everything & ~(zeros & ~visible)
        kept = visible | pins | graph.scope(self.district(weights))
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

    def _weighted(self, cases: Kernel, factors: dict[int, Kernel], goal: tuple[str, ...]) -> Kernel:
        """Plain propensities are divided out together. Districts follow, the larger and so the later first."""
        plain = [j for j in factors if not self.graph.siblings[j]]
        confounded = sorted(sorted(factors.keys() - plain), key=lambda j: -self.district(1 << j).bit_count())
        for lot in filter(None, [plain, *([j] for j in confounded)]):
            weighted = self.graph.kernel(cases.nodes & ~set_of(lot), cases.hidden, cases.pins, 0, cases.zeros)
            rule = "fix" if lot is not plain and factors[lot[0]].focus else "divide"
            cases = self.ledger.add(weighted, rule, cases, *map(factors.__getitem__, lot), label="weighting", goal=goal)
        return cases

    def recovered(self) -> Kernel:
        """The distribution of the variables that the question needs. For an effect those are all its ancestors."""
        graph = self.graph
        weights = graph.indicators if self.is_joint else self.sets["weighted"]
        wanted = self.sets["wants"] | graph.outcome | graph.given
        return self.margin(wanted, weights, weights, graph.named(graph.outcome))

    @property
    def answers(self) -> bool:
        return not self.blocked or any(self.sets[name] for name in ("ratio_from", "whole_law", "independent"))

    def weighted_answer(self) -> list[Kernel]:
        graph, pins = self.graph, self.sets["ratio_from"] & ~self.graph.variables
        if self.sets["independent"]:
            return []
        if indicators := self.sets["whole_law"]:
            joint = self.margin(graph.variables, indicators, indicators, graph.named(graph.variables))
            parts = joint, *map(self.factor, members(indicators))
            return [self.ledger.add(Kernel(graph.everything), "dropout", *parts, label="query", goal=graph.names)]
        if not self.sets["ratio_from"]:
            return [self.answer(self.recovered())]
        return [self.margin(graph.outcome | graph.given, pins, self.sets["lifted"], graph.named(graph.outcome))]

    def answer(self, known: Kernel) -> Kernel:
        """The question's own kernel, from one that has its factors."""
        graph = self.graph
        if not graph.given:
            return known
        target = self.sets["target"]
        ratio = graph.kernel(target, target & ~(graph.outcome | graph.given), 0, graph.outcome)
        return self.ledger.add(ratio, "ratio", known, label="query", goal=graph.named(graph.outcome))


def run_fixed_points(questions: Sequence[Weighting], also: tuple[str, ...] = ()) -> None:
    """One call of clingo for all that have the same rule files."""
    for files in dict.fromkeys(question.files for question in questions):
        _run_together([question for question in questions if question.files == files], also)


def _run_together(questions: Sequence[Weighting], also: tuple[str, ...]) -> None:
    files = questions[0].files + _TARGETS * (not all(q.is_joint for q in questions))
    files += _ODDS_RATIO * any(q.graph.query.odds_ratio for q in questions) + also
    files += ("derive/weighting/dropout",) * any(bool(q.graph.query.full_law and q.graph.dropout) for q in questions)
    # Graphs that differ only among their variables have the same facts, and share the answer.
    facts = [question.facts(whole=also == VIEWS) for question in questions]
    for question, sets in zip(questions, ask(Program(solver.program(*files), _READ), facts, sets_of), strict=True):
        question.sets = sets
