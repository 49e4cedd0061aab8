"""The bounds that the graph implies, over every model whose data lie within sampling error of these."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from time import monotonic

import networkx as nx
import numpy as np
from scipy.stats import beta

from ...arithmetic.field import Array
from ...arithmetic.tables import Table
from ...asp.guard import grace
from ...asp.solver import time_left
from ...graph.mgraph import MGraph
from ..data.dataset import Dataset
from ..estimation.intervals import comparisons
from ..estimation.settings import SHARP, Settings
from ..estimation.targets import MEAN, Target
from ..models.fitting import effective_size
from .program import GAP, MOST_CELLS, MOST_TYPES, Limit, Program, Rejection, Term
from .worst_case import Bounds, labelled

_MOST_PROBLEMS, _SLACK = 200, 1e-6
TOO_LARGE = (
    f"sharp bounds take discrete variables with at most {MOST_CELLS:,} cells of values and missingness, "
    f"{MOST_TYPES:,} response types for a latent and {_MOST_PROBLEMS // 2} estimates"
)


def sharp_bounds(
    data: Dataset, target: Target, settings: Settings, limits: Sequence[Limit] | None = None
) -> Bounds | None:
    """None if even the query's own variables are too many. `limits` stands in for those of sampling error."""
    states = {name: len(data.levels(name)[1]) for name in data.graph.variables if data.is_discrete(name)}
    parts = (
        (graph, left_out, Program(graph, states)) for graph, left_out in _parts(data.graph, target.variables, states)
    )
    graph, left_out, program = next((part for part in parts if part[2].fits), (None, [], None))
    pairs = [(one, other) for one, other, _ in comparisons(data, target)]
    if not graph or not program or 2 * (len(pairs) + len(list(target.cells(data)))) > _MOST_PROBLEMS:
        return None
    # The solver's tolerances are absolute, so it sees a mean on the scale from 0 to 1.
    values = data.levels(target.query.outcome[0])[1] if target.kind == MEAN else [0, 1]
    origin, unit = min(values), max(values) - min(values) or 1
    terms = list(_terms(data, target, (np.array(values) - origin) / unit))
    negated = [term._replace(factors=Table(term.factors.axes, -term.factors.array)) for term in terms]
    sums = [*([term] for term in terms), *([terms[one], negated[other]] for one, other in pairs)]
    limits = _limits(data, graph, settings.level) if limits is None else limits
    # Of two cells that sum to one, the second's bounds give the first's.
    is_pair = target.kind != MEAN and terms[0].factors.array.size == 2
    problems = [
        (n, side) for n in range(len(sums)) for side in (0, 1) if not (is_pair and n < len(terms) and n % 2 == 0)
    ]
    ends, gap, allowed = np.zeros((len(sums), 2)), 0.0, settings.options.timeout
    deadline = monotonic() + min(allowed, time_left() - grace(allowed))
    for done, (n, side) in enumerate(settings.track(problems, "bounding", len(problems))):
        seconds = max(0.05, (deadline - monotonic()) / (len(problems) - done))
        try:
            bound, own_gap = (-np.inf, np.inf)[side], np.inf
            if time_left() > 0:
                bound, own_gap = program.extreme(limits, sums[n], ("minimize", "maximize")[side], seconds)
        except Rejection:
            how = (
                f"The data reject the graph: none of its models comes near them, at the {settings.level * 100:g}% level"
            )
            return Bounds((), (), SHARP, how, rejects_graph=True)
        least, most = (sum(extreme(term.factors.array) for term in sums[n]) for extreme in (np.min, np.max))
        ends[n, side], gap = min(max(bound, least), most), max(gap, min(own_gap, most - least))
    if is_pair:
        ends[: len(terms) : 2] = 1 - ends[1 : len(terms) : 2, ::-1]
    how = f"If the graph is right, with {settings.level * 100:g}% confidence"
    doubts = [f"leave out {', '.join(left_out)}"] * bool(left_out) + ["leave out the further sources"] * bool(
        data.graph._sources
    )
    doubts += ["allow more confounding than the graph has"] * (not program.is_exact)
    doubts += ["let a recorded value act when it is missing"] * bool(data.graph._assumed.proxy_edges)
    doubts += [f"may be up to {gap * unit:.2g} too wide, as the time ran out; give a higher --timeout"] * bool(
        gap > GAP
    )
    how += f" (the bounds hold, but they {', and '.join(doubts)})" * bool(doubts)
    rows, contrasts = labelled(data, target, origin + unit * ends[: len(terms)], unit * ends[len(terms) :])
    return Bounds(rows, contrasts, SHARP, how, float(gap * unit))


