"""The graph as the page holds it, and the edits that can be made to it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..errors import InputError, did_you_mean
from ..formats.reading import parse_graph
from ..formats.writing import format_graph
from ..graph.mgraph import MGraph, edge_texts
from ..graph.query import Query
from ..graph.records import graph_from_json
from ..graph.subgraph import subgraph

EXAMPLES = {
    "Missing at random": "age -> income\nage -> R_income\n",
    "A value that hides itself": "job -> income\nincome -> R_income\n",
    "An effect with a missing outcome": (
        "dag {\nt [exposure]\ny [outcome]\nage -> t -> y\nage -> y\nage -> R_y\nt -> R_y\n}\n"
    ),
    "Each hides the other": "X -> Y\nX -> R_Y\nY -> R_X\n",
    "Tian's Figure 1(b)": "X -> Y -> R_X\nZ -> R_Y\nY <-> Z\nX <-> R_Z\n",
}
Record = dict[str, Any]


@dataclass(frozen=True)
class Drawing:
    """The last text that could be read. The marks stand beside it, as a graph keeps them only once it has both."""

    text: str
    exposure: list[str] = field(default_factory=list)
    outcome: list[str] = field(default_factory=list)

    @classmethod
    def of_text(cls, text: str) -> "Drawing":
        effect = parse_graph(text)._marked_effect or Query(())
        return cls(text, list(effect.intervened), list(effect.outcome))

    @classmethod
    def of_graph(cls, graph: MGraph) -> "Drawing":
        return cls.of_text(format_graph(graph, "dagitty"))

    @property
    def graph(self) -> MGraph:
        return parse_graph(self.text)

    def query(self, typed: str | None) -> str | None:
        """What was typed, or else the marked effect, or else none."""
        is_marked = self.exposure and self.outcome
        return (typed or "").strip() or (
            str(Query(tuple(self.outcome), (), tuple(self.exposure))) if is_marked else None
        )

    def to_json(self) -> Record:
        return asdict(self)

    def rewritten(self, graph: MGraph) -> "Drawing":
        exposure, outcome = (
            [name for name in names if name in graph.variables] for names in (self.exposure, self.outcome)
        )
        graph._marked_effect = Query(tuple(outcome), (), tuple(exposure)) if exposure and outcome else None
        return Drawing(format_graph(graph, "dagitty"), exposure, outcome)

    def edited(self, edit: str, first: str, second: str) -> "Drawing":
        graph = self.graph
        if not first or "edge" in edit and not second:
            raise InputError("name both nodes, or click them in the picture" if first else "name a node, or click one")
        for name in (first, second)[: 1 + ("edge" in edit)] if not edit.startswith("add") else ():
            if name not in graph.nodes:
                raise InputError(f"there is no node {name}.{did_you_mean(name, graph.nodes)}")
        if edit in ("exposure", "outcome"):
            if first not in graph.variables:
                raise InputError(f"only a measured variable can be the {edit}, and {first} is none")
            marks = {key: [name for name in getattr(self, key) if name != first] for key in ("exposure", "outcome")}
            marks[edit] += [first] * (first not in getattr(self, edit))
            return replace(self, exposure=marks["exposure"], outcome=marks["outcome"]).rewritten(graph)
        record = graph.to_json() | {"directed": list(map(list, graph.directed))}
        record["assume"] = graph._assumed.to_json(())
        EDITS[edit](record, graph, first, second)
        return self.rewritten(graph_from_json(record))

    def without(self, edges: Sequence[str]) -> "Drawing":
        """A repair names edges of the graph in which each latent is replaced by its edges."""
        graph = self.graph.projected()
        directed = [edge for edge in graph.directed if edge_texts([edge], [])[0] in edges]
        bidirected = [edge for edge in graph.bidirected if edge_texts([], [edge])[0] in edges]
        repaired = subgraph(graph, without_directed=directed, without_bidirected=bidirected)
        repaired.query = graph.query
        return self.rewritten(repaired)


def _add_node(record: Record, graph: MGraph, name: str, _: str) -> None:
    if name in graph.nodes:
        raise InputError(f"{name} is there already")
    record["variables"].append(name)


def _add(kind: str) -> Callable[[Record, MGraph, str, str], None]:
    def add(record: Record, graph: MGraph, first: str, second: str) -> None:
        record["variables"] += [name for name in dict.fromkeys((first, second)) if name not in graph.nodes]
        record[kind].append([first, second])

    return add


def _remove_edge(record: Record, graph: MGraph, first: str, second: str) -> None:
    for kind in ("directed", "bidirected"):
        if (kept := [edge for edge in record[kind] if set(edge) != {first, second}]) != record[kind]:
            record[kind] = kept
            return
    raise InputError(f"no edge joins {first} and {second}")


def _remove_node(record: Record, graph: MGraph, name: str, _: str = "") -> None:
    record["missing"] = {x: r for x, r in record["missing"].items() if name not in (x, r)}
    gone = {name, *set(graph.indicators).difference(record["missing"].values())}
    for key in ("variables", "latent"):
        record[key] = [node for node in record[key] if node not in gone]
    for key in ("directed", "bidirected"):
        record[key] = [edge for edge in record[key] if gone.isdisjoint(edge)]
    record["assume"].get("selection", {}).pop(name, None)


def _partly_observed(record: Record, graph: MGraph, name: str, _: str = "") -> None:
    if name not in graph.variables:
        raise InputError(f"only a measured variable can be partly observed, and {name} is none")
    if name not in graph.missing:
        record["missing"][name] = next(
            r for n in range(len(graph.nodes) + 1) if (r := f"R_{name}{'_' * n}") not in graph.nodes
        )
    elif (indicator := record["missing"].pop(name)) not in record["missing"].values():
        _remove_node(record, graph, indicator)


def _latent(record: Record, graph: MGraph, name: str, _: str) -> None:
    if name not in graph.variables + graph.latent:
        raise InputError(f"only a variable can be latent, and {name} is none")
    if name in graph.missing:
        _partly_observed(record, graph, name)
    source, goal = ("latent", "variables") if name in graph.latent else ("variables", "latent")
    record[source].remove(name)
    record[goal].append(name)


EDITS: dict[str, Callable[[Record, MGraph, str, str], None]] = {
    "add-node": _add_node,
    "add-edge": _add("directed"),
    "add-confounding-edge": _add("bidirected"),
    "remove-edge": _remove_edge,
    "remove-node": _remove_node,
    "partly-observed": _partly_observed,
    "latent": _latent,
}
