"""That a derivation lies within the strategy that its result names. The steps are taken to be valid."""

from collections.abc import Sequence

from ..answer.derivation import Step
from ..answer.result import Result
from ..errors import Rejected, demand
from ..graph.query import Query
from .kernels import Claim
from .structure import Nodes, Structure

_OF_KERNELS = {"any-s", "step-order", "last-factor", "inner-sum", "extract", "multiply", "fix"}
_OF_KNOTS = {"normalise", "odds", "bridge", "unique", "compare"}
_EVERY = _OF_KERNELS | _OF_KNOTS | {"chain", "full-law", "propensity"}
_SWITCHES = {"auto": _EVERY, "calculus": _EVERY, "extended": _OF_KERNELS, "propensity": {"propensity"}}
_SWITCHES |= {"rej": set(), "rej-m": set()}
#: For each rule that not every strategy has, the switches of which it needs one.
_NEEDS = {rule: {rule} for rule in ("fix", "full-law", "odds", "bridge", "unique", "compare")}
_NEEDS |= {"cases": {"odds"}, "complement": {"odds"}, "chain": _OF_KNOTS | {"chain", "propensity"}}
_NEEDS |= dict.fromkeys(("join", "source", "dropout"), _OF_KNOTS | {"propensity"})


class Unchecked(Exception):
    """The steps do not show whether the claim holds."""


def makes_claim(result: Result) -> bool:
    return result.strategy not in ("auto", "calculus") or bool(result.with_rules or result.without_rules)


def check_strategy(result: Result, query: Query) -> None:
    strategy, derivation = result.strategy, result.derivation or ()
    assert result.graph is not None
    demand(strategy in _SWITCHES, f"there is no strategy {strategy}")
    if unknown := {*result.with_rules, *result.without_rules, *result.files} - _EVERY:
        raise Unchecked(f"the steps do not show what {min(unknown)} allows")
    switches = _SWITCHES[strategy].union(result.with_rules).difference(result.without_rules)
    if result.policy not in (None, "every"):
        switches = switches - {"step-order"} | ({"step-order"} if result.policy in ("any-order", "random") else set())
    graph, is_papers = Structure(result.graph), strategy in ("rej", "rej-m") and "propensity" not in switches
    papers = _Paper(graph, query, switches, derivation, by_weights=strategy == "rej-m")
    for number, step in enumerate(derivation):
        try:
            needed = _NEEDS.get(step.rule, set())
            demand(not needed or needed & switches, f"the rule {step.rule} is off")
            demand(not step.zeros or switches & _NEEDS["source"], "it holds an indicator at 'missing'")
            if is_papers:
                papers.check(number)
            elif strategy == "propensity":
                _check_weighting(graph, query, derivation, step)
        except Rejected as error:
            raise Rejected(f"step {number + 1} ({step.rule}) is not within {strategy}: {error}") from None
    if strategy in ("rej", "rej-m") and not is_papers:
        raise Unchecked("beside weighting, only the rules of the steps are checked")
    joint: tuple[Nodes, Nodes] = graph.variables, frozenset()
    if is_papers and not any(Claim.of(step).shape == joint and not step.focus for step in derivation):
        raise Unchecked(f"the steps are {strategy}'s, but do not show that it recovers the joint, as it must first")
    # These switches only widen the choice among steps that every strategy has, and shortcuts join such steps.
    lacking = (_SWITCHES[strategy] - switches) & (_OF_KERNELS - {"fix"} | {"normalise", "chain", "propensity"})
    if lacking:
        raise Unchecked(f"the steps do not show that it does without {', '.join(sorted(lacking))}")


