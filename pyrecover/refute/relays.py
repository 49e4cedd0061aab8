"""The edges that refute/relays.lp adds to a graph, and the witnesses that use them."""

from collections.abc import Sequence
from dataclasses import replace

from ..answer.witness import Witness
from ..asp import solver
from ..asp.facts import question_facts
from ..asp.records import Program, ask
from ..graph.mgraph import Edge, MGraph
from ..graph.numbered import Numbered

#: By its kind and its ends, the variable that relays an edge.
Relays = dict[tuple[str, Edge], str]


def relays_of(graphs: Sequence[Numbered]) -> list[Relays]:
    program = Program(solver.program("graph/vocabulary", "refute/relays"), "carries/4")
    relays: list[Relays] = [{} for _ in graphs]
    for graph, of_graph, records in zip(
        graphs, relays, ask(program, list(map(question_facts, graphs)), sorted), strict=True
    ):
        for _, kind, *nodes in records:
            tail, head, through = (graph.names[node] for node in nodes)
            if (kind, (head, tail)) not in of_graph:
                of_graph[kind, (tail, head)] = through
    return relays


def widened(graph: Numbered, relays: Relays) -> Numbered:
    whole = graph.graph.projected()
    edges = {"directed": list(whole.directed), "bidirected": list(whole.bidirected)}
    for kind, edge in relays:
        edges[kind].append(edge)
    wider = MGraph(whole.variables, missing=whole.missing, directed=edges["directed"], bidirected=edges["bidirected"])
    return Numbered(wider, graph.query)


def with_relays(witness: Witness, relays: Relays) -> Witness:
    """Blames each relay's three edges in place of the one that it carries."""
    edges = {"directed": list(witness.directed), "bidirected": list(witness.bidirected)}
    used = []
    for (kind, (tail, head)), through in relays.items():
        if carried := {(tail, head), *[(head, tail)] * (kind == "bidirected")}.intersection(getattr(witness, kind)):
            used.append({kind: [tail, head], "through": through})
            edges[kind] = [*(edge for edge in edges[kind] if edge not in carried), (tail, through)]
            edges["directed"].append((through, head))
            edges["bidirected"].append((through, head))
    return replace(
        witness,
        directed=tuple(dict.fromkeys(edges["directed"])),
        bidirected=tuple({frozenset(edge): edge for edge in edges["bidirected"]}.values()),
        proof=witness.proof | {"relays": used} if used else witness.proof,
    )
