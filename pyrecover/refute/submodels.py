"""Sub-models: a subgraph with finite domains. They are sorted in floating point, and confirmed exactly."""

from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ..arithmetic.field import Array
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query
from ..graph.records import graph_from_json
from ..graph.subgraph import subgraph
from .floating import if_it_converges
from .model_space import Latents, ModelSpace, cell_count, is_mechanism, is_testable, latent_sizes, manifest_count
from .rank import rank_excess

Proof = dict[str, Any]
Question = tuple[MGraph, Query]

# With very unequal domains only a billionth of the query's slope may lie outside. Rounding leaves far less.
_TOLERANCE = 1e-9


class Submodel(NamedTuple):
    """A subgraph with latents projected out, what the query comes to on it, and finite domains."""

    graph: MGraph
    query: Query
    states: dict[str, int]
    latent_states: Latents

    @property
    def parameters(self) -> int:
        """Roughly, those that the test in floating point varies."""
        graph, size = self.graph, dict.fromkeys(self.graph.nodes, 2) | self.states
        rows = {name: prod(size[a] for a, b in graph.directed if b == name) for name in size}
        for edge, states in zip(graph.bidirected, latent_sizes(graph, self.latent_states).values(), strict=True):
            for end in edge:
                rows[end] *= states
        free = graph.indicators if is_mechanism(graph, self.query, self.states) else size
        return 1 + sum(rows[name] * (size[name] - 1) for name in free)

    @property
    def work(self) -> int:
        """What one Jacobian and its solution count for in the budget."""
        rows, columns = manifest_count(self.graph, self.states), self.parameters
        cells = cell_count(self.graph, self.states, self.latent_states) * (len(self.graph.nodes) + 2)
        return 30 + cells // 1_000 + rows * columns * (min(rows, columns) + 60) // 120_000

    @property
    def key(self) -> str:
        return str(self.to_json())

    def space(self) -> ModelSpace:
        return ModelSpace(*self)

    @classmethod
    def from_json(cls, proof: Proof) -> "Submodel":
        graph = graph_from_json(proof["graph"])
        return cls(graph, parse_query(proof["query"], graph), proof["states"], proof["latent_states"])

    def to_json(self) -> Proof:
        graph = {key: value for key, value in self.graph.to_json().items() if key not in ("name", "latent", "query")}
        latents = latent_sizes(self.graph, self.latent_states)
        alike = max(latents.values(), default=2) if len(set(latents.values())) < 2 else latents
        return {"graph": graph, "query": str(self.query), "states": self.states, "latent_states": alike}


def _with_edges(graph: MGraph) -> set[str]:
    return {name for edge in graph.directed + graph.bidirected + graph._assumed.proxy_edges for name in edge}


def trimmed(graph: MGraph, query: Query) -> Question:
    """Without the variables that have no edge, either themselves or at their indicator."""
    touched = _with_edges(graph)
    kept = [name for name in graph.variables if name in touched or graph.missing.get(name) in touched]
    part = graph if len(kept) in (0, len(graph.variables)) else subgraph(graph, variables=kept)
    return part, query.restricted(part.nodes)


def submodel(question: Question, states: dict[str, int], latents: Latents) -> Submodel:
    """A variable with one state has no use for its edges, nor one without edges for a second state."""
    graph, query = question
    if constant := {name for name, count in states.items() if count == 1}:
        directed, bidirected = ([e for e in edges if constant & set(e)] for edges in (graph.directed, graph.bidirected))
        graph = subgraph(graph, without_directed=directed, without_bidirected=bidirected)
    graph, query = trimmed(graph, query)
    touched = _with_edges(graph)
    states = {name: states[name] if name in touched else 1 for name in graph.variables}
    return Submodel(graph, query, states, latent_sizes(graph, latents))


def without_idle_indicators(model: Submodel) -> Submodel:
    """An indicator without edges hides nothing, and only adds equations that say so."""
    graph, touched = model.graph, _with_edges(model.graph)
    if not graph._is_plain or model.query.full_law or model.query.names_indicator(graph):
        return model
    return model._replace(graph=subgraph(graph, observed=[x for x, r in graph.missing.items() if r not in touched]))


def seems_free(model: Submodel) -> bool:
    """The rank test in floating point, which proves nothing. It picks the sub-models that are worth the exact one."""
    if not model.query.outcome or not is_testable(model.graph, model.states, model.latent_states):
        return False
    space, chance = model.space(), np.random.default_rng(0)
    tables = [chance.uniform(0.15, 1, shape) ** 2 for shape in space.shapes]
    tables = [table / table.sum(axis=1, keepdims=True) for table in tables]
    data, answer = (
        space.mechanism_jacobians(tables)
        if space.is_mechanism
        else (space.manifest_jacobian(tables), space.answer_jacobian(tables))
    )
    return bool(_leaves_span(chance.normal(size=len(answer)) @ answer, data))


@if_it_converges
def _leaves_span(vector: Array, rows: Array) -> bool:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    if (length := np.linalg.norm(vector)) < _TOLERANCE or not rows.size:
        return bool(length >= _TOLERANCE)
    columns = (rows / lengths.clip(1e-13)).T
    return bool(np.linalg.norm(columns @ np.linalg.lstsq(columns, vector, 1e-11)[0] - vector) > _TOLERANCE * length)


def rank_proof(model: Submodel) -> Proof | None:
    excess = rank_excess(model.space(), seed=0) if seems_free(model) else None
    return excess and model.to_json() | excess._asdict()


def simplest(model: Submodel) -> Iterator[Submodel]:
    """Ever simpler sub-models that still seem free. The edges of the last are the ones to blame."""

    def with_fewer_states() -> Iterator[Submodel]:
        yield submodel(model[:2], {name: min(count, 2) for name, count in model.states.items()}, 2)
        for name, count in model.states.items():
            for fewer in sorted({1, count // 2, count - 1} - {0, count}):
                yield submodel(model[:2], model.states | {name: fewer}, model.latent_states)
        sizes = latent_sizes(model.graph, model.latent_states)
        for name in (name for name, count in sizes.items() if count > 2):
            yield model._replace(latent_states=sizes | {name: sizes[name] - 1})

    def without(**edges: Any) -> Submodel:
        return submodel((subgraph(model.graph, **edges), model.query), model.states, model.latent_states)

    yield model
    for kind in ("bidirected", "directed"):
        for edge in getattr(model.graph, kind):
            if edge in getattr(model.graph, kind) and seems_free(smaller := without(**{f"without_{kind}": [edge]})):
                yield (model := smaller)
    while fewer := next((other for other in with_fewer_states() if other != model and seems_free(other)), None):
        yield (model := fewer)