def _check_weighting(graph: Structure, query: Query, derivation: Sequence[Step], step: Step) -> None:
    """Data, a sum, one division by propensities, and a sum. Only an effect goes on from there, with no pin left."""
    if step.rule in ("data", "dropout", "odds-ratio"):
        demand(not step.zeros, "weighting holds no indicator at 'missing'")
        return
    source, *divisors = (derivation[number] for number in step.premises)
    if query.intervened and not any(premise.pins for premise in (source, *divisors)):
        return
    if step.rule == "divide":
        origin = source
        while origin.rule == "sum":
            origin = derivation[origin.premises[0]]
        are_propensities = all(len(d.nodes) == 1 and d.nodes[0] in graph.indicators for d in divisors)
        demand(origin.rule == "data" and divisors and are_propensities, "it does not weight the data by propensities")
    elif step.rule == "extract":
        is_propensity = len(step.nodes) == 1 and step.nodes[0] in graph.indicators
        demand(is_propensity and not graph.confounding[step.nodes[0]] or query.intervened, "it reads no propensity")
    else:
        demand(
            step.rule == "sum" or step.rule == "ratio" and not source.pins and set(step.focus) == set(query.outcome),
            "weighting has no such step",
        )


class _Paper:
    """Each step must be one of REQ's for the factor that it names as its goal, or assemble factors as REJ does."""

    def __init__(
        self, graph: Structure, query: Query, switches: set[str], derivation: Sequence[Step], *, by_weights: bool
    ) -> None:
        self.graph, self.query, self.switches, self.derivation = graph, query, switches, derivation
        self.claims, self.by_weights = list(map(Claim.of, derivation)), by_weights

    def require(self, switch: str, condition: object, complaint: str) -> None:
        demand(condition or switch in self.switches, f"{complaint}, which needs {switch}")

    def check(self, number: int) -> None:
        step, result = self.derivation[number], self.claims[number]
        goal, premises = frozenset(step.goal), [self.claims[premise] for premise in step.premises]
        demand(goal, "it serves no factor")
        weighs = self.by_weights and goal == self.graph.variables
        if step.rule == "data":
            self.require("any-s", weighs or self._is_smallest(result, goal), "it starts from other data than step 1")
        elif step.rule == "sum" and not self._is_assembled(step.premises[0]) and not self._ends_query(number):
            source = premises[0]
            above = self.graph.ancestors((goal | source.pins) & source.nodes, source.nodes)
            self.require("inner-sum", result.nodes == above and result.hidden <= source.hidden, "it is not step 3")
        elif step.rule == "divide" and not (weighs and result.nodes == goal):
            self._check_division(goal, result, *premises)
        elif step.rule == "multiply":
            pieces = self.graph.components(result.nodes, frozenset())
            demand(not result.hidden and all(p.nodes in pieces for p in premises), "its factors are not c-components")
        elif step.rule == "ratio":
            self.require("fix", goal == result.focus == frozenset(self.query.outcome), "it reads a ratio")
            self.require("fix", not premises[0].pins, "it reads a ratio at pins")
        for premise in step.premises[step.rule != "multiply" :] if step.rule in ("divide", "multiply") else ():
            known = self.claims[premise]
            is_free = known.pins.isdisjoint(known.nodes) or self._is_assembled(premise)
            self.require("last-factor", is_free, "a factor is known only as the last")

    def _is_smallest(self, data: Claim, goal: Nodes) -> bool:
        """Each partly observed variable that the data show is in the factor's scope."""
        nodes = goal
        while fresh := self.graph.scope(nodes) & data.hidden - nodes:
            nodes |= fresh
        return data.visible & self.graph.missing.keys() <= self.graph.scope(nodes)

    def _is_assembled(self, number: int) -> bool:
        """Whether it is a product of pieces, or the sum of one."""
        step = self.derivation[number]
        return step.rule == "multiply" or step.rule == "sum" and self.derivation[step.premises[0]].rule == "multiply"

    def _ends_query(self, number: int) -> bool:
        """Whether it sums the one piece of a narrower query, which needs no product."""
        piece, outcome = self.claims[self.derivation[number].premises[0]], frozenset(self.query.outcome)
        is_last = all(step.rule == "ratio" for step in self.derivation[number + 1 :])
        return is_last and outcome != self.graph.variables and not piece.pins and not piece.hidden

    def _check_division(self, goal: Nodes, result: Claim, source: Claim, *divisors: Claim) -> None:
        removed = source.nodes - result.nodes
        demand(len(divisors) < 2 and removed in self.graph.components(*source.shape), "it divides by several factors")
        above = self.graph.ancestors((goal | source.pins) & source.nodes, source.nodes)
        self.require("step-order", above == source.nodes, "it takes step 4 where step 3 applies")
