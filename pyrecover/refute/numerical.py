"""Numerical refutation: random sub-models, pairs of models, and cores to draw them from, taken in turn without end."""

import random
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from time import monotonic
from typing import Any

from ..answer.witness import Witness
from ..graph.bits import closure
from ..graph.mgraph import MGraph
from ..graph.numbered import Numbered
from ..graph.subgraph import subgraph, with_edges_among_variables
from .catalogue import witness_of
from .cores import FEW_VARIABLES, Trial, shrunk
from .draws import drawn, drawn_small
from .exact_pairs import attempts, nearby_pair
from .pairs import PairSearch
from .relays import Relays, widened, with_relays
from .reordering import edges_to_hold
from .submodels import (
    Proof,
    Question,
    Submodel,
    rank_proof,
    seems_free,
    simplest,
    submodel,
    trimmed,
    without_idle_indicators,
)

#: How much of the work goes to the rank test, to cores and to pairs.
_SHARES = (10, 3, 7)
#: The same once floating point has shown a pair, and how often a search then goes to a sub-model that had one.
_SHARES_NEAR_A_PAIR, _SAME_AGAIN = (5, 2, 13), 0.5
# One draw may take this part of the allowance. A search for a pair solves some hundred Jacobians.
_DRAWS_PER_ALLOWANCE, _PAIRS_PER_ALLOWANCE = 12, 4
_STEPS_PER_PAIR, _WORK_PER_STEP, _WORK_PER_DRAW = 100, 1, 5
_LEAST_WORK, _USUAL_WORK = 30, 300
#: How often a pair on many variables gives way to a further core, while new cores still turn up.
_CORE_INSTEAD = 0.75
#: The least tried of them is searched, or the smallest domains would take most searches.
_DRAWS_TO_CHOOSE_FROM = 3
#: To make a pair exact, beside one attempt for each indicator.
_FURTHER_ATTEMPTS = 1
#: Each activity gives the work that it has just done, or else a witness.
Activity = Iterator[int | Witness]


