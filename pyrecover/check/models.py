"""The models of a witness. They share no code with the refuter's, so that a fault of one shows in the other.

A model has a table for each node: a row for each state of its parents, the last varying fastest, and a column for each
state of its own. The parents are those of the directed edges, then a latent for each bidirected edge, then the proxies.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import prod

import numpy as np

from ..arithmetic.field import Array
from ..errors import demand
from ..graph.query import Query
from ..limits import MODEL_CELLS, MODEL_DATA_CELLS
from .question import Stated, read_query

#: The tables by the names of their nodes, in fractions or in residues.
Model = Mapping[str, Array]
_MOST_ENTRIES = 30_000_000
_TOO_LARGE = "its models are too large to test, so nothing confirms it"


class Models:
    def __init__(
        self, graph: Stated, query: Query, states: Mapping[str, int], latents: int | Mapping[str, int]
    ) -> None:
        assume, self.graph = graph.assume, graph
        confounders = {f"{a} <-> {b}": (a, b) for a, b in graph.bidirected}
        self.size = {name: latents if isinstance(latents, int) else latents[name] for name in confounders}
        self.size |= {name: states[name] for name in graph.variables}
        self.size |= dict.fromkeys([*graph.indicators, *assume.get("selection", ())], 2)
        demand(all(type(size) is int and size > 0 for size in self.size.values()), "a domain is empty")
        self.names = list(self.size)
        demand(prod(self.size.values()) <= MODEL_CELLS, _TOO_LARGE)
        #: Each node's state, along an axis of its own.
        self._state = dict(zip(self.names, np.indices(list(self.size.values()), sparse=True), strict=True))
        self.parents = {name: [tail for tail, head in graph.directed if head == name] for name in self.names}
        for name in self.names:
            self.parents[name] += [latent for latent, ends in confounders.items() if name in ends]
            self.parents[name] += [f"{x} *" for x, indicator in assume.get("proxy_edges", ()) if indicator == name]
        for name, indicator in graph.missing.items():
            self.size[f"{name} *"] = states[name] + 1
            self._state[f"{name} *"] = np.where(self._state[indicator] == 1, self._state[name], states[name])
        self._earlier = {later: first for chain in assume.get("dropout", ()) for first, later in pairwise(chain)}
        recorded = [f"{name} *" if name in graph.missing else name for name in graph.variables]
        self.data = Distribution(self, recorded, selection=assume.get("selection", ()))
        sources = [read_query(text, graph) for text in assume.get("sources", ())]
        self.sources = [Distribution(self, source.outcome, source.given, source.intervened) for source in sources]
        outcome = [*graph.variables, *graph.indicators] if query.full_law else query.outcome
        self.asked, self.is_odds_ratio = Distribution(self, outcome, query.given, query.intervened), query.odds_ratio
        entries = sum(prod(self.shape(name)) for name in self.names) * self.data.width
        demand(self.data.width <= MODEL_DATA_CELLS and entries <= _MOST_ENTRIES, _TOO_LARGE)

    def shape(self, name: str) -> tuple[int, int]:
        return prod(self.size[parent] for parent in self.parents[name]), self.size[name]

    def place(self, names: Sequence[str]) -> Array:
        """For each state of all nodes, the number of the state of these."""
        places = np.ravel_multi_index([self._state[n] for n in names], [self.size[n] for n in names]) if names else 0
        return np.broadcast_to(places, [self.size[name] for name in self.names]).ravel()

    def has_stayed(self, name: str) -> Array:
        """Where a node follows its table. Once a subject has dropped out, the later indicators are 0."""
        return np.asarray(self.place([self._earlier[name]]) == 1 if name in self._earlier else self.place([]) == 0)

    def factor(self, model: Model, name: str) -> Array:
        own = model[name].ravel()[self.place([*self.parents[name], name])]
        return np.where(self.has_stayed(name), own, 1 - self.place([name])) if name in self._earlier else own

    def manifest(self, model: Model) -> Array:
        """A cell for each state of the variables, "missing" being a last state, and then those of the sources."""
        return np.concatenate([part.probabilities(model).ravel() for part in (self.data, *self.sources)])

    def answer(self, model: Model) -> Array:
        cells = self.asked.probabilities(model)
        if not self.is_odds_ratio:
            return cells
        pair = cells.reshape(-1, *(self.size[name] for name in self.asked.outcome))
        return np.asarray(pair / pair[:, :1] / (pair[:, :, :1] / pair[:, :1, :1])).reshape(cells.shape)


class Distribution:
    """P(outcome | do(intervened), given) among the selected cases, with a row for each state of the conditions."""

    def __init__(
        self,
        models: Models,
        outcome: Sequence[str],
        given: Sequence[str] = (),
        intervened: Sequence[str] = (),
        selection: Sequence[str] = (),
    ) -> None:
        self._models, self._selection = models, list(selection)
        self.outcome, self.conditions = list(outcome), [*intervened, *given]
        self._natural = [name for name in models.names if name not in intervened]
        self.rows, self.width = (prod(models.size[name] for name in some) for some in (self.conditions, outcome))

    def _product(self, model: Model, modulus: int | None, without: str | None = None) -> Array:
        weight = (self._models.place(self._selection) == 2 ** len(self._selection) - 1).astype(np.int64)
        for name in self._natural:
            if name != without:
                weight = weight * self._models.factor(model, name)
                weight = weight % modulus if modulus else weight
        return np.asarray(weight)

    def weights(self, model: Model, modulus: int | None = None) -> Array:
        """The probabilities, up to a factor in each row."""
        product = self._product(model, modulus)
        cells = np.zeros(self.rows * self.width, dtype=product.dtype)
        np.add.at(cells, self._models.place(self.conditions + self.outcome), product)
        return (cells % modulus if modulus else cells).reshape(self.rows, self.width)

    def probabilities(self, model: Model) -> Array:
        """Under dropout a condition may be impossible, and its row is then 0."""
        return np.array([row / (sum(row) or 1) for row in self.weights(model)])

    def slopes(self, model: Model, modulus: int | None = None) -> Array:
        """Of the weights, along a third axis. A parameter moves one entry of a table against the first of its row."""
        slopes = np.concatenate(list(self._slopes_by_table(model, modulus)), axis=1)
        return np.asarray(slopes % modulus if modulus else slopes).reshape(self.rows, self.width, slopes.shape[1])

    def _slopes_by_table(self, model: Model, modulus: int | None) -> Iterator[Array]:
        models = self._models
        cell = models.place(self.conditions + self.outcome)
        for name in models.names:
            by_entry = np.zeros((self.rows * self.width, *models.shape(name)), dtype=model[name].dtype)
            if name in self._natural and models.size[name] > 1:
                others = self._product(model, modulus, name) * models.has_stayed(name)
                np.add.at(by_entry, (cell, models.place(models.parents[name]), models.place([name])), others)
            yield (by_entry[..., 1:] - by_entry[..., :1]).reshape(len(by_entry), -1)
