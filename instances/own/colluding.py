"""A conjecture: the joint is recoverable exactly if no variable has a colluding path to its indicator."""

import networkx as nx


def no_colluding_path(graph, query):
    graph = graph.projected()
    confounding = nx.Graph(list(graph.bidirected))
    confounding.add_nodes_from(graph.nodes)

    def pointed_at(node):
        """The nodes that paths of colliders reach from this one."""
        first = [head for tail, head in graph.directed if tail == node] + list(confounding[node])
        return {other for head in first for other in nx.node_connected_component(confounding, head)}

    return not any(r in pointed_at(x) or pointed_at(x) & pointed_at(r) for x, r in graph.missing.items())