class Refuter:
    """All is seeded, so the outcome depends on the question and the allowances alone."""

    def __init__(self, graph: Numbered, stuck: int, relays: Relays, trial: Trial) -> None:
        self.allowance = 0.0
        self._graph = graph.graph
        self._chance, self._trial, self._relays = random.Random(0), trial, relays
        wholes = [_around(graph, stuck), _around(graph, 0), *([_around(widened(graph, relays), 0)] if relays else [])]
        self._wholes = list(dict.fromkeys(wholes))
        #: The subgraphs that sub-models are drawn from.
        self._parts = list(self._wholes)
        self._stuck: dict[Question, bool] = {}
        self._met: set[str] = set()
        self._finished: list[Question] = []
        self._cores_repeat = False
        self._widened: set[tuple[Question, str]] = set()
        self._drawn_for_pairs: Counter[str] = Counter()
        self._with_pairs: list[Submodel] = []
        self._activities = [self._rank_tests(), self._cores(), self._pairs()]
        self._spent = [0, 0, 0]
        self.tried: dict[str, Any] = dict.fromkeys(("submodels", "pairs", "most_variables", "most_states"), 0)

    def run(self, allowance: float, deadline: float) -> Witness | None:
        self.allowance = allowance
        while not self.has_spent(allowance) and monotonic() < deadline:
            shares = _SHARES_NEAR_A_PAIR if self._with_pairs else _SHARES
            turn = min(range(len(shares)), key=lambda n: self._spent[n] / shares[n])
            outcome = next(self._activities[turn])
            if isinstance(outcome, Witness):
                return with_relays(outcome, self._relays)
            self._spent[turn] += outcome
        return None

    def has_spent(self, allowance: float) -> bool:
        return sum(self._spent) >= allowance

    def _draw(self) -> Submodel:
        chance = self._chance
        return without_idle_indicators(drawn(chance.choice(chance.choice((self._wholes, self._parts))), chance))

    def _count(self, kind: str, model: Submodel) -> None:
        tried = self.tried
        tried[kind] += 1
        tried["most_variables"] = max(tried["most_variables"], len(model.states))
        tried["most_states"] = max(tried["most_states"], *model.states.values())

    def _rank_tests(self) -> Activity:
        plain = 0
        while True:
            # Each part is tried with two states first.
            is_new, plain = plain < len(self._parts), min(plain + 1, len(self._parts))
            part = self._parts[plain - 1]
            model = submodel(part, dict.fromkeys(part[0].variables, 2), 2) if is_new else self._draw()
            yield _WORK_PER_DRAW + len(part[0].directed) // 8
            work = model.work
            # A dear draw is taken the more seldom, so that the few large ones do not crowd out the many small ones.
            is_dear = (
                work * _DRAWS_PER_ALLOWANCE > self.allowance
                or not is_new
                and work * self._chance.random() > _USUAL_WORK
            )
            if is_dear or (key := model.key) in self._met:
                continue
            self._met.add(key)
            self._count("submodels", model)
            if seems_free(model) and (proof := _confirmed(model, self._graph)):
                yield witness_of("rank", proof)
            yield work

    def _cores(self) -> Activity:
        while True:
            yield from self._core()
            # Once the cores repeat, the other activities get the time.
            yield 1 + self._spent[1] * self._cores_repeat

    def _core(self) -> Activity:
        question, before = self._chance.choice(self._wholes), len(self._parts)
        sizes = {len(question[0].nodes)}
        for question, work in shrunk(question, self._chance, self._trial):  # noqa: B020
            # A subgraph on the way may be refuted where the core itself is not.
            if (
                len(question[0].nodes) not in sizes
                and submodel(question, dict.fromkeys(question[0].variables, 2), 2).work
                < self.allowance / _DRAWS_PER_ALLOWANCE
            ):
                sizes.add(len(question[0].nodes))
                self._parts += [question] * (question not in self._parts)
            yield work
        self._parts += [question] * (question not in self._parts)
        self._finished.append(question)
        self._cores_repeat = len(self._parts) == before

    def _is_stuck(self, model: Submodel) -> bool:
        """A pair is not worth seeking where a derivation is quickly found."""
        if model[:2] not in self._stuck:
            self._stuck[model[:2]], work = self._trial(model[:2]) if model.query.outcome else (False, 0)
            self._spent[2] += work
        return self._stuck[model[:2]]

    def _draw_for_pair(self) -> Submodel:
        """Each small part is first tried with four states for one of its variables, for each in turn."""
        if self._with_pairs and self._chance.random() < _SAME_AGAIN:
            return self._chance.choice(self._with_pairs)
        # On the way from a large graph to its core, a part still has many edges that are not to blame.
        is_large = len(self._wholes[0][0].variables) > FEW_VARIABLES
        small = [p for p in (self._finished if is_large else self._parts) if len(p[0].variables) <= FEW_VARIABLES]
        for part in sorted(small, key=lambda part: len(part[0].nodes)):
            for name in part[0].variables:
                if (part, name) not in self._widened:
                    self._widened.add((part, name))
                    return submodel(part, dict.fromkeys(part[0].variables, 2) | {name: 4}, 2)
        draws = [drawn_small(self._chance.choice(self._parts), self._chance) for _ in range(_DRAWS_TO_CHOOSE_FROM)]
        model = min(draws, key=lambda model: self._drawn_for_pairs[model.key])
        self._drawn_for_pairs[model.key] += 1
        return model

    def _pairs(self) -> Activity:
        while True:
            if self.allowance < _LEAST_WORK * _WORK_PER_STEP * _STEPS_PER_PAIR * _PAIRS_PER_ALLOWANCE:
                yield _WORK_PER_DRAW * _STEPS_PER_PAIR // 4
                continue
            model = without_idle_indicators(self._draw_for_pair())
            if len(model.states) > FEW_VARIABLES and not self._cores_repeat and self._chance.random() < _CORE_INSTEAD:
                # A further core costs about as much as one search on so many variables, and allows many.
                yield from self._core()
                continue
            if not self._is_stuck(model):
                yield _WORK_PER_DRAW
                continue
            step = model.work * _WORK_PER_STEP
            if step * _STEPS_PER_PAIR * _PAIRS_PER_ALLOWANCE > self.allowance or not model.query.outcome:
                yield _WORK_PER_DRAW * _STEPS_PER_PAIR // 4
                continue
            # The rank test is quicker where it applies, and pares its witness down to the edges to blame.
            if seems_free(model) and (proof := _confirmed(model, self._graph)):
                yield witness_of("rank", proof)
            self._count("pairs", model)
            search = PairSearch(model.space(), self.tried["pairs"])
            point = search.approximate_pair()
            self._with_pairs += [model] * (point is not None and model not in self._with_pairs)
            if point is not None and (near := nearby_pair(search, point)):
                tables = {"exact": False, "tables": search.to_json(near[0]), "solved": near[1]}
                yield witness_of("models", model.to_json() | tables)
            most = len(model.graph.indicators) + _FURTHER_ATTEMPTS
            for pair in chain(islice(attempts(search, point), most) if point is not None else (), [None]):
                if pair is not None:
                    yield witness_of("models", model.to_json() | {"exact": True, "tables": search.to_json(pair)})
                yield search.steps * step
                search.steps = 0


def _confirmed(model: Submodel, whole: MGraph) -> Proof | None:
    """Floating point may have misled the search for the simplest, so the first is tried too."""
    *_, last = simplest(model)
    return _proof_within(last, whole) or (_proof_within(model, whole) if last != model else None)


def _proof_within(model: Submodel, whole: MGraph) -> Proof | None:
    """In the graph's own order where that will do, since such a proof is easier to follow."""
    if (edges := edges_to_hold(model.graph, whole)) is None:
        return rank_proof(model)
    in_order = rank_proof(model._replace(graph=with_edges_among_variables(model.graph, edges)))
    return in_order or (proof := rank_proof(model)) and proof | {"held_by": list(map(list, edges))}


def _around(graph: Numbered, stuck: int) -> Question:
    """What can matter to the stuck nodes, or else to the query: their ancestors, those's indicators, and so on."""
    wider = [parents | indicator for parents, indicator in zip(graph.parents, graph.indicator, strict=True)]
    near = set(graph.named(closure((stuck or graph.outcome | graph.given) | graph.selection, wider)))
    whole = graph.graph.projected()
    part = subgraph(
        whole,
        without_directed=[edge for edge in whole.directed if not near.issuperset(edge)],
        without_bidirected=[edge for edge in whole.bidirected if not near.issuperset(edge)],
    )
    return trimmed(part, graph.query)