def _parts(whole: MGraph, asked: Sequence[str], states: dict[str, int]) -> Iterator[tuple[MGraph, list[str]]]:
    """All that is connected to the query, and then ever less of it, the furthest variables turning latent first."""
    whole = whole.projected()
    near: nx.Graph[str] = nx.Graph([*whole._all_directed, *whole.bidirected, *whole.missing.items()])
    near.add_nodes_from(asked)
    distance = nx.multi_source_dijkstra_path_length(near, set(asked))
    connected = sorted((name for name in whole.variables if name in distance), key=distance.__getitem__)
    usable = [name for name in connected if name in states][: max(len(asked), MOST_CELLS.bit_length())]
    for count in range(len(usable), len(asked) - 1, -1) if set(asked) <= states.keys() else ():
        kept = [name for name in whole.variables if name in usable[:count]]
        missing = {name: indicator for name, indicator in whole.missing.items() if name in kept}
        latent = [name for name in whole.nodes if name not in kept and name not in missing.values()]
        part = MGraph(kept, missing=missing, latent=latent, directed=whole._all_directed, bidirected=whole.bidirected)
        yield part.projected(), [name for name in connected if name not in kept]


def _terms(data: Dataset, target: Target, values: Array) -> Iterator[Term]:
    query = target.query
    shape = [len(data.levels(name)[1]) for name in query.outcome]
    for cell in np.ndindex(*(len(data.levels(name)[1]) for name in target.axes)):
        at = dict(zip(target.axes, cell, strict=True))
        factors = values if target.kind == MEAN else np.zeros(shape)
        if target.kind != MEAN:
            factors[cell[len(target.conditions) :]] = 1
        yield Term(
            Table(query.outcome, factors),
            *({name: at[name] for name in names} for names in (query.given, query.intervened)),
        )


def _limits(data: Dataset, graph: MGraph, level: float) -> list[Limit]:
    """Clopper and Pearson's intervals, all at once: for the cells of the data, and for its margins of one and two
    variables.
    """
    variables = graph.variables
    margins = dict.fromkeys([variables, *combinations(variables, 1), *combinations(variables, 2)])
    limits = []
    for names in margins:
        shape = [len(data.levels(name)[1]) + (name in graph.missing) for name in names]
        cell = np.ravel_multi_index([data.levels(name)[0] for name in names], shape, mode="wrap")
        shares = np.bincount(cell, data.weights, int(np.prod(shape))) / data.weights.sum()
        cases, tail = _cases(data, cell, shares), (1 - level) / (2 * len(margins) * len(shares))
        lows = np.nan_to_num(beta.ppf(tail, shares * cases, (1 - shares) * cases + 1))
        highs = np.nan_to_num(beta.isf(tail, shares * cases + 1, (1 - shares) * cases), nan=1)
        for codes, low, high in zip(np.ndindex(*shape), lows, highs, strict=True):
            at = {
                name: code if code < len(data.levels(name)[1]) else -1 for name, code in zip(names, codes, strict=True)
            }
            limits.append(Limit(at, low - _SLACK, high + _SLACK))
    return limits


def _cases(data: Dataset, cell: Array, shares: Array) -> Array:
    """For each cell, the number of independent cases that its share is worth."""
    if data.clusters is None and not np.ptp(data.weights):
        return np.full(len(shares), float(data.rows))
    units, weights = np.arange(data.rows) if data.clusters is None else data.clusters, data.weights / data.weights.sum()
    sizes = np.bincount(units, weights)
    variances = np.array(
        [((np.bincount(units, weights * (cell == n)) - p * sizes) ** 2).sum() for n, p in enumerate(shares)]
    )
    worth = np.where(variances > 0, shares * (1 - shares) / variances.clip(1e-300), effective_size(sizes))
    return np.asarray(np.minimum(worth * (len(sizes) - 1) / len(sizes), effective_size(weights)))
