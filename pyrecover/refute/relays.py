"""The edges that refute/relays.lp adds to a graph, and the witnesses that use them."""

from collections.abc import Sequence
from dataclasses import replace

from ..answer.witness import Witness
from ..asp import solver
from ..asp.facts import STRIDE, question_facts
from ..asp.terms import parse
from ..graph.mgraph import Edge, MGraph
from ..graph.numbered import Numbered

_PROGRAM = ("graph/vocabulary", "refute/relays")

#: By its kind and its ends, the variable that relays an edge.
Relays = dict[tuple[str, Edge], str]


def relays_of(graphs: Sequence[Numbered]) -> list[Relays]:
    facts = "".join([question_facts(graph, position) for position, graph in enumerate(graphs)])
    relays: dict[int, Relays] = {}
    for _, kind, *nodes in sorted(map(parse, solver.consequences(solver.program(_PROGRAM) + facts, "carries"))):
        position = nodes[0] // STRIDE - 1
        tail, head, through = (graphs[position].names[node % STRIDE] for node in nodes)
        of_graph = relays.setdefault(position, {})
        if (kind, (head, tail)) not in of_graph:
            of_graph[kind, (tail, head)] = through
    return [relays.get(position, {}) for position in range(len(graphs))]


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
