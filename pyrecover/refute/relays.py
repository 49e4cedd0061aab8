"""The catalogue's graphs, matched with the help of the edges that refute/relays.lp adds."""

from collections.abc import Sequence
from dataclasses import replace

from ..answer.witness import Witness
from ..asp import solver
from ..asp.facts import STRIDE, question_facts
from ..asp.terms import parse
from ..graph.mgraph import Edge, MGraph
from ..graph.numbered import Numbered
from .catalogue import find_in_catalogue

_PROGRAM = ("graph/vocabulary", "refute/relays")

#: By its kind and its ends, the variable that relays an edge.
Relays = dict[tuple[str, Edge], str]


def find_through_relays(graphs: Sequence[Numbered]) -> list[Witness | None]:
    facts = "".join([question_facts(graph, position) for position, graph in enumerate(graphs)])
    relays: dict[int, Relays] = {}
    for _, kind, *nodes in sorted(map(parse, solver.consequences(solver.program(_PROGRAM) + facts, "carries"))):
        position = nodes[0] // STRIDE - 1
        tail, head, through = (graphs[position].names[node % STRIDE] for node in nodes)
        of_graph = relays.setdefault(position, {})
        if (kind, (head, tail)) not in of_graph:
            of_graph[kind, (tail, head)] = through
    wider = [_widened(graphs[position], relays[position]) for position in relays]
    witnesses: list[Witness | None] = [None] * len(graphs)
    for position, witness in zip(relays, find_in_catalogue(wider), strict=True):
        if witness:
            witnesses[position] = _with_relays(witness, relays[position])
    return witnesses


def _widened(graph: Numbered, relays: Relays) -> Numbered:
    whole = graph.graph.projected()
    edges = {"directed": list(whole.directed), "bidirected": list(whole.bidirected)}
    for kind, edge in relays:
        edges[kind].append(edge)
    wider = MGraph(whole.variables, missing=whole.missing, directed=edges["directed"], bidirected=edges["bidirected"])
    return Numbered(wider, graph.query)


def _with_relays(witness: Witness, relays: Relays) -> Witness:
    """Blames each relay's three edges in place of the one that it carries."""
    edges = {"directed": list(witness.directed), "bidirected": list(witness.bidirected)}
    used = []
    for (kind, (tail, head)), through in relays.items():
        if carried := {(tail, head), (head, tail)}.intersection(edges[kind]):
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
