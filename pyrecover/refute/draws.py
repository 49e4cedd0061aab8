"""Random sub-models of a question."""

import random
from math import prod

from ..graph.mgraph import MGraph
from ..graph.subgraph import edges_among_variables, subgraph
from .model_space import Latents, latent_sizes
from .reordering import reordered
from .submodels import Question, Submodel, submodel

#: Some graphs need very unequal domains, so a share of the variables take any of the first so many sizes.
_SIZES, _LADDERS, _UNUSUAL_SHARES = (1, 2, 3, 5, 8, 12, 20, 32, 50), (4, 7, 8, 9), (0.2, 0.6, 0.6, 0.8)
#: Most need only one large domain, so half of the draws have just that.
_ONE_LARGE_SHARE, _SMALL_SIZES, _LARGE_SIZES = 0.5, (1, 2, 2, 2, 2, 2, 3, 3, 4, 5), (3, 5, 8, 12, 20, 32)
_LATENT_SIZES = (2, 3, 3, 4)
#: How often a draw loses edges of any kind, and how often edges among its variables in another order of them.
_CUT_SHARE, _THINNED_SHARE = 0.2, 0.35
#: How often a draw is a tower, how often a variable then outgrows its parents, and how many states those may have.
_TOWER_SHARE, _TALL_SHARE, _MOST_BELOW = 0.15, 0.6, 16


def drawn(question: Question, chance: random.Random) -> Submodel:
    """Small domains can hide a freedom that larger ones have, and an edge can pin down what is free without it."""
    graph, query = question
    if (edges := graph.directed + graph.bidirected) and chance.random() < _CUT_SHARE:
        gone = chance.choices(edges, k=chance.randint(1, 2))
        graph = subgraph(graph, without_directed=gone, without_bidirected=gone[1:])
    if chance.random() < _TOWER_SHARE:
        return _tower((graph, query), chance)
    domains = _one_large if chance.random() < _ONE_LARGE_SHARE else _unequal
    model = submodel((graph, query), *domains(graph, chance))
    return _thinned(model, chance) if chance.random() < _THINNED_SHARE else model


def _tower(question: Question, chance: random.Random) -> Submodel:
    """A variable often needs more states than its parents have together, and two such must not be adjacent."""
    graph, query = question
    graph = reordered(graph, query, chance)
    edges = edges_among_variables(graph)
    graph = subgraph(graph, without_directed=chance.sample(edges, min(len(edges), chance.randint(0, 2))))
    states: dict[str, int] = {}
    for name in (name for name in graph._order if name in graph.variables):
        below = prod(states[tail] for tail, head in graph.directed if head == name)
        is_tall = below <= _MOST_BELOW and chance.random() < _TALL_SHARE
        states[name] = max(2, round(below * chance.uniform(1, 4))) if is_tall else 2
    return submodel((graph, query), states, chance.choice(_LATENT_SIZES))


def _one_large(graph: MGraph, chance: random.Random) -> tuple[dict[str, int], Latents]:
    states = {name: chance.choice(_SMALL_SIZES) for name in graph.variables}
    return states | {chance.choice(graph.variables): chance.choice(_LARGE_SIZES)}, chance.choice(_LATENT_SIZES)


def _unequal(graph: MGraph, chance: random.Random) -> tuple[dict[str, int], Latents]:
    unusual, sizes = chance.choice(_UNUSUAL_SHARES), _SIZES[: chance.choice(_LADDERS)]
    usual = chance.choice((2, 2, 2, 3))
    states = {name: chance.choice(sizes) if chance.random() < unusual else usual for name in graph.variables}
    usual, latents = chance.choice(_LATENT_SIZES), {}
    for name in latent_sizes(graph, 2):
        latents[name] = chance.choice(sizes[1:5]) if chance.random() < unusual / 2 else usual
    return states, latents


def _thinned(model: Submodel, chance: random.Random) -> Submodel:
    graph = reordered(model.graph, model.query, chance)
    edges = edges_among_variables(graph)
    gone = chance.sample(edges, chance.randint(bool(edges), (len(edges) + 1) // 2))
    return submodel((subgraph(graph, without_directed=gone), model.query), model.states, model.latent_states)


def drawn_small(question: Question, chance: random.Random) -> Submodel:
    """For pairs of models, which mostly need a little more than two states, and whose cost grows fast."""
    states = dict.fromkeys(question[0].variables, 2)
    for name in chance.sample(list(states), min(len(states), chance.choice((0, 1, 1, 1, 2, 2, 3)))):
        states[name] = chance.choice((3, 3, 4))
    return submodel(question, states, {name: chance.choice(_LATENT_SIZES) for name in latent_sizes(question[0], 2)})
