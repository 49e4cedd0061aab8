"""Proves that imputation can be biased, on a model of the graph with binary variables.

With enough cases, a flexible imputation tends to a law that maximises the likelihood which ignores why values are
missing. That likelihood is concave, so its tangent at any law bounds it over all the laws that have the true
conditional. If some law exceeds that bound, no maximum has the truth. Floating point only finds the two laws.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from ...arithmetic.field import Array
from ...check.models import Models
from ...graph.mgraph import MGraph
from ...graph.query import Query
from ...graph.subgraph import subgraph

_MOST_NODES, _MOST_VARIABLES, _MODELS, _ITERATIONS, _GRID = 13, 5, 3, 3_000, 10**12


def is_biased(graph: MGraph, query: Query, auxiliary: Sequence[str]) -> bool:
    """False says nothing."""
    used = [*query.given, *query.outcome, *auxiliary]
    if graph.assume or len(used) > _MOST_VARIABLES:
        return False
    others = [name for name in graph.variables if name not in used]
    whole = subgraph(graph, observed=others)
    part = MGraph(
        used,
        missing=whole.missing,
        latent=[*graph.latent, *others],
        directed=whole.directed,
        bidirected=whole.bidirected,
    ).projected()
    if len(part.nodes) + len(part.bidirected) > _MOST_NODES:
        return False
    models, random = Models(part, query, dict.fromkeys(used, 2), 2), np.random.default_rng(0)
    # Which cells of the law each cell of the data may stand for. The third state is "missing".
    recorded = np.array(list(product(*(range(2 + (name in part.missing)) for name in used))))
    fits = ((recorded[:, None] == np.array(list(product((0, 1), repeat=len(used))))) | (recorded[:, None] == 2)).all(
        axis=2
    )
    for _ in range(_MODELS):
        ones = {name: random.integers(1, 20, models.shape(name)[0]).astype(object) for name in models.names}
        model = {name: np.column_stack([20 - own, own]) for name, own in ones.items()}
        data, truth = (_shares(each.weights(model)) for each in (models.data, models.asked))
        if _misses(fits[data[0] > 0], data[0][data[0] > 0], truth):
            return True
    return False


def _shares(weights: Array) -> Array:
    return np.array([[Fraction(int(entry), int(sum(row))) for entry in row] for row in weights])


def _likeliest(fits: Array, data: Array, truth: Array, *, is_held: bool) -> Array:
    """By the EM algorithm, as exact weights by condition, outcome and auxiliary cell. If held, it has the truth."""

    def held(law: Array, conditional: Array) -> Array:
        margin = law.sum(axis=2, keepdims=True)
        return np.asarray(law / margin * conditional[..., None] * margin.sum(axis=1, keepdims=True)) if is_held else law

    law, shares, conditional = np.ones(fits.shape[1]).reshape(*truth.shape, -1), data.astype(float), truth.astype(float)
    for _ in range(_ITERATIONS):
        law = held(law * ((shares / (fits @ law.ravel())) @ fits).reshape(law.shape), conditional)
    exact = np.array([Fraction(max(1, round(value * _GRID))) for value in law.ravel().tolist()]).reshape(law.shape)
    return held(exact / exact.sum(), truth)


def _misses(fits: Array, data: Array, truth: Array) -> bool:
    free, held = (_likeliest(fits, data, truth, is_held=kind) for kind in (False, True))
    exact = fits.astype(int).astype(object)
    better, fitted = (exact @ law.ravel() for law in (free, held))
    slopes = ((data / fitted) @ exact).reshape(held.shape)
    room = (slopes.max(axis=2) * truth).sum(axis=1).max() - 1
    # Each is at most the logarithm of the ratio.
    gains = [2 * (r - 1) / (r + 1) if r >= 1 else (r - 1 / r) / 2 for r in better / fitted]
    return bool(data @ np.array(gains) > room)
