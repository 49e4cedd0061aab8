"""Graphs and kernels as facts. Users' names never enter a program: nodes are numbers."""

from functools import cache, lru_cache

from ..graph.bits import members
from ..graph.numbered import Kernel, Numbered
from .records import QUESTION, Term, fact, node

Pairs = list[tuple[int, int]]


@lru_cache(maxsize=1 << 12)
def set_facts(predicate: str, nodes: int, *keys: Term) -> str:
    return "".join([fact(predicate, *keys, node(member)) for member in members(nodes)])


def pair_facts(predicate: str, pairs: Pairs, *keys: Term) -> str:
    return "".join([_pair_fact(predicate, pair, keys) for pair in pairs])


@lru_cache(maxsize=1 << 12)
def _pair_fact(predicate: str, pair: tuple[int, int], keys: tuple[Term, ...]) -> str:
    return fact(predicate, *keys, *map(node, pair))


@cache
def _flag_facts(predicate: str, **flags: bool) -> str:
    return "".join([fact(predicate, QUESTION, name) for name, holds in flags.items() if holds])


def assumed_facts(graph: Numbered) -> str:
    if graph.graph._is_plain:
        return ""
    assumed = {name: bool(getattr(graph, name)) for name in ("sources", "selection", "dropout", "proxy_edges")}
    return _flag_facts("assumes", more=True, **assumed)


def kind_facts(graph: Numbered) -> str:
    """What kind of question it is, which is what the guards of the rules test."""
    kinds = {"joint": graph.is_joint, "indicators": graph.names_indicator}
    kinds |= {"full_law": graph.query.full_law, "odds_ratio": graph.query.odds_ratio}
    return _flag_facts("query_is", **kinds) + assumed_facts(graph)


def structure_facts(graph: Numbered, edges: Pairs | None = None, confounded: Pairs | None = None) -> str:
    """With only the edges that a program looks at, many graphs have the same facts, and so share the answer."""
    facts = pair_facts("edge", graph.edges if edges is None else edges)
    facts += pair_facts("confounded", graph.confounded if confounded is None else confounded)
    return facts + pair_facts("indicator", graph.pairs)


def query_facts(graph: Numbered) -> str:
    roles = ("outcome", graph.outcome), ("given", graph.given), ("intervened", graph.intervened)
    return "".join([set_facts(role, nodes, QUESTION) for role, nodes in roles if nodes]) + kind_facts(graph)


def question_facts(graph: Numbered) -> str:
    return structure_facts(graph) + query_facts(graph) + set_facts("variable", graph.variables, QUESTION)


@lru_cache(maxsize=1 << 6)
def rank_facts(nodes: int) -> str:
    """Each node's place in the topological order of its graph."""
    return "".join([fact("rank", QUESTION, node(number), number) for number in range(nodes)])


def assumption_facts(graph: Numbered) -> str:
    facts = pair_facts("follows", [(later, earlier) for earlier, later in graph.dropout])
    return facts + set_facts("selection", graph.selection, QUESTION)


def task_facts(task: str, kernel: Kernel, goal: Kernel) -> str:
    sets = {"goal": goal.nodes, "goal_hidden": goal.hidden, "focus": goal.focus}
    sets |= {"in": kernel.nodes, "hidden": kernel.hidden, "pin": kernel.pins}
    return "".join([set_facts(predicate, nodes, task) for predicate, nodes in sets.items()])
