"""The one document of a page. The browser keeps it, and asks here what a change makes of it and how it looks."""

import json
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from .. import limits
from ..errors import InputError
from ..formats.reading import parse_graph
from ..graph.mgraph import MGraph
from ..graph.query import Query
from ..graph.records import graph_from_json
from . import edits
from .placing import placed
from .sheet import Sheet

EXAMPLES = {
    "Missing at random": "age -> income\nage -> R_income\n",
    "A value that hides itself": "job -> income\nincome -> R_income\n",
    "An effect with a missing outcome": (
        "dag {\nt [exposure]\ny [outcome]\nage -> t -> y\nage -> y\nage -> R_y\nt -> R_y\n}\n"
    ),
    "Each hides the other": "X -> Y\nX -> R_Y\nY -> R_X\n",
    "Tian's Figure 1(b)": "X -> Y -> R_X\nZ -> R_Y\nY <-> Z\nX <-> R_Z\n",
}
MOST_NODES = 500
#: A saved document is a graph in JSON, which every command reads, with the rest under this key.
_KEY = "explorer"
Record = dict[str, Any]


@dataclass(frozen=True)
class Document:
    """The graph is always read from `text`. What was typed since, and cannot be read, is the `draft`."""

    text: str = ""
    draft: str | None = None
    fault: str = ""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    query: str = ""
    #: The settings of those panels, which only the browser looks into.
    order: Record = field(default_factory=dict)
    data: Record = field(default_factory=dict)

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet.of_text(self.text)

    def typed(self, text: str) -> "Document":
        try:
            return self._read(text, self.places)
        except InputError as error:
            return replace(self, draft=text, fault=str(error))

    def _read(self, text: str, places: dict[str, tuple[float, float]]) -> "Document":
        sheet = Sheet.of_text(text)
        limits.require("nodes for the page", len(sheet.marks), MOST_NODES)
        document = replace(self, text=text, draft=None, fault="", places=placed(sheet, places))
        vars(document)["sheet"] = sheet
        return document

    def edited(self, edit: str, *arguments: Any) -> "Document":
        if self.draft is not None:
            raise InputError("the text cannot be read; mend it, or undo, before you change the picture")
        sheet, places, query, by_name = Sheet.of_text(self.text), dict(self.places), self.query, None
        has_places = bool(sheet.stated_places())
        if edit in ("node", "move"):
            places[arguments[0]] = arguments[1], arguments[2]
        if edit == "tidy":
            places = placed(replace(sheet, marks={name: {} for name in sheet.marks}), {})
        if edit in ("move", "tidy") and not has_places:
            return replace(self, places=places)
        if edit == "node":
            edits.add_node(sheet, by_name := arguments[0])
        elif edit == "rename":
            names, by_name = edits.new_names(sheet, *arguments), arguments[1]
            query = edits.renamed_query(query, sheet.graph, names)
            places = {names.get(name, name): place for name, place in places.items()}
            edits.rename(sheet, names)
        elif edit in edits.EDITS:
            edits.EDITS[edit](sheet, *arguments)
        places = placed(
            replace(sheet, marks={name: {} for name in sheet.marks}), {n: places[n] for n in sheet.marks if n in places}
        )
        return replace(self, query=query)._read(sheet.text(places if has_places else None, by_name), places)

    @property
    def question(self) -> Record | None:
        """The query is the one typed, or else the graph's own, or else the marked effect, or else the joint."""
        if not (graph := self.sheet.graph):
            return None
        exposure, outcome = (
            tuple(name for name in graph.variables if mark in self.sheet.marks[name])
            for mark in ("exposure", "outcome")
        )
        marked = str(Query(outcome, (), exposure)) if exposure and outcome and not {*exposure} & {*outcome} else None
        record = {key: value for key, value in graph.to_json().items() if key != "query"}
        return {"graph": record, "query": self.query.strip() or graph.query or marked}

    def view(self) -> Record:
        graph, nodes, edges = self.sheet.graph, [], []
        if graph:
            roles = dict.fromkeys(graph.missing, "partial") | dict.fromkeys(graph.indicators, "indicator")
            roles |= dict.fromkeys(graph.latent, "latent") | dict.fromkeys(graph._assumed.selection, "selection")
            for name, marks in self.sheet.marks.items():
                words: list[str] = [word for word in ("exposure", "outcome") if word in marks]
                words += [f"for {x}" for x, r in graph.missing.items() if r == name and name != f"R_{x}"]
                nodes.append(
                    {"name": name, "role": roles.get(name, "variable"), "label": marks.get("label"), "words": words}
                )
            edges = [{"ends": [a, "->", b], "implied": (a, b) not in graph.directed} for a, b in graph._all_directed]
            edges += [{"ends": [a, "<->", b], "implied": False} for a, b in graph.bidirected]
        return {"nodes": nodes, "edges": edges, "warnings": self.sheet.warnings, "question": self.question}

    def to_json(self) -> Record:
        return {"document": asdict(self), "view": self.view()}

    def saved(self) -> str:
        if not (question := self.question):
            raise InputError("there is no graph to save")
        own = {key: value for key, value in asdict(self).items() if key not in ("draft", "fault")}
        return json.dumps(question["graph"] | {"query": question["query"], _KEY: own}, ensure_ascii=False) + "\n"

    def exported(self) -> str:
        return self.sheet.text(self.places)

    @classmethod
    def opened(cls, text: str) -> "Document":
        """From a saved document, or from a graph in any notation. The graph of a document counts, if it was altered."""
        graph = parse_graph(text)
        if not isinstance(own := graph.meta.pop(_KEY, None), dict):
            return cls()._read(text, {})
        try:
            places = {name: (float(x), float(y)) for name, (x, y) in own["places"].items()}
            document = cls(query=own["query"] + "", order=dict(own["order"]), data=dict(own["data"]))._read(
                own["text"], places
            )
        except (LookupError, TypeError, ValueError, AttributeError):
            return cls.of_graph(graph)
        question = document.question
        is_intact = question and graph_from_json(question["graph"]) == graph and question["query"] == graph.query
        return document if is_intact else cls.of_graph(graph)

    @classmethod
    def of_graph(cls, graph: MGraph) -> "Document":
        sheet = Sheet.of_graph(graph)
        return cls(query=sheet.record.pop("query", ""))._read(sheet.text(None), {})
