"""That a formula's DAG is of the documented form, so that its text can mean only what its evaluation does."""

from collections.abc import Sequence

from ..arithmetic.dag import Node
from ..errors import demand
from ..formula.nodes import free_names, operands
from ..graph.mgraph import MGraph
from ..graph.query import Query

#: For each operation the keys that it must have, and those that it may.
_KEYS = {
    "probability": ("of given pins", "zeros"),
    "source": ("source of given do", ""),
    "product": ("numerator denominator", "propensity"),
    "sum": ("over body", ""),
    "add": ("terms", ""),
    "difference": ("whole part", ""),
    "cases": ("indicator observed missing", ""),
    "odds-ratio": ("between body", ""),
    "bridge": ("of given matrix mean", "unique"),
    "solution": ("theorem tables missing patterns indicator given", ""),
    "system": ("unknowns equations above below given", ""),
    "full-law": ("of missing pins", ""),
}


def check_shape(graph: MGraph, query: Query, nodes: Sequence[Node], *, with_idle_names: bool = False) -> None:
    """`with_idle_names` lets it name more than the query does. It must then be right at each of their values."""
    known = set(graph.nodes).difference(graph.latent)
    for number, node in enumerate(nodes):
        demand(node["op"] in _KEYS, f"unknown operation {node['op']!r}")
        needed, optional = (set(keys.split()) for keys in _KEYS[node["op"]])
        demand(
            needed <= node.keys() - {"op"} <= needed | optional, f"a {node['op']} node has other keys than it should"
        )
        demand(all(0 <= operand < number for operand in operands(node)), "a node refers to no earlier one")
        names = [name for key in ("of", "given", "do", "over", "between") for name in node.get(key, ())]
        held = [*node.get("pins", ()), *node.get("zeros", ())]
        demand(all(len(set(some)) == len(some) for some in (names, held)), "a node names something twice")
        demand(known.issuperset(names), "it names a node that is never observed")
        demand(set(held) <= set(names), "a node pins what it does not name")
        if meaning := node.get("propensity"):
            revealed = {name for name, indicator in graph.missing.items() if indicator == meaning["indicator"]}
            is_labelled = meaning.keys() == {"indicator", "variables", "at"} and set(meaning["variables"]) == revealed
            demand(is_labelled and revealed, "a propensity is labelled with other variables than its indicator's")
            demand(set(meaning["at"]) <= known.difference(graph.variables), "a propensity is held at a variable")
    if not (query.full_law or query.factor or with_idle_names):
        asked = {*query.outcome, *query.given, *query.intervened}
        demand(asked >= free_names(nodes)[-1].keys(), "the formula depends on something that the query does not name")
