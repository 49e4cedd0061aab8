"""Replays the conditions of each step of a derivation on the graph, at any size."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from ..answer.derivation import Step
from ..errors import Rejected, demand
from ..graph.query import Query
from .comparison import check_comparison
from .equations import (
    check_bridge,
    check_cases,
    check_complement,
    check_dropout,
    check_odds,
    check_odds_ratio,
    check_shadow,
    check_unique,
)
from .kernels import Claim, demand_known, demand_only_constants_left, demand_union, disjoint_union
from .question import Stated
from .structure import Nodes, Structure

_PREMISES = {"data": 0, "full-law": 0, "source": 0, "sum": 1, "extract": 1, "ratio": 1, "join": 2, "odds": 2}
_PREMISES |= {"cases": 2, "bridge": 4, "unique": 8, "shadow": 2}
_EXACT = ("data", "full-law", "extract", "cases", "complement", "bridge", "unique", "dropout")


def check_derivation(graph: Stated, query: Query, derivation: Sequence[Step], *, with_shadows: bool = False) -> None:
    """Raise `Rejected` unless every step follows and the last one is the query."""
    replay = Replay(graph)
    replay.with_shadows = with_shadows
    demand(bool(derivation), "the derivation is empty")
    known: list[Claim] = []
    for number, step in enumerate(derivation[: -1 if query.odds_ratio else None]):
        try:
            known.append(replay.next_step(step, known))
        except Rejected as error:
            raise Rejected(f"step {number + 1} ({step.rule}): {error}") from None
    if query.odds_ratio:
        last = derivation[-1]
        is_ratio = last.rule == "odds-ratio" and set(last.focus) == set(query.outcome) and not any(last[2:5])
        demand(is_ratio and all(0 <= n < len(known) for n in last.premises), "the last step is not the odds ratio")
        check_odds_ratio(replay, query, [known[premise] for premise in last.premises])
    else:
        replay.conclusion(known[-1], query)


class Replay(Structure):
    with_shadows = False

    def next_step(self, step: Step, known: Sequence[Claim]) -> Claim:
        demand(all(0 <= premise < len(known) for premise in step.premises), "a premise is not an earlier step")
        return self.step(step, [known[premise] for premise in step.premises])

    def step(self, step: Step, premises: list[Claim]) -> Claim:
        result = Claim.of(step)
        demand(all(len(set(names)) == len(names) for names in (*step[2:6], step.zeros)), "it names a node twice")
        demand(result.nodes | result.focus <= self.nodes, "it names a node that the graph does not have")
        demand(result.hidden <= result.nodes, "a hidden node is not in the kernel")
        holdable = (self.indicators | self.selection) - result.hidden
        demand(
            result.held <= holdable and not result.pins & result.zeros,
            "only indicators that are not summed can be pinned",
        )
        demand(self.selection & result.nodes <= result.pins, "a selection node is not pinned")
        # Shadows give a propensity at "observed" alone, already normalised.
        held = frozenset() if step.rule == "shadow" else result.held
        demand(not result.focus & (result.hidden | held), "its focus is hidden or pinned")
        demand(len(premises) == _PREMISES.get(step.rule, len(premises) or 1), "wrong number of premises")
        if step.rule in _EXACT:
            demand(not any(claim.focus for claim in (result, *premises)), "a ratio is used as a kernel")
        demand(step.rule == "compare" or not step.proof, "only a comparison has a proof of its own")
        if step.rule == "compare":
            check_comparison(self, step.proof, result, premises)
        elif step.rule == "source":
            self._source(result, self.sources[int(step.label.removeprefix("source ")) - 1])
        elif step.rule == "unique":
            check_unique(self, step, result, premises)
        elif step.rule == "shadow":
            demand(self.with_shadows, "it holds only under a condition")
            check_shadow(self, step, result, *premises)
        elif step.rule == "dropout":
            check_dropout(self, result, *premises)
        elif step.rule == "odds":
            check_odds(self, result, *premises)
        elif step.rule == "cases":
            check_cases(self, result, premises)
        elif step.rule == "complement":
            check_complement(self, result, premises)
        elif step.rule == "bridge":
            check_bridge(self, result, premises)
        else:
            pins, zeros = (
                frozenset().union(*sets) for sets in zip(*((c.pins, c.zeros) for c in (result, *premises)), strict=True)
            )
            demand(not pins & zeros, "it holds an indicator at both values")
            self.at(zeros)._kernel_rule(step.rule, result, premises)
        return result

    def _kernel_rule(self, rule: str, result: Claim, premises: list[Claim]) -> None:
        rules: dict[str, Callable[..., None]] = {
            "data": self._data,
            "full-law": self._full_law,
            "sum": self._sum,
            "extract": self._extract,
            "divide": self._divide,
            "multiply": self._multiply,
            "ratio": self._ratio,
            "fix": self._fix,
            "chain": self._chain,
            "join": self._join,
        }
        demand(rule in rules, "there is no such rule")
        rules[rule](result, *premises)
        if owed := frozenset().union(*(premise.held for premise in premises)) - result.held:
            owed &= self.scope(result.nodes)
        demand(not owed, f"it drops the pin on {', '.join(sorted(owed))}")

    def conclusion(self, last: Claim, query: Query) -> None:
        if query.factor:
            shape = frozenset(query.outcome + query.summed), frozenset(query.summed)
            demand(last.shape == shape and not last.focus and not last.zeros, "the last step is not the factor")
            return
        if query.full_law:
            demand(last.nodes == self.nodes - self.selection and not any(last[1:]), "the last step is not the full law")
            return
        demand(last.shape == self.target(query), "the last step is not the kernel of the query")
        demand(
            last.held.isdisjoint(self.scope(last.nodes)), "the last step holds only at some values of the indicators"
        )
        normalised = last.focus == frozenset(query.outcome) or not (last.focus or query.given)
        demand(normalised, "the last step is not normalised over the outcome")

    def _data(self, result: Claim) -> None:
        """The data, or a margin of them. A selection node's factor is taken over the chance of being selected."""
        forced: set[str] = set()
        for chain in self.chains:
            for earlier, later in pairwise(chain):
                if earlier in forced or earlier in result.zeros & result.nodes:
                    forced.add(later)
                demand(
                    later not in result.visible or earlier in result.pins,
                    f"{later} varies only where {earlier} is observed",
                )
        forced -= result.hidden
        unseen = frozenset(x for x, r in self.missing.items() if r not in result.pins)
        whole = self.nodes - (forced & result.zeros)
        is_data = (
            not unseen & result.visible and self.selection <= result.pins and result.held - forced <= result.visible
        )
        demand(
            is_data and result.shape == self.without_barren(whole, whole - result.visible), "it is not a data kernel"
        )

    def _source(self, result: Claim, source: Query) -> None:
        free = self.variables.difference(source.intervened)
        shape = self.without_barren(free, free.difference(source.outcome, source.given))
        focus = frozenset(source.outcome if source.given else ())
        demand(result.shape == shape and result.focus == focus, f"it is not the kernel of {source}")

    def _full_law(self, result: Claim) -> None:
        demand(not (self.selection or self.chains or result.zeros), "the full law needs every pattern to be seen")
        demand(len(self.missing) == len(self.indicators), "the full law needs an indicator for each variable")
        demand(self.scope(result.nodes) == result.nodes, "its nodes are not ancestral")
        scopes = [self.scope(part) for part in self.components(*result.shape)]
        for variable in sorted(result.visible & self.missing.keys()):
            indicator = self.missing[variable]
            demand(indicator in result.visible, f"{variable} stands without its indicator")
            colludes = indicator not in result.pins and any({variable, indicator} <= s for s in scopes)
            demand(not colludes, f"a colluding path joins {variable} to {indicator}")

    def _sum(self, result: Claim, source: Claim) -> None:
        summed = source.nodes - result.visible
        demand(source.hidden <= summed, "a hidden node has come back")
        demand(not summed & source.held, "it sums over a pin")
        demand(result.shape == self.without_barren(source.nodes, summed), "it is not a sum of its premise")
        demand(
            not source.focus or summed - source.hidden <= source.focus, "the unknown factor may mention what is summed"
        )
        demand_known(self, source, result.focus)

    def _extract(self, result: Claim, source: Claim) -> None:
        demand_union(self, result, source)
        self._demand_lemma_2(result.nodes, source)

    def _divide(self, result: Claim, source: Claim, *divisors: Claim) -> None:
        demand_union(self, result, source)
        removed = source.nodes - result.nodes
        if not divisors:
            demand(not source.focus and not result.focus, "a ratio is used as a kernel")
            self._demand_lemma_2(removed, source)
            return
        for premise in (source, *divisors):
            demand_union(self, premise, source)
            demand_known(self, premise, result.focus)
        divided = disjoint_union(divisor.nodes for divisor in divisors)
        demand(divided <= removed and (result.focus or divided == removed), "the divisors are not what was removed")
        demand_only_constants_left(self, removed - divided, result.focus)

    def _multiply(self, result: Claim, *factors: Claim) -> None:
        covered = disjoint_union(factor.nodes for factor in factors)
        demand(result.focus or covered == result.nodes, "the factors are not its parts")
        for factor in factors:
            demand_union(self, factor, result)
            demand_known(self, factor, result.focus)
        demand_only_constants_left(self, result.nodes - covered, result.focus)

    def _ratio(self, result: Claim, source: Claim) -> None:
        demand(
            result.focus and not result.focus & (source.hidden | source.held), "its focus is hidden, pinned or absent"
        )
        demand_union(self, result, source)
        demand_known(self, source, result.focus)
        demand_only_constants_left(self, source.nodes - result.nodes, result.focus)

    def _fix(self, result: Claim, source: Claim, *ratios: Claim) -> None:
        demand_known(self, source, result.focus)
        for ratio in ratios:
            demand(ratio.focus and ratio.focus <= ratio.visible, "a kernel is used as a ratio")
            demand_union(self, ratio, source)
            demand(
                not ratio.focus & self.scope(ratio.nodes - ratio.focus), "the fixed node has a child in its c-component"
            )
        disjoint_union(ratio.nodes for ratio in ratios)
        fixed = frozenset().union(*(ratio.focus for ratio in ratios))
        demand(result.shape == self.without_barren(source.nodes - fixed, source.hidden), "other nodes have changed")

    def _chain(self, result: Claim, *premises: Claim) -> None:
        """The margin may go unsaid where it is 1, or does not mention the focus."""
        *margins, ratio = premises
        demand(ratio.focus and ratio.focus <= ratio.visible, "a kernel is used as a ratio")
        self._ratio(ratio, result._replace(pins=ratio.pins, zeros=ratio.zeros, focus=frozenset()))
        shape = self.without_barren(result.nodes, result.hidden | ratio.focus)
        demand([margin.shape for margin in margins] in ([], [shape]), "the margin does not fit")
        if margins:
            demand_known(self, margins[0], result.focus)
        elif shape[0]:
            demand(result.focus and not result.focus & (self.scope(shape[0]) - shape[1]), "the margin is lacking")

    def _join(self, result: Claim, one: Claim, other: Claim) -> None:
        for premise in (one, other):
            demand_union(self, premise, result)
            demand_only_constants_left(self, result.nodes - premise.nodes, premise.focus)
        demand(one.focus and other.focus and not one.focus & other.focus, "it takes two ratios with different foci")
        demand(result.focus == one.focus | other.focus, "its focus is not that of its premises")

    def _demand_lemma_2(self, nodes: Nodes, whole: Claim) -> None:
        closed = nodes & self.ancestors(whole.held & whole.nodes, whole.nodes)
        demand(not closed, f"Lemma 2 does not apply: {', '.join(sorted(closed))} is an ancestor of a pin")
