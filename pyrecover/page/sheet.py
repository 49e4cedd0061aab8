"""A graph with all that its text says beside the edges, so that an edit loses nothing."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..formats.dagitty import EDGE_LAYOUT, LAYOUT
from ..formats.marks import EXPOSURE, NODE, OUTCOME
from ..formats.reading import parse_graph, sketch_of_text
from ..formats.roles import NO_INDICATOR
from ..formats.writing import assumption_marks, dagitty_name
from ..graph.mgraph import MGraph
from ..graph.places import Places
from ..graph.records import graph_from_json

#: Pixels to a unit of dagitty's positions.
UNIT = 100
_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|/\*(.*?)\*/|(?:#|//|^\s*%+)([^\n]*)', re.DOTALL | re.MULTILINE)
_FLAGS = ("exposure", "outcome", "adjusted")
Marks = dict[str, str]


@dataclass
class Sheet:
    """`record` is the graph's JSON, with the edges into selection nodes among the others. It may have no node."""

    record: dict[str, Any]
    marks: dict[str, Marks] = field(default_factory=dict)
    #: By tail, arrow and head.
    edge_marks: dict[tuple[str, str, str], Marks] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_graph(cls, graph: MGraph) -> "Sheet":
        record = graph.to_json() | {"directed": list(map(list, graph.directed)), "assume": graph._assumed.to_json(())}
        # The verdict says as much, and without naming a flag of the command line.
        warnings = tuple(warning for warning in graph.warnings if warning != NO_INDICATOR)
        sheet = cls(record, {name: {} for name in graph.nodes}, warnings=warnings)
        sheet.comments = [f" {key}: {json.dumps(value, default=str)}" for key, value in graph.meta.items()]
        if effect := graph._marked_effect:
            sheet.marks |= {name: {"outcome": "1"} for name in effect.outcome}
            sheet.marks |= {name: {"exposure": "1"} for name in effect.intervened}
        return sheet

    @classmethod
    def of_text(cls, text: str) -> "Sheet":
        comments = [line for found in _COMMENT.finditer(text) for line in (found[1] or found[2] or "").splitlines()]
        if not _COMMENT.sub(lambda found: found[0] * (found[0][0] == '"'), text).strip():
            empty: dict[str, Any] = {"variables": [], "latent": [], "directed": [], "bidirected": []}
            return cls(empty | {"missing": {}, "assume": {}}, comments=comments)
        sheet = cls.of_graph(parse_graph(text))
        if sketch := sketch_of_text(text):
            sheet.comments, sheet.edge_marks = [*comments, *sketch.settings], sketch.edge_marks
            for name, marks in sketch.marks.items():
                sheet._keep(name, {str(key).lower(): str(value) for key, value in marks.items()})
            for flag, names in ("exposure", sketch.exposures), ("outcome", sketch.outcomes):
                sheet.marks |= {name: sheet.marks[name] | {flag: "1"} for name in names if name in sheet.marks}
        return sheet

    def _keep(self, name: str, marks: Marks) -> None:
        """What dagitty's language has no place for becomes a comment."""
        own = {key: value for key, value in marks.items() if key in (*LAYOUT, "adjusted") and name in self.marks}
        self.marks.get(name, {}).update(own)
        if rest := {k: v for k, v in marks.items() if k not in (*own, *NODE, *EXPOSURE, *OUTCOME, "role")}:
            self.comments.append(f" {json.dumps(name, ensure_ascii=False)}: {json.dumps(rest, ensure_ascii=False)}")

    @property
    def graph(self) -> MGraph | None:
        return graph_from_json(self.record) if self.marks else None

    def stated_places(self) -> dict[str, tuple[float, float]]:
        places: dict[str, tuple[float, float]] = {}
        for name, marks in self.marks.items():
            with suppress(ValueError):
                x, y = (UNIT * float(part) for part in marks.get("pos", "").rstrip("!").split(","))
                places |= {name: (x, y)} if abs(x) + abs(y) < 1e9 else {}
        return places

    def text(self, places: Places | None, by_name: str | None = None) -> str:
        """In dagitty's language, with roles stated only if the names do not give them, so that typing on works.

        The node `by_name` takes the role that its name gives.
        """
        if not self.marks:
            return "".join(f"#{line}\n" for line in self.comments)
        # This refuses a graph that is none, in its own terms and not in those of a text that nobody wrote.
        graph_from_json(self.record)
        wanted = parse_graph(stated := self._written(places, set(self.marks) - {by_name}))
        with suppress(InputError):
            if parse_graph(plain := self._written(places, set())) == wanted:
                return plain
        return stated

    def _written(self, places: Places | None, stated: set[str]) -> str:
        record, name = self.record, dagitty_name
        roles = {node: {"role": "variable"} for node in record["variables"] if node in stated}
        roles |= {node: {"latent": "1"} for node in record["latent"]}
        roles |= {node: {"selected": "1"} for node in record["assume"].get("selection", ())}
        for variable, indicator in record["missing"].items() if stated else ():
            roles[variable] = {"observed_by": indicator}
        joined = {node for edge in record["directed"] + record["bidirected"] for node in edge}
        lines = [f"query={name(record['query'])}"] if record.get("query") else []
        lines += assumption_marks(record["assume"])
        for node, marks in self.marks.items():
            own = roles.get(node, {}) | {key: value for key, value in marks.items() if key != "pos"}
            own |= {"pos": ",".join(f"{part / UNIT:.2f}" for part in places[node])} if places else {}
            lines += [name(node) + _listed(own)] * bool(own or node not in joined)
        for arrow, edges in ("->", record["directed"]), ("<->", record["bidirected"]):
            for a, b in edges:
                marks = self.edge_marks.get((a, arrow, b), {})
                lines.append(f"{name(a)} {arrow} {name(b)}{_listed({k: marks[k] for k in marks if k in EDGE_LAYOUT})}")
        return "".join([*(f"#{line}\n" for line in self.comments), "dag {\n", *(f"{line}\n" for line in lines), "}\n"])


def _listed(marks: Marks) -> str:
    parts = [
        key if key in (*_FLAGS, "latent", "selected") else f"{key}={dagitty_name(value)}"
        for key, value in marks.items()
    ]
    return f" [{','.join(parts)}]" * bool(parts)
