"""An oracle for causal queries on complete data: ID (Tian and Pearl 2002) and IDC (Shpitser and Pearl 2006)."""

import networkx as nx


def is_identified(graph, outcome, intervened, given=()):
    dag = nx.DiGraph(graph.directed)
    dag.add_nodes_from(graph.variables)
    confounding = nx.Graph(graph.bidirected)
    confounding.add_nodes_from(graph.variables)
    outcome, intervened, given = set(outcome), set(intervened), set(given)
    for name in given:
        if _exchanges(graph, outcome, intervened, given, name):
            return is_identified(graph, outcome, intervened | {name}, given - {name})
    kept = _ancestors(dag, set(dag) - intervened, outcome | given)
    parts = nx.connected_components(confounding.subgraph(kept))
    return all(_identify(dag, confounding, part, set(dag)) for part in parts)


def _exchanges(graph, outcome, intervened, given, name):
    """Rule 2 of the do-calculus."""
    edges = [*graph.directed, *((edge, end) for edge in graph.bidirected for end in edge)]
    cut = nx.DiGraph([(a, b) for a, b in edges if b not in intervened and a != name])
    cut.add_nodes_from(graph.variables)
    return nx.is_d_separator(cut, outcome, {name}, intervened | given - {name})


def _ancestors(dag, within, nodes):
    return set(nodes).union(*(nx.ancestors(dag.subgraph(within), node) for node in nodes))


def _identify(dag, confounding, part, known):
    district = nx.node_connected_component(confounding.subgraph(known), min(part))
    above = _ancestors(dag, district, part)
    return above == part or (above != district and _identify(dag, confounding, part, above))
