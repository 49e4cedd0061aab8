"""The ordered factorisation of Mohan, Pearl and Tian (2013), as an algorithm for the joint."""

from itertools import combinations, permutations

import networkx as nx


def factorise(graph, query):
    if query != f"P({','.join(graph.variables)})" or graph.assume:
        return None
    dag = nx.DiGraph([*graph.directed, *((edge, end) for edge in graph.bidirected for end in edge)])
    dag.add_nodes_from(graph.nodes)

    def factor(y, later):
        """P(y | later), from a set of them that parts y from the others, and from the indicators that it needs."""
        for given in (some for size in range(len(later) + 1) for some in combinations(later, size)):
            indicators = {graph.missing[name] for name in (y, *given) if name in graph.missing}
            if nx.is_d_separator(dag, {y}, set(later) - set(given) | indicators, set(given)):
                own = [*given, *(f"{indicator}=1" for indicator in sorted(indicators))]
                return f"P({y} | {', '.join(own)})" if own else f"P({y})"
        return None

    for order in permutations(graph.variables):
        factors = [factor(y, order[place + 1 :]) for place, y in enumerate(order)]
        if all(factors):
            return " * ".join(factors)
    return None
