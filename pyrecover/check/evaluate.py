"""Evaluates a formula on what can be observed of random models, and compares it with the truth.

The models are points of the prime field, where arithmetic is exact: a formula that differs from the query
as a rational function agrees with it at a random point with a chance of about its degree in 2^31.
Only a system of equations that has no closed form is solved in floating point.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..formula.nodes import operands
from ..graph.mgraph import MGraph
from ..graph.query import Query, parse_query
from .dag import OBSERVED, Evaluator, Node
from .random_model import RandomModel
from .structure import Rejected, demand
from .tables import Reals, Residues, TooLarge

TOLERANCE = 1e-6
# The work grows with the nodes of the formula times those of the graph.
_MOST_WORK = 60_000
_MOST_FOR_THREE_STATES = 24


def check_formula(
    graph: MGraph, query: Query, nodes: Sequence[Node], pins: Sequence[str] = (), most_parents: int | None = None
) -> None:
    """Raise `Rejected` if the formula is wrong on a random model. A single factor holds only at its `pins`."""
    for number, node in enumerate(nodes):
        demand(all(0 <= operand < number for operand in operands(node)), "a node refers to no earlier one")
        _demand_observable(graph, node)
    if len(nodes) * len(graph.nodes) > _MOST_WORK:
        raise TooLarge("the formula and the graph are too large")
    arithmetic = Reals() if any(node["op"] == "solution" for node in nodes) else Residues()
    random = np.random.default_rng(0)
    _compare(graph, query, nodes, pins, lambda: RandomModel(graph, 2, arithmetic, random, most_parents), random)
    try:
        if len(graph.nodes) <= _MOST_FOR_THREE_STATES:
            _compare(graph, query, nodes, pins, lambda: RandomModel(graph, 3, arithmetic, random, most_parents), random)
    except TooLarge:
        return


def _compare(
    graph: MGraph,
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
        cell |= dict.fromkeys(pins, OBSERVED)
        try:
            _, (value, truth) = model.arithmetic.aligned(
                [evaluator.value(len(nodes) - 1, cell), model.truth(query, cell)]
            )
        except ZeroDivisionError:
            continue
        except ArithmeticError as error:
            raise Rejected(str(error)) from None
        agrees = value == truth if isinstance(model.arithmetic, Residues) else abs(value - truth) <= TOLERANCE * truth
        demand(np.all(agrees), f"the formula is wrong on a model with {model.size[graph.variables[0]]} states")
        return
    raise Rejected("the formula divides by zero")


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
