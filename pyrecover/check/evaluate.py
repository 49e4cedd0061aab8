"""Evaluates a formula on what can be observed of random models, and compares it with the truth.

The models are points of the prime field, where arithmetic is exact: a formula that differs from the query
as a rational function agrees with it at a random point with a chance of about its degree in 2^31.
Only a system of equations that has no closed form is solved in floating point.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, product

import numpy as np

from ..arithmetic.dag import OBSERVED, Evaluator, Incomplete, Node
from ..arithmetic.equations import SOLVED
from ..arithmetic.tables import Reals, Residues, Table, TooLarge
from ..errors import Rejected, demand
from ..formula.nodes import free_names
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query
from .random_model import RandomModel
from .shape import check_shape

TOLERANCE = 1e-6
# The work grows with the nodes of the formula times those of the graph.
_MOST_WORK = 60_000
_MOST_FOR_THREE_STATES, _MOST_PATTERNS = 24, 16


class WrongValue(Rejected):
    """The formula is well formed and observable, and is not the query."""


def check_formula(
    graph: MGraph,
    query: Query,
    nodes: Sequence[Node],
    pins: Sequence[str] = (),
    most_parents: int | None = None,
    *,
    with_idle_names: bool = False,
) -> list[dict[str, int]]:
    """Gives the numbers of states that were tried, or raises `Rejected`. A single factor holds only at its `pins`."""
    check_shape(graph, query, nodes, with_idle_names=with_idle_names)
    for node in nodes:
        _demand_observable(graph, node)
    if len(nodes) * len(graph.nodes) > _MOST_WORK:
        raise TooLarge("the formula and the graph are too large")
    arithmetic = Reals() if any(node["op"] in ("solution", "system") for node in nodes) else Residues()
    random, compared = np.random.default_rng(0), list[dict[str, int]]()
    for states in _domains(graph, nodes):
        try:
            _compare(query, nodes, pins, partial(RandomModel, graph, states, arithmetic, random, most_parents), random)
            compared.append(states)
        except Incomplete:
            continue
        except TooLarge:
            if not compared:
                raise
    if not compared and most_parents is not None:
        raise TooLarge("a sparser model lacks the paths to the shadows")
    demand(compared, "no model that was tried satisfies its condition")
    return compared


def _domains(graph: MGraph, nodes: Sequence[Node]) -> Iterator[dict[str, int]]:
    """Two states each, and then two or three so that any two variables whose states are counted differ somewhere."""
    names = graph.variables
    yield dict.fromkeys(names, 2)
    if trouble := [node["of"] for node in nodes if node.get("unique")]:
        # A shadow that serves several variables needs the states of them all.
        narrow, most = {name for own in trouble for name in own}, 2 ** max(map(len, trouble))
        yield {name: 2 if name in narrow else max(3, most) for name in names}
    free = free_names(nodes)
    counted = [n for node in nodes if node["op"] == "sum" for n in node["over"] if n not in free[node["body"]]]
    if len(graph.nodes) <= _MOST_FOR_THREE_STATES:
        yield dict.fromkeys(names, 3)
        counted += names
    varied = [name for name in dict.fromkeys(counted) if name in names]
    for bit in range((len(varied) - 1).bit_length() if varied else 0):
        yield dict.fromkeys(names, 2) | {name: 2 + (number >> bit & 1) for number, name in enumerate(varied)}
    if len(varied) < len(names) and varied:
        yield dict.fromkeys(names, 2) | dict.fromkeys(varied, 3)


def _compare(
    query: Query,
    nodes: Sequence[Node],
    pins: Sequence[str],
    draw: Callable[[], RandomModel],
    random: np.random.Generator,
) -> None:
    """In every cell of a small model, and in one random cell of a large one."""
    for _ in range(4):
        model = draw()
        evaluator = Evaluator(nodes, model, model.arithmetic)
        cell = {} if model.is_small else {name: int(random.integers(model.size[name])) for name in model.visible}
        # At the first state an odds ratio is 1 whatever the formula.
        cell |= dict.fromkeys(query.outcome if query.odds_ratio and cell else (), 1) | dict.fromkeys(pins, OBSERVED)
        try:
            agrees = all(
                _agree(model, evaluator.value(len(nodes) - 1, at), model.truth(query, at))
                for at in _possible(cell, model.graph, query)
            )
            for number, node in enumerate(nodes):
                if "propensity" in node:
                    is_propensity = _agree(model, evaluator.value(number, cell), _propensity(model, node, cell))
                    demand(is_propensity, f"what it calls the propensity of {node['propensity']['indicator']} is not")
        except ZeroDivisionError:
            continue
        except ArithmeticError as error:
            raise Rejected(str(error)) from None
        states = " and ".join(map(str, sorted({model.size[name] for name in model.graph.variables})))
        if not agrees and evaluator.misfit > SOLVED:
            raise TooLarge("floating point found no solution of its equations")
        if not agrees:
            raise WrongValue(f"the formula is wrong on a model with {states} states")
        return
    raise Rejected("the formula divides by zero")


def _possible(cell: dict[str, int], graph: MGraph, query: Query) -> Iterator[dict[str, int]]:
    """The cell at each pattern that dropout allows. At any other a conditional has no value, and a joint is just 0."""
    asked = {*graph.indicators} if query.full_law else {*query.outcome, *query.given}
    chains = [[name for name in chain if name in asked] for chain in graph.assume.get("dropout", ())]
    conditions = [[name for name in chain if name in query.given or name in cell] for chain in chains]
    for stays in islice(product(*(range(len(chain), -1, -1) for chain in conditions)), _MOST_PATTERNS):
        pattern = {
            name: int(n < stay) for chain, stay in zip(conditions, stays, strict=True) for n, name in enumerate(chain)
        }
        yield cell | pattern


def _agree(model: RandomModel, one: Table, other: Table) -> bool:
    _, (value, truth) = model.arithmetic.aligned([one, other])
    is_exact = isinstance(model.arithmetic, Residues)
    return bool(np.all(value == truth if is_exact else abs(value - truth) <= TOLERANCE * truth))


def _propensity(model: RandomModel, node: Node, cell: dict[str, int]) -> Table:
    meaning = node["propensity"]
    pins = dict.fromkeys([meaning["indicator"], *meaning["at"]], OBSERVED)
    return model.propensity(meaning["indicator"], cell | pins)


def _demand_observable(graph: MGraph, node: Node) -> None:
    """This much can be checked at any size."""
    assume = graph.assume
    selection = set(assume.get("selection", ()))
    if node["op"] == "source":
        demand(node["source"] > 0, "there is no such source")
        source = parse_query(assume["sources"][node["source"] - 1], graph)
        implied = set(source.given) <= set(node["given"]) <= {*source.given, *source.outcome}
        implied &= set(node["of"]) <= set(source.outcome) and set(node["do"]) == set(source.intervened)
        demand(implied, f"the source {source} does not give one of its probabilities")
    if node["op"] == "full-law":
        demand(
            not selection and node["missing"].items() <= graph.missing.items(), "the full law's patterns are not seen"
        )
        _demand_seen(graph, set(node["of"]), {*node["pins"], *node["missing"].values()})
    if node["op"] == "probability":
        pins, zeros, given = set(node["pins"]), set(node.get("zeros", ())), set(node["given"])
        demand(pins | zeros <= {*graph.indicators, *selection} and not pins & zeros, "only an indicator can be pinned")
        demand(selection <= given & pins, "a probability is not taken among the selected cases")
        _demand_seen(graph, given, pins)
        _demand_seen(graph, given.union(node["of"]), pins)


def _demand_seen(graph: MGraph, names: set[str], pins: set[str]) -> None:
    demand(names <= set(graph.nodes).difference(graph.latent), "it names a node that is never observed")
    for variable in sorted(names & graph.missing.keys()):
        indicator = graph.missing[variable]
        demand(indicator in names and indicator in pins, f"{variable} appears without {indicator} at 'observed'")
